// A comparison's map of who wins. Its layout guesses the widths of texts, which only a browser knows.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { giveway, launch, run, visit } from "./desk.js";
import { hall } from "./scenarios.js";

const browser = await launch();
after(() => browser.close());
run("hall", hall(8, 4, 60));
const NAMES = ["<b>WWW MMM</b>", "a site whose name is a good deal longer than a cell is wide"];
const ACROSS = ["--across", "fleet.count=2,12", "--across", `name=${NAMES}`];
giveway(["compare", "hall.toml", "--vary", "fleet.speed=1,2,3", ...ACROSS, "--seeds", "2", "--out", "map"]);

test("each text of the map lies within its cell, or else within the drawing, and none covers another", () =>
  visit(browser, "map", async (page) => {
    assert.equal(await page.locator("svg.winners g").count(), 4);
    const texts = await page.locator("svg.winners text").evaluateAll((all) =>
      all.map((text) => {
        const boxOf = (/** @type {Element} */ it) => it.getBoundingClientRect().toJSON();
        const grounds = [...(text.parentElement?.children ?? [])].filter((it) => it.tagName === "rect");
        return { words: text.textContent, box: boxOf(text), grounds: grounds.map(boxOf) };
      }),
    );
    for (const [place, { words, box, grounds }] of texts.entries()) {
      const fits = grounds.some((it) => it.right >= box.right) && grounds.some((it) => it.bottom >= box.bottom);
      assert.ok(fits, `${words} sticks out`);
      const covers = (/** @type {{ box: DOMRect }} */ { box: it }) =>
        it.left < box.right && box.left < it.right && it.top < box.bottom - 2 && box.top < it.bottom - 2;
      assert.equal(texts.slice(place + 1).find(covers)?.words, undefined, `${words} is covered`);
    }
  }));

test("names stay text", () =>
  visit(browser, "map", async (page) => {
    const texts = await page.locator("svg.winners text").allTextContents();
    for (const name of NAMES) assert.ok(texts.includes(name), `${texts}`);
    assert.equal(await page.locator(".winner-map b").count(), 0);
  }));

test("on a phone the map scrolls, and the page does not", () =>
  visit(
    browser,
    "map",
    async (page) => {
      const excess = (/** @type {string} */ part) =>
        page.locator(part).evaluate((it) => it.scrollWidth - it.clientWidth);
      assert.ok((await excess(".winner-map")) > 0);
      assert.equal(await excess("html"), 0);
    },
    { viewport: { width: 390, height: 700 } },
  ));
