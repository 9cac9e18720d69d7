// Measures how smoothly a page plays: `node frames.js RUN`.

import { resolve } from "node:path";
import { drawn, launch, visit } from "./desk.js";

const FRAMES = 200;

const browser = await launch();
await visit(browser, resolve(process.argv[2]), async (page) => {
  console.log(`opened in ${Math.round(await page.evaluate(() => performance.now()))} ms`);
  await page.getByLabel("Speed").selectOption("1");
  await page.getByLabel("Play").click();
  for (const [view, zooms] of Object.entries({ "the whole floor": 0, "zoomed in": 4 })) {
    for (let zoom = 0; zoom < zooms; zoom++) await page.getByLabel("Zoom in").click();
    await drawn(page);
    const times = await page.evaluate(async (frames) => {
      const times = [];
      while (times.length <= frames) times.push(await new Promise(requestAnimationFrame));
      return times;
    }, FRAMES);
    console.log(`${view}: ${Math.round((1000 * FRAMES) / (times[FRAMES] - times[0]))} frames a second`);
  }
}).finally(() => browser.close());
