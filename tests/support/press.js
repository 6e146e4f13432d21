// @ts-check
// Runs at the end of a page that steps: presses each of `keys`, and leaves what it saw in `#seen`.

/** @param {string} selector */
const text = (selector) => document.querySelector(selector)?.textContent;

// @ts-expect-error The test declares `keys`.
const seen = /** @type {string[]} */ (keys).map((key) => {
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  return {
    line: text("#source .now span"),
    quad: text("#quads .now span"),
    globals: text("#globals"),
    constants: text("#constants"),
    arrows: document.querySelectorAll("#arrows circle").length,
    frames: text("#frames"),
    heap: text("#heap"),
    output: text("#output"),
    token: text("#source mark"),
    stacks: text("#stacks"),
    quads: text("#quads"),
    says: text("#says"),
    images: document.images.length,
  };
});
const textContent = JSON.stringify(seen).replaceAll("<", "\\u003c");
document.body.append(
  Object.assign(document.createElement("script"), { type: "application/json", id: "seen", textContent }),
);
