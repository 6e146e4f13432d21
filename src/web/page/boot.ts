// Unpacks the main script and starts it. The content security policy knows both by their hashes.

import { byId, make, notifyFailedStart } from "./dom.ts";
import { unpack } from "./packing.ts";

async function boot(): Promise<void> {
  document.body.append(make("script", { text: await unpack(byId("main")).text() }));
}

boot().catch(notifyFailedStart);
