// @ts-check
// Draws arrows through the gutter between the cells and the heap, so that none crosses any text.
// Arrows from one side to one target join in an upright lane, and short lanes lie inside long ones.

/**
 * @typedef {{from: HTMLElement, track: number, to: HTMLElement}} Arrow
 *   From a column of one line to another line. `track` counts the arrows that leave that line.
 * @typedef {{x: number, y: number}} Point  In the coordinates of the gutter.
 */

const gutter = element("arrows");
/** How many colours `page.css` has for arrows. Neighbouring targets get different ones. */
const INKS = 4;

/**
 * Where an arrow meets `line`: at the side of its pane that faces the gutter. Nowhere, if the line
 * is scrolled or folded out of sight.
 * @param {HTMLElement} line
 * @returns {Point | undefined}
 */
function edgeOf(line) {
  const [origin, pane, box] = [gutter, line.parentElement ?? line, line.lastElementChild ?? line]
    .map((part) => part.getBoundingClientRect());
  const names = line.parentElement?.querySelector(".names")?.clientHeight ?? 0;
  const y = (box.top + box.bottom) / 2;
  if (y <= pane.top + names || y >= pane.bottom) return undefined;
  return { x: pane.left < origin.left ? 0 : origin.width, y: y - origin.top };
}

/**
 * Where an arrow starts, and the height at which it enters the gutter. One from a slot of the heap
 * drops to a track of its own under its cell, to pass the other slots.
 * @param {Arrow} arrow
 * @returns {Point & {level: number} | undefined}
 */
function tailOf({ from, track }) {
  const edge = edgeOf(from.parentElement ?? from);
  if (!edge || edge.x === 0) return edge && { ...edge, level: edge.y };
  const [origin, slot] = [gutter, from].map((part) => part.getBoundingClientRect());
  const y = slot.bottom - origin.top;
  const spacing = 0.35 * Number.parseFloat(getComputedStyle(from).fontSize);
  return { x: (slot.left + slot.right) / 2 - origin.left, y, level: y + (track + 1) * spacing };
}

/**
 * @param {string} name
 * @param {Record<string, string | number>} attributes
 */
function shape(name, attributes) {
  const made = document.createElementNS(gutter.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, `${value}`);
  return made;
}

/** @param {Arrow[]} arrows */
function drawArrows(arrows) {
  const bundles = [...new Set(arrows.map(({ to }) => to))].flatMap((target) => {
    const head = edgeOf(target);
    const all = arrows.filter(({ to }) => to === target).flatMap((arrow) => tailOf(arrow) ?? []);
    return [false, true].flatMap((isOnRight) => {
      const tails = all.filter(({ x }) => x > 0 === isOnRight);
      if (!head || tails.length === 0) return [];
      const heights = [head.y, ...tails.map(({ level }) => level)];
      const ink = [...target.parentElement?.children ?? []].indexOf(target) % INKS;
      return [{ head, tails, isOnRight, ink, top: Math.min(...heights), bottom: Math.max(...heights), lane: 0 }];
    });
  });
  bundles.sort((a, b) => (a.bottom - a.top) - (b.bottom - b.top));
  bundles.forEach((bundle, index) => {
    const met = bundles.slice(0, index).filter(({ isOnRight, top, bottom }) =>
      isOnRight === bundle.isOnRight && top <= bundle.bottom + 4 && bundle.top <= bottom + 4);
    while (met.some(({ lane }) => lane === bundle.lane)) bundle.lane += 1;
  });

  const width = gutter.getBoundingClientRect().width;
  const size = Number.parseFloat(getComputedStyle(gutter).fontSize) / 4;
  /** @param {boolean} side */
  const lanes = (side) => Math.max(0, ...bundles.filter(({ isOnRight }) => isOnRight === side).map(({ lane }) => lane + 1));
  const spacing = (width - 3 * size) / (lanes(false) + lanes(true) + 1);
  gutter.replaceChildren(...bundles.map(({ head, tails, isOnRight, ink, lane }) => {
    const x = isOnRight ? width - 2 * size - (lane + 1) * spacing : size + (lane + 1) * spacing;
    const back = head.x === 0 ? 2 * size : -2 * size;
    const d = tails.map((tail) => `M${tail.x} ${tail.y}V${tail.level}H${x}V${head.y}H${head.x + back}`).join("");
    // A rim under a line makes a crossing a bridge, unlike a joint.
    const group = shape("g", { style: `color: var(--ink-${ink})` });
    group.append(
      shape("path", { class: "rim", d }),
      shape("path", { class: "wire", d }),
      shape("path", { d: `M${head.x} ${head.y}l${back} ${-size}v${2 * size}z` }),
      ...tails.map((tail) => shape("circle", { cx: tail.x, cy: tail.y, r: size * 0.7 })),
    );
    return group;
  }));
}

