// @ts-check
// Steps through a recorded run. The program's text only ever reaches the page as `textContent`.

/**
 * @typedef {[key: string, name: string, value: string]} Line
 * @typedef {[length: number, lines: [number, Line][]]} Change  How one pane of memory changes.
 * @typedef {{step: number, quad: number, code: string, read: string, written: string,
 *   vars: string, reads: string[], writes: string[]}} Row  `reads` and `writes` are keys of lines.
 * @typedef {{row?: Row, output: string, changes: Change[]}} Moment  The first has no row.
 * @typedef {{files: string[][], quads: [text: string, file: number, line: number][]}} Program
 */

/** How many lines of a listing are drawn on each side of the present one. */
const REACH = 200;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {{program: Program, moments: Moment[], end: string}} */
const { program, moments, end } = JSON.parse(element("trace").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (element("slider"));
const last = moments.length - 1;

/** @type {Line[][]} The frames and the heap. */
const panes = [[], []];
/** @type {Change[][]} For each moment up to the present one, what undoes it. */
const undo = [];
const present = () => undo.length - 1;

/**
 * Changes the panes, and gives the changes that put them back.
 * @param {Change[]} changes
 * @returns {Change[]}
 */
function apply(changes) {
  return changes.map(([length, lines], index) => {
    const old = panes[index];
    const pane = (panes[index] = old.slice(0, length));
    for (const [at, line] of lines) pane[at] = line;
    return [old.length, [...old.entries()].filter(([at, line]) => pane[at] !== line)];
  });
}

/** @param {number} moment */
function go(moment) {
  const target = Math.max(0, Math.min(last, moment));
  while (present() < target) undo.push(apply(moments[undo.length].changes));
  while (present() > target) apply(undo.pop() ?? []);
  draw();
}

/**
 * Fills a pane, and scrolls to the first of the `styles` that a line has.
 * @param {string} id
 * @param {Line[]} lines  A style, a label and a text each.
 * @param {string[]} styles
 */
function fill(id, lines, styles) {
  const pane = element(id);
  pane.replaceChildren(...lines.map(([style, ...texts]) => {
    const line = Object.assign(document.createElement("div"), { className: `line ${style}` });
    for (const text of texts) line.appendChild(document.createElement("span")).textContent = text;
    return line;
  }));
  const focus = styles.map((style) => pane.querySelector(`.${style}`)).find(Boolean);
  if (!(focus instanceof HTMLElement)) return;
  const top = focus.offsetTop - pane.scrollTop;
  if (top < 0 || top + 3 * focus.offsetHeight > pane.clientHeight) {
    pane.scrollTop = focus.offsetTop - pane.clientHeight / 3;
  }
}

/**
 * Draws the part of a listing that is near index `at`.
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {number} at
 * @param {(item: T, index: number) => Line} show
 */
function listing(id, items, at, show) {
  const first = Math.max(0, at - REACH);
  fill(id, items.slice(first, at + REACH).map((item, index) => show(item, first + index)), ["now"]);
}

function draw() {
  const { row } = moments[present()];
  const quad = (row ?? moments[1]?.row)?.quad ?? 0;
  const [, file, line] = program.quads[quad];
  listing("source", program.files[file], line - 1, (text, index) =>
    [row && index + 1 === line ? "now" : "", `${index + 1}`, text]);
  listing("quads", program.quads, quad, ([text, itsFile, itsLine], index) => {
    const style = index === quad ? "now" : itsFile === file && itsLine === line ? "near" : "";
    return [row ? style : "", `${index}`, text];
  });

  /** @param {string} key */
  const style = (key) => {
    if (key === "" || key === "box" || key === "current") return key;
    return row?.writes.includes(key) ? "written" : row?.reads.includes(key) ? "read" : "";
  };
  ["frames", "heap"].forEach((id, index) => fill(
    id,
    panes[index].map(([key, name, value]) => [style(key), name, value]),
    ["written", "current", "read"],
  ));

  const texts = {
    position: `row ${present()} of ${last}`,
    step: row ? `Step ${row.step}` : "Press → to step forwards, and ← to step back.",
    code: row?.code,
    read: row?.read,
    written: row?.written,
    vars: row?.vars,
    end: present() === last ? end : "",
    output: moments.slice(0, undo.length).map(({ output }) => output).join(""),
  };
  for (const [id, text] of Object.entries(texts)) element(id).textContent = text ?? "";
  element("output").scrollTop = element("output").scrollHeight;
  slider.value = `${present()}`;
}

/** @type {Record<string, number>} How far each key moves. */
const KEYS = {
  ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1,
  PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity,
};
const BUTTONS = { first: KEYS.Home, back: -1, next: 1, last: KEYS.End };

document.addEventListener("keydown", (event) => {
  if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(present() + KEYS[event.key]);
});
for (const [id, distance] of Object.entries(BUTTONS)) {
  element(id).addEventListener("click", () => go(present() + distance));
}
slider.addEventListener("input", () => go(slider.valueAsNumber));

slider.max = `${last}`;
element("title").textContent = document.title;
element("heap-pane").hidden = moments.every(({ changes }) => changes[1][0] === 0);
// `trace.html#12` opens at row 12.
go(Number.parseInt(location.hash.slice(1)) || 0);
