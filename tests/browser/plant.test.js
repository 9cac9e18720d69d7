// Acceleration, types of robot, levels, lifts, doors and blocks on the page.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { drawn, find, launch, panelText, run, slideTo, summaryOf, visit } from "./desk.js";
import { gridOn, patch } from "./pixels.js";
import { RAMP, storeys } from "./scenarios.js";

/** @import { Page } from "playwright-core" */

const browser = await launch();
after(() => browser.close());
run("storeys", storeys());

/** @param {Page} page */
function levelOf(page) {
  return page.getByLabel("Level", { exact: true });
}

/** @param {Page} page @param {string} level */
async function showLevel(page, level) {
  await levelOf(page).selectOption(level);
  await drawn(page);
}

test("a robot gathers speed and brakes as the closed form says", () =>
  visit(browser, `${run("ramp", RAMP)}#robot=solo`, async (page) => {
    const grid = await gridOn(page, 10, 1);
    for (const [time, metres, speed] of [
      [0.8, 0.32, "0.80"],
      [1.7, 1.445, "1.70"],
      [3.2, 4.4, "2.00"],
      [5.7, 8.68, "0.80"],
    ]) {
      await slideTo(page, Number(time));
      const [column] = grid.cell(await patch(page, "fleet", "empty"));
      assert.ok(Math.abs(column - Number(metres)) < 0.03, `${column} m at ${time} s`);
      assert.match(await panelText(page), new RegExp(`at ${speed} m/s`));
    }
  }));

test("types differ in size and rim, and the legend and the panel name them", () =>
  visit(browser, "storeys#t=100&robot=truck", async (page) => {
    await page.keyboard.press("0");
    assert.match(await panelText(page), /Type large, 2 m long Level ground/);
    const types = await page.locator(".legend .type").allInnerTexts();
    assert.deepEqual(types, ["small, 1\u00a0m", "large, 2\u00a0m"]);
    await page.keyboard.press("Escape");
    await drawn(page);
    const large = await patch(page, "fleet", "rim");
    await showLevel(page, "upper");
    assert.equal((await patch(page, "fleet", "rim")).pixels, 0);
    await slideTo(page, 26);
    const small = await patch(page, "fleet", "empty");
    // The rim stands out a little, and the small robot's blurred edge is not counted.
    assert.ok(Math.abs(large.width / (small.width + 2) - 2.1) < 0.2, `${large.width} and ${small.width} pixels`);
  }));

test("one level is drawn, clicked and kept in the address", () =>
  visit(browser, "storeys#t=5", async (page) => {
    for (const thing of ["device", "block", "parking", "limited"]) {
      assert.ok((await patch(page, "ground", thing)).pixels > 0, thing);
    }
    await showLevel(page, "upper");
    for (const thing of ["block", "parking", "limited"]) assert.equal((await patch(page, "ground", thing)).pixels, 0);
    assert.equal((await patch(page, "fleet", "waiting")).pixels, 0);
    assert.match(await page.locator(".legend").innerText(), /3 of them on another level/);
    // The cabin is here on both levels, and below a robot is in it.
    const cabin = await patch(page, "ground", "device");
    await page.mouse.click(cabin.x, cabin.y);
    assert.match(await panelText(page), /Node cabin 1 Kind Lift stop Level upper/);
    await page.keyboard.press("Escape");
    await page.waitForURL(/#t=5&level=upper$/);
    await page.reload();
    await levelOf(page).waitFor();
    await drawn(page);
    assert.equal(await levelOf(page).inputValue(), "upper");
    await page.keyboard.press("l");
    await drawn(page);
    await page.mouse.click(cabin.x, cabin.y);
    assert.match(await panelText(page), /Robot first .*Riding lift hoist to cabin 1 \(upper\), until 24 s/);
  }));

test("a robot that is followed takes the page to its level, until the reader chooses one", () =>
  visit(browser, "storeys#t=1&robot=first&follow=1", async (page) => {
    assert.equal(await levelOf(page).inputValue(), "ground");
    await slideTo(page, 27);
    assert.equal(await levelOf(page).inputValue(), "upper");
    await showLevel(page, "ground");
    await slideTo(page, 28);
    assert.equal(await levelOf(page).inputValue(), "ground");
  }));

test("a heat map and its list keep to the level", () =>
  visit(browser, "storeys#view=waiting", async (page) => {
    assert.ok((await patch(page, "ground", "heat-4")).pixels > 0);
    assert.match(await panelText(page), /waited most on level ground .*yard 9 s/);
    await showLevel(page, "upper");
    assert.equal((await patch(page, "ground", "heat-4")).pixels, 0);
    await page.getByRole("button", { name: "Traffic" }).click();
    assert.match(await panelText(page), /Busiest nodes on level upper .*landing 2/);
    assert.doesNotMatch(await panelText(page), /hall|cabin 0/);
  }));

test("a lift, a door and a block are found by name, and show who waits for them", () =>
  visit(browser, "storeys#t=8", async (page) => {
    assert.match(
      await find(page, "hoist"),
      /Lift hoist Rule One robot, 20 s .* In it first Waiting second Rides \(2\)/,
    );
    assert.match(String(await page.locator(".sequence").textContent()), /lift hoist/);
    assert.match(await find(page, "gate"), /To safe for large only.*Door gate Rule Opens in 9 s.* Waiting truck/);
    assert.match(await find(page, "vault"), /Block vault Rule One robot at a time Nodes sill \(ground\), safe/);
    assert.match(await find(page, "bay"), /Kind Floor, a parking place/);
    assert.match(await find(page, "truck"), /Waits for Door gate to be open at sill, until 9 s/);
    assert.match(
      await find(page, "second"),
      /Lift hoist at cabin 0, which has not called it yet.*Lift hoist to call it/,
    );
  }));

test("a failed lift is one fault, marked on each level", async () => {
  const fault = 'fault=[{ kind = "lift-fails", device = "hoist", at = 0, for = 30 }]';
  await visit(browser, `${run("failed", storeys(), 0, ["--set", fault])}#t=20&robot=first`, async (page) => {
    assert.equal(await page.locator(".notice").innerText(), "Lift hoist has failed");
    assert.match(await panelText(page), /Waits for .*Lift hoist has failed, until 30 s/);
    assert.equal(await page.locator(".plot text", { hasText: "has failed" }).count(), 1);
    await showLevel(page, "upper");
    assert.ok((await patch(page, "fleet", "alarm")).pixels > 0);
    await slideTo(page, 31);
    assert.equal((await patch(page, "fleet", "alarm")).pixels, 0);
  });
});

test("the tables by type and by lift hold the summary's figures, and fit a narrow window", () =>
  visit(
    browser,
    "storeys",
    async (page) => {
      const summary = summaryOf("storeys");
      /** @param {string} name */
      const row = async (name) =>
        (await page.locator(".results tr", { hasText: name }).locator("td").allInnerTexts()).slice(1).map(parseFloat);
      const [robots, tasks, metres, , , waiting] = await row("small");
      assert.deepEqual([robots, tasks, metres], [2, 2, summary.robot_types.small.totals.distance]);
      assert.ok(Math.abs(waiting - (50 * summary.robot_types.small.totals.wait_time) / summary.sim_time) <= 0.5);
      const [rides, hourly, carrying] = await row("hoist");
      assert.equal(rides, 2);
      assert.ok(
        Math.abs(hourly - 7200 / summary.sim_time) <= 0.5 && Math.abs(carrying - 4000 / summary.sim_time) <= 0.5,
      );
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    },
    { viewport: { width: 360, height: 740 } },
  ));

test("names of types, levels, lifts, doors and blocks stay text", () => {
  const mark = "<img src=x onerror=alert(1)>&=#";
  return visit(browser, `${run("marked", storeys(mark))}#t=5&node=sill`, async (page) => {
    for (const name of ["large", "ground", "gate", "vault"])
      assert.ok((await panelText(page)).includes(name + mark), name);
    await showLevel(page, `upper${mark}`);
    await page.waitForURL(/level=upper/);
    await page.reload();
    await levelOf(page).waitFor();
    await drawn(page);
    assert.equal(await levelOf(page).inputValue(), `upper${mark}`);
    await page.getByRole("cell", { name: `hoist${mark}` }).waitFor();
    assert.equal(await page.locator("img").count(), 0);
  });
});
