// A piece of work: a program, and all that goes with it.

import type { Project } from "./protocol.ts";

/** The choice of map that stands for the text in the Map box. */
export const OWN_MAP = "own";

export const BLANK = {
  name: "untitled",
  text: "",
  /** Empty to tell it from the name or the text. */
  lang: "",
  /** Empty for the default, a built-in map's name, or `OWN_MAP`. */
  map: "",
  ownMap: "",
  optimise: false,
  input: "",
  /** The student's own, to compare. */
  quads: "",
};

export type Work = typeof BLANK;

/** Checks what came from a link or from storage. Unknown fields are left for later versions. */
export function readWork(data: unknown): Work {
  if (typeof data !== "object" || data === null) throw new Error("it holds no program");
  const fields = Object.entries(BLANK).map(([key, blank]) => {
    const value: unknown = Reflect.get(data, key) ?? blank;
    if (typeof value !== typeof blank) throw new Error(`its ${key} is not a ${typeof blank}`);
    return [key, typeof value === "string" ? value.replace(/\r\n?/g, "\n") : value];
  });
  return Object.fromEntries(fields);
}

export function projectOf({ name, text, lang, map, ownMap, optimise, input }: Work): Project {
  return { name, text, lang: lang || null, map: map === OWN_MAP ? ownMap : map, optimise, input };
}
