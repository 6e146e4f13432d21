// Opening files, from a dialog or by dropping them.

import { binaryString } from "./bytes.ts";
import { BOXES, type Box, type Desk } from "./desk.ts";
import { byId, chooseFiles, dismissNotice, messageOf, notify } from "./dom.ts";
import type { Engine } from "./engine.ts";
import type { Terminal } from "./terminal.ts";

export class Files {
  constructor(
    private readonly engine: Engine,
    private readonly desk: Desk,
    private readonly terminal: Terminal,
    private readonly maxBytes: number,
  ) {
    for (const box of BOXES) byId(`${box}-open`).onclick = () => this.choose(box);
    const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
    addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault(), true);
    // It is caught on the way down, before CodeMirror can insert the file's raw text.
    const drop = (event: DragEvent) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      const box = BOXES.find((it) => byId(`${it}-box`).contains(event.target as Node));
      void this.open([...(event.dataTransfer?.files ?? [])], box);
    };
    addEventListener("drop", drop, true);
  }

  choose(box?: Box): void {
    chooseFiles((files) => this.open(files, box));
  }

  private async open(files: File[], box?: Box): Promise<void> {
    dismissNotice();
    // A map or an input goes with the program that comes along, so that is opened first.
    const isExtra = (file: File) => Number(/\.(toml|in)$/i.test(file.name));
    for (const file of files.sort((a, b) => isExtra(a) - isExtra(b))) {
      await this.openOne(file, box).catch((error) => {
        notify(`${file.name} was not opened: ${messageOf(error)}`);
      });
    }
  }

  private async openOne(file: File, target?: Box): Promise<void> {
    const { name } = file;
    // One byte past the limit is enough to refuse a file of any size.
    const bytes = binaryString(
      new Uint8Array(await file.slice(0, this.maxBytes + 1).arrayBuffer()),
    );
    const { text, kind } = await this.engine.ask({ op: "decode", name, bytes });
    const box = kind === "map" ? "ownMap" : (target ?? (/\.in$/i.test(name) ? "input" : null));
    if (box) {
      this.desk.showBox(box);
      this.desk.editors[box].replace(text);
    } else if (kind === "session") {
      const accept = () => {
        void this.terminal.send({ op: "open", what: "load", project: { name, text } });
        this.terminal.focus();
      };
      notify(`${name} is a session of the prompt.`, { label: "Run its entries", accept });
    } else {
      const { map, ownMap } = this.desk.work;
      this.desk.open({ name, text, map, ownMap }, true);
    }
  }
}
