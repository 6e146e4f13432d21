// The dialog that downloads handouts, traces, exercises and listings. Its fields are the options of
// the commands that make them.

import type { Desk } from "./desk.ts";
import { byId, download, make, messageOf } from "./dom.ts";
import { Cancelled, type Engine } from "./engine.ts";
import type { About } from "./protocol.ts";
import type { Terminal } from "./terminal.ts";

/** A labelled control, and the option that it sets. Left empty, it sets none. */
interface Field {
  option: string;
  element: HTMLElement;
  value(): unknown;
}

function field(option: string, label: string, control: HTMLElement, value: () => unknown): Field {
  return { option, value, element: make("label", {}, make("span", {}, label), control) };
}

function choice(option: string, label: string, choices: string[]): Field {
  const select = make("select", { name: option }, ...choices.map((it) => new Option(it)));
  return field(option, label, select, () => select.value);
}

function count(option: string, label: string, placeholder: string): Field {
  const input = make("input", { name: option, type: "number", min: "0", max: "1e15", placeholder });
  return field(option, label, input, () => (input.value ? input.valueAsNumber : undefined));
}

function text(option: string, label: string, placeholder: string): Field {
  const input = make("input", { name: option, placeholder, spellcheck: false });
  return field(option, label, input, () => input.value.trim() || undefined);
}

/** A list like `a, m[1,2]`: a comma between brackets belongs to its name. */
function names(option: string, label: string): Field {
  const input = make("input", { name: option, placeholder: "such as n, v[2]", spellcheck: false });
  return field(option, label, input, () => input.value.match(/(\[[^\]]*\]|[^\s,])+/g) ?? undefined);
}

function flag(option: string, label: string): Field {
  const input = make("input", { name: option, type: "checkbox" });
  return field(option, label, input, () => input.checked || undefined);
}

function several(option: string, legend: string, choices: string[]): Field {
  const boxes = choices.map((value) => make("input", { type: "checkbox", value }));
  const labels = boxes.map((box) => make("label", {}, box, box.value));
  const element = make("fieldset", {}, make("legend", {}, legend), ...labels);
  const value = () => {
    const chosen = boxes.filter((box) => box.checked).map((box) => box.value);
    return chosen.length > 0 ? chosen : undefined;
  };
  return { option, element, value };
}

/** A field that several kinds share keeps its value between them. */
function kindsOfSheet(about: About): Record<string, Field[]> {
  const format = choice("format", "Format", ["html", "md", "csv", "json", "text"]);
  const locale = choice("locale", "Wording", ["en", "es"]);
  const title = text("title", "Title", "");
  const lines = text("lines", "Lines", "such as 4-9");
  const addresses = flag("addresses", "Addresses, not names");
  const key = [count("seed", "Seed", "0"), flag("answers", "With the answers")];
  const blanks = [
    count("blanks", "Blanks to fill in", "none"),
    names("blank", "Leave blank"),
    ...key,
  ];
  return {
    handout: [
      count("step", "At step", "the end"),
      choice("format", "Format", ["html", "svg", "md", "text"]),
      title,
      locale,
      ...blanks,
      flag("landscape", "As a slide"),
      flag("allCells", "All cells"),
      several("show", "Show only", about.parts),
    ],
    trace: [
      choice("by", "A row for each", ["quad", "statement"]),
      format,
      count("from", "From step", "the start"),
      count("to", "To step", "the end"),
      names("vars", "Columns for"),
      locale,
      ...blanks,
    ],
    exercise: [
      choice("topic", "Ask for", about.topics),
      format,
      lines,
      count("copies", "Different copies", "1"),
      title,
      locale,
      ...key,
      addresses,
    ],
    translation: [format, lines, addresses, flag("brief", "Without the sentences")],
    listing: [choice("stage", "Of", about.stages)],
  };
}

export class Sheets {
  private readonly kinds: Record<string, Field[]>;

  constructor(
    about: About,
    private readonly engine: Engine,
    private readonly desk: Desk,
    private readonly terminal: Terminal,
  ) {
    this.kinds = kindsOfSheet(about);
    byId("sheet-kind").onchange = () => this.showFields();
    byId("sheet-dialog").onclose = () => engine.cancel();
    byId("sheet-form").onsubmit = (event) => {
      event.preventDefault();
      if (engine.isWorking) engine.cancel();
      else void this.make();
    };
  }

  showDialog(): void {
    const { mode, place } = this.terminal.turn ?? {};
    const step = this.kinds.handout?.[0]?.element.querySelector("input");
    if (step) step.value = mode === "debug" && place ? String(place.step) : "";
    this.showFields();
    byId("sheet-dialog").showModal();
  }

  private get fields(): Field[] {
    return this.kinds[byId("sheet-kind").value] ?? [];
  }

  private showFields(): void {
    byId("sheet-fields").replaceChildren(...this.fields.map(({ element }) => element));
    this.say("");
  }

  private say(message: string, className = ""): void {
    Object.assign(byId("sheet-says"), { textContent: message, className });
  }

  private async make(): Promise<void> {
    const options = Object.fromEntries(this.fields.map(({ option, value }) => [option, value()]));
    const input = this.terminal.turn?.place?.input ?? this.desk.work.input;
    const project = { ...this.desk.project, input };
    this.say("Working…");
    byId("sheet-make").textContent = "Stop";
    try {
      const kind = byId("sheet-kind").value;
      const file = await this.engine.ask({ ...options, op: "make", project, kind });
      download(file);
      this.say(`Downloaded ${file.name}.`);
    } catch (error) {
      if (error instanceof Cancelled) this.say("Stopped.");
      else this.say(messageOf(error), "error");
    }
    byId("sheet-make").textContent = "Download";
  }
}
