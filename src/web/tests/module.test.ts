// Holds the WebAssembly module to the native command, and to its own lower limits.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { test } from "node:test";
import { instantiate } from "../page/instance.ts";
import type { Answer, Project, Request } from "../page/protocol.ts";
import { MODULE, NATIVE, ROOT } from "./support.ts";

const call = await instantiate(await WebAssembly.compile(readFileSync(MODULE)));

function ask<R extends Request>(request: R): Answer<R> {
  const answer = call(request);
  if ("error" in answer) assert.fail(answer.error);
  return answer;
}

function native(args: string[], path: string, input = "") {
  const options = { cwd: dirname(path), input, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  return spawnSync(NATIVE, [...args, basename(path)], options);
}

function filesIn(folder: string): string[] {
  const folders = readdirSync(join(ROOT, folder)).map((name) => join(ROOT, folder, name));
  return folders.flatMap((inner) => readdirSync(inner).map((name) => join(inner, name)));
}

/** The program, with the input and the options that its comments give. */
function projectAt(path: string): Project & { maxMemory: number } {
  const name = basename(path);
  const { text } = ask({ op: "decode", name, bytes: readFileSync(path, "latin1") });
  const lines = [...text.matchAll(/(?:\/\/|%|--|;|#) *input: *(.*)/g)].map((it) => `${it[1]}\n`);
  const lang = text.match(/options:.*--lang (\w+)/)?.[1] ?? null;
  const maxMemory = Number(text.match(/options:.*--max-memory (\d+)M/)?.[1] ?? 256) * 2 ** 20;
  return { name, text, lang, input: lines.join(""), maxMemory };
}

for (const optimise of [false, true]) {
  test(`every program does what it does natively${optimise ? ", with -O" : ""}`, (context) => {
    const paths = [...filesIn("tests/programs"), ...filesIn("samples")];
    for (const path of paths) {
      const project = { ...projectAt(path), optimise };
      const args = ["run", "--max-memory", String(project.maxMemory), ...(optimise ? ["-O"] : [])];
      if (project.lang) args.push("--lang", project.lang);
      const { stdout, stderr, status } = native(args, path, project.input);
      const ours = ask({ op: "run", project });
      assert.deepEqual(
        [path, ours.output, ours.messages, ours.status],
        [path, stdout, stderr, status],
      );
    }
    context.diagnostic(`${paths.length} programs`);
  });
}

test("a download is what the command writes, seeds included", () => {
  const path = join(ROOT, "samples/patito/ciclos.patito");
  const documents: [string, { kind: string; [option: string]: unknown }][] = [
    ["handout --step 20 --blanks 3 --seed 7", { kind: "handout", step: 20, blanks: 3, seed: 7 }],
    ["trace --to 30", { kind: "trace", to: 30 }],
    ["trace --to 30 --blanks 4 --seed 9", { kind: "trace", to: 30, blanks: 4, seed: 9 }],
    ["translate", { kind: "translation" }],
    ...ask({ op: "about" }).topics.map((topic): (typeof documents)[number] => [
      `exercise ${topic} --copies 2 --seed 5`,
      { kind: "exercise", topic, copies: 2, seed: 5 },
    ]),
  ];
  const project = projectAt(path);
  for (const [command, options] of documents) {
    const wanted = native([...command.split(" "), "--format", "html"], path).stdout;
    assert.equal(ask({ op: "make", project, ...options }).text, wanted, command);
  }
  const assembly = ask({ op: "make", project, kind: "listing", stage: "x86" });
  assert.equal(assembly.text, native(["emit", "x86"], path).stdout);
});

test("every stage takes nesting up to the page's limit, and refuses more by name", () => {
  const nests = [
    ["ferlu", "programa p; variables int : v[1]; principal() { escribe(@); }", "v[", "0", "]"],
    ["tds", "program { void main() { @ } }", "if (true) then {", "", "}"],
    ["tds26", "float f(int a) { return a; } int main() { return @; }", "f(0.5 + ", "1", ")"],
    ["patito", "program p; main { @ } end", "do {", "", "} while (0);"],
    ["slp", "{ int f(int a) { return a; } print @; }", "f(1 + ", "1", ")"],
    ["flecha", "def main = @", "(\\ x -> ", "x", ") 1"],
    ["flecha", "def main = @", "Cons 1 (", "Nil", ")"],
  ] as const;
  for (const [lang, program, open, core, close] of nests) {
    const nest = (depth: number) => {
      const text = program.replace("@", open.repeat(depth) + core + close.repeat(depth));
      return { name: "nest", lang, text, optimise: true };
    };
    assert.equal(ask({ op: "run", project: nest(199) }).status, 0, lang);
    for (const stage of ["ast", "ast-json", "x86"]) {
      assert(ask({ op: "make", kind: "listing", stage, project: nest(199) }).text);
    }
    assert.match(ask({ op: "run", project: nest(50_000) }).messages, /limit of 200/);
  }
});

test("long flat things need no stack", () => {
  const many = (item: (n: number) => string) => Array.from({ length: 10_000 }, (_, n) => item(n));
  for (const [lang, text] of [
    ["slp", `{ int n = 7; ${many((n) => `if (n == ${n}) print n; else `).join("")} print 0; }`],
    ["tds", `int main() { return 7${many(() => " + 0").join("")}; }`],
    ["flecha", `def main = ${many(() => "1; ").join("")} unsafePrintInt 7`],
    ["flecha", `def text = "${many(() => "a").join("")}" def main = unsafePrintInt 7`],
  ] as const) {
    assert.match(ask({ op: "run", project: { name: "flat", lang, text } }).output, /^7/);
  }
});

test("memory runs out by name, also where a size would not fit 32 bits", () => {
  for (const [lang, text] of [
    ["slp", "{ void f() { f(); } f(); }"],
    ["flecha", "def grow list = grow (Cons 1 list) def main = grow Nil"],
    ["ferlu", "programa p; variables int : v[140000000]; principal() { }"],
    ["mam", "alloc($a, 1) alloc($a, 2147483647)"],
  ] as const) {
    assert.match(ask({ op: "run", project: { name: "big", lang, text } }).messages, /256 MiB/);
  }
  const huge = { name: "huge.tds", text: " x".repeat(1 << 20) };
  assert.match(ask({ op: "run", project: huge }).messages, /the limit for a file is 1 MiB/);
});
