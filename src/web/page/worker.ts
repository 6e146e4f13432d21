// A worker is sent the module, and then requests, which it answers in order.

import { instantiate } from "./instance.ts";
import type { Request } from "./protocol.ts";

self.onmessage = (first: MessageEvent<WebAssembly.Module>) => {
  const ready = instantiate(first.data);
  self.onmessage = async ({ data: request }: MessageEvent<Request>) => {
    try {
      self.postMessage((await ready)(request));
    } catch (error) {
      self.postMessage({ crash: error instanceof Error ? error.message : String(error) });
    }
  };
};
