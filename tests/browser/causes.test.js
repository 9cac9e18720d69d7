// Why a fleet is slow: its limit, its waiting by cause, what its faults cost, and all that by the time of day.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { cardOf, launch, panelText, path, readPlot, run, summaryOf, visit } from "./desk.js";
import { gridOn, patch } from "./pixels.js";
import { SHIFT, hall } from "./scenarios.js";

const browser = await launch();
after(() => browser.close());
run("shift", SHIFT);

test("waiting is plotted by its cause, and its heat map points at the closed node rather than at who waits", () =>
  visit(browser, "shift", async (page) => {
    const summary = summaryOf("shift");
    assert.match(await cardOf(page, "What robots waited for").innerText(), /a closure\s+(9\d|100)\s%/);
    assert.match(await readPlot(page, "Waiting by cause", 15 / summary.sim_time), /(:|closure) 1(,|$)/);
    await page.getByRole("button", { name: "Causes" }).click();
    const [, caused] = /Caused Cause 3,4 ([\d.]+) s a closure/.exec(await panelText(page)) ?? [];
    assert.ok(Math.abs(Number(caused) - summary.wait_by_cause.closure) < 0.1, await panelText(page));
    const hottest = await patch(page, "ground", "heat-4");
    assert.deepEqual((await gridOn(page, 7, 5)).cell(hottest).map(Math.round), [3, 4]);
    await page.getByLabel("From", { exact: true }).fill("10");
    await page.getByLabel("To", { exact: true }).fill("20");
    const [, part] = /Caused Cause 3,4 ([\d.]+) s/.exec(await panelText(page)) ?? [];
    assert.ok(Math.abs(Number(part) - 10) <= 3, await panelText(page));
  }));

test("the limit and a collapse open the page, and a fault has its cost", () => {
  const fault = 'fault=[{ kind = "arbiter-down", at = 300, for = 200 }]';
  run("outage", hall(8, 8, 700), 0, ["--set", "traffic.arbitration=centralized", "--set", fault, "--engine", "inline"]);
  return visit(browser, "outage", async (page) => {
    const { limit_reason: reason, collapse, fault_costs: costs } = summaryOf("outage");
    const note = (await page.locator("header .limit").innerText()).replace(/\s/g, " ");
    assert.ok(note.startsWith(reason.replaceAll("`", "")), note);
    assert.match(note, new RegExp(`collapsed from ${collapse} s`));
    assert.equal(await cardOf(page, "Throughput over time").getByText("collapse").and(page.locator("text")).count(), 1);
    const cells = await cardOf(page, "What the faults cost").locator("td").allInnerTexts();
    assert.deepEqual(cells.slice(0, 4), ["The arbiter is down", "300", "500", String(Math.round(costs[0].work_lost))]);
  });
});

test("where orders have times of day, so have the clock and the plots, past midnight too", () => {
  writeFileSync(path("night.csv"), "release,shelf_x,shelf_y\n23:50:00,1,0\n00:20:00,1,0\n");
  run("night", 'floor.grid = ".S..P"\nrobot = [{ at = [0, 0] }]\norders = { file = "night.csv", start = "23:45" }');
  return visit(browser, "night#t=65", async (page) => {
    assert.match(await page.locator("header").innerText(), /starts at 23:45/);
    assert.equal(await page.locator(".daytime").innerText(), "23:46:05");
    const ticks = await cardOf(page, "Backlog").locator(".tick").allTextContents();
    assert.ok(
      ["23:50", "day 2", "00:10"].every((tick) => ticks.includes(tick)),
      String(ticks),
    );
    assert.match(
      await readPlot(page, "Backlog", 0.7),
      /^day 2, 00:\d\d:\d\d to day 2, 00:\d\d:\d\d: tasks 0, orders 0$/,
    );
  });
});
