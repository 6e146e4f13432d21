// Where the build puts things, for the bundler and the tests.

import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const WEB = fileURLToPath(new URL("..", import.meta.url));
export const ROOT = resolve(WEB, "../..");
export const MODULE = join(ROOT, "target/web/quadrille.wasm");
export const PAGE = join(ROOT, "target/web/quadrille.html");
