// A box of text in CodeMirror: the program, its input, a map or a student's quads.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import {
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { notify } from "./dom.ts";

export interface EditorOptions {
  /** Its `aria-label` and `data-hint` say what the box is for. */
  parent: HTMLElement;
  maxLength: number;
  extensions: Extension;
  /** Called when the user changes the text. `isNew` says that none of the old text is left. */
  onEdit(text: string, isNew: boolean): void;
}

export function tooLarge(what: string, maxLength: number): string {
  return `${what} is over the page's limit of ${maxLength / 2 ** 20} MiB.`;
}

export class Editor {
  readonly view: EditorView;
  private readonly extensions: Extension;

  constructor({ parent, maxLength, extensions, onEdit }: EditorOptions) {
    this.extensions = [
      extensions,
      lineNumbers(),
      EditorView.lineWrapping,
      history(),
      highlightSpecialChars(),
      placeholder(parent.dataset.hint ?? ""),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.contentAttributes.of({ "aria-label": parent.getAttribute("aria-label") ?? "" }),
      EditorState.transactionFilter.of((transaction) => {
        if (transaction.newDoc.length <= maxLength) return transaction;
        notify(`${tooLarge("That text", maxLength)} Nothing was changed.`);
        return [];
      }),
      EditorView.updateListener.of(({ docChanged, changes, startState, state }) => {
        if (!docChanged) return;
        let removed = 0;
        changes.iterChangedRanges((from, to) => {
          removed += to - from;
        });
        onEdit(state.doc.toString(), removed === startState.doc.length);
      }),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  /** Shows another text, with a history of its own. It does not count as an edit. */
  show(doc: string): void {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
  }

  /** Replaces the text as an edit, which can be undone. */
  replace(insert: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }
}
