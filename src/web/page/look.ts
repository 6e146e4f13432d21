// The theme, the size of the text, and how the two halves share the window. All are remembered.

import { byId } from "./dom.ts";
import { recall, remember } from "./storage.ts";

const root = document.documentElement;
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

export class Look {
  /** Called after every change. */
  onChange: () => void = () => {};
  /** In pixels. */
  private textSize = Number(recall("size")) || (innerWidth >= 1800 ? 17 : 14);
  /** The editor's share of the width, in percent. */
  private split = Number(recall("split")) || 38;

  constructor() {
    const [theme, reader, divider] = [byId("theme"), byId("reader"), byId("divider")];
    theme.value = recall("theme") ?? "system";
    reader.checked = recall("reader") === "true";
    theme.onchange = () => this.keep("theme", theme.value);
    reader.onchange = () => this.keep("reader", reader.checked);
    prefersDark.onchange = () => this.apply();

    divider.onpointerdown = (event) => divider.setPointerCapture(event.pointerId);
    divider.onpointermove = ({ pointerId, clientX }) => {
      if (divider.hasPointerCapture(pointerId)) this.divideAt((100 * clientX) / innerWidth);
    };
    divider.onkeydown = ({ key }) => {
      if (key === "ArrowLeft") this.divideAt(this.split - 2);
      if (key === "ArrowRight") this.divideAt(this.split + 2);
    };
    this.apply();
  }

  growText(pixels: number): void {
    this.textSize = clamp(this.textSize + pixels, 10, 32);
    this.keep("size", this.textSize);
  }

  get showsEditor(): boolean {
    return !byId("desk").hidden;
  }

  showEditor(shown: boolean): void {
    byId("desk").hidden = byId("divider").hidden = !shown;
    byId("wide").textContent = shown ? "Hide editor" : "Show editor";
  }

  private divideAt(percent: number): void {
    this.split = clamp(Math.round(percent), 20, 70);
    this.keep("split", this.split);
  }

  private keep(key: string, value: string | number | boolean): void {
    remember(key, String(value));
    this.apply();
  }

  private apply(): void {
    const theme = byId("theme").value;
    root.classList.toggle("dark", theme === "dark" || (theme !== "light" && prefersDark.matches));
    root.style.setProperty("--text-size", `${this.textSize}px`);
    root.style.setProperty("--split", `${this.split}%`);
    byId("divider").setAttribute("aria-valuenow", String(this.split));
    this.onChange();
  }
}
