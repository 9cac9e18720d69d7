// The plots, the layout, the colours, and a large fleet.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cardOf, giveway, launch, run, summaryOf, visit } from "./desk.js";
import { patch } from "./pixels.js";
import { hall } from "./scenarios.js";

const browser = await launch();
after(() => browser.close());
const fault = 'fault=[{ kind = "arbiter-down", at = 100, for = 30 }]';
giveway(["run", "--out", "shift", "--set", "duration=300", "--set", "traffic.arbitration=centralized", "--set", fault]);

test("the plots show the summary's figures, with units and faults", () =>
  visit(browser, "shift", async (page) => {
    const summary = summaryOf("shift");
    const expected = {
      "Throughput over time": /Tasks an hour.*time \(s\).*The arbiter is down/,
      "Task times": new RegExp(`finish \\(s\\).*median ${summary.task_time_p50}`),
      Batteries: /Charge \(%\)/,
      "The fleet's time": /driving.*turning.*waiting.*working.*charging/,
      "Messages by kind": new RegExp(`request${summary.messages_by_kind.request.toLocaleString("en")}`),
      "Online strategies": new RegExp(`inherit${summary.strategies.inherit.toLocaleString("en")}`),
    };
    for (const [title, pattern] of Object.entries(expected))
      assert.match(String(await cardOf(page, title).textContent()), pattern);
    const uses = (await cardOf(page, "Stations").locator("b").allInnerTexts()).map(parseFloat);
    assert.ok(Math.abs(uses.reduce((a, b) => a + b) / uses.length - summary.station_use * 100) <= 0.5);

    let tasks = 0;
    for (const column of await cardOf(page, "Throughput over time").locator(".solid").all()) {
      await column.scrollIntoViewIfNeeded();
      const box = await column.boundingBox();
      if (box) await page.mouse.move(box.x + box.width / 2, box.y + box.height);
      const [from, to, rate] = (await cardOf(page, "Throughput over time").locator(".tip").innerText())
        .split(/ to |: /)
        .map((text) => Number(text.replaceAll(",", "")));
      tasks += Math.round(((to - from) * rate) / 3600);
    }
    assert.equal(tasks, summary.tasks_done);
  }));

test("nothing sticks out of a narrow window", () =>
  visit(
    browser,
    "shift#t=20&node=1,1",
    async (page) => assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360),
    { viewport: { width: 360, height: 740 } },
  ));

/** A colour's place in Oklab, where 0.02 is about the least difference that one can see. @param {number[]} rgb */
function oklab(rgb) {
  /** @param {number[][]} matrix @param {number[]} vector */
  const times = (matrix, vector) =>
    matrix.map((row) => row.reduce((sum, weight, index) => sum + weight * vector[index], 0));
  const linear = rgb.map((value) => (value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4));
  const cones = times(
    [
      [0.4122, 0.5363, 0.0514],
      [0.2119, 0.6807, 0.1074],
      [0.0883, 0.2817, 0.63],
    ],
    linear,
  );
  return times(
    [
      [0.2105, 0.7936, -0.0041],
      [1.978, -2.4286, 0.4506],
      [0.0259, 0.7828, -0.8087],
    ],
    cones.map(Math.cbrt),
  );
}

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  test(`in ${colorScheme}, the states and the floor differ in colour for colour-blind readers`, () =>
    visit(
      browser,
      "shift",
      async (page) => {
        const names = ["empty", "loaded", "picking", "waiting", "charging", "broken", "idle", "floor"];
        const stripes = names.map((name, index) => `var(--${name}) ${index * 10}px ${index * 10 + 10}px`);
        await page.addStyleTag({
          content: `main { display: none } html { background: linear-gradient(90deg, ${stripes}) fixed } body { background: none }`,
        });
        const devtools = await page.context().newCDPSession(page);
        const clashes = [];
        for (const type of /** @type {const} */ (["none", "protanopia", "deuteranopia", "tritanopia"])) {
          await devtools.send("Emulation.setEmulatedVisionDeficiency", { type });
          const shot = await page.screenshot({ clip: { x: 0, y: 0, width: names.length * 10, height: 1 } });
          const pixels = await page.evaluate(
            async (bytes) => {
              const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
              const pen = new OffscreenCanvas(image.width, 1).getContext("2d");
              pen?.drawImage(image, 0, 0);
              return [...(pen?.getImageData(0, 0, image.width, 1).data ?? [])];
            },
            [...shot],
          );
          const seen = names.map((_, index) => oklab(pixels.slice(index * 40 + 20, index * 40 + 23)));
          for (const [a, first] of seen.entries()) {
            for (const [b, second] of seen.slice(0, a).entries()) {
              const distance = Math.hypot(...first.map((value, axis) => value - second[axis]));
              if (distance < 0.1) clashes.push(`${type}: ${names[a]} and ${names[b]}, ${distance.toFixed(3)}`);
            }
          }
        }
        assert.deepEqual(clashes, []);
      },
      { colorScheme, viewport: { width: 200, height: 200 } },
    ));
}

test("ten thousand robots are all there, and play", () =>
  visit(browser, run("crowd", hall(200, 10_000, 2), 0, ["--set", "traffic.policy=first-come"]), async (page) => {
    await page.getByLabel("Play").click();
    await page.getByText("2.00 s", { exact: true }).waitFor();
    const numbers = (await page.locator(".legend b").allInnerTexts()).map((text) => Number(text.replace(",", "")));
    assert.equal(
      numbers.reduce((a, b) => a + b),
      10_000,
    );
    assert.ok((await patch(page, "fleet", "empty")).pixels > 1000);
  }));
