// The page, as a student and a teacher use it.

import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { ADDRESS, browserTests, PAGE, type Visit } from "./support.ts";

const test = browserTests();

const DOUBLE = `program doble;
var n : int;
main {
    n = 21;
    print("año", n * 2);
}
end`;
const READS = "programa lector; variables int : n; principal() { lee(n); escribe(n * 2); }";

async function downloadOf(visit: Visit, button: string): Promise<[name: string, text: string]> {
  const coming = visit.page.waitForEvent("download");
  await visit.click(button);
  const file = await coming;
  return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
}

test("the file is small, forbids requests, and carries its licences", async (visit) => {
  assert(statSync(PAGE).size <= 3_000_000, `it has ${statSync(PAGE).size} bytes`);
  const policy = await visit.page.getAttribute("[http-equiv=Content-Security-Policy]", "content");
  assert.match(policy ?? "", /^default-src 'none'; connect-src 'none'/);
  await visit.click("Help");
  await visit.reads("#absent", "C compiler");
  await visit.reads("#limits", "MiB");
  for (const name of ["@xterm/xterm", "@codemirror/view", "ratatui", "logos", "Rust's"]) {
    await visit.page.locator("#licences", { hasText: name }).waitFor({ state: "attached" });
  }
  await visit.shoot("help");
});

test("the prompt takes keys, ñ and a paste", async (visit) => {
  await visit.enter("int : x;");
  await visit.enter("x = 6 * 7");
  await visit.sees("0 → 42");
  await visit.enter('escribe("año", x)');
  await visit.sees(/^"año" *$/m);
  await visit.paste("x = 1;\nx = x + 99;");
  await visit.press("Enter");
  await visit.sees("→ 100");
  await visit.shoot("prompt");
});

test("a recursion steps forwards and back", async (visit) => {
  await visit.click("Debug");
  await visit.sees(/step 0\b/);
  await visit.press("ArrowRight", 20);
  await visit.sees(/step 20\b/);
  await visit.sees("#2");
  await visit.shoot("debug");
  await visit.press("ArrowLeft", 19);
  await visit.sees(/step 1\b/);
  assert.doesNotMatch(await visit.terminal(), /#2/);
  await visit.press("q");
  await visit.sees(/^ferlu> *$/m);
});

test("the screen takes the mouse, and follows the window and the theme", async (visit) => {
  const { page } = visit;
  await page.setViewportSize({ width: 1024, height: 500 });
  await visit.click("Debug");
  await visit.sees("regresa(n)");
  assert.doesNotMatch(await visit.terminal(), /escribe/);
  const line = await page
    .locator(".xterm-rows > div", { hasText: "regresa(n)" })
    .first()
    .boundingBox();
  assert(line);
  await page.mouse.click(line.x + 12, line.y + line.height / 2);
  await visit.sees("●");
  await page.mouse.move(line.x + 150, line.y);
  for (let turn = 0; turn < 4; turn++) await page.mouse.wheel(0, 120);
  await visit.sees("escribe(fib(x))");

  await page.setViewportSize({ width: 1920, height: 1080 });
  await page.emulateMedia({ colorScheme: "dark" });
  await visit.click("Hide editor");
  await visit.sees(/^.{200}[┐╮─]/m);
  const ink = await page.locator(".xterm-rows").evaluate((rows) => getComputedStyle(rows).color);
  assert.equal(ink, "rgb(233, 236, 241)");
  for (let press = 0; press < 8; press++) await page.locator("#larger").press("Enter");
  await visit.sees(/^.{100,140}step 0 *$/m);
  await visit.shoot("projector");
});

test(
  "a sample's translation steps",
  async (visit) => {
    await visit.click("Samples");
    await visit.shoot("samples");
    await visit.page.locator(".entry", { hasText: /^stacks/ }).click();
    await visit.click("Translate");
    await visit.sees(/Operands/i);
    await visit.press("i", 6);
    await visit.sees(/- +a +b +t0/);
    await visit.shoot("translate");
  },
  { colorScheme: "dark" },
);

test("an error appears while typing, and goes when it is mended", async (visit) => {
  await visit.write(DOUBLE);
  await visit.reads("#problems", "No errors");
  await visit.reads(".token-keyword", "program");
  await visit.press("ArrowUp", 2);
  await visit.press("End");
  await visit.page.keyboard.type(" nn = 1;");
  await visit.reads("#problems", /error, line 5.*nn/);
  assert.equal(await visit.page.textContent(".cm-lintRange-error"), "nn");
  await visit.shoot("error");
  await visit.press("Backspace", 8);
  await visit.reads("#problems", "No errors");
});

test("a link leads to its step, with its map and input, but only when asked", async (visit) => {
  await visit.write(READS);
  await visit.write("21", "input");
  await visit.page.selectOption("#language", "ferlu");
  await visit.page.selectOption("#map", "patito");
  await visit.click("Debug");
  await visit.press("ArrowRight", 3);
  await visit.sees(/step 3\b/);
  await visit.click("Link");
  await visit.reads("#link-says", "step 3");
  await visit.shoot("link");
  const link = await visit.page.inputValue("#link-text");
  await visit.page.evaluate(() => localStorage.clear());

  await visit.open(link);
  await visit.reads("#notice", "Nothing has run");
  assert.equal(await visit.page.getAttribute("#terminal", "data-mode"), "prompt");
  await visit.shoot("followed");
  await visit.press("Enter");
  await visit.sees(/step 3\b/);
  await visit.sees(/1000 +n +.*21/);
});

test("work survives a reload, a sample and a second tab", async (visit) => {
  await visit.write(DOUBLE);
  await visit.write("7", "input");
  await visit.open();
  await visit.reads("#text-editor", "program doble");
  await visit.reads("#input-editor", "7");

  const other = await visit.page.context().newPage();
  await other.goto(ADDRESS);
  await other.locator("#text-editor", { hasText: "program doble" }).waitFor();
  await other.click("#samples");
  await other.locator(".entry", { hasText: /^gcd/ }).click();
  await other.click("#recent");
  await other.locator("#recent-list", { hasText: "program doble" }).waitFor();
  await visit.page.reload();
  await visit.reads("#text-editor", "program doble");
});

test("the keyboard alone edits, runs and reaches the buttons", async (visit) => {
  await visit.press("F2");
  await visit.press("ControlOrMeta+a");
  await visit.paste(READS);
  await visit.press("Control+Enter");
  await visit.sees("Lectura:");
  await visit.enter("50");
  await visit.sees(/^100/m);
  await visit.press("Shift+F2");
  await visit.press("Tab");
  await visit.press("Enter");
  await visit.sees(/step 0\b/);
});

test("files open by the dialog and by dropping, and save", async (visit) => {
  await visit.openFile("doble.patito", Buffer.from(DOUBLE.replaceAll("\n", "\r\n"), "latin1"));
  await visit.reads("#text-editor", "año");
  assert.deepEqual(await downloadOf(visit, "Save"), ["doble.patito", DOUBLE]);

  const dataTransfer = await visit.page.evaluateHandle((text) => {
    const files = new DataTransfer();
    files.items.add(new File(["8\n"], "lector.in"));
    files.items.add(new File([text], "lector.ferlu"));
    return files;
  }, READS);
  await visit.page.dispatchEvent("#text-editor .cm-content", "drop", { dataTransfer });
  await visit.reads("#input-editor .cm-line", /^8$/);
  await visit.click("Run");
  await visit.sees("Lectura: 16");
});

test("every kind of sheet downloads", async (visit) => {
  await visit.click("Debug");
  await visit.press("ArrowRight", 12);
  await visit.sees(/step 12\b/);
  await visit.click("Handouts");
  await visit.shoot("sheets");
  const holds = {
    handout: /step 12/i,
    trace: /GOSUB/,
    exercise: /<table/,
    translation: /reduce/,
    listing: /fib/,
  };
  for (const [kind, wanted] of Object.entries(holds)) {
    await visit.page.selectOption("#sheet-kind", kind);
    assert.match((await downloadOf(visit, "Download"))[1], wanted, kind);
  }
});

test("a student's quads are compared", async (visit) => {
  await visit.write("program p; var a, b : int; main { a = 9; b = a - 2; print(b); } end");
  await visit.click("Your quads");
  const quads = (operands: string) => `= 9 _ a\n- ${operands} t1\n= t1 _ b\nPRINT _ _ b\n`;
  await visit.write(quads("a 2"), "quads");
  await visit.click("Compare");
  await visit.reads("#report-title", "do the same");
  await visit.write(quads("2 a"), "quads");
  await visit.click("Compare");
  await visit.reads("#report-text", "exchanged");
  await visit.shoot("compare");
  await visit.click("Debug yours there");
  await visit.sees("yours.quad");
});
