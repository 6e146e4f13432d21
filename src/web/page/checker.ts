// Colours and diagnostics as one types. Both come from the compiler's own front ends.

import { indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, highlightActiveLineGutter, keymap } from "@codemirror/view";
import { byId, make, messageOf } from "./dom.ts";
import type { Engine } from "./engine.ts";
import type { Diagnostic, Project, Token } from "./protocol.ts";

/** How long the typing must pause before errors are shown. */
const PAUSE_MS = 300;

const setTokens = StateEffect.define<Token[]>();

function marks(tokens: Token[]) {
  const visible = tokens.filter(([from, to]) => from < to);
  return Decoration.set(
    visible.map(([from, to, kind]) => Decoration.mark({ class: `token-${kind}` }).range(from, to)),
  );
}

/** The old colours move with the text until the new ones come. */
const colours = StateField.define({
  create: () => Decoration.none,
  update(old, { effects, changes }) {
    const fresh = effects.find((effect) => effect.is(setTokens));
    return fresh ? marks(fresh.value) : old.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** What the program's editor has beyond the other boxes. */
export const forPrograms: Extension = [
  colours,
  bracketMatching(),
  highlightActiveLineGutter(),
  indentUnit.of("    "),
  keymap.of([indentWithTab, ...lintKeymap]),
];

function sentences({ message, label, help }: Diagnostic): string[] {
  return [label ? `${message}: ${label}` : message, ...(help ? [`help: ${help}`] : [])];
}

export class Checker {
  /** The newest project. An answer about any other is dropped. */
  private project: Project | null = null;
  private timer = 0;
  private isLexing = false;

  constructor(
    private readonly engine: Engine,
    private readonly view: EditorView,
    private readonly onLanguage: (lang: string | null) => void,
  ) {}

  update(project: Project): void {
    this.project = project;
    void this.colour();
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.check(project), PAUSE_MS);
  }

  /** One request at a time, so that quick typing in a long text builds no queue. */
  private async colour(): Promise<void> {
    const { project } = this;
    if (this.isLexing || !project) return;
    this.isLexing = true;
    // `check` meets the same refusal, and shows it.
    const answer = await this.engine.ask({ op: "tokens", project }).catch(() => null);
    this.isLexing = false;
    if (project !== this.project) return this.colour();
    this.view.dispatch({ effects: setTokens.of(answer?.tokens ?? []) });
    this.onLanguage(answer?.lang ?? null);
  }

  private async check(project: Project): Promise<void> {
    const answer = await this.engine.ask({ op: "check", project }).catch(messageOf);
    if (project !== this.project) return;
    const diagnostics = typeof answer === "string" ? [] : answer.diagnostics;
    this.underline(diagnostics);
    const rows = diagnostics.map((one) => this.row(one));
    if (typeof answer === "string") rows.push(make("li", { className: "error" }, answer));
    if (rows.length === 0 && project.text.trim()) {
      rows.push(make("li", { className: "fine" }, "No errors"));
    }
    byId("problems").replaceChildren(...rows);
  }

  private underline(diagnostics: Diagnostic[]): void {
    const underlines = diagnostics.flatMap((one) => [
      {
        from: one.from,
        to: one.to,
        severity: one.severity === "note" ? ("info" as const) : one.severity,
        message: sentences(one).join("\n"),
      },
      ...one.related.map(({ from, to, label }) => ({
        from,
        to,
        severity: "hint" as const,
        message: label,
      })),
    ]);
    this.view.dispatch(setDiagnostics(this.view.state, underlines));
  }

  private row(diagnostic: Diagnostic): HTMLLIElement {
    const { view } = this;
    const line = view.state.doc.lineAt(diagnostic.from).number;
    const onclick = () => {
      const anchor = Math.min(diagnostic.from, view.state.doc.length);
      view.dispatch({ selection: { anchor }, scrollIntoView: true });
      view.focus();
    };
    const place = make("b", {}, `${diagnostic.severity}, line ${line}: `);
    const text = sentences(diagnostic).join("\n");
    return make("li", { className: diagnostic.severity }, make("button", { onclick }, place, text));
  }
}
