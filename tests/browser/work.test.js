// Transports and order lines on the page.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { launch, panelText, run, slideTo, visit } from "./desk.js";

const browser = await launch();
after(() => browser.close());
run(
  "work",
  `
floor.grid = """
.S..P
.....
"""
robot = [{ name = "solo", at = [0, 1] }]
orders.combine = true
order = [
  { release = 100, shelf = [1, 0], stations = [[4, 0]] },
  { release = 100, shelf = [1, 0], stations = [[4, 0]] },
]
transport = [{ name = "<b>pallets", from = [0, 1], to = [4, 1], load_time = 10, unload_time = 10 }]
`,
);

test("a robot loads, drives loaded and unloads, and stays at a station for all its lines", () =>
  visit(browser, "work#robot=solo", async (page) => {
    assert.match(await page.locator(".legend").innerText(), /loaded/);
    for (const [time, words] of [
      [5, "Loading"],
      [12, "loaded"],
      [20, "Unloading"],
      [115, "Picking"],
      [127, "Picking"],
    ]) {
      await slideTo(page, Number(time));
      assert.match(await panelText(page), new RegExp(String(words), "i"));
    }
  }));

test("orders and flows have their tables, and a flow's name stays text", () =>
  visit(browser, "work", async (page) => {
    const [orders, flows] = await page.locator(".results").allInnerTexts();
    assert.match(orders, /A visit[^]*\n2\t[\d.]+\t0\t2\t[\d.]+\t2(\.0+)?\t/);
    assert.match(flows, /<b>pallets\t1\t24(\.0)?\t/);
  }));
