// Finding and making elements. Text goes in only as text: nothing here parses markup.

import type { Download } from "./protocol.ts";

/** The elements of index.html that are more than a plain `HTMLElement`. */
type Elements = Record<"module" | "main" | "worker", HTMLScriptElement> &
  Record<"language" | "map" | "theme" | "sheet-kind", HTMLSelectElement> &
  Record<"name" | "optimise" | "reader" | "link-text" | "link-pasted", HTMLInputElement> &
  Record<"stop" | "prompt" | "sheet-make", HTMLButtonElement> &
  Record<`${string}-dialog`, HTMLDialogElement>;

export function byId<Id extends keyof Elements>(id: Id): Elements[Id];
export function byId(id: string): HTMLElement;
export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function button(label: string, onclick: () => void): HTMLButtonElement {
  return make("button", { type: "button", onclick }, label);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Shows a message across the top of the page, perhaps with something to do about it. */
export function notify(message: string, offer?: { label: string; accept(): void }): void {
  const notice = byId("notice");
  notice.className = offer ? "offer" : "problem";
  notice.replaceChildren(make("span", {}, message), button("Dismiss", dismissNotice));
  if (!offer) return;
  const accept = button(offer.label, () => {
    dismissNotice();
    offer.accept();
  });
  accept.className = "primary";
  notice.lastChild?.before(accept);
  accept.focus();
}

export function notifyFailedStart(error: unknown): void {
  const needs = "It needs the whole of its file, and a browser from 2024 or later.";
  notify(`quadrille could not start. ${needs} (${messageOf(error)})`);
}

export function dismissNotice(): void {
  byId("notice").replaceChildren();
}

export function download({ name, mime, text }: Download): void {
  const href = URL.createObjectURL(new Blob([text], { type: mime }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function chooseFiles(take: (files: File[]) => void): void {
  const input = make("input", { type: "file", multiple: true });
  input.onchange = () => take([...(input.files ?? [])]);
  input.click();
}
