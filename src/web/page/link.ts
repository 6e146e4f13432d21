// A link's hash: `#v1.`, then JSON, deflated, in base64. Deflate's checksum reveals any damage.

import { fromBase64, toBase64 } from "./bytes.ts";
import type { Screen } from "./protocol.ts";
import { readWork, type Work } from "./work.ts";

const VERSION = 1;
const MAX_LENGTH = 1_000_000;
/** A short hash can inflate a thousandfold. */
const MAX_INFLATED_BYTES = 8 << 20;

export interface Link {
  work: Work;
  moment: { screen: Screen; step: number } | null;
}

export async function toHash({ work, moment }: Link): Promise<string> {
  const json = new Blob([JSON.stringify({ ...work, ...moment })]).stream();
  const deflated = await new Response(
    json.pipeThrough(new CompressionStream("deflate")),
  ).arrayBuffer();
  const hash = `#v${VERSION}.${toBase64(new Uint8Array(deflated))}`;
  if (hash.length > MAX_LENGTH) {
    throw new Error("A link may have a million characters, and this needs more. Send the file.");
  }
  return hash;
}

async function inflate(base64: string): Promise<string> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > MAX_INFLATED_BYTES) throw new Error("too large");
      controller.enqueue(chunk);
    },
  });
  const deflated = new Blob([fromBase64(base64)]).stream();
  return new Response(
    deflated.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
  ).text();
}

function readMoment({ screen, step }: Record<string, unknown>): Link["moment"] {
  if (screen === undefined) return null;
  const isStep = typeof step === "number" && Number.isSafeInteger(step) && step >= 0;
  if (!isStep || (screen !== "debug" && screen !== "translate")) throw new Error("no such moment");
  return { screen, step };
}

/** Throws an error that is worded for the user. */
export async function fromHash(hash: string): Promise<Link> {
  const [, version, body = ""] = hash.match(/^#v(\d+)\.(.*)$/s) ?? [];
  if (Number(version) > VERSION) {
    throw new Error(
      "This link was made by a later quadrille. Open it in a newer copy of the page.",
    );
  }
  try {
    const data = JSON.parse(await inflate(body));
    return { work: readWork(data), moment: readMoment(data) };
  } catch {
    throw new Error("This link is damaged, or was cut short. Ask for it again.");
  }
}
