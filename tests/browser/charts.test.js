// Plots and heat maps over time, tables and plots on a phone, and what the pages of experiments say.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cardOf, drawn, giveway, launch, panelText, readPlot, run, summaryOf, visit } from "./desk.js";
import { gridOn, patch } from "./pixels.js";
import { LAP, SHIFT, TWO_KNOTS, hall, storeys } from "./scenarios.js";

const browser = await launch();
after(() => browser.close());
run("shift", SHIFT, 0, ["--set", "fleet.lift_time=3", "--set", "seed=7"]);
run("storeys", storeys());
const PHONE = { viewport: { width: 390, height: 700 }, hasTouch: true, isMobile: true };

/** @param {import("playwright-core").Page} page */
async function settingsOf(page) {
  await page.locator(".settings summary").click();
  return (await page.locator(".settings dl").innerText()).replace(/\s+/g, " ");
}

test("a run's page lists the settings that differ from the defaults", () =>
  visit(browser, "shift", async (page) => {
    const settings = await settingsOf(page);
    assert.match(settings, /fleet.lift_time 3 /);
    assert.match(settings, /fault.0 .*kind = "node-blocked"/);
    assert.doesNotMatch(settings, /fleet.speed|traffic\.|network\./);
    assert.match(await page.locator("header").innerText(), /seed 7/);
  }));

test("a heat map counts the chosen stretch, and the address keeps that", () =>
  visit(browser, "shift#view=waiting", async (page) => {
    await page.getByLabel("From", { exact: true }).fill("10");
    await page.getByLabel("To", { exact: true }).fill("21");
    await page.keyboard.press("ArrowRight");
    assert.match(await panelText(page), /Waited 2,4 12 s Keys/);
    await page.waitForURL(/from=10&to=22/);
    await page.reload();
    await page.getByText(/on each node, 10 to 22\ss/).waitFor();
    await page.getByLabel("To", { exact: true }).fill("1");
    await drawn(page);
    assert.equal((await patch(page, "ground", "heat-4")).pixels, 0);
    await page.getByRole("button", { name: "Whole run" }).click();
    await drawn(page);
    const hottest = await patch(page, "ground", "heat-4");
    assert.deepEqual((await gridOn(page, 7, 5)).cell(hottest).map(Math.round), [2, 4]);
  }));

test("the backlog and the queue for a lift are plotted over time", () =>
  visit(browser, "storeys", async (page) => {
    assert.match(await readPlot(page, "Backlog", 0.05), /: 3$/);
    assert.match(await readPlot(page, "Backlog", 0.99), /: 1$/);
    assert.match(await readPlot(page, "Queues", 8 / summaryOf("storeys").sim_time), /: 1$/);
    assert.match(await readPlot(page, "Queues", 0.99), /: 0$/);
    assert.match(String(await cardOf(page, "Queues").textContent()), /waiting for a lift/);
  }));

test("a plot that marks only some of the faults says so", () => {
  const faults = Array.from(
    { length: 120 },
    (_, at) => `{ kind = "node-blocked", node = [0, 1], at = ${at / 10}, for = 0.05 }`,
  );
  return visit(browser, run("faults", `${LAP}fault = [${faults}]`), async (page) => {
    assert.match(await cardOf(page, "Throughput over time").innerText(), /first 100 of 120 faults/);
  });
});

test("nodes that close together are one mark", () => {
  const fault = 'fault = [{ kind = "node-blocked", from = [0, 1], to = [0, 3], at = 1, for = 2 }]';
  return visit(browser, run("area", LAP + fault), async (page) => {
    assert.deepEqual(await page.locator("text.fault").allTextContents(), ["Node 0,1 is closed, and 2 more"]);
  });
});

test("on a phone, a table that is too wide says that it scrolls", () =>
  visit(
    browser,
    "storeys",
    async (page) => {
      const [wide, narrow] = [cardOf(page, "By type of robot"), cardOf(page, "By lift")];
      assert.ok(await wide.getByText("Scroll sideways").isVisible());
      assert.equal(await narrow.getByText("Scroll sideways").isVisible(), false);
      await wide.locator(".more-right").evaluate((frame) => frame.scrollBy(9999, 0));
      await wide.locator(".more-left:not(.more-right)").waitFor();
    },
    PHONE,
  ));

test("on a phone, a tap on a plot leaves its value in view, and a second one goes to that time", () =>
  visit(
    browser,
    "shift",
    async (page) => {
      const card = cardOf(page, "Backlog");
      await card.locator(".plot svg").tap();
      await drawn(page);
      assert.match(await card.locator(".tip").innerText(), /: 2$/);
      assert.equal(await page.locator("output").innerText(), "0.00 s");
      await card.locator(".plot svg").tap();
      await drawn(page);
      assert.ok(parseFloat(await page.locator("output").innerText()) > 10);
    },
    PHONE,
  ));

test("a sweep's axis shows the sizes tried, and its eight curves stay apart", async () => {
  run("hall", hall(6, 1, 30));
  const speeds = "fleet.speed=0.6,0.8,1,1.2,1.4,1.6,1.8,2";
  giveway(["sweep", "hall.toml", "--vary", "fleet.count=1,3,7", "--vary", speeds, "--seeds", "1", "--out", "sweep"]);
  await visit(browser, "sweep", async (page) => {
    const card = page.locator(".card:has(.plot)").first();
    assert.deepEqual(await card.locator(".tick").allTextContents(), ["1", "3", "7"]);
    const looks = await card
      .locator(".key .series")
      .evaluateAll((all) =>
        all.map((key) => [getComputedStyle(key).color, key.querySelector(".solid")?.getAttribute("d")]),
      );
    for (const part of [0, 1]) assert.equal(new Set(looks.map((look) => look[part])).size, 8);
    await card.locator(".key button").nth(6).click();
    assert.equal(await card.locator(".plot .series:not(.faded)").count(), 1);
    const settings = await settingsOf(page);
    assert.match(settings, /duration 30/);
    assert.doesNotMatch(settings, /fleet.count|fleet.speed/);
  });
});

test("a comparison's headline and replays say what a number is, and the replays name their seed", async () => {
  giveway(["compare", "shift.toml", "--vary", "fleet.speed=1,2", "--seeds", "2", "--out", "both"]);
  await visit(browser, "both", async (page) => {
    await page.locator(".stage").nth(1).waitFor();
    assert.match(await page.locator(".findings").innerText(), /fleet.speed\D+2 finishes .* for fleet.speed\D+1:/);
    for (const side of [0, 1])
      assert.match(await page.locator(".caption").nth(side).innerText(), /^fleet.speed=[12][^]*seed 1$/);
  });
});

test("a comparison across another key has a headline, which says who got stuck", async () => {
  run("knots", TWO_KNOTS, 3);
  const keys = ["--vary", "traffic.policy=first-come,two-stage", "--across", "fleet.speed=1,2"];
  giveway(["compare", "knots.toml", ...keys, "--seeds", "2", "--out", "across"]);
  await visit(browser, "across", async (page) => {
    const findings = await page.locator(".findings").innerText();
    assert.match(findings, /first-come got stuck in 4 of 4 runs/);
    assert.match(findings, /two-stage against first-come, by fleet.speed/);
    assert.doesNotMatch(findings, /within noise at/);
  });
});
