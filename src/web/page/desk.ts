// The left half of the page: the work that is open, in its editors and choices.

import { Checker, forPrograms } from "./checker.ts";
import { byId, download } from "./dom.ts";
import { Editor, tooLarge } from "./editor.ts";
import type { Engine } from "./engine.ts";
import type { About, Project } from "./protocol.ts";
import * as storage from "./storage.ts";
import { BLANK, OWN_MAP, projectOf, type Work } from "./work.ts";

/** The small boxes under the program, one of which may be open. */
export const BOXES = ["input", "quads", "ownMap"] as const;
export type Box = (typeof BOXES)[number];
const TEXTS = ["text", ...BOXES] as const;

export class Desk {
  readonly editors: Record<(typeof TEXTS)[number], Editor>;
  /** Called when the work has been edited, or another has been opened. */
  onChange: (how: "edited" | "opened") => void = () => {};
  private stored: storage.Stored = { id: "", work: BLANK, changed: null };
  private readonly checker: Checker;
  /** The language that the compiler takes the program to be in. */
  private recognised: About["languages"][number] | undefined;

  constructor(
    private readonly about: About,
    engine: Engine,
  ) {
    const editor = (field: (typeof TEXTS)[number]) =>
      new Editor({
        parent: byId(`${field}-editor`),
        maxLength: about.maxFileBytes,
        extensions: field === "text" ? forPrograms : [],
        onEdit: (text, isNew) => this.edited(field, text, isNew),
      });
    this.editors = {
      text: editor("text"),
      input: editor("input"),
      quads: editor("quads"),
      ownMap: editor("ownMap"),
    };
    this.checker = new Checker(engine, this.editors.text.view, (lang) => this.recognise(lang));
    this.connectChoices();
    storage.onChangeInOtherTab((other) => {
      if (other.id === this.stored.id) this.show(other);
    });
  }

  get work(): Work {
    return this.stored.work;
  }

  get id(): string {
    return this.stored.id;
  }

  get project(): Project {
    return projectOf(this.work);
  }

  /** Opens work beside what is stored already. `isOwn` keeps it even if it is never edited. */
  open(fields: Partial<Work>, isOwn = false): void {
    const work = { ...BLANK, ...fields };
    this.verify(work);
    const twin = storage
      .recentWork()
      .find((it) => JSON.stringify(it.work) === JSON.stringify(work));
    this.reopen(twin ?? { id: storage.newId(), work, changed: isOwn ? Date.now() : null });
  }

  reopen(stored: storage.Stored): void {
    storage.forgetIfUntouched(this.id);
    this.show(stored);
    storage.store(stored);
    this.showBox(BOXES.find((box) => stored.work[box]) ?? "input");
    this.onChange("opened");
  }

  /** Downloads the program. */
  save(): void {
    const { name, text } = this.work;
    const family = this.about.languages.find((it) => it.title === this.recognised?.title);
    const extension = name.includes(".") || !family ? "" : `.${family.extensions[0]}`;
    // As plain text, some browsers would add `.txt`.
    download({ name: name + extension, mime: "application/octet-stream", text });
  }

  showBox(shown: Box | null): void {
    for (const box of BOXES) {
      byId(`${box}-tab`).setAttribute("aria-expanded", String(box === shown));
      byId(`${box}-box`).hidden = box !== shown;
    }
  }

  /** Refuses work that this page cannot hold. */
  private verify(work: Work): void {
    const { languages, maps, maxFileBytes } = this.about;
    if (Math.max(work.name.length, ...TEXTS.map((field) => work[field].length)) > maxFileBytes) {
      throw new Error(tooLarge("Its text", maxFileBytes));
    }
    const knowsLanguage = ["", ...languages.map(({ name }) => name)].includes(work.lang);
    if (!knowsLanguage || !["", OWN_MAP, ...maps].includes(work.map)) {
      throw new Error("It names a language or a map that this copy of quadrille lacks.");
    }
  }

  private show(stored: storage.Stored): void {
    this.stored = stored;
    for (const field of TEXTS) this.editors[field].show(stored.work[field]);
    byId("problems").replaceChildren();
    this.refresh();
  }

  private edited(field: (typeof TEXTS)[number], text: string, isNew: boolean): void {
    const fields: Partial<Work> = { [field]: text };
    if (field === "ownMap") fields.map = OWN_MAP;
    // A program that is pasted over a sample may be in another language than the sample's name says.
    const isSample = this.about.samples.some(({ file }) => file === this.work.name);
    if (field === "text" && isNew && isSample) fields.name = BLANK.name;
    this.change(fields);
  }

  private change(fields: Partial<Work>): void {
    this.stored = { id: this.id, work: { ...this.work, ...fields }, changed: Date.now() };
    storage.store(this.stored);
    this.refresh();
    this.onChange("edited");
  }

  private refresh(): void {
    const { work } = this;
    byId("name").value = work.name;
    byId("language").value = work.lang;
    byId("map").value = work.map;
    byId("optimise").checked = work.optimise;
    for (const box of BOXES) byId(`${box}-tab`).classList.toggle("filled", work[box] !== "");
    document.title = `${work.name} · quadrille`;
    this.checker.update(this.project);
  }

  private recognise(lang: string | null): void {
    this.recognised = this.about.languages.find(({ name }) => name === lang);
    const found = this.work.lang === "" && this.recognised ? ` (${this.recognised.name})` : "";
    byId("automatic").textContent = `automatic${found}`;
  }

  private connectChoices(): void {
    const [name, language, map] = [byId("name"), byId("language"), byId("map")];
    for (const one of this.about.languages) {
      const label = one.isSource && one.extensions.length > 0 ? one.title : one.name;
      language.add(new Option(one.isSource ? label : `.${one.name} file`, one.name));
    }
    for (const builtIn of this.about.maps) map.add(new Option(builtIn));
    map.add(new Option("your own", OWN_MAP));

    name.onchange = () => this.change({ name: name.value.trim() || BLANK.name });
    language.onchange = () => this.change({ lang: language.value });
    map.onchange = () => {
      this.change({ map: map.value });
      if (map.value === OWN_MAP) this.showBox("ownMap");
    };
    byId("optimise").onchange = () => this.change({ optimise: byId("optimise").checked });
    for (const box of BOXES) {
      byId(`${box}-tab`).onclick = () => this.showBox(byId(`${box}-box`).hidden ? box : null);
    }
  }
}
