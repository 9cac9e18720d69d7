// The page as a notebook shows it, and the lane weights that a notebook may give.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { PATIENCE, ROOT, find, launch, path, run, visit } from "./desk.js";
import { SHIFT } from "./scenarios.js";

const browser = await launch();
after(() => browser.close());

test("the page plays and can be inspected within a sandboxed frame that has no address", async () => {
  const report = readFileSync(path(run("shift", SHIFT), "report.html"), "utf8");
  const escaped = report.replaceAll("&", "&amp;").replaceAll('"', "&quot;");
  const attributes = readFileSync(`${ROOT}/python/giveway/_files.py`, "utf8").match(/^_FRAME = '(sandbox.*)'/m);
  assert.ok(attributes);
  const frame = `<iframe ${attributes[1]} srcdoc="${escaped}"></iframe>`;
  writeFileSync(path("notebook.html"), `<!doctype html><meta charset="utf-8">${frame}`);
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 } });
  page.setDefaultTimeout(PATIENCE);
  /** @type {string[]} */
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(String(error.stack)));
  await page.goto(pathToFileURL(path("notebook.html")).href);

  const inner = page.frames()[1];
  await inner.getByLabel("Time", { exact: true }).fill("5");
  await inner.getByRole("combobox", { name: "Find" }).fill("late");
  await page.keyboard.press("Enter");
  await inner.getByRole("heading", { name: "Robot late" }).waitFor();
  while (troubles.length === 0 && !(await inner.evaluate(() => location.hash.includes("t=5")))) {
    await page.waitForTimeout(50);
  }
  assert.deepEqual(troubles, []);
});

test("a node's panel has the weights of its lanes", async () => {
  writeFileSync(path("weights.csv"), "from_x,from_y,to_x,to_y,weight\n1,0,2,0,2.5\n");
  const robot = "robot = [{ at = [0, 0], goals = [[3, 0]] }]";
  run("weighted", `floor.grid = "...."\n${robot}\ntraffic.lane_weights_file = "weights.csv"`);
  await visit(browser, "weighted", async (page) => {
    assert.match(await find(page, "1,0"), /Lane weights 2\.5 to 2,0\. /);
    assert.doesNotMatch(await find(page, "2,0"), /Lane weights/);
  });
});
