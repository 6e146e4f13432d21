// One table of commands feeds the buttons, the keys and the help.

import { byId, messageOf, notify } from "./dom.ts";
import { tableRow } from "./lists.ts";

export interface Command {
  /** The id of its button. */
  button?: string;
  /** On a Mac, Cmd serves for Ctrl. */
  key?: string;
  help: string;
  run(): unknown;
}

function keyName({ ctrlKey, metaKey, altKey, shiftKey, key = "" }: KeyboardEvent): string {
  const held = [(ctrlKey || metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift"];
  return [...held.filter(Boolean), key.length === 1 ? key.toUpperCase() : key].join("-");
}

async function obey(command: Command): Promise<void> {
  try {
    await command.run();
  } catch (error) {
    notify(messageOf(error));
  }
}

export function install(commands: Command[]): void {
  for (const command of commands) {
    const { button, key, help } = command;
    if (key) byId("keys").append(tableRow(key, help));
    if (!button) continue;
    byId(button).onclick = () => obey(command);
    byId(button).title = key ? `${help} (${key})` : help;
  }
  const press = (event: KeyboardEvent) => {
    const command = commands.find(({ key }) => key === keyName(event));
    if (!command || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    event.stopPropagation();
    void obey(command);
  };
  // On the way down, before the editor or the terminal takes the key.
  addEventListener("keydown", press, true);
}
