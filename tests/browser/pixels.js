// Reads the page as a viewer does: by what is on its canvases, not by asking its scripts.

/** @import { Page } from "playwright-core" */

/**
 * Where a canvas has exactly one of the style sheet's colours: how many pixels, and the box around them on the page.
 * It runs in the browser.
 * @param {HTMLCanvasElement} canvas @param {string} name
 */
export function findColour(canvas, name) {
  const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`);
  const wanted = [...(hex.match(/\w\w/g) ?? []), "ff"].slice(0, 4).map((pair) => parseInt(pair, 16));
  // Read from a copy, as Chromium warns when one canvas is read often.
  const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  pen?.drawImage(canvas, 0, 0);
  const data = pen?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
  let [pixels, left, top, right, bottom] = [0, Infinity, Infinity, 0, 0];
  for (let at = 0; at < data.length; at += 4) {
    if (data[at] !== wanted[0] || wanted.some((value, channel) => data[at + channel] !== value)) continue;
    const [x, y] = [(at / 4) % canvas.width, Math.floor(at / 4 / canvas.width)];
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x + 1), Math.max(bottom, y + 1)];
    pixels++;
  }
  const origin = canvas.getBoundingClientRect();
  const [x, y] = [origin.left + (left + right) / 2, origin.top + (top + bottom) / 2];
  return { pixels, x, y, width: right - left, height: bottom - top };
}

/** @param {Page} page @param {"ground" | "parts" | "fleet"} layer @param {string} colour */
export function patch(page, layer, colour, side = 0) {
  return page.locator(`canvas.${layer}`).nth(side).evaluate(findColour, colour);
}

/**
 * Finds a grid of this size on the page, by its floor's colour, and converts between its cells and pixels.
 * @param {Page} page @param {number} columns @param {number} rows
 */
export async function gridOn(page, columns, rows, side = 0) {
  const floor = await patch(page, "ground", "floor", side);
  const size = floor.width / columns;
  const [left, top] = [floor.x - (size * (columns - 1)) / 2, floor.y - (size * (rows - 1)) / 2];
  return {
    size,
    /** @type {(column: number, row: number) => [number, number]} */
    pixel: (column, row) => [left + column * size, top + row * size],
    cell: (/** @type {{x: number, y: number}} */ { x, y }) => [(x - left) / size, (y - top) / size],
  };
}
