// Makes docs/replay.png, the README's picture, from a run of the built-in warehouse.

import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, drawn, giveway, launch, rows, visit } from "./desk.js";

const viewport = { width: 1440, height: 1000 };

giveway(["run", "--out", "warehouse"]);
// A robot that has just left a station, in the middle of the shift.
const pick = rows("warehouse", "stops.csv").find((stop) => stop.kind === "pick" && Number(stop.end) > 900);
assert.ok(pick);
const time = Math.round(Number(pick.end)) + 4;
giveway(["report", "warehouse", "--messages"]);

const browser = await launch();
await visit(
  browser,
  `warehouse#t=${time}&robot=${rows("warehouse", "robots.csv")[Number(pick.robot)].name}`,
  async (page) => {
    await page.keyboard.press("0");
    await drawn(page);
    const height = await page.locator(".player").evaluate((player) => player.getBoundingClientRect().bottom + 13);
    await page.screenshot({ path: join(ROOT, "docs/replay.png"), clip: { x: 0, y: 0, width: viewport.width, height } });
  },
  { viewport, deviceScaleFactor: 1.5 },
).finally(() => browser.close());
