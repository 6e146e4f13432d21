// Carries bytes between xterm.js and the module, which has the REPL and the screens. The module
// works in slices, and is asked for the next only when the last one's output has been drawn.

import { FitAddon } from "@xterm/addon-fit";
import { Unicode11Addon } from "@xterm/addon-unicode11";
import { type ITheme, Terminal as Xterm } from "@xterm/xterm";
import { byId, download, messageOf, notify } from "./dom.ts";
import { Crash, type Engine } from "./engine.ts";
import type { Project, TerminalRequest, Turn } from "./protocol.ts";
import { recall, remember } from "./storage.ts";

/** How long the module may ignore Stop, before its worker is ended. */
const PATIENCE_MS = 6000;
/** A request that takes longer than this counts as something to stop. */
const SLOW_MS = 250;
const CTRL_C = "\x03";

/** The page's colours, in place of those that the module names. */
function theme(style: CSSStyleDeclaration): ITheme {
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  // The screen's four among the 256 colours; see tui/src/theme.rs. The list starts at 16.
  const extendedAnsi: string[] = [];
  for (const [index, name] of Object.entries({
    28: "green",
    32: "blue",
    133: "purple",
    196: "red",
  })) {
    extendedAnsi[Number(index) - 16] = colour(name);
  }
  return {
    background: colour("paper"),
    foreground: colour("ink"),
    cursor: colour("ink"),
    cursorAccent: colour("paper"),
    selectionBackground: colour("selection"),
    red: colour("red"),
    green: colour("green"),
    yellow: colour("amber"),
    blue: colour("blue"),
    magenta: colour("purple"),
    cyan: colour("blue"),
    extendedAnsi,
  };
}

export class Terminal {
  /** The module's latest answer. */
  turn: Turn | null = null;
  // With no room between lines, some fonts lose their underscores, which quads are full of.
  private readonly xterm = new Xterm({ scrollback: 5000, lineHeight: 1.1, allowProposedApi: true });
  private readonly fitter = new FitAddon();
  private readonly element = byId("terminal");
  /** Settles when all that was written has been drawn. */
  private drawn = Promise.resolve();
  private wakeTimer = 0;
  /** Counts the module's restarts, so that each crash is handled once. */
  private life = 0;

  constructor(
    private readonly engine: Engine,
    private readonly project: () => Project,
    maxLength: number,
  ) {
    const { xterm } = this;
    xterm.loadAddon(this.fitter);
    xterm.loadAddon(new Unicode11Addon());
    xterm.unicode.activeVersion = "11";
    xterm.open(this.element);
    this.restyle();
    xterm.attachCustomKeyEventHandler((event) => !this.isForBrowser(event));
    xterm.onData((data) => {
      if (data.length > maxLength) notify("That is too much to paste. Nothing was entered.");
      else if (data === CTRL_C) this.interrupt({ op: "keys", data });
      else void this.send({ op: "keys", data });
    });
    xterm.onResize(({ cols, rows }) => this.send({ op: "resize", columns: cols, rows }));
    new ResizeObserver(() => this.fitter.fit()).observe(this.element);
    this.start(recall("terminal"));
  }

  focus(): void {
    this.xterm.focus();
  }

  /** Takes on the page's present colours and size of text. */
  restyle(): void {
    const style = getComputedStyle(this.element);
    this.xterm.options = {
      theme: theme(style),
      fontFamily: style.fontFamily,
      fontSize: Number.parseFloat(style.fontSize),
      screenReaderMode: byId("reader").checked,
    };
    this.fitter.fit();
  }

  /** Sends a request that ends what is running, by force if it must. */
  interrupt(request: TerminalRequest): void {
    const giveUp = () => this.engine.cancel(new Crash("That would not stop, so it was ended."));
    const timer = setTimeout(giveUp, PATIENCE_MS);
    void this.send(request).finally(() => clearTimeout(timer));
  }

  async send(request: TerminalRequest): Promise<void> {
    const { life } = this;
    const slow = setTimeout(() => (byId("stop").disabled = false), SLOW_MS);
    try {
      this.take(await this.engine.ask(request));
    } catch (error) {
      if (life !== this.life) return;
      notify(messageOf(error));
      if (error instanceof Crash) this.restartAfter(request);
      else if (request.op !== "advance" && this.turn) void this.wake(this.turn);
    } finally {
      clearTimeout(slow);
    }
  }

  private start(saved: string | null): void {
    const { cols: columns, rows } = this.xterm;
    void this.send({ op: "start", columns, rows, project: this.project(), saved });
  }

  private restartAfter(fatal: TerminalRequest): void {
    this.life += 1;
    this.turn = null;
    // A full reset, in line behind the output that is still to be drawn.
    this.xterm.write("\x1bc");
    if (fatal.op !== "start") this.start(recall("terminal"));
    else if (fatal.saved) this.start(null);
  }

  private take(turn: Turn): void {
    this.turn = turn;
    if (turn.write) this.drawn = new Promise((done) => this.xterm.write(turn.write, done));
    if (turn.saved !== null) remember("terminal", turn.saved);
    for (const file of turn.downloads) download(file);
    this.element.dataset.mode = turn.mode;
    byId("stop").disabled = !turn.busy;
    byId("prompt").disabled = turn.mode === "prompt";
    void this.wake(turn);
  }

  private async wake(turn: Turn): Promise<void> {
    clearTimeout(this.wakeTimer);
    if (turn.wake === null) return;
    await this.drawn;
    const advance = () => {
      if (turn === this.turn && !this.engine.isWorking) void this.send({ op: "advance" });
    };
    // Even a timer of 0 ms would idle between slices.
    if (turn.wake === 0) advance();
    else this.wakeTimer = window.setTimeout(advance, turn.wake);
  }

  /** Copying, pasting, zooming, reloading and the full screen stay the browser's. */
  private isForBrowser({ key, ctrlKey }: KeyboardEvent): boolean {
    if (!ctrlKey) return ["F5", "F11", "F12"].includes(key);
    if (key.toLowerCase() !== "c") return ["v", "V", "+", "=", "-", "0"].includes(key);
    // While a program runs, Ctrl-C must stop it, whatever is selected.
    return this.xterm.hasSelection() && !this.turn?.busy;
  }
}
