// What survives a reload. Each piece of work has a key of its own, so opening one never replaces
// another, and two tabs can hold different ones.

import { notify } from "./dom.ts";
import { readWork, type Work } from "./work.ts";

const PREFIX = "quadrille:";
const WORK = "work:";

/** What the browser refused to store. It lasts until the tab closes. */
const unsaved = new Map<string, string>();

/** A browser may forbid storage, and then even naming it throws. */
function attempt<T>(action: () => T): T | null {
  try {
    return action();
  } catch {
    return null;
  }
}

export function recall(key: string): string | null {
  return unsaved.get(key) ?? attempt(() => localStorage.getItem(PREFIX + key));
}

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(PREFIX + key, value);
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
  }
}

export interface Stored {
  id: string;
  work: Work;
  /** When it last changed. Null for a sample or a link as it came, which can be had again. */
  changed: number | null;
}

function load(id: string | null): Stored | null {
  if (id === null) return null;
  return attempt(() => {
    const { work, changed } = JSON.parse(recall(WORK + id) ?? "");
    return { id, work: readWork(work), changed: typeof changed === "number" ? changed : null };
  });
}

function hasUnsavedWork(): boolean {
  return [...unsaved.keys()].some((key) => key.startsWith(WORK) && load(idIn(key))?.changed);
}

function idIn(key: string): string {
  return key.slice(key.indexOf(WORK) + WORK.length);
}

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

/** Stores it, as the work that this tab comes back to. */
export function store({ id, work, changed }: Stored): void {
  const hasWarned = hasUnsavedWork();
  remember(WORK + id, JSON.stringify({ work, changed }));
  remember("last", id);
  attempt(() => sessionStorage.setItem(`${PREFIX}last`, id));
  if (!hasWarned && hasUnsavedWork()) {
    notify(
      "This browser's storage is full or forbidden, so a reload would lose your work. Save it.",
    );
  }
}

export function forget(id: string): void {
  unsaved.delete(WORK + id);
  attempt(() => localStorage.removeItem(PREFIX + WORK + id));
}

/** It asks the storage, since another tab may have edited the same work. */
export function forgetIfUntouched(id: string): void {
  if (load(id)?.changed === null) forget(id);
}

/** What this tab had open, or else what any had last. */
export function lastWork(): Stored | null {
  return load(attempt(() => sessionStorage.getItem(`${PREFIX}last`))) ?? load(recall("last"));
}

/** The user's own work, newest first. */
export function recentWork(): Stored[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  const ours = keys.filter((key) => key.startsWith(PREFIX + WORK));
  const ids = new Set([...ours, ...unsaved.keys()].map(idIn));
  const all = [...ids].flatMap((id) => load(id) ?? []).filter((one) => one.changed !== null);
  return all.sort((a, b) => (b.changed ?? 0) - (a.changed ?? 0));
}

export function onChangeInOtherTab(listener: (stored: Stored) => void): void {
  addEventListener("storage", ({ key }) => {
    const stored = key?.startsWith(PREFIX + WORK) ? load(idIn(key)) : null;
    if (stored) listener(stored);
  });
}

addEventListener("beforeunload", (event) => {
  if (hasUnsavedWork()) event.preventDefault();
});
