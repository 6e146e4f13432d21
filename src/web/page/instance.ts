// Calls the module: one JSON request in, and one JSON answer out.

import type { Answer, Refusal, Request } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  call(): void;
  answer_start(): number;
  answer_length(): number;
}

/** If it throws, the instance is dead. */
export type Call = <R extends Request>(request: R) => Answer<R> | Refusal;

/** UTF-8 has no spelling for half of a surrogate pair. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value;
}

export async function instantiate(module: WebAssembly.Module): Promise<Call> {
  const instance = await WebAssembly.instantiate(module, {
    page: { now: () => performance.now() },
  });
  const wasm = instance.exports as unknown as Exports;
  // Addresses come back signed, and the buffer is replaced whenever the memory grows.
  const bytesAt = (start: number, length: number) =>
    new Uint8Array(wasm.memory.buffer, start >>> 0, length >>> 0);
  const answer = () => new TextDecoder().decode(bytesAt(wasm.answer_start(), wasm.answer_length()));

  return (request) => {
    const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
    bytesAt(wasm.reserve(bytes.length), bytes.length).set(bytes);
    try {
      wasm.call();
    } catch (trap) {
      // A panic leaves its message in place of the answer.
      throw new Error(answer() || String(trap));
    }
    return JSON.parse(answer());
  };
}
