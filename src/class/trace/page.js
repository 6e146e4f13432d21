// @ts-check
// Steps through a recorded run. It follows `../page/stepper.js`, in one script.

/**
 * @typedef {[key: string, name: string, value: string]} Line
 * @typedef {[length: number, lines: [number, Line][]]} Change  How one pane of memory changes.
 * @typedef {{step: number, quad: number, code: string, read: string, written: string,
 *   vars: string, reads: string[], writes: string[]}} Row  `reads` and `writes` are keys of lines.
 * @typedef {{row?: Row, output: string, changes: Change[]}} Moment  The first has no row.
 * @typedef {{files: string[][], quads: [text: string, file: number, line: number][]}} Program
 */

/** @type {{program: Program, moments: Moment[], end: string}} */
const { program, moments, end } = JSON.parse(element("trace").textContent ?? "");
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

/** @param {number} target */
function go(target) {
  while (present() < target) undo.push(apply(moments[undo.length].changes));
  while (present() > target) apply(undo.pop() ?? []);
  draw();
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
  say(texts);
  element("output").scrollTop = element("output").scrollHeight;
}

element("heap-pane").hidden = moments.every(({ changes }) => changes[1][0] === 0);
start(last, go);
