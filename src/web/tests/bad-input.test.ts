// Whatever it is given, the page stays alive and loses no work.

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { ADDRESS, browserTests } from "./support.ts";

const test = browserTests();

const loop = (body: string) => `program p; var n : int; main { while (1 < 2) do { ${body} }; } end`;
const hashOf = (data: unknown) => `#v1.${deflateSync(JSON.stringify(data)).toString("base64url")}`;

for (const [what, body] of Object.entries({ loop: "n = 1;", output: 'print("again");' })) {
  test(`an endless ${what} stops by the button and by Ctrl-C, and the prompt keeps its state`, async (visit) => {
    await visit.page.selectOption("#language", "patito");
    await visit.sees(/^patito> *$/m);
    await visit.enter("var kept : int; kept = 41;");
    await visit.write(loop(body));
    for (const stop of [() => visit.click("Stop"), () => visit.press("Control+c")]) {
      await visit.click("Run");
      await visit.page.waitForSelector("#terminal[data-mode=run]");
      await visit.click("Help");
      await visit.click("Close");
      await visit.page.click("#terminal");
      await stop();
      await visit.page.waitForSelector("#terminal[data-mode=prompt]");
    }
    await visit.enter("kept + 1");
    await visit.sees("42 : int");
  });
}

test("an endless loop runs neither on a reload nor from a link", async (visit) => {
  await visit.write(loop("n = 1;"));
  await visit.click("Run");
  await visit.page.waitForSelector("#terminal[data-mode=run]");
  await visit.open();
  await visit.open(ADDRESS + hashOf({ text: loop("n = 2;"), screen: "debug", step: 1e15 }));
  await visit.reads("#notice", "Nothing has run");
  assert(await visit.page.isDisabled("#stop"));
  await visit.press("Enter");
  await visit.click("Stop");
  await visit.page.waitForSelector("#stop:disabled");
  await visit.sees(/step [1-9]/);
});

test("the search for a handout's moment can be stopped", async (visit) => {
  await visit.write(loop("n = 1;"));
  await visit.click("Handouts");
  await visit.page.fill("[name=step]", "1000000000000");
  await visit.click("Download");
  await visit.page.click("#sheet-make");
  await visit.reads("#sheet-says", "Stopped");
});

test("endless recursion and deep nesting are refused by name", async (visit) => {
  await visit.write("program p; void f(n : int) [{ f(n + 1); }]; main { f(0); } end");
  await visit.click("Run");
  await visit.sees(/\d+ MiB/);
  await visit.write(`program p; main { print(${"(".repeat(50_000)}1${")".repeat(50_000)}); } end`);
  await visit.reads("#problems", /nest|deep/);
  assert.equal(await visit.page.textContent("#notice"), "");
});

test("a damaged link gets a message, and loses no work", async (visit) => {
  await visit.write("my own work");
  const whole = hashOf({ text: loop("") });
  const links: [string, RegExp][] = [
    [whole.slice(0, -5), /damaged/],
    [whole.replace("v1", "v2"), /later quadrille/],
    ["#%%%", /damaged/],
    [hashOf(null), /damaged/],
    [hashOf({ text: 5 }), /damaged/],
    [hashOf({ screen: "debug", step: -1 }), /damaged/],
    [hashOf({ lang: "cobol" }), /lacks/],
    [hashOf({ text: " ".repeat(2 << 20) }), /limit of 1 MiB/],
    [hashOf({ text: " ".repeat(20 << 20) }), /not opened/],
  ];
  for (const [hash, message] of links) {
    await visit.page.goto(ADDRESS + hash);
    await visit.reads("#notice", message);
    await visit.click("Dismiss");
  }
  await visit.open(ADDRESS + whole.slice(0, 20));
  await visit.reads("#notice", "damaged");
  await visit.reads("#text-editor", "my own work");
});

test("a huge file or paste gets a message, and loses no work", async (visit) => {
  await visit.write("my own work");
  await visit.openFile("huge.tds", Buffer.alloc(5 << 20, "x"));
  await visit.reads("#notice", /huge.tds.*MiB/s);
  await visit.write("x".repeat(2 << 20));
  await visit.reads("#notice", "Nothing was changed");
  await visit.reads("#text-editor", "my own work");
});

test("a program's name, text and output stay text", async (visit) => {
  const markup = "<img src=x id=made>";
  const text = `program p; main { print("${markup}\x1b[2J\x1b[?1049h"); print("after"); } end`;
  await visit.page.goto(ADDRESS + hashOf({ name: `${markup}\x1b[2J`, text }));
  await visit.reads("#text-editor", markup);
  await visit.click("Run");
  await visit.sees(/^after/m);
  await visit.sees(/^<img src=x id=made>.*\[2J/m);
  assert.equal(await visit.page.locator("#made").count(), 0);
});

test("a full storage is reported, and the work stays under Recent", async (visit) => {
  await visit.page.evaluate("Storage.prototype.setItem = () => { throw new Error('full') }; 0");
  await visit.write("my own work");
  await visit.reads("#notice", "a reload would lose your work");
  await visit.click("New");
  await visit.click("Recent");
  await visit.reads("#recent-list", "my own work");
});
