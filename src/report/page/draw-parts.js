// Draws the borders and the names of areas and of access points' cells, and shades the areas that are out.

import { shorten } from "./format.js";
import { colour } from "./theme.js";

/** @import { Lens } from "./camera.js" */
/** @import { Parts } from "./parts.js" */

/** @type {PartsName[]} Cells come last and are thinner, so that both show where they share a border. */
export const PARTS_NAMES = ["areas", "coverage"];
const PART_LOOKS = {
  areas: { paint: "area", width: 4, dashes: [], shift: -9 },
  coverage: { paint: "cell", width: 2, dashes: [5, 4], shift: 9 },
};
const [TITLE_HEIGHT, TITLE_LETTERS] = [16, 28];
/** A part is named only if it has about this many pixels across, or names would hide the floor. */
const TITLED_WIDTH = 70;

/** @param {Pen} pen @param {PartsName} name */
export function styleBorder(pen, name) {
  const { paint, width, dashes } = PART_LOOKS[name];
  Object.assign(pen, { strokeStyle: colour(paint), lineWidth: width, lineCap: "butt" });
  pen.setLineDash(dashes);
}

/** @param {Pen} pen @param {Lens} lens @param {Parts} parts @param {PartsName} name */
function drawBorders(pen, lens, parts, name) {
  const { edges, crossings } = parts.outline(lens.level);
  pen.beginPath();
  for (const [left, top, right, bottom] of edges) {
    pen.moveTo(Math.round(lens.x(left)), Math.round(lens.y(top)));
    pen.lineTo(Math.round(lens.x(right)), Math.round(lens.y(bottom)));
  }
  const reach = Math.max(lens.unit * 0.9, 4);
  for (const { x, y, angle } of crossings) {
    const [right, down] = [-Math.sin(angle) * reach, Math.cos(angle) * reach];
    pen.moveTo(lens.x(x) - right, lens.y(y) - down);
    pen.lineTo(lens.x(x) + right, lens.y(y) + down);
  }
  pen.save();
  styleBorder(pen, name);
  if (lens.unit < 4) pen.lineWidth /= 2;
  pen.stroke();
  pen.restore();
}

/**
 * Shades the areas that are out. Neighbouring tiles in a row are drawn as one rectangle.
 * @param {Pen} pen @param {Lens} lens @param {Parts} areas @param {Map<number, string>} out
 */
function shadeAreas(pen, lens, { floor, partOf }, out) {
  const isShaded = (/** @type {number} */ node) => out.has(partOf[node]) && floor.plant.levelOf(node) === lens.level;
  const goesOn = (/** @type {number} */ node) =>
    floor.numbers[node + 1] === floor.numbers[node] + 1 && floor.y[node + 1] === floor.y[node] && isShaded(node + 1);
  pen.beginPath();
  for (let node = 0; node < floor.size; node++) {
    if (!isShaded(node)) continue;
    const [x, y] = [floor.x[node], floor.y[node]];
    if (floor.tile) {
      while (goesOn(node)) node++;
      const [width, height] = floor.tile;
      const [left, right] = [x - width / 2, floor.x[node] + width / 2].map((metres) => Math.round(lens.x(metres)));
      const [top, bottom] = [y - height / 2, y + height / 2].map((metres) => Math.round(lens.y(metres)));
      pen.rect(left, top, right - left, bottom - top);
    } else if (lens.shows(lens.x(x), lens.y(y))) {
      const radius = Math.max(lens.unit * 0.7, 2);
      pen.moveTo(lens.x(x) + radius, lens.y(y));
      pen.arc(lens.x(x), lens.y(y), radius, 0, 2 * Math.PI);
    }
  }
  pen.fillStyle = colour("down");
  pen.fill();
}

/**
 * An area that is out is named whatever is hidden, with what is wrong. A name that would cover another is left out.
 * @param {Pen} pen @param {Lens} lens @param {import("./floor.js").Floor} floor
 * @param {PartsName[]} hidden @param {Map<number, string>} out
 */
export function drawParts(pen, lens, floor, hidden, out) {
  if (floor.areas && out.size > 0) shadeAreas(pen, lens, floor.areas, out);
  const [left, top, right, bottom] = floor.bounds;
  // A graph has room beside its lanes, so there the names go below the node and its own name.
  const drop = floor.tile ? 0 : lens.unit / 2 + 2 * TITLE_HEIGHT + 2;
  /** @type {{x: number, y: number, text: string, paint: string}[]} */
  const titles = [];
  for (const name of PARTS_NAMES) {
    const [parts, { paint, shift }] = [floor[name], PART_LOOKS[name]];
    if (!parts) continue;
    if (!hidden.includes(name)) drawBorders(pen, lens, parts, name);
    const { middles } = parts.outline(lens.level);
    const hasRoom = Math.sqrt(((right - left) * (bottom - top)) / middles.size) * lens.scale >= TITLED_WIDTH;
    for (const [part, node] of middles) {
      const [x, y] = [lens.x(floor.x[node]), lens.y(floor.y[node]) + drop + shift];
      const [text, trouble] = [shorten(parts.titles[part], TITLE_LETTERS), name === "areas" && out.get(part)];
      if (trouble) titles.unshift({ x, y, text: `${text}: ${trouble}`, paint: "alarm" });
      else if (hasRoom && !hidden.includes(name)) titles.push({ x, y, text, paint });
    }
  }
  Object.assign(pen, { font: `600 11px ${colour("font")}`, textAlign: "center", textBaseline: "middle" });
  /** @type {{x: number, y: number, width: number}[]} */
  const taken = [];
  for (const { x, y, text, paint } of titles.filter(({ x, y }) => lens.shows(x, y))) {
    const width = pen.measureText(text).width + 10;
    if (taken.some((box) => Math.abs(box.x - x) * 2 < box.width + width && Math.abs(box.y - y) < TITLE_HEIGHT))
      continue;
    taken.push({ x, y, width });
    pen.beginPath();
    pen.roundRect(x - width / 2, y - TITLE_HEIGHT / 2, width, TITLE_HEIGHT, 4);
    pen.fillStyle = colour(paint);
    pen.fill();
    pen.fillStyle = colour("card");
    pen.fillText(text, x, y + 0.5);
  }
}
