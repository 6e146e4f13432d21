// @ts-check
// Steps through a recorded run. It follows `../page/stepper.js` and `arrows.js`, in one script.

/**
 * @typedef {[style: string, key: string, columns: string[], arrows: [column: number, key: string][]]} Line
 * @typedef {{code: string, output: string, read: string, written: string, vars: string,
 *   reads: string[], writes: string[]}} Row  `reads` and `writes` are keys of lines.
 * @typedef {{step: number, quad: number, file: number, line: number, says?: string, details?: string,
 *   constants?: string[], changes: Record<string, (Line | number)[]>, row?: Row}} Moment
 *   `row` runs next. In `changes`, a number is the place that a line had at the moment before.
 * @typedef {{files: string[][], constants: Line[], map: Line[],
 *   quads: [columns: string[], file: number, line: number, entersFunction: boolean][]}} Program
 */

/** @type {{program: Program, earlier: string, moments: Moment[], end: string}} */
const { program, earlier, moments, end } = JSON.parse(element("trace").textContent ?? "");
const last = moments.length - 1;

/** @type {Record<string, string[]>} The names of the columns of the panes that have them. */
const NAMES = {
  quads: ["#", "operator", "left", "right", "result", "left", "right", "result"],
  globals: ["type", "address", "", "name", "value"],
  frames: ["type", "address", "cell", "name", "value"],
  map: ["partition", "addresses", "used"],
};

/** @type {Record<string, Line[]>[]} The panes of memory at each moment. They share their lines. */
const memories = [];
for (const { changes } of moments) {
  const before = memories.at(-1) ?? { globals: [], frames: [], stacks: [], heap: [], bytes: [] };
  const after = { ...before };
  for (const [id, lines] of Object.entries(changes)) {
    after[id] = lines.map((line) => (typeof line === "number" ? before[id][line] : line));
  }
  memories.push(after);
}

/** @type {Arrow[]} Those of the present moment. */
let arrows = [];
/** @type {{first: number, lines: HTMLElement[]}} The quads that are on the page. */
let drawnQuads = { first: -1, lines: [] };

/**
 * Fills a pane under the names of its columns, and gives the elements of `lines`.
 * @param {string} id
 * @param {Styled[]} lines
 * @param {string[]} styles  What to keep in view, best first.
 */
function fillTable(id, lines, styles) {
  /** @type {Styled[]} */
  const names = id in NAMES ? [["names", ...NAMES[id]]] : [];
  fill(id, [...names, ...lines], styles);
  return /** @type {HTMLElement[]} */ ([...element(id).children].slice(names.length));
}

/** @param {Moment} moment */
function drawCode({ quad, file, line }) {
  listing("source", program.files[file], line - 1, (text, index) =>
    [index + 1 === line ? "now" : "", `${index + 1}`, text]);
  // A grid of quads is slow to lay out, so it is made again only when the run leaves its middle.
  const first = Math.max(0, Math.floor(quad / REACH - 1) * REACH);
  if (first !== drawnQuads.first) {
    const quads = program.quads.slice(first, first + 3 * REACH);
    drawnQuads = { first, lines: fillTable("quads", quads.map(([columns]) => ["", ...columns]), []) };
  }
  drawnQuads.lines.forEach((drawn, index) => {
    const [, itsFile, itsLine, enters] = program.quads[first + index];
    const mark = first + index === quad ? "now" : itsFile === file && itsLine === line ? "near" : "";
    drawn.className = `line ${mark} ${enters ? "entry" : ""}`;
  });
  reveal(element("quads"), ["now"]);
}

/** @param {number} position */
function drawMemory(position) {
  const { row, constants = [] } = moments[position];
  /** @param {string} key */
  const mark = (key) => {
    if (row?.writes.includes(key)) return "written";
    if (moments[position - 1]?.row?.writes.includes(key)) return "changed";
    return row?.reads.includes(key) || constants.includes(key) ? "read" : "";
  };
  const firstConstant = Math.max(0, program.constants.findIndex(([, key]) => mark(key)) - REACH);
  const panes = { ...memories[position], constants: program.constants.slice(firstConstant, firstConstant + 2 * REACH) };
  const drawn = Object.entries(panes).flatMap(([id, lines]) => {
    /** @type {Styled[]} */
    const styled = lines.map(([style, key, columns]) => [`${style} ${mark(key)}`, ...columns]);
    const elements = fillTable(id, styled, ["written", "changed", "read", "current"]);
    return lines.map(([style, key, , leaving], index) => {
      const isIdle = (style === "register" || style === "garbage") && !mark(key);
      return { key, leaving: isIdle ? [] : leaving, line: elements[index] };
    });
  });
  const targets = new Map(drawn.map(({ key, line }) => [key, line]));
  arrows = drawn.flatMap(({ leaving, line }) => {
    line.style.setProperty("--tracks", `${leaving.length}`);
    return leaving.flatMap(([column, key], track) => {
      const to = targets.get(key);
      return to ? [{ from: /** @type {HTMLElement} */ (line.children[column]), track, to }] : [];
    });
  });
  element("stacks").scrollLeft = element("stacks").scrollWidth;
}

/** @param {number} position */
function draw(position) {
  const [moment, done] = [moments[position], moments[position - 1]?.row];
  say({
    position: `step ${moment.step} of ${moments[last].step}`,
    code: done?.code,
    read: done?.read,
    written: done?.written,
    vars: done?.vars,
    ahead: position === last ? "End" : "Next",
    coming: moment.row?.code,
    says: position === last ? "" : moment.says,
    details: position === last ? "" : moment.details,
    end: position === last ? end : "",
    output: earlier + moments.slice(0, position).map(({ row }) => row?.output).join(""),
  });
  element("output").scrollTop = element("output").scrollHeight;
  drawCode(moment);
  drawMemory(position);
  drawArrows(arrows);
}

/**
 * Gives a pane its share of its column, or takes it away if it never has a line. Its title folds it.
 * @param {string} id
 * @param {number} lines
 * @param {boolean} isFolded
 */
function arrange(id, lines, isFolded = false) {
  const section = /** @type {HTMLElement} */ (element(id).parentElement);
  section.hidden = lines === 0;
  section.classList.toggle("folded", isFolded);
  section.style.setProperty("--lines", `${lines}`);
  section.querySelector("h2")?.addEventListener("click", () => {
    section.classList.toggle("folded");
    draw(/** @type {HTMLInputElement} */ (element("slider")).valueAsNumber);
  });
  element(id).addEventListener("scroll", () => drawArrows(arrows));
}

/** @param {string} id */
const longest = (id) => memories.reduce((most, panes) => Math.max(most, panes[id].length), 0);

arrange("source", Math.min(program.files[moments[0].file].length + 3, 20));
arrange("quads", Math.min(program.quads.length, 20));
arrange("globals", Math.min(Math.max(longest("globals"), 1), 20));
arrange("frames", Math.min(longest("frames"), 24));
arrange("heap", Math.min(2 * longest("heap"), 30));
arrange("bytes", Math.min(longest("bytes"), 20));
arrange("stacks", longest("stacks"));
const hasHeap = longest("heap") > 0;
arrange("constants", Math.min(program.constants.length, 8), hasHeap);
arrange("map", Math.min(program.map.length, 16), hasHeap || longest("stacks") + longest("bytes") > 0);
arrange("output", 3);
fillTable("map", program.map.map(([style, , columns]) => [style, ...columns]), []);

const hasArrows = memories.some((panes) => Object.values(panes).flat().some((line) => line[3].length > 0));
document.body.style.setProperty("--gutter", hasHeap ? "7rem" : hasArrows ? "3.5rem" : "0.5rem");
document.body.classList.toggle("has-heap", hasHeap);
element("details").hidden = moments[0].says === undefined;
window.addEventListener("resize", () => drawArrows(arrows));
start(last, draw);
