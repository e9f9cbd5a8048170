// The report in a real browser. Run by `just test-report`; CHROMIUM names a browser that is not on PATH.
"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const FORKLINE = path.resolve(process.env.CARGO_TARGET_DIR ?? "target", "debug/forkline");
const PALINDROMES = "S -> aSa | bSb | ε";
const AMBIGUOUS = "S -> aSb | A | ε; A -> Aa | a | AB; B -> a | aSb";
const FLAGS = [
  "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
  "--disable-component-update", "--disable-sync",
];

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "forkline-report-"));
let browser;

before(async () => {
  const onPath = process.env.PATH.split(path.delimiter).map((directory) => path.join(directory, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(fs.existsSync);
  assert.ok(executablePath, "chromium is not on PATH");
  // Chromium cannot use its sandbox as root.
  browser = await chromium.launch({ executablePath, args: FLAGS, chromiumSandbox: process.getuid?.() !== 0 });
});

after(async () => {
  await browser?.close();
  fs.rmSync(folder, { recursive: true });
});

// Opens a report, and afterwards checks that it loaded nothing else and raised no error.
async function withReport(args, options, use) {
  const file = path.join(folder, "report.html");
  const run = spawnSync(FORKLINE, ["report", ...args, "-o", file], { encoding: "utf8" });
  assert.ok(run.status === 0 || run.status === 1, run.stderr);
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 800 }, ...options });
  const [url, problems] = [pathToFileURL(file).href, []];
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  await page.goto(url);
  await use(page);
  await page.close();
  assert.deepEqual(problems, []);
}

const texts = (page, selector) => page.locator(selector).allTextContents().then((all) => all.map((text) => text.trim()));
const shown = (page, selector) => page.locator(`${selector} >> visible=true`).count();

test("the stepper grows the graph and lights the cell and the input", () =>
  withReport([PALINDROMES, "abba"], {}, async (page) => {
    assert.equal(await shown(page, "#steps .node"), 1);
    await page.click("#steps [name=next]");
    assert.equal(await shown(page, "#steps .node"), 2);
    assert.deepEqual(await texts(page, "#cells .lit"), ["s2"]);
    assert.equal(await page.getAttribute("#tape .lit", "data-at"), "0");

    await page.keyboard.press("ArrowRight");
    assert.deepEqual(await texts(page, "#tape .lit"), ["b"]);
    // After ab, the next b may be the middle or not.
    await page.keyboard.press("ArrowRight");
    assert.deepEqual(await texts(page, "#cells .conflict.lit"), ["s3/r3"]);
    assert.deepEqual(await texts(page, "#tape .read"), ["a", "b"]);
    await page.keyboard.press("ArrowLeft");
    assert.equal(await shown(page, "#steps .node"), 3);

    await page.click("#steps [name=last]");
    await page.keyboard.press("ArrowRight");
    assert.equal(await shown(page, "#steps .node"), await page.locator("#steps .node").count());
    assert.deepEqual(await texts(page, "#cells .lit"), ["acc"]);
    assert.deepEqual(await texts(page, "#tape .lit"), ["$end"]);
    await page.click("#steps [name=first]");
    assert.equal(await shown(page, "#steps .node"), 1);
  }));

test("every step lights a cell, also where the driver passes over empty symbols", () =>
  withReport(["S -> ABC; A -> aS | ε; B -> BC | b; C -> Bc | ε", "abb"], {}, async (page) => {
    const unlit = await page.evaluate(() =>
      [...document.querySelectorAll("#story li")].slice(1).filter(() => {
        document.querySelector("#steps [name=next]").click();
        return !["#cells .lit", "#tape .lit", "#steps .node.lit"].every((one) => document.querySelector(one));
      }).map((step) => step.textContent));
    assert.deepEqual(unlit, []);
    assert.match(await page.textContent("#derivations .remark"), /B → B C/);
  }));

test("the derivations page through, apart from the stepper", () =>
  withReport([AMBIGUOUS, "aa"], {}, async (page) => {
    const current = () => texts(page, "#derivations code >> visible=true");
    await page.locator("#derivations").scrollIntoViewIfNeeded();
    assert.deepEqual(await current(), ["2 4 5"]);
    await page.keyboard.press("ArrowRight");
    assert.deepEqual(await current(), ["2 6 7 5"]);
    await page.click("#derivations [name=previous]");
    assert.deepEqual(await current(), ["2 4 5"]);
    assert.equal(await shown(page, "#steps .node"), 1);
  }));

test("a rejected input ends on the token at fault", () =>
  withReport(["S -> aSb | c", "acc"], {}, async (page) => {
    assert.match(await page.textContent("#verdict"), /^Rejected/);
    await page.click("#steps [name=last]");
    assert.equal(await page.getAttribute("#tape .lit", "data-at"), "2");
  }));

test("a grammar alone gives its sets and classes", () =>
  withReport(["S -> L = R | R; L -> * R | id; R -> L"], {}, async (page) => {
    assert.deepEqual(await texts(page, "#classes td"), ["no", "no", "yes", "yes"]);
    assert.deepEqual(await texts(page, "#sets tbody tr:nth-child(2) td"), ["* id", "= $end"]);
  }));

test("hostile symbols stay text, and text stays in its box", () => {
  const symbols = ["<b>", '"', "&lt;", "</script>", "<!--", "<img/src=x/onerror=console.log(1)>", "日本語の記号"];
  const grammar = `S -> ${symbols.map((symbol) => `'${symbol}'`).join(" ")}`;
  return withReport([grammar, symbols.join(" ")], {}, async (page) => {
    assert.deepEqual(await texts(page, "#derivations .token text"), symbols);
    assert.equal(await page.locator("b, img").count(), 0);
    const spilt = await page.$$eval("#automaton .node, #forest .node", (nodes) =>
      nodes.flatMap((node) => {
        const box = node.querySelector(".box").getBBox();
        return [...node.querySelectorAll("text")].filter((text) => {
          const { x, width } = text.getBBox();
          return [box.x, box.x + box.width].some((side) => x < side && side < x + width);
        }).map((text) => text.textContent);
      }));
    assert.deepEqual(spilt, []);
  });
});

for (const colorScheme of ["light", "dark"]) {
  test(`text has contrast on a ${colorScheme} page`, () =>
    withReport([AMBIGUOUS, "aa"], { colorScheme }, async (page) => {
      await page.click("#steps [name=next]");
      const pairs = await page.evaluate(() => {
        const style = (element) => getComputedStyle(element);
        const own = [...document.querySelectorAll("body, .conflict, td.lit, #tape .lit")];
        const boxed = [...document.querySelectorAll(".node:not(.dead) text")];
        return [
          ...own.map((element) => [style(element).color, style(element).backgroundColor]),
          ...boxed.map((text) => [style(text).fill, style(text.parentNode.querySelector(".box")).fill]),
        ];
      });
      // As the Web Content Accessibility Guidelines define it, plus their 0.05.
      const luminance = (colour) =>
        colour.match(/\d+/g).map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4)
          .reduce((sum, value, channel) => sum + value * [0.2126, 0.7152, 0.0722][channel], 0.05);
      assert.equal(luminance(pairs[0][1]) < 0.5, colorScheme === "dark");
      for (const pair of pairs) {
        const [ink, paper] = pair.map(luminance);
        assert.ok(Math.max(ink / paper, paper / ink) >= 4, pair.join(" on "));
      }
    }));
}

test("a phone's page does not scroll sideways", () =>
  withReport([AMBIGUOUS, "aaab"], { viewport: { width: 360, height: 700 } }, async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  }));

test("print shows everything, dark on light, within the page", () =>
  withReport([AMBIGUOUS, "aa"], { colorScheme: "dark", viewport: { width: 700, height: 1000 } }, async (page) => {
    await page.emulateMedia({ media: "print" });
    assert.equal(await shown(page, "button"), 0);
    assert.equal(await shown(page, "#derivations article"), 2);
    assert.equal(await shown(page, "#steps .node"), await page.locator("#steps .node").count());
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(255, 255, 255)");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 700);
  }));

test("without scripts everything shows", () =>
  withReport([AMBIGUOUS, "aa"], { javaScriptEnabled: false }, async (page) => {
    assert.equal(await shown(page, "#derivations article"), 2);
    assert.equal(await shown(page, "button"), 0);
  }));
