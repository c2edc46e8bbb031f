// @ts-check
// The pages that the real program writes and serves, in a real browser. `.ci/web` runs this.
// HORNERO is the program, CHROMIUM the browser if it is not on the PATH, SCREENSHOTS a folder to fill.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const HORNERO = process.env.HORNERO ?? "target/debug/hornero";
const SAMPLE = new URL("../fixtures/layout-v1.json", import.meta.url);
const MARKUP = "</title></svg><b id=injected>&amp;";

const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) =>
  ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath || !process.env.CI, "Chromium is needed where CI is set");

describe("pages", { skip: !executablePath && "Chromium is not installed", timeout: 180_000 }, () => {
  const folder = mkdtempSync(join(tmpdir(), "hornero-"));
  const layout = join(folder, "layout.json");
  /** @type {import("playwright-core").Browser} */
  let browser;
  /** Errors in scripts, and requests for anything but the page and its own server. @type {string[]} */
  const mishaps = [];

  before(async () => {
    writeFileSync(layout, readFileSync(SAMPLE, "utf8").replace('"Link"', JSON.stringify(MARKUP)));
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });

  after(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
  });

  /** @param {string} address */
  async function open(address) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
    page.on("pageerror", (error) => mishaps.push(error.message));
    page.on("request", (request) => request.url().startsWith(address) || mishaps.push(request.url()));
    await page.goto(address);
    return page;
  }

  /** @param {string} name @param {string[]} command All but the page's path, which comes last. */
  function openWritten(name, ...command) {
    const path = join(folder, name);
    const { stderr } = spawnSync(HORNERO, [...command, path], { encoding: "utf8" });
    assert(existsSync(path), stderr);
    return open(pathToFileURL(path).href);
  }

  /** @param {import("playwright-core").Page} page @param {string} name */
  async function finish(page, name) {
    const shots = process.env.SCREENSHOTS;
    if (shots) await page.screenshot({ path: join(shots, `${name}.png`), fullPage: true });
    assert.equal(await page.locator("#injected").count(), 0);
    assert.deepEqual(mishaps.splice(0), []);
    await page.close();
  }

  const openReport = () => openWritten("report.html", "export", layout, "-o");

  test("the report gives the figures, and a piece's name and angle on hover", async () => {
    const page = await openReport();
    assert.match(await page.innerText("dl"), /21\.65%.*16 of 17.*Largest remnant/s);
    assert.match(await page.innerText("#unplaced"), /Beam\s+1 of 1/);
    assert(await page.isVisible(".chart .line"));
    await page.locator("#sheet-2 .piece").last().hover();
    assert.equal(await page.innerText("#tip"), `${MARKUP}, -20°, mirrored`);
    await finish(page, "report");
  });

  test("each toggle shows and hides its part", async () => {
    const page = await openReport();
    for (const part of ["label", "mark", "zone", "remnant", "cut-path"]) {
      for (const shown of [false, true]) {
        await page.setChecked(`#show-${part}`, shown);
        assert.equal(await page.locator(`.sheet .${part}`).first().isVisible(), shown, part);
      }
    }
    await finish(page, "toggles");
  });

  test("a sheet zooms about the pointer, follows a drag, and fits again", async () => {
    const page = await openReport();
    const tile = page.locator("#sheet-1 .piece").nth(1);
    const box = () => tile.evaluate((shape) => shape.getBoundingClientRect().toJSON());
    await tile.scrollIntoViewIfNeeded();
    const start = await box();
    const [x, y] = [Math.round(start.x), Math.round(start.y)];
    await page.mouse.move(x, y);
    await page.mouse.wheel(0, -400);
    await page.waitForSelector(".zoomed");
    await page.mouse.down();
    await page.mouse.move(x + 50, y - 30, { steps: 3 });
    await page.mouse.up();
    const moved = await box();
    assert(moved.width > 2 * start.width);
    assert(Math.hypot(moved.x - x - 50, moved.y - y + 30) < 4, JSON.stringify([start, moved]));
    await page.click("#fit");
    assert(Math.abs((await box()).width - start.width) < 0.5);
    await finish(page, "zoom");
  });

  test("the report prints a page for each sheet", async () => {
    const page = await openReport();
    const path = process.env.SCREENSHOTS && join(process.env.SCREENSHOTS, "report.pdf");
    const pdf = await page.pdf({ path, format: "A4", landscape: true });
    assert.equal(pdf.toString("latin1").match(/\/Type \/Page\b/g)?.length, 2);
    await finish(page, "printed");
  });

  test("the comparison sets layouts side by side and marks the best", async () => {
    const worse = JSON.parse(readFileSync(layout, "utf8"));
    worse.unplaced.push({ piece: worse.sheets[1].placements.pop().piece, count: 1 });
    worse.run.history.pop();
    writeFileSync(join(folder, "worse.json"), JSON.stringify(worse));
    const page = await openWritten("both.html", "compare", join(folder, "worse.json"), layout, "-o");
    assert.match(await page.innerText("tr:has(mark)"), /layout\.json/);
    const tops = await page.locator(".side-by-side > section").evaluateAll((all) => all.map((one) => one.getBoundingClientRect().y));
    assert.deepEqual(tops, [tops[0], tops[0]]);
    assert.equal(await page.locator(".piece").count(), 31);
    await finish(page, "comparison");
  });

  test("the live page shows the layout, and its button keeps it", async (context) => {
    const kept = join(folder, "kept.json");
    const job = [`${layout}:3`, "--roll", "110", "--backend", "cpu", "--threads", "1"];
    const run = spawn(HORNERO, ["nest", ...job, "--time", "100s", "--watch", "-o", kept]);
    context.after(() => run.kill());
    const ended = once(run, "exit");
    let address;
    for await (const line of createInterface(run.stderr)) {
      if ((address = line.match(/http:\/\/127\.0\.0\.1:\d+\//)?.[0])) break;
    }
    assert(address);
    const page = await open(address);
    await page.waitForSelector("#state .piece");
    await page.click("#stop");
    await page.getByText("The run has ended").waitFor();
    assert.deepEqual(await ended, [0, null]);
    assert.equal(JSON.parse(readFileSync(kept, "utf8")).sheets[0].placements.length, await page.locator(".piece").count());
    await finish(page, "live");
  });
});
