// The `browser` part of `cargo bench --bench speed`. Its arguments are the programs to time.

import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { ADDRESS, launch, NATIVE, PAGE, Visit } from "./support.ts";

const ROUNDS = 3;

async function quickest(measure: () => number | Promise<number>): Promise<number> {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await measure());
  return Math.min(...times) / 1000;
}

/** From the start of loading to the prompt, in a browser that has cached nothing. */
async function timeToPrompt(): Promise<number> {
  const browser = await launch();
  const page = await browser.newPage();
  await page.goto(ADDRESS, { waitUntil: "commit" });
  const shown = await page.waitForFunction(
    () => /\w>/.test(document.querySelector(".xterm-rows")?.textContent ?? "") && performance.now(),
  );
  const time = Number(await shown.jsonValue());
  await browser.close();
  return time;
}

/** From a click on Run until the prompt is back, so compiling and drawing the output count. */
function timeInPage({ page }: Visit): Promise<number> {
  return page.evaluate(() => {
    const terminal = document.querySelector("#terminal") as HTMLElement;
    const start = performance.now();
    document.querySelector<HTMLElement>("#run")?.click();
    return new Promise<number>((resolve) => {
      let hasRun = false;
      new MutationObserver(() => {
        hasRun ||= terminal.dataset.mode === "run";
        if (hasRun && terminal.dataset.mode === "prompt") resolve(performance.now() - start);
      }).observe(terminal, { attributeFilter: ["data-mode"] });
    });
  });
}

function timeNatively(path: string): number {
  const start = performance.now();
  execFileSync(NATIVE, ["run", path], { stdio: "ignore" });
  return performance.now() - start;
}

function printRow(title: string, native: number, page: number): void {
  console.log(
    `| ${title} | ${native.toFixed(3)} | ${page.toFixed(3)} | ${(page / native).toFixed(2)} |`,
  );
}

const opening = await quickest(timeToPrompt);
const browser = await launch();
console.log(`\n- \`chromium\` is ${browser.version()}.`);
console.log(`- The page has ${(statSync(PAGE).size / 1e6).toFixed(2)} MB.`);
console.log(`- From opening it to the prompt takes ${opening.toFixed(2)} seconds (aim: 1).`);
console.log("\n| seconds | `run` | the page's Run | ratio (aim: 4) |\n| --- | --- | --- | --- |");

const visit = new Visit(await browser.newPage());
const programs = process.argv.slice(2);
const means = { native: 1, page: 1 };
for (const path of programs) {
  await visit.open();
  await visit.openFile(basename(path), readFileSync(path));
  await visit.page.waitForFunction((name) => document.title.startsWith(name), basename(path));
  const native = await quickest(() => timeNatively(path));
  const page = await quickest(() => timeInPage(visit));
  printRow(basename(path), native, page);
  means.native *= native ** (1 / programs.length);
  means.page *= page ** (1 / programs.length);
}
printRow("**geometric mean**", means.native, means.page);
await browser.close();
