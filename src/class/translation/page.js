// @ts-check
// Steps through a translation. It follows `../page/stepper.js`, in one script.

/**
 * @typedef {{number: string, code: string, made: number, fill?: [step: number, target: string]}} Quad
 * @typedef {{table: string, name: string, holds: string, made: number, row: number?}} Entry
 *   A later entry with the same `row` takes the place of an earlier one.
 * @typedef {{index: number, line: number, column: number, length: number, action: string,
 *   starts: boolean, says: string, cube: string?, stacks: string[][], quads: number,
 *   entries: number}} Step  `quads` and `entries` are how many there are after it.
 */

/** @type {{source: string[], quads: Quad[], entries: Entry[], steps: Step[]}} */
const { source, quads, entries, steps } = JSON.parse(element("translation").textContent ?? "");

/**
 * @param {string} name
 * @param {string} textContent
 */
const tag = (name, textContent) => Object.assign(document.createElement(name), { textContent });

/** @param {Step} step */
function drawSource({ line, column, length }) {
  listing("source", source, line - 1, (text, index) => {
    if (index + 1 !== line) return ["", `${index + 1}`, text];
    const characters = [...text];
    /** @type {(from: number, to?: number) => string} */
    const part = (from, to) => characters.slice(from, to).join("");
    const [from, to] = [column - 1, column - 1 + length];
    return ["now", `${line}`, [part(0, from), tag("mark", part(from, to)), part(to)]];
  });
}

/** @param {Step} step */
function drawStacks({ stacks }) {
  fill("stacks", ["operands", "types", "operators", "jumps"].map((name, which) => {
    // An operand and its type are as wide as each other, so that one stands over the other.
    const rows = which < 2 ? stacks.slice(0, 2) : [stacks[which]];
    return ["", name, stacks[which].map((text, place) => {
      const item = tag("kbd", text);
      item.style.minWidth = `${Math.max(...rows.map((row) => row[place].length)) + 2}ch`;
      return item;
    })];
  }), []);
}

/** @param {Step} step */
function drawQuads({ index, quads: count }) {
  const first = Math.max(0, count - REACH);
  const shown = quads.slice(0, count).filter((quad, at) => at >= first || quad.fill?.[0] === index);
  fill("quads", shown.map(({ number, code, made, fill }) => {
    const style = made === index ? "now" : "";
    if (!fill) return [style, number, code];
    const [when, target] = fill;
    const shown = when > index ? tag("mark", "?") : when === index ? tag("mark", target) : target;
    return [when === index ? "written" : style, number, [code.slice(0, -1), shown]];
  }), ["written", "now", "line:last-child"]);
}

/** @param {Step} step */
function drawTables({ index, entries: count }) {
  /** @type {Map<string, Map<number | Entry, Entry>>} */
  const tables = new Map();
  for (const entry of entries.slice(0, count)) {
    tables.set(entry.table, (tables.get(entry.table) ?? new Map()).set(entry.row ?? entry, entry));
  }
  /** @type {Styled[]} */
  const lines = [...tables].flatMap(([title, rows]) => /** @type {Styled[]} */ ([
    ["box", title, ""],
    ...[...rows.values()].map(({ name, holds, made }) => [made === index ? "now" : "", name, holds]),
  ]));
  listing("tables", lines, Math.max(0, lines.findIndex(([style]) => style === "now")), (line) => line);
}

/** @param {number} position */
function draw(position) {
  const step = steps[position];
  for (const drawPane of [drawSource, drawStacks, drawQuads, drawTables]) drawPane(step);
  const { action, says, cube } = step;
  say({ position: `step ${position + 1} of ${steps.length}`, action, says, cube: cube ?? "" });
}

/**
 * Goes `by` steps at a time, to the next step that `stops` it.
 * @param {number} by
 * @param {(step: Step) => boolean} stops
 * @returns {(from: number) => number}
 */
const leap = (by, stops) => (from) => {
  let position = from + by;
  while (steps[position] && !stops(steps[position])) position += by;
  return position;
};
/** @param {Step} step */
const emits = (step) => quads[step.quads - 1]?.made === step.index;
/** @param {Step} step */
const starts = (step) => step.starts;

start(steps.length - 1, draw, { i: leap(1, emits), I: leap(-1, emits), s: leap(1, starts), S: leap(-1, starts) });
