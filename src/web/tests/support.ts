// Drives the built page in headless Chromium, from file://.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { PAGE, ROOT } from "../tools/paths.ts";

export { MODULE, PAGE, ROOT } from "../tools/paths.ts";
export const NATIVE = process.env.QUADRILLE ?? join(ROOT, "target/debug/quadrille");
export const ADDRESS = pathToFileURL(PAGE).href;

export function launch(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((it) => join(it, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "install chromium, or give its path in CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** What a user does to the page, and sees there. */
export class Visit {
  constructor(readonly page: Page) {}

  /** Loads the page afresh, and waits for the prompt. */
  async open(address = ADDRESS): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(address);
    await this.sees(/^\w+> *$/m);
  }

  async terminal(): Promise<string> {
    const rows = await this.page.locator(".xterm-rows > div").allTextContents();
    return rows.join("\n").replaceAll("\u00a0", " ");
  }

  /** Waits until the terminal shows this. */
  async sees(wanted: RegExp | string): Promise<void> {
    const deadline = Date.now() + 60_000;
    for (;;) {
      const text = await this.terminal();
      if (typeof wanted === "string" ? text.includes(wanted) : wanted.test(text)) return;
      assert(Date.now() < deadline, `no ${wanted} in\n${text}`);
      await this.page.waitForTimeout(20);
    }
  }

  /** Waits until this part of the page has this text. */
  reads(selector: string, hasText: RegExp | string): Promise<void> {
    return this.page.locator(selector, { hasText }).first().waitFor();
  }

  click(name: string): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  async press(key: string, times = 1): Promise<void> {
    for (let count = 0; count < times; count++) await this.page.keyboard.press(key);
  }

  /** Types a line where the focus is. */
  enter(line: string): Promise<void> {
    return this.page.keyboard.type(`${line}\n`);
  }

  /** Pastes where the focus is. */
  paste(text: string): Promise<void> {
    return this.page.evaluate((text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
      document.activeElement?.dispatchEvent(event);
    }, text);
  }

  /** Pastes over all the text of an editor. */
  async write(text: string, editor = "text"): Promise<void> {
    await this.page.click(`#${editor}-editor .cm-content`);
    await this.press("ControlOrMeta+a");
    await this.paste(text);
  }

  /** Opens a file through the dialog. */
  async openFile(name: string, buffer: Buffer): Promise<void> {
    const chooser = this.page.waitForEvent("filechooser");
    await this.click("Open");
    await (await chooser).setFiles({ name, buffer, mimeType: "application/octet-stream" });
  }

  /** With `SCREENSHOTS=FOLDER`, saves a picture there. */
  async shoot(name: string): Promise<void> {
    const folder = process.env.SCREENSHOTS;
    if (folder) await this.page.screenshot({ path: join(folder, `${name}.png`) });
  }
}

/** Gives a `test` that opens the page, and fails on any console error or request. */
export function browserTests() {
  let browser: Browser;
  before(async () => {
    browser = await launch();
  });
  after(() => browser.close());

  return (name: string, body: (visit: Visit) => Promise<void>, options?: BrowserContextOptions) =>
    test(name, async () => {
      const context = await browser.newContext({
        viewport: { width: 1366, height: 700 },
        ...options,
      });
      context.setDefaultTimeout(60_000);
      const faults: string[] = [];
      context.on("weberror", (fault) => faults.push(String(fault.error())));
      context.on("console", (line) => line.type() === "error" && faults.push(line.text()));
      context.on("request", (request) => {
        const url = request.url();
        // A blob is the page's own memory, from which its workers start.
        if (!url.startsWith(ADDRESS) && !url.startsWith("blob:")) faults.push(`asked for ${url}`);
      });
      const visit = new Visit(await context.newPage());
      try {
        await visit.open();
        await body(visit);
      } finally {
        await context.close();
        assert.deepEqual(faults, []);
      }
    });
}
