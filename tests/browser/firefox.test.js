// The page in Firefox. Puppeteer drives it, as Playwright needs a build of its own. All else is tested in Chromium alone.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { PATIENCE, path, program, run } from "./desk.js";
import { findColour } from "./pixels.js";
import { SHIFT } from "./scenarios.js";

const executablePath = program("FIREFOX", ["firefox-esr", "firefox"]);
const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: PATIENCE });
after(() => browser.close());

test("the page loads, plays and can be inspected in Firefox", async () => {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE);
  /** @type {string[]} */
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(String(error)));
  await page.setViewport({ width: 1360, height: 900 });
  await page.goto(`${pathToFileURL(path(run("shift", SHIFT), "report.html"))}#t=5`);
  /** @param {"ground" | "fleet"} layer @param {string} colour */
  const patch = async (layer, colour) => {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    return page.$eval(`canvas.${layer}`, findColour, colour);
  };

  await page.waitForSelector(".plot .solid");
  const before = await patch("fleet", "loaded");
  assert.ok(before.pixels > 0);
  await page.click("button.play");
  await page.waitForFunction(() => parseFloat(document.querySelector("output")?.value ?? "") > 7);
  await page.click("button.play");
  assert.notDeepEqual(await patch("fleet", "loaded"), before);

  await page.type("[type=search]", "late\n");
  await page.waitForSelector(".sequence");
  assert.equal(await page.$eval(".panel h2", (heading) => heading.textContent), "Robot late");
  await page.click(".switch button:nth-child(3)");
  assert.ok((await patch("ground", "heat-4")).pixels > 0);
  assert.deepEqual(troubles, []);
});
