// What the page and the WebAssembly module say to each other. `../shell` is the other side.

export interface Project {
  /** Names the program in messages. Its extension tells the language. */
  name: string;
  text: string;
  /** Null tells it from the name, or else from the text. */
  lang?: string | null;
  /** The name of a built-in map, or else the text of a map file. */
  map?: string | null;
  optimise?: boolean;
  input?: string;
}

export interface About {
  version: string;
  languages: { name: string; title: string; extensions: string[]; isSource: boolean }[];
  maps: string[];
  samples: { name: string; file: string; lang: string; topic: string; text: string }[];
  maxFileBytes: number;
  limits: { what: string; limit: string }[];
  /** What needs a C compiler, and where to find it. */
  absent: string;
  parts: string[];
  topics: string[];
  stages: string[];
}

/** Offsets count UTF-16 units, as JavaScript does. */
export type Token = [from: number, to: number, kind: string];

export interface Diagnostic {
  from: number;
  to: number;
  severity: "error" | "warning" | "note";
  message: string;
  label: string | null;
  help: string | null;
  related: { from: number; to: number; label: string }[];
}

export interface Download {
  name: string;
  mime: string;
  text: string;
}

export type Screen = "debug" | "translate";

/** The terminal's answer to every request. */
export interface Turn {
  write: string;
  /** In how many milliseconds to send `advance`, once `write` has been drawn. */
  wake: number | null;
  mode: "prompt" | "run" | Screen;
  busy: boolean;
  /** Where a screen of the editor's program stands, and all the input that led there. */
  place: { step: number; input: string } | null;
  downloads: Download[];
  /** What to give `start` next time, if it has changed. */
  saved: string | null;
}

export type TerminalRequest =
  | { op: "start"; columns: number; rows: number; project: Project; saved?: string | null }
  | { op: "keys"; data: string }
  | { op: "resize"; columns: number; rows: number }
  | { op: "edit"; project: Project }
  | { op: "open"; what: "run" | "load" | Screen; project: Project; step?: number }
  | { op: "advance" | "stop" | "close" };

export type Request =
  | TerminalRequest
  | { op: "about" }
  | { op: "decode"; name: string; bytes: string }
  | { op: "tokens" | "check"; project: Project }
  | { op: "make"; project: Project; kind: string; [option: string]: unknown }
  | { op: "compare"; project: Project; quads: string; columns?: number }
  | { op: "run"; project: Project; maxSteps?: number };

interface Answers extends Record<TerminalRequest["op"], Turn> {
  about: About;
  decode: { text: string; lang: string | null; kind: "program" | "map" | "session" };
  tokens: { lang: string | null; tokens: Token[] };
  check: { lang: string | null; diagnostics: Diagnostic[] };
  make: Download;
  compare: { same: boolean; report: string; ourStep: number | null; theirStep: number | null };
  run: { output: string; messages: string; status: number; steps: number };
}

export type Answer<R extends Request> = Answers[R["op"]];

/** The answer to any request that cannot be met, in words for the user. */
export interface Refusal {
  error: string;
}
