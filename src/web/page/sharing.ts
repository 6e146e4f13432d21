// Making links, and following them. Following one runs nothing: it only offers to.

import type { Desk } from "./desk.ts";
import { byId, dismissNotice, messageOf, notify } from "./dom.ts";
import { fromHash, type Link, toHash } from "./link.ts";
import type { Screen } from "./protocol.ts";
import type { Terminal } from "./terminal.ts";

/** Many mail and chat programs cut a link that is longer. */
const SAFE_LENGTH = 4000;

function describe({ screen, step }: NonNullable<Link["moment"]>): string {
  return `step ${step} of the ${screen === "debug" ? "run" : "translation"}`;
}

function addressWithoutHash(): string {
  return location.href.replace(/#.*/s, "");
}

/** Once the work differs from the link's, a reload must not bring the link's back. */
export function dropHash(): void {
  if (location.hash) history.replaceState(null, "", addressWithoutHash());
}

export class Sharing {
  constructor(
    private readonly desk: Desk,
    private readonly terminal: Terminal,
    private readonly openScreen: (screen: Screen, step: number) => void,
  ) {
    addEventListener("hashchange", () => this.followAddress());
    byId("link-copy").onclick = () => this.copy();
    byId("link-follow").onsubmit = (event) => {
      event.preventDefault();
      byId("link-dialog").close();
      void this.follow(byId("link-pasted").value.replace(/^[^#]*|\s/g, ""));
    };
  }

  async followAddress(): Promise<void> {
    const { hash } = location;
    if (hash && (await this.follow(hash)))
      history.replaceState(null, "", addressWithoutHash() + hash);
    else dropHash();
  }

  async showDialog(): Promise<void> {
    const { mode, place } = this.terminal.turn ?? {};
    const isScreen = mode === "debug" || mode === "translate";
    const moment = isScreen && place ? { screen: mode, step: place.step } : null;
    const work = { ...this.desk.work, input: place?.input ?? this.desk.work.input };
    const link = addressWithoutHash() + (await toHash({ work, moment }));

    const says = [`This link holds ${work.name}, with its language, map, input and your quads.`];
    if (moment) says.push(`It leads to ${describe(moment)}.`);
    else says.push("To link to a step, go there with Debug or Translate first.");
    if (link.length > SAFE_LENGTH) says.push("It is long, and some mail programs may cut it.");
    byId("link-says").textContent = says.join(" ");
    byId("link-local").hidden = location.protocol !== "file:";
    byId("link-text").value = link;
    byId("link-pasted").value = "";
    byId("link-copy").textContent = "Copy";
    byId("link-dialog").showModal();
  }

  private async follow(hash: string): Promise<boolean> {
    try {
      const { work, moment } = await fromHash(hash);
      dismissNotice();
      this.desk.open(work);
      if (moment) {
        const accept = () => this.openScreen(moment.screen, moment.step);
        const offer = { label: `Go to step ${moment.step}`, accept };
        notify(`This link leads to ${describe(moment)}. Nothing has run yet.`, offer);
      }
      return true;
    } catch (error) {
      notify(`The link was not opened, and your work is as it was. ${messageOf(error)}`);
      return false;
    }
  }

  private async copy(): Promise<void> {
    byId("link-text").select();
    try {
      await navigator.clipboard.writeText(byId("link-text").value);
      byId("link-copy").textContent = "Copied";
    } catch {
      byId("link-copy").textContent = "Press Ctrl-C";
    }
  }
}
