// The module runs in workers, so nothing that a program does can freeze the page.

import { byId } from "./dom.ts";
import { unpack } from "./packing.ts";
import type { Answer, Refusal, Request } from "./protocol.ts";

/** The worker died, and its state is gone. */
export class Crash extends Error {}

/** The worker was ended on purpose, before it answered. */
export class Cancelled extends Error {}

type Reply = Answer<Request> | Refusal | { crash: string };

const WORKER = URL.createObjectURL(new Blob([byId("worker").text], { type: "text/javascript" }));

/** Unpacks the module from the page's own text. */
export async function compileModule(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await unpack(byId("module")).arrayBuffer());
}

/** One instance of the module. After a crash or `cancel`, the next request starts another. */
export class Engine {
  private worker: Worker | null = null;
  private waiting: { resolve(answer: unknown): void; reject(error: Error): void }[] = [];

  constructor(private readonly module: WebAssembly.Module) {}

  /** Whether a request is still unanswered. */
  get isWorking(): boolean {
    return this.waiting.length > 0;
  }

  /** A refusal comes as a plain `Error`. */
  ask<R extends Request>(request: R): Promise<Answer<R>> {
    return new Promise((resolve, reject) => {
      this.worker ??= this.spawn();
      this.waiting.push({ resolve, reject });
      this.worker.postMessage(request);
    });
  }

  cancel(reason: Error = new Cancelled()): void {
    this.worker?.terminate();
    this.worker = null;
    for (const { reject } of this.waiting.splice(0)) reject(reason);
  }

  private spawn(): Worker {
    const worker = new Worker(WORKER);
    const crash = (why: string) => this.cancel(new Crash(`quadrille could not go on: ${why}`));
    worker.onerror = (event) => crash(event.message || "this browser would not start a worker");
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      if ("crash" in reply) crash(reply.crash);
      else if ("error" in reply) this.waiting.shift()?.reject(new Error(reply.error));
      else this.waiting.shift()?.resolve(reply);
    };
    worker.postMessage(this.module);
    return worker;
  }
}
