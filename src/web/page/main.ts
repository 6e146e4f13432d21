// Puts the page together. It has none of the workbench's logic: all of that is in the module.

import { install } from "./commands.ts";
import { Comparison } from "./compare.ts";
import { Desk } from "./desk.ts";
import { byId, dismissNotice, notifyFailedStart } from "./dom.ts";
import { compileModule, Engine } from "./engine.ts";
import { Files } from "./files.ts";
import { fillLimits, fillRecent, fillSamples } from "./lists.ts";
import { Look } from "./look.ts";
import type { Project, Screen } from "./protocol.ts";
import { dropHash, Sharing } from "./sharing.ts";
import { Sheets } from "./sheets.ts";
import { lastWork } from "./storage.ts";
import { Terminal } from "./terminal.ts";

const FIRST_SAMPLE = "fib";
/** How long the typing must pause before the terminal hears of an edit. */
const PAUSE_MS = 200;

async function main(): Promise<void> {
  const look = new Look();
  const module = await compileModule();
  const editing = new Engine(module);
  const about = await editing.ask({ op: "about" });

  const desk = new Desk(about, editing);
  const last = lastWork();
  const sample = about.samples.find(({ name }) => name === FIRST_SAMPLE);
  if (last) desk.reopen(last);
  else desk.open(sample ? { name: sample.file, text: sample.text } : {});

  const terminal = new Terminal(new Engine(module), () => desk.project, about.maxFileBytes);
  const files = new Files(editing, desk, terminal, about.maxFileBytes);
  const sheets = new Sheets(about, new Engine(module), desk, terminal);
  const comparison = new Comparison(new Engine(module), desk, (it, step) =>
    open("debug", step, it),
  );
  const sharing = new Sharing(desk, terminal, open);

  function showTerminal(): void {
    comparison.close();
    terminal.focus();
  }

  function showEditor(): void {
    look.showEditor(true);
    desk.editors.text.view.focus();
  }

  let editTimer = 0;
  function sendEdit(): void {
    clearTimeout(editTimer);
    void terminal.send({ op: "edit", project: desk.project });
  }

  function open(what: "run" | Screen, step?: number, project: Project = desk.project): void {
    if (byId("notice").className === "offer") dismissNotice();
    sendEdit();
    void terminal.send({ op: "open", what, project, step });
    showTerminal();
  }

  function interrupt(op: "stop" | "close"): void {
    terminal.interrupt({ op });
    showTerminal();
  }

  look.onChange = () => terminal.restyle();
  desk.onChange = (how) => {
    dropHash();
    clearTimeout(editTimer);
    editTimer = window.setTimeout(sendEdit, PAUSE_MS);
    if (how === "edited") return;
    comparison.close();
    if (terminal.turn && terminal.turn.mode !== "prompt") terminal.interrupt({ op: "close" });
  };
  fillSamples(about, desk);
  fillLimits(about);

  // biome-ignore format: a table reads best with a row on each line
  install([
    { button: "run", key: "Ctrl-Enter", help: "Run the program", run: () => open("run") },
    { button: "debug", key: "Ctrl-Shift-Enter", help: "Step its run, forwards and back", run: () => open("debug") },
    { button: "translate", key: "Ctrl-Alt-Enter", help: "Step the making of its quads", run: () => open("translate") },
    { button: "stop", help: "Stop what is running (Ctrl-C in the terminal)", run: () => interrupt("stop") },
    { button: "prompt", help: "Go back to the prompt", run: () => interrupt("close") },
    { button: "compare", help: "Hold your quads to the program", run: () => comparison.start() },
    { button: "report-close", help: "Go back to the terminal", run: showTerminal },
    { key: "F2", help: "Go from the terminal to the editor, or back", run: () => (byId("desk").matches(":focus-within") ? showTerminal() : showEditor()) },
    { key: "Shift-F2", help: "Go to the buttons", run: () => byId("run").focus() },
    { button: "new", help: "Start a program; this one stays under Recent", run: () => { desk.open({}); showEditor(); } },
    { button: "open", key: "Ctrl-O", help: "Open a file, or drop one on the page", run: () => files.choose() },
    { button: "save", key: "Ctrl-S", help: "Download the program", run: () => desk.save() },
    { button: "samples", help: "Programs to learn from", run: () => byId("samples-dialog").showModal() },
    { button: "recent", help: "Your work in this browser", run: () => { fillRecent(desk); byId("recent-dialog").showModal(); } },
    { button: "link", help: "A link to this program, at this step", run: () => sharing.showDialog() },
    { button: "sheets", help: "Download a handout, a trace, an exercise or a listing", run: () => sheets.showDialog() },
    { button: "wide", help: "Give the terminal the whole window, or share it", run: () => { look.showEditor(!look.showsEditor); showTerminal(); } },
    { button: "smaller", help: "Smaller text", run: () => look.growText(-1) },
    { button: "larger", help: "Larger text", run: () => look.growText(1) },
    { button: "help", help: "Keys, limits and licences", run: () => byId("help-dialog").showModal() },
  ]);
  for (const close of document.querySelectorAll<HTMLElement>("dialog .close")) {
    close.onclick = () => close.closest("dialog")?.close();
  }

  terminal.focus();
  await sharing.followAddress();
}

main().catch(notifyFailedStart);
