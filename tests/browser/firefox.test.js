// The page in Firefox. All else is tested in Chromium alone.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cardOf, drawn, find, launchFirefox, run, visit } from "./desk.js";
import { gridOn, patch } from "./pixels.js";
import { SHIFT } from "./scenarios.js";

const browser = await launchFirefox();
after(() => browser.close());

test("the page loads, plays and can be inspected in Firefox", () =>
  visit(browser, `${run("shift", SHIFT)}#t=5`, async (page) => {
    const grid = await gridOn(page, 7, 5);
    assert.deepEqual(grid.cell(await patch(page, "fleet", "waiting")).map(Math.round), [2, 4]);
    const before = await patch(page, "fleet", "loaded");
    await page.getByLabel("Play").click();
    await page.waitForFunction(() => parseFloat(document.querySelector("output")?.value ?? "") > 8);
    await page.getByLabel("Pause").click();
    await drawn(page);
    assert.notDeepEqual(await patch(page, "fleet", "loaded"), before);
    assert.match(await find(page, "late"), /Robot late .*Messages/);
    await page.getByRole("button", { name: "Waiting", exact: true }).click();
    await drawn(page);
    assert.ok((await patch(page, "ground", "heat-4")).pixels > 0);
    assert.ok((await cardOf(page, "Throughput over time").locator(".solid").count()) > 0);
  }));
