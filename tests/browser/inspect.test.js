// The panel, the search box and the address: a stall's messages, lost tasks, names on graphs, and the keyboard's focus.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { ROOT, drawn, find, giveway, launch, panelText, rows, run, slideTo, summaryOf, visit } from "./desk.js";
import { patch } from "./pixels.js";
import { LONG_NAMES, SHIFT, TWO_KNOTS } from "./scenarios.js";

const browser = await launch();
after(() => browser.close());
run("shift", SHIFT);
run("names", LONG_NAMES);

test("a jam's page holds the messages that led to it, and its command for others keeps the replay", async () => {
  giveway(["run", `${ROOT}/scenarios/jam.toml`, "--out", "jam", "--engine", "inline"], 3);
  let command = "";
  await visit(browser, "jam", async (page) => {
    const knot = page.locator(".knot").first();
    const since = parseFloat(await knot.locator("h3 button").first().innerText());
    assert.ok(since > 30, "the run's first 10,000 messages do not reach the stall");
    await knot.locator("p button").first().click();
    assert.match(await panelText(page), /Messages Around [\d.]+ s, when it got stuck/);
    const times = (await page.locator(".sequence .when").allTextContents()).map(parseFloat);
    assert.ok(
      times.some((time) => time <= since && time > since - 20),
      `${times} and ${since}`,
    );
    await slideTo(page, 5);
    command = await page.locator(".panel code").last().innerText();
  });
  giveway([...command.split(" ").slice(1), "--engine", "inline"], 0, "jam");
  await visit(browser, "jam#t=5&robot=r0", async (page) => {
    const slider = page.getByLabel("Time", { exact: true });
    assert.deepEqual([await slider.getAttribute("min"), await slider.getAttribute("max")].map(Number), [
      0,
      summaryOf("jam").sim_time,
    ]);
    assert.equal(await page.locator(".sequence").count(), 1);
  });
});

test("a broken robot loses the task that another takes over", () => {
  const toml = `
floor.grid = """
......S.P
.........
.........
"""
robot = [{ name = "near", at = [2, 0] }, { name = "far", at = [0, 2] }]
order = [{ shelf = [6, 0], stations = [[8, 0]] }]
fault = [{ kind = "robot-stops", robot = "near", at = 1.5 }]
`;
  return visit(browser, `${run("takeover", toml)}#t=1&robot=near`, async (page) => {
    assert.match(await panelText(page), /Task Number 0, taken at 0 s, lost at /);
    await slideTo(page, Math.floor(Number(rows("takeover", "stops.csv")[0].end)));
    assert.match(await panelText(page), /Task None, since it lost its task/);
    assert.match(await find(page, "far"), /Task Number 0, taken at [\d.]+ s, done at /);
  });
});

test("search finds a location, and a node by a part of its name", () =>
  visit(browser, "names", async (page) => {
    assert.match(await find(page, "goods"), /Node WAREHOUSE-POINT-7 Also called Goods in/);
    assert.match(await find(page, "point-42"), /Node WAREHOUSE-POINT-42 /);
    await page.getByRole("combobox", { name: "Find" }).fill("t-59");
    assert.deepEqual(
      await page.locator("#names option").evaluateAll((all) => all.map((it) => it.getAttribute("value"))),
      ["WAREHOUSE-POINT-59"],
    );
  }));

test("nodes are named on the floor once it is zoomed in", () =>
  visit(browser, "names", async (page) => {
    const written = await page.evaluateHandle(() => {
      const [texts, { fillText }] = [new Set(), CanvasRenderingContext2D.prototype];
      /** @param {string} text @param {number} x @param {number} y */
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        if (this.canvas.className === "ground") texts.add(text);
        fillText.call(this, text, x, y);
      };
      return texts;
    });
    const labels = () => written.evaluate((texts) => [...texts]);
    await page.getByRole("button", { name: "Traffic" }).click();
    await drawn(page);
    assert.deepEqual(await labels(), []);
    await find(page, "Goods in");
    assert.ok(
      (await labels()).includes("Goods in") && (await labels()).includes("WAREHOUSE-POINT-0"),
      String(await labels()),
    );
  }));

test("the sequence diagram's headings keep apart, and keep the ends of their names", () =>
  visit(browser, "names#t=7&robot=WAREHOUSE-AGV-01", async (page) => {
    const headings = await page.locator(".sequence g:has(.lifeline)").evaluateAll((groups) =>
      groups.map((group) => {
        const { left, right } = group.getBoundingClientRect();
        return { left, right, end: [...group.querySelectorAll(".name")].at(-1)?.textContent };
      }),
    );
    assert.ok(headings.length >= 4);
    assert.equal(new Set(headings.map(({ end }) => end)).size, headings.length);
    headings
      .slice(1)
      .forEach(({ left }, place) => assert.ok(left - headings[place].right >= 4, JSON.stringify(headings)));
  }));

test("a reload with a robot selected keeps the heat map", () =>
  visit(browser, "shift#t=10&robot=late", async (page) => {
    await page.getByRole("button", { name: "Waiting", exact: true }).click();
    await page.waitForURL(/view=waiting/);
    await page.reload();
    await page.getByRole("heading", { name: "Robot late" }).waitFor();
    assert.ok((await patch(page, "ground", "heat-4")).pixels > 0);
  }));

test("Enter on Follow leaves the focus there", () =>
  visit(browser, "shift#t=10&robot=late", async (page) => {
    await page.getByRole("button", { name: "Follow" }).focus();
    for (const pressed of ["true", "false"]) {
      await page.keyboard.press("Enter");
      await drawn(page);
      assert.equal(await page.locator("button:focus").getAttribute("aria-pressed"), pressed);
    }
  }));

test("on a phone, a chosen spot comes into view, and the address keeps it", () =>
  visit(
    browser,
    run("knots", TWO_KNOTS, 3),
    async (page) => {
      const ground = () =>
        page.locator("canvas.ground").evaluate((/** @type {HTMLCanvasElement} */ canvas) => canvas.toDataURL());
      const first = await ground();
      const link = page.getByRole("button", { name: "Show the spot" }).nth(1);
      await link.evaluate((element) => element.scrollIntoView());
      await link.click();
      await page.waitForURL(/spot=2/);
      const stage = await page.locator(".stage").boundingBox();
      assert.ok(stage && stage.y > -1 && stage.y + stage.height < 601, JSON.stringify(stage));
      const second = await ground();
      assert.notEqual(second, first);
      await page.reload();
      await link.waitFor();
      await drawn(page);
      assert.ok((await ground()) === second);
    },
    { viewport: { width: 390, height: 600 } },
  ));
