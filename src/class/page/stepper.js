// @ts-check
// What the pages that step have in common. A program's text only ever reaches a page as text nodes.

/** @typedef {[style: string, ...cells: (string | (string | Node)[])[]]} Styled  A line of a pane. */

/** How many lines of a listing are drawn on each side of the present one. */
const REACH = 200;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {Record<string, string | undefined>} texts  By the ids of their elements. */
function say(texts) {
  for (const [id, text] of Object.entries(texts)) element(id).textContent = text ?? "";
}

/**
 * Fills a pane, and reveals one of `styles`.
 * @param {string} id
 * @param {Styled[]} lines
 * @param {string[]} styles
 */
function fill(id, lines, styles) {
  const pane = element(id);
  pane.replaceChildren(...lines.map(([style, ...texts]) => {
    const line = Object.assign(document.createElement("div"), { className: `line ${style}` });
    for (const text of texts) line.appendChild(document.createElement("span")).append(...[text].flat());
    return line;
  }));
  reveal(pane, styles);
}

/**
 * Scrolls to the first of the `styles` that a line has.
 * @param {HTMLElement} pane
 * @param {string[]} styles
 */
function reveal(pane, styles) {
  const focus = styles.map((style) => pane.querySelector(`.${style}`)).find(Boolean);
  if (!(focus instanceof HTMLElement)) return;
  const top = focus.offsetTop - pane.scrollTop;
  if (top < 2 * focus.offsetHeight || top + 3 * focus.offsetHeight > pane.clientHeight) {
    pane.scrollTop = focus.offsetTop - pane.clientHeight / 3;
  }
}

/**
 * Draws the part of a listing that is near index `at`.
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {number} at
 * @param {(item: T, index: number) => Styled} show
 */
function listing(id, items, at, show) {
  const first = Math.max(0, at - REACH);
  fill(id, items.slice(first, at + REACH).map((item, index) => show(item, first + index)), ["now"]);
}

/** @type {Record<string, number>} How far each key moves. */
const KEYS = {
  ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1,
  PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity,
};
const BUTTONS = { first: KEYS.Home, back: -1, next: 1, last: KEYS.End };

/**
 * Lets the keys, the buttons and the slider move between 0 and `last`.
 * @param {number} last
 * @param {(position: number) => void} show
 * @param {Record<string, (from: number) => number>} leaps  More keys, and where each leads.
 */
function start(last, show, leaps = {}) {
  const slider = /** @type {HTMLInputElement} */ (element("slider"));
  /** @param {number} position */
  const move = (position) => {
    slider.value = `${Math.max(0, Math.min(last, position))}`;
    show(slider.valueAsNumber);
  };
  document.addEventListener("keydown", (event) => {
    const { key } = event;
    if (!(key in KEYS || key in leaps) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(key in KEYS ? slider.valueAsNumber + KEYS[key] : leaps[key](slider.valueAsNumber));
  });
  for (const [id, distance] of Object.entries(BUTTONS)) {
    element(id).addEventListener("click", () => move(slider.valueAsNumber + distance));
  }
  slider.addEventListener("input", () => move(slider.valueAsNumber));
  slider.max = `${last}`;
  element("title").textContent = document.title;
  // `page.html#12` opens at position 12.
  move(Number.parseInt(location.hash.slice(1)) || 0);
}
