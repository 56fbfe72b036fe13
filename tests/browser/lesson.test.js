// Works exported web pages in Chromium. LUCIDO is the program that exports them.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const COMPUTER = { width: 1280, height: 720 };
const PHONE = { width: 360, height: 640 };
const lucido = process.env.LUCIDO ?? "target/release/lucido";
const scratch = mkdtempSync(join(tmpdir(), "lucido-"));
const browser = await chromium.launch({
  executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

/**
 * Exports a page and opens it with no network. The page must log no error and ask for no file.
 * @type {(order: string[], viewport: typeof PHONE, check: (page: Page) => Promise<void>) => Promise<void>}
 */
async function withPage(order, viewport, check) {
  const file = join(scratch, "page.html");
  execFileSync(lucido, ["export", ...order, "-o", file]);
  assert.ok(statSync(file).size < 2_000_000, `${order} takes ${statSync(file).size} bytes`);
  const page = await browser.newPage({ viewport, offline: true });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await page.waitForSelector(".picture svg");
  await check(page);
  await page.close();
  assert.deepEqual(faults.filter((fault) => !fault.startsWith("data:")), []);
}

/** @type {(page: Page) => Promise<string | null>} */
const sentence = (page) => page.locator(".sentence p").first().textContent();

test("keys, buttons and the slider show the steps of the trace", async () => {
  const program = "samples/fun/static-or-dynamic.fun";
  const json = execFileSync(lucido, ["trace", program, "--json"], { encoding: "utf8" });
  /** @type {{ step: number, line: number, sentence: string }[]} */
  const trace = JSON.parse(json).results[0].trace.filter((/** @type {{ step: number }} */ own) => own.step > 0);
  await withPage([program], COMPUTER, async (page) => {
    const opening = await page.innerHTML("main");
    for (const step of trace) {
      await page.keyboard.press("ArrowRight");
      assert.equal(await sentence(page), step.sentence);
      assert.ok((await page.locator(".source mark").count()) > 0);
    }
    assert.notEqual(await page.innerHTML("main"), opening);
    await page.click("#back");
    assert.equal(await sentence(page), trace.at(-2)?.sentence);
    await page.fill("#slider", "3");
    assert.equal(await sentence(page), trace[2].sentence);
    await page.keyboard.press("ArrowLeft");
    assert.equal(await sentence(page), trace[1].sentence);
    await page.keyboard.press("Home");
    assert.equal(await page.innerHTML("main"), opening);
  });
});

for (const lesson of readdirSync("samples/lessons")) {
  test(`each bookmark of ${lesson} has its note, and fits a phone`, async () => {
    await withPage([join("samples/lessons", lesson)], PHONE, async (page) => {
      const steps = await page.locator("#bookmarks small").allTextContents();
      const notes = await page.locator("#bookmarks button > span").allTextContents();
      assert.ok(notes.length > 2);
      for (const [index, note] of notes.entries()) {
        assert.equal(await page.textContent("#note"), note);
        const status = await page.locator(".sentence small").first().textContent();
        assert.match(status ?? "", new RegExp(`${steps[index]} `));
        const overflow = await page.evaluate(() => {
          const { scrollWidth, scrollHeight } = document.documentElement;
          return [scrollWidth - innerWidth, scrollHeight - innerHeight];
        });
        assert.deepEqual(overflow, [0, 0]);
        await page.keyboard.press("PageDown");
      }
      await page.click("#bookmark");
      await page.click("#bookmarks button");
      assert.equal(await page.textContent("#note"), notes[0]);
    });
  });
}

for (const [sample, size] of [["ocaml/reverse.ml", "n=12"], ["intml/multiply.intml", "n=8"], ["sky/queens.sky", "k=8"]]) {
  test(`300 steps of ${sample} have a picture, a source and a plot`, async () => {
    await withPage([join("samples", sample), "--set", size, "--step", "0..300"], COMPUTER, async (page) => {
      await page.keyboard.press("End");
      assert.match((await page.textContent(".sentence small")) ?? "", /^step 300 /);
      for (const part of [".picture text", ".source li", "#plots path"]) {
        assert.ok((await page.locator(part).count()) > 1, part);
      }
    });
  });
}

test("the user's text stays text", async () => {
  const markup = "</script></title><b id=own>&amp;{title}</b><!--";
  const file = join(scratch, "<i>.lucido");
  const bookmark = `[[bookmarks]]\nnote = '${markup}'\nat = { step = 1 }`;
  writeFileSync(file, `format = 1\nlanguage = "fun"\nprogram = 'let s = "${markup}" in s'\n${bookmark}`);
  await withPage([file], COMPUTER, async (page) => {
    assert.equal(await page.textContent("#note"), markup);
    assert.ok((await page.textContent(".source"))?.includes(markup));
    assert.match(await page.title(), /^<i>/);
    assert.equal(await page.locator("#own, i").count(), 0);
  });
});
