// Areas, hand-overs, standbys and access points on the page.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cardOf, drawn, giveway, launch, panelText, run, slideTo, summaryOf, visit } from "./desk.js";
import { gridOn, patch } from "./pixels.js";
import { LAP, storeys, twoAreas } from "./scenarios.js";

/** @import { Page } from "playwright-core" */

const browser = await launch();
after(() => browser.close());
run("areas", twoAreas());
// The standby starts at 12 s, and cannot reach robot b before 20 s.
const FAULTS = `standby_after = 10
[[fault]]
kind = "arbiter-down"
node = [11, 0]
at = 2
[[fault]]
kind = "radio-gap"
robot = "b"
at = 11
for = 9`;
run("standby", twoAreas() + FAULTS);

/** Where a colour is in the floor's last row, which is clear of the names, in columns. @param {Page} page @param {string} colour */
async function columnOf(page, colour) {
  const grid = await gridOn(page, 12, 5);
  const [[x, y], width] = [grid.pixel(-0.5, 4.3), grid.size * 12];
  const pixels = await page.locator("canvas.parts").evaluate(
    (canvas, { x, y, width, colour }) => {
      const pen = new OffscreenCanvas(width, 9).getContext("2d");
      const { left, top } = canvas.getBoundingClientRect();
      pen?.drawImage(/** @type {HTMLCanvasElement} */ (canvas), Math.round(left - x), Math.round(top - y));
      const data = pen?.getImageData(0, 0, width, 9).data ?? [];
      const hex = getComputedStyle(canvas).getPropertyValue(`--${colour}`).match(/\w\w/g) ?? [];
      const isIt = (/** @type {number} */ at) =>
        hex.every((pair, channel) => data[at * 4 + channel] === parseInt(pair, 16));
      return [...Array(data.length / 4).keys()].filter(isIt).map((at) => at % width);
    },
    { x, y, width: Math.round(width), colour },
  );
  const middle = (Math.min(...pixels) + Math.max(...pixels)) / 2 / grid.size - 0.5;
  return pixels.length === 0 ? null : Math.round(middle * 2) / 2;
}

/** @param {Page} page @param {string} title */
async function tableOf(page, title) {
  const lines = await cardOf(page, title).locator("tbody tr").allInnerTexts();
  return lines.map((line) => line.split("\t"));
}

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  test(`borders lie between the right columns, and can be switched off, in ${colorScheme}`, () =>
    visit(
      browser,
      "areas",
      async (page) => {
        assert.deepEqual([await columnOf(page, "area"), await columnOf(page, "cell")], [5.5, 3.5]);
        await page.getByRole("button", { name: "areas", exact: true }).click();
        await page.waitForURL(/hide=areas$/);
        await page.reload();
        await page.locator(".stage").waitFor();
        await drawn(page);
        assert.equal((await patch(page, "parts", "area")).pixels, 0);
        assert.equal(await columnOf(page, "cell"), 3.5);
      },
      { colorScheme },
    ));
}

test("a robot changes its access point as it sets off, and its controller when the trace says", () =>
  visit(browser, "areas#t=2.5&robot=a", async (page) => {
    const words = ["trace", "areas", "--robot", "a", "--kind", "hand-over", "--format", "jsonl"];
    const { sent, due } = JSON.parse(giveway(words));
    assert.match(await panelText(page), /Controller Area west Access point door Hand-overs \(1\)/);
    await slideTo(page, Number(((sent + due) / 2).toFixed(3)));
    assert.match(await panelText(page), /Controller Being handed over from area west to area east/);
    await slideTo(page, 5);
    const at = `${Number(due.toFixed(2))} s`;
    assert.match(await panelText(page), new RegExp(`Area east, since ${at} Access point dock .* ${at} west east`));
    await slideTo(page, Number(due.toFixed(2)));
    const headings = await page.locator(".sequence > g:not(.message) > title").allTextContents();
    assert.ok(headings.includes("controller area west") && headings.includes("controller area east"), `${headings}`);
  }));

test("a node names its area and its access point, and its diagram the controller that asked", () =>
  visit(browser, "areas#t=5&node=6,0", async (page) => {
    assert.match(await panelText(page), /Area east Access point dock/);
    const headings = await page.locator(".sequence > g:not(.message) > title").allTextContents();
    assert.deepEqual(headings, ["node 6,0", "area west for a", "area east for a"]);
  }));

test("a replay that begins later knows who has each robot", () => {
  giveway(["report", run("later", twoAreas()), "--from", "8"]);
  return visit(browser, "later#robot=b", async (page) =>
    assert.match(await panelText(page), /Controller Area west, since 4.\d+ s .*Hand-overs \(0\)/),
  );
});

test("an area is shaded while it is down and while its standby finds the robots", () =>
  visit(browser, "standby#t=1&node=8,0", async (page) => {
    const end = 12 + summaryOf("standby").controllers[1].takeover_time;
    assert.equal((await patch(page, "parts", "down")).pixels, 0);
    const grid = await gridOn(page, 12, 5);
    await page.locator(".outages .arbiter-down").click();
    assert.match(await panelText(page), /Fault Area east is down, until 12 s/);
    assert.equal(Math.round(grid.cell(await patch(page, "parts", "down"))[0] * 2) / 2, 8.5);
    await page.locator(".outages .takeover").click();
    const until = `until ${Number(end.toFixed(2))} s`;
    assert.match(await panelText(page), new RegExp(`Fault A standby takes over area east, ${until}`));
    assert.equal(await page.locator(".transport output").innerText(), "12.00 s");
    assert.ok((await patch(page, "parts", "down")).pixels > 0);
    await slideTo(page, Math.ceil(end));
    assert.equal((await patch(page, "parts", "down")).pixels, 0);
    assert.match((await cardOf(page, "Throughput over time").textContent()) ?? "", /A standby takes over area east/);
  }));

test("the tables have the summary's figures", () =>
  visit(browser, "standby", async (page) => {
    const { controllers, access_points: points } = summaryOf("standby");
    const short = (/** @type {number} */ value) => String(Number(value.toPrecision(3)));
    const [west, east] = await tableOf(page, "By controller");
    const [load, queue] = [`${(controllers[0].load * 100).toFixed(1)}\u00a0%`, short(controllers[0].queue_time * 1000)];
    assert.deepEqual(west, ["area west", "30", load, queue, "1", "0", "–"]);
    assert.deepEqual(east.slice(4), ["1", "1", short(controllers[1].takeover_time)]);
    const [, dock] = await tableOf(page, "By access point");
    assert.deepEqual(dock.slice(0, 2), ["dock", "40"]);
    assert.deepEqual(dock.slice(4), [String(points[1].messages), short(points[1].queue_time * 1000), "0", "1"]);
  }));

test("on a graph, each level shows only its own borders", () => {
  const areas = `[{ level = "upper", nodes = ["cabin 0"] }, { name = "rest" }]`;
  run("levels", `traffic = { arbitration = "areas", areas = ${areas} }\n${storeys()}`);
  return visit(browser, "levels", async (page) => {
    const below = await patch(page, "parts", "area");
    await page.keyboard.press("l");
    await drawn(page);
    // Only the name of the one area is left.
    const above = await patch(page, "parts", "area");
    assert.ok(below.height > 50 && above.pixels > 0 && above.height <= 16, `${below.height} and ${above.height}`);
  });
});

test("names stay text", () =>
  visit(browser, `${run("marked", twoAreas("<img src=x>") + FAULTS)}#t=5&robot=b`, async (page) => {
    assert.match(await panelText(page), /Controller Area east<img src=x>. Area east<img src=x> is down/);
    assert.equal((await tableOf(page, "By access point"))[0][0], "door<img src=x>");
    assert.equal(await page.locator("img").count(), 0);
  }));

test("a run with a central arbiter that takes no time shows none of this", () =>
  visit(browser, `${run("central", `${LAP}traffic.arbitration = "centralized"`)}#robot=solo`, async (page) => {
    assert.doesNotMatch(await page.locator("main").innerText(), /controller|access point|hand-over/i);
    assert.equal(await page.locator(".borders, .outages").count(), 0);
  }));
