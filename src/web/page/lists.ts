// The dialogs that list things: the samples, the user's recent work, and the page's limits.

import type { Desk } from "./desk.ts";
import { button, byId, dismissNotice, make } from "./dom.ts";
import type { About } from "./protocol.ts";
import { forget, recentWork } from "./storage.ts";

/** A row that closes its dialog, and opens something. */
function entry(dialog: HTMLDialogElement, name: string, note: string, open: () => void) {
  const onclick = () => {
    dialog.close();
    dismissNotice();
    open();
  };
  return make(
    "button",
    { className: "entry", onclick },
    make("b", {}, name),
    make("span", {}, note),
  );
}

export function fillSamples({ samples, languages }: About, desk: Desk): void {
  for (const language of languages) {
    const own = samples.filter(({ lang }) => lang === language.name);
    const entries = own.map(({ name, topic, file, text }) =>
      entry(byId("samples-dialog"), name, topic, () => desk.open({ name: file, text })),
    );
    if (own.length > 0) byId("sample-list").append(make("h3", {}, language.title), ...entries);
  }
}

export function fillRecent(desk: Desk): void {
  const rows = recentWork().map((stored) => {
    const { name, text } = stored.work;
    const when = new Date(stored.changed ?? 0).toLocaleString([], {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const note = `${when} · ${text.trimStart().slice(0, 60).split("\n")[0]}`;
    const remove = button("Delete", () => {
      if (!confirm(`Delete ${name} from this browser, for good?`)) return;
      if (stored.id === desk.id) desk.open({});
      forget(stored.id);
      fillRecent(desk);
    });
    return make(
      "li",
      {},
      entry(byId("recent-dialog"), name, note, () => desk.reopen(stored)),
      remove,
    );
  });
  byId("recent-list").replaceChildren(...rows);
}

export function tableRow(head: string, text: string): HTMLTableRowElement {
  return make("tr", {}, make("th", {}, head), make("td", {}, text));
}

export function fillLimits({ version, limits, absent }: About): void {
  byId("version").textContent = version;
  byId("absent").textContent = absent;
  byId("limits").append(...limits.map(({ what, limit }) => tableRow(what, limit)));
}
