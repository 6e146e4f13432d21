// The licences of everything that is inside the page: npm packages, crates and Rust's library.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT, WEB } from "./paths.ts";

const TARGET = "wasm32-unknown-unknown";
const OURS = readFileSync(join(ROOT, "LICENSE"), "utf8").trim();

interface Package {
  name: string;
  version: string;
  /** An SPDX expression. */
  license: string;
  folder: string;
}

function npmPackages(inputs: string[]): Package[] {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)].sort().map((path) => {
    const folder = join(WEB, path);
    return { ...JSON.parse(readFileSync(join(folder, "package.json"), "utf8")), folder };
  });
}

function cargo(words: string): string {
  return execFileSync("cargo", words.split(" "), { cwd: ROOT, encoding: "utf8", maxBuffer: 1e8 });
}

function crates(): Package[] {
  const tree = cargo(
    `tree --locked -p quadrille-web --target ${TARGET} -e normal,no-proc-macro --prefix none`,
  );
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const metadata: { packages: (Package & { source: string | null; manifest_path: string })[] } =
    JSON.parse(cargo(`metadata --locked --format-version 1 --filter-platform ${TARGET}`));
  return metadata.packages
    .filter((crate) => crate.source !== null && linked.has(`${crate.name} v${crate.version}`))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

function mitLicence(holder: string): string {
  return OURS.replace(/^Copyright .*$/m, `Copyright (c) ${holder}`);
}

/** Where a package offers a choice of licences, we take MIT. */
function textsOf({ name, license, folder }: Package): string[] {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const mitSuffices = /\bMIT\b/.test(license) && !license.includes("AND");
  if (files.length === 0) {
    if (!mitSuffices) throw new Error(`${name} is under ${license}, and has no licence file`);
    return [mitLicence(`The authors of ${name}`)];
  }
  const mit = files.filter((file) => /mit/i.test(file));
  const chosen = mitSuffices && mit.length > 0 ? mit : files;
  return chosen.map((file) => readFileSync(join(folder, file), "utf8").trim());
}

/** Each different text once, under the names of all that it covers. */
export function licences(inputs: string[]): string {
  const covered = new Map([
    [OURS, ["quadrille"]],
    [mitLicence("The Rust Project Contributors"), ["Rust's standard library"]],
  ]);
  for (const one of [...npmPackages(inputs), ...crates()]) {
    for (const text of textsOf(one)) {
      covered.set(text, [...(covered.get(text) ?? []), `${one.name} ${one.version}`]);
    }
  }
  return [...covered].map(([text, names]) => `== ${names.join(", ")}\n\n${text}`).join("\n\n\n");
}
