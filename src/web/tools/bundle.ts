// Puts the module, the script, the styles and the licences into one HTML file.

import { createHash } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { toBase91 } from "../page/packing.ts";
import { licences } from "./licences.ts";
import { MODULE, PAGE, WEB } from "./paths.ts";

/** Every file that went into the page, for its licence. */
const inputs: string[] = [];

function bundle(entry: string): string {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: WEB,
    entryPoints: [join("page", entry)],
    target: "es2022",
    bundle: true,
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
  });
  inputs.push(...Object.keys(metafile.inputs));
  const text = outputFiles.map((file) => file.text).join("");
  if (/<\/(script|style)|<!--/i.test(text)) throw new Error(`${entry} would break out of its tag`);
  return text;
}

function packed(id: string, content: string | Buffer): string {
  const bytes = gzipSync(content, { level: 9 });
  return `<script id="${id}" type="application/gzip" data-bytes="${bytes.length}">${toBase91(bytes)}</script>`;
}

function hashOf(script: string): string {
  return `'sha256-${createHash("sha256").update(script).digest("base64")}'`;
}

const [boot, main] = [bundle("boot.ts"), bundle("main.ts")];

/** Only our own script may run, and nothing may be fetched or sent. */
const policy = [
  "default-src 'none'",
  "connect-src 'none'",
  `script-src ${hashOf(boot)} ${hashOf(main)} 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];

const parts: Record<string, string> = {
  policy: policy.join("; "),
  boot,
  main: packed("main", main),
  worker: bundle("worker.ts"),
  style: bundle("style.css"),
  module: packed("module", readFileSync(MODULE)),
  licences: licences(inputs).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
};
const template = readFileSync(join(WEB, "page/index.html"), "utf8");
const page = template.replace(/\{\{(\w+)\}\}/g, (marker, name: string) => parts[name] ?? marker);
writeFileSync(`${PAGE}.draft`, page);
renameSync(`${PAGE}.draft`, PAGE);
console.log(`wrote ${PAGE} (${(Buffer.byteLength(page) / 1e6).toFixed(2)} MB)`);
