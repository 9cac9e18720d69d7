// The replay: where robots are drawn, and what the mouse, the keys and the address do.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { drawn, giveway, launch, panelText, rows, run, slideTo, visit } from "./desk.js";
import { gridOn, patch } from "./pixels.js";
import { GRAPH, LAP, SHIFT, corridor } from "./scenarios.js";

/** @import { Page } from "playwright-core" */

const browser = await launch();
after(() => browser.close());
run("lap", LAP);
run("shift", SHIFT);

/** @param {Page} page */
async function clock(page) {
  await drawn(page);
  return parseFloat(await page.locator("output").innerText());
}

/** Claims that the lap's robot is drawn a share of the way along a row of moves.csv. @param {Page} page @param {Record<string, string>} move */
async function assertDrawnOn(page, move, share = 0.4, side = 0) {
  await slideTo(page, Number((Number(move.depart) * (1 - share) + Number(move.arrive) * share).toFixed(3)));
  const [from, to] = [move.from, move.to].map((node) => [Number(node) % 8, Math.floor(Number(node) / 8)]);
  const seen = (await gridOn(page, 8, 4, side)).cell(await patch(page, "fleet", "empty", side));
  const miss = Math.hypot(...seen.map((value, axis) => value - from[axis] - (to[axis] - from[axis]) * share));
  assert.ok(miss < 0.05, `drawn at ${seen}, but moves.csv has ${JSON.stringify(move)}`);
}

test("a robot is drawn where moves.csv puts it", () =>
  visit(browser, "lap", async (page) => {
    const moves = rows("lap", "moves.csv");
    assert.ok(moves.length > 20);
    for (const move of moves.filter((_, index) => index % 3 === 0).reverse()) await assertDrawnOn(page, move);
  }));

test("a page for another stretch names it, and draws the same", async () => {
  giveway(["report", run("part", LAP), "--from", "10.2", "--to", "20"]);
  await visit(browser, "part", async (page) => {
    assert.match(await page.locator(".window").innerText(), /covers 10.2 to 20\ss/);
    const moves = rows("part", "moves.csv").filter((move) => Number(move.arrive) > 10.4 && Number(move.arrive) < 20);
    assert.ok(Number(moves[0].depart) < 10.2, "the first move began before the stretch");
    for (const move of moves) await assertDrawnOn(page, move, 0.9);
  });
});

test("a summary's page shows the end, and has no slider", () =>
  visit(browser, run("still", LAP, 0, ["--record", "summary"]), async (page) => {
    assert.equal(await page.getByLabel("Time", { exact: true }).isVisible(), false);
    assert.deepEqual(
      (await gridOn(page, 8, 4)).cell(await patch(page, "fleet", "idle")).map((at) => Math.round(at + 0.1)),
      [3, 0],
    );
  }));

test("the slider, the buttons and the keys move the time", () =>
  visit(browser, "lap", async (page) => {
    await page.getByLabel("Time", { exact: true }).click();
    const middle = await clock(page);
    assert.ok(Math.abs(middle * 2 - Number(rows("lap", "moves.csv").at(-1)?.arrive)) < 1);
    await slideTo(page, 5);
    await page.keyboard.press("ArrowRight");
    assert.equal(await clock(page), 6);
    await page.getByLabel("Step back").click();
    assert.equal(await clock(page), 5);
    await page.getByLabel("Play").click();
    await page.waitForFunction(() => parseFloat(document.querySelector("output")?.value ?? "") > 5.2);
    await page.locator(".stage").press("Space");
    assert.equal(await clock(page), await clock(page));
    await page.keyboard.press("]");
    await drawn(page);
    assert.equal(await page.getByLabel("Speed").inputValue(), "5");
  }));

test("the wheel, a drag and the keys zoom and pan", () =>
  visit(browser, "lap#t=4", async (page) => {
    const robot = () => drawn(page).then(() => patch(page, "fleet", "empty"));
    const fitted = await robot();
    await page.mouse.move(fitted.x, fitted.y);
    await page.mouse.wheel(0, -150);
    await drawn(page);
    const zoomed = await robot();
    assert.ok(zoomed.width > fitted.width * 1.4 && Math.abs(zoomed.x - fitted.x) < 2);
    await page.mouse.down();
    await page.mouse.move(fitted.x + 60, fitted.y);
    await page.mouse.up();
    assert.ok(Math.abs((await robot()).x - zoomed.x - 60) < 2);
    await page.keyboard.press("d");
    assert.ok(Math.abs((await robot()).x - zoomed.x + 20) < 2);
    await page.keyboard.press("0");
    assert.deepEqual(await robot(), fitted);
  }));

test("a robot's colour follows its stops, and its shelf leaves the floor with it", () =>
  visit(browser, "shift", async (page) => {
    const stop = (/** @type {string} */ kind) => rows("shift", "stops.csv").find((row) => row.kind === kind) ?? {};
    const grid = await gridOn(page, 7, 5);
    await slideTo(page, Number(stop("pick").start) + 1);
    assert.deepEqual(grid.cell(await patch(page, "fleet", "picking")).map(Math.round), [5, 1]);
    assert.deepEqual(grid.cell(await patch(page, "fleet", "slot")).map(Math.round), [1, 1]);
    assert.deepEqual(grid.cell(await patch(page, "fleet", "waiting")).map(Math.round), [2, 4]);
    await slideTo(page, Number(stop("lift").end) + 1.5);
    assert.ok((await patch(page, "fleet", "loaded")).pixels > 0);
  }));

test("a click on a robot shows its task, its wait and its messages, and the address remembers it", () =>
  visit(browser, "shift#t=10", async (page) => {
    await page.mouse.click(...(await gridOn(page, 7, 5)).pixel(2, 4));
    const text = await panelText(page);
    assert.match(
      text,
      /Robot late .*Task Number 0.*Bound for Node 6,4 Way ahead 4 moves to 6,4.*Waits for Node 3,4: it is closed/,
    );
    assert.match(String(await page.locator(".sequence").textContent()), /request.*deny/s);
    await page.waitForURL(/#t=10&robot=late$/);
    await page.reload();
    await page.locator(".sequence").waitFor();
    assert.equal(await panelText(page), text);
  }));

test("a click on a node shows who held it and who was refused", () =>
  visit(browser, "shift#t=10", async (page) => {
    await page.mouse.click(...(await gridOn(page, 7, 5)).pixel(3, 4));
    const entered = Number(rows("shift", "moves.csv").find((move) => move.to === "31")?.depart);
    const [, from] =
      /Node 3,4 .*Who held it \(1\) Robot From Until late ([\d.]+) s .*Who was refused .* late [\d.]+ s blocked/.exec(
        await panelText(page),
      ) ?? [];
    assert.ok(Math.abs(Number(from) - entered) < 0.01, await panelText(page));
  }));

test("a robot that is searched for is followed", () =>
  visit(browser, "lap", async (page) => {
    await page.keyboard.press("/");
    await page.keyboard.type("sol\n");
    await page.keyboard.press("+");
    const stage = await page.locator(".stage").boundingBox();
    for (const time of [2, 7]) {
      await slideTo(page, time);
      assert.ok(stage && Math.abs((await patch(page, "fleet", "empty")).x - stage.x - stage.width / 2) < 2);
    }
  }));

test("heat maps are hottest where a robot waited, and where it came twice", () =>
  visit(browser, "shift", async (page) => {
    const grid = await gridOn(page, 7, 5);
    await page.getByRole("button", { name: "Waiting", exact: true }).click();
    const [, waited] = /Waited 2,4 ([\d.]+) s/.exec(await panelText(page)) ?? [];
    assert.ok(Math.abs(Number(waited) - Number(rows("shift", "robots.csv")[1].wait_time)) < 0.01);
    assert.deepEqual(grid.cell(await patch(page, "ground", "heat-4")).map(Math.round), [2, 4]);
    await page.getByRole("button", { name: "Traffic" }).click();
    assert.match(await panelText(page), /Arrivals 1,1 2 /);
  }));

test("a stuck run opens at its end, with its arrows and its explanation", () =>
  visit(browser, run("stuck", corridor("a"), 3), async (page) => {
    const { stuck } = JSON.parse(giveway(["explain", "stuck", "--json"]));
    assert.equal(stuck.length, 2);
    for (const { reason } of stuck) assert.ok((await panelText(page)).includes(reason.replaceAll("`", "")), reason);
    const [arrows, grid] = [await patch(page, "fleet", "alarm"), await gridOn(page, 8, 1)];
    const [column, row] = grid.cell(arrows);
    // One arrow bows above the two robots, and one below.
    assert.ok(Math.abs(column - (stuck[0].at + stuck[1].at) / 2) < 0.2 && Math.abs(row) < 0.1, `${column},${row}`);
    await slideTo(page, 0);
    assert.equal((await patch(page, "fleet", "alarm")).pixels, 0);
  }));

test("a name that looks like markup stays text", async () => {
  const name = "</script><img src=x onerror=alert(1)>";
  await visit(browser, run("markup", corridor(name), 3), async (page) => {
    assert.equal(await page.title(), `${name} · giveway`);
    await page.getByRole("button", { name }).click();
    await page.waitForURL(/robot=/);
    await page.reload();
    await page.getByRole("heading", { name: `Robot ${name}` }).waitFor();
    assert.equal(await page.locator("img").count(), 0);
  });
});

test("a graph is drawn with north up, and its nodes are found by name", () =>
  visit(browser, `${run("graph", GRAPH)}#t=1`, async (page) => {
    const early = await patch(page, "fleet", "empty");
    await slideTo(page, 9);
    const late = await patch(page, "fleet", "empty");
    assert.ok(Math.abs(late.x - early.x) < 1 && late.y < early.y - 20);
    await page.getByRole("combobox", { name: "Find" }).fill("<b>north");
    await page.keyboard.press("Enter");
    assert.match(await panelText(page), /Node <b>north .*Held by robot agv/);
  }));

test("a comparison plays two runs on one slider, and plots its intervals", async () => {
  giveway(["compare", "lap.toml", "--vary", "fleet.speed=0.8,0.5", "--seeds", "2", "--out", "both"]);
  run("slow", LAP, 0, ["--set", "fleet.speed=0.5"]);
  await visit(browser, "both", async (page) => {
    await page.locator(".stage").nth(1).waitFor();
    await assertDrawnOn(page, rows("lap", "moves.csv")[11], 0.4, 0);
    await assertDrawnOn(page, rows("slow", "moves.csv")[11], 0.4, 1);
    assert.ok((await page.locator(".plot .interval").count()) >= 2);
  });
});
