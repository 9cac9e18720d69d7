// Makes docs/replay.png, the README's picture, from a run of the built-in warehouse.

import { join } from "node:path";
import { ROOT, drawn, giveway, launch, visit } from "./desk.js";

const TIME = 900;

giveway(["run", "--out", "warehouse"]);
giveway(["report", "warehouse", "--messages"]);
const browser = await launch();
await visit(
  browser,
  `warehouse#t=${TIME}`,
  async (page) => {
    await page.locator(".waits .link").first().click();
    await page.getByLabel("Show the whole floor").click();
    await page.mouse.move(0, 0);
    await drawn(page);
    await page.screenshot({ path: join(ROOT, "docs/replay.png") });
  },
  { viewport: { width: 1360, height: 880 }, deviceScaleFactor: 1.5 },
).finally(() => browser.close());
