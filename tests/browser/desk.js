// Runs giveway in a temporary folder, and opens its pages in a browser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Page } from "playwright-core" */

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const GIVEWAY = resolve(ROOT, process.env.GIVEWAY ?? join(process.env.CARGO_TARGET_DIR ?? "target", "debug/giveway"));
/** Milliseconds. A busy machine is no failure. */
export const PATIENCE = 120_000;
const FOLDER = mkdtempSync(join(tmpdir(), "giveway-page-"));
process.on("exit", () => rmSync(FOLDER, { recursive: true }));

/** @param {string[]} parts */
export function path(...parts) {
  return resolve(FOLDER, ...parts);
}

/** Runs a command in a folder, and claims that it exits with `status`. @param {string[]} words */
export function giveway(words, status = 0, folder = ".") {
  const result = spawnSync(GIVEWAY, words, { cwd: path(folder), encoding: "utf8" });
  assert.equal(result.status, status, `giveway ${words.join(" ")}\n${result.error ?? result.stderr}`);
  return result.stdout;
}

/** Runs a scenario into the folder `name`. @param {string} name @param {string} toml @param {string[]} more */
export function run(name, toml, status = 0, more = []) {
  writeFileSync(path(`${name}.toml`), toml);
  giveway(["run", `${name}.toml`, "--out", name, ...more], status);
  return name;
}

/** The rows of a table that has no quoted fields. @param {string} folder @param {string} name */
export function rows(folder, name) {
  const [header, ...lines] = readFileSync(path(folder, name), "utf8").trim().split("\n");
  const columns = header.split(",");
  return lines.map((line) => Object.fromEntries(line.split(",").map((field, index) => [columns[index], field])));
}

/** The program that a variable names, or else the first of these on the PATH. @param {string} variable @param {string[]} names */
export function program(variable, names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const chosen = process.env[variable] ?? found;
  assert.ok(chosen, `no ${names[0]} is on the PATH, and ${variable} is not set`);
  return chosen;
}

export function launch() {
  const executablePath = program("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]);
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Waits until what was just done has been drawn. @param {Page} page */
export function drawn(page) {
  return page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
}

/**
 * Opens a folder's page from disk for `look`, and claims that it logs nothing, asks for nothing and opens no dialog.
 * @param {import("playwright-core").Browser} browser
 * @param {string} address a folder, and perhaps a # and what follows it
 * @param {(page: Page) => Promise<void>} look
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function visit(browser, address, look, options = {}) {
  const [folder, hash = ""] = address.split("#");
  const url = pathToFileURL(path(folder, "report.html")).href;
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, ...options });
  page.setDefaultTimeout(PATIENCE);
  /** @type {string[]} */
  const troubles = [];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(String(error.stack)));
  page.on("dialog", (dialog) => {
    troubles.push(`a dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  page.on("request", (request) => request.url().split("#")[0] === url || troubles.push(`a request: ${request.url()}`));
  try {
    await page.goto(`${url}#${hash}`);
    await page.locator("h1, .trouble, .stage").first().waitFor();
    await drawn(page);
    assert.deepEqual(troubles, []);
    await look(page);
    assert.deepEqual(troubles, []);
  } finally {
    await page.close();
  }
}

/** @param {Page} page @param {number} time */
export async function slideTo(page, time) {
  await page.getByLabel("Time", { exact: true }).fill(String(time));
  await drawn(page);
}

/** @param {Page} page */
export async function panelText(page) {
  await drawn(page);
  return (await page.locator(".panel").innerText()).replace(/\s+/g, " ");
}

/** @param {Page} page @param {string} text what to type into the search box @returns what the panel then says */
export async function find(page, text) {
  await page.getByRole("combobox", { name: "Find" }).fill(text);
  await page.keyboard.press("Enter");
  return panelText(page);
}

/** @param {Page} page @param {string} title */
export function cardOf(page, title) {
  return page.locator(".card", { has: page.getByRole("heading", { name: title, exact: true }) });
}

/** What a plot says when the mouse is a share of the way along its axis. @param {Page} page @param {string} title @param {number} share */
export async function readPlot(page, title, share) {
  const card = cardOf(page, title);
  await card.scrollIntoViewIfNeeded();
  const axis = await card
    .locator(".rule")
    .first()
    .evaluate((rule) => rule.getBoundingClientRect().toJSON());
  await page.mouse.move(axis.x + axis.width * share, axis.y);
  return card.locator(".tip").innerText();
}

/** @param {string} folder */
export function summaryOf(folder) {
  return JSON.parse(readFileSync(path(folder, "summary.json"), "utf8"));
}
