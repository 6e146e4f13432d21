// Holds the student's own quads to the program. The report covers the terminal until it is closed.

import type { Desk } from "./desk.ts";
import { button, byId, messageOf } from "./dom.ts";
import { Cancelled, type Engine } from "./engine.ts";
import type { Project } from "./protocol.ts";

/** The width of a character of a monospaced font, as a share of its size. */
const CHARACTER_WIDTH = 0.61;

export class Comparison {
  constructor(
    private readonly engine: Engine,
    private readonly desk: Desk,
    private readonly debug: (project: Project, step: number) => void,
  ) {}

  async start(): Promise<void> {
    const { project, work } = this.desk;
    if (!work.quads.trim()) {
      this.show("Nothing to compare yet", "Paste what your compiler prints under “Your quads”.");
      this.desk.editors.quads.view.focus();
      return;
    }
    this.engine.cancel();
    this.show("Comparing…", "");
    const page = byId("report-text");
    const fontSize = Number.parseFloat(getComputedStyle(page).fontSize);
    const columns = Math.floor(page.clientWidth / (fontSize * CHARACTER_WIDTH)) - 4;
    try {
      const answer = await this.engine.ask({ op: "compare", project, quads: work.quads, columns });
      this.show(answer.same ? "Your quads do the same" : "Your quads differ", answer.report);
      const theirs = {
        ...project,
        name: "yours.quad",
        text: work.quads,
        lang: "quad",
        optimise: false,
      };
      this.offer("Debug yours there", theirs, answer.theirStep);
      this.offer("Debug ours there", { ...project, optimise: false }, answer.ourStep);
    } catch (error) {
      if (!(error instanceof Cancelled)) this.show("They cannot be compared", messageOf(error));
    }
  }

  close(): void {
    this.engine.cancel();
    byId("report").hidden = true;
    byId("terminal").inert = false;
  }

  private show(title: string, text: string): void {
    byId("report").hidden = false;
    byId("terminal").inert = true;
    byId("report-title").textContent = title;
    byId("report-text").textContent = text;
    byId("report-offers").replaceChildren();
  }

  private offer(label: string, project: Project, step: number | null): void {
    if (step !== null) byId("report-offers").append(button(label, () => this.debug(project, step)));
  }
}
