// Draws what does not move on one level: tiles or lanes, shelves, stations, chargers, one-way arrows, heat and names.

import { drawLabels } from "./draw-labels.js";
import { drawBlocks, drawLimitedLanes, drawSigns, strokeLanes } from "./draw-plant.js";
import { GLYPHS, stamp } from "./draw-robots.js";
import { colour, heatColours } from "./theme.js";

/** @import { Lens } from "./camera.js" */
/** @import { Floor } from "./floor.js" */

const HEAT_STEPS = 48;
/** Below this many pixels a node, details would be noise. */
const DETAIL_UNIT = 8;

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {Heat | null} heat */
export function drawFloor(pen, lens, floor, heat) {
  const nodes = [];
  for (let node = 0; node < floor.size; node++) {
    if (floor.plant.levelOf(node) === lens.level && lens.shows(lens.x(floor.x[node]), lens.y(floor.y[node])))
      nodes.push(node);
  }
  if (floor.tile) drawTiles(pen, lens, floor, nodes, colour("floor"));
  else drawLanes(pen, lens, floor);
  if (!heat) drawBlocks(pen, lens, floor);
  drawLimitedLanes(pen, lens, floor);
  if (!floor.tile) drawDots(pen, lens, floor, nodes);
  if (heat) drawHeat(pen, lens, floor, nodes, heat);
  if (floor.spacing * lens.scale >= DETAIL_UNIT * (heat ? 3 : 1)) drawOneWays(pen, lens, floor);
  for (const node of nodes) {
    const kind = floor.kinds[node];
    if (kind === "P" || kind === "C") drawStation(pen, lens, floor, node, heat !== null);
    else if ((kind === "S" || kind === "s") && !heat) drawStorage(pen, lens, floor, node, kind === "S");
  }
  drawSigns(pen, lens, floor, nodes, heat !== null);
  drawLabels(pen, lens, floor, nodes);
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {number[]} nodes @param {string} paint */
function drawTiles(pen, lens, floor, nodes, paint) {
  const [width, height] = floor.tile ?? [0, 0];
  const gap = lens.unit >= 2 * DETAIL_UNIT ? 1 : 0;
  // Edges lie on whole pixels, or seams would show between the tiles.
  const snap = (/** @type {number} */ pixels) => Math.round(pixels * devicePixelRatio) / devicePixelRatio;
  pen.fillStyle = paint;
  for (const node of nodes) {
    const left = snap(lens.x(floor.x[node] - width / 2));
    const top = snap(lens.y(floor.y[node] - height / 2));
    const right = snap(lens.x(floor.x[node] + width / 2));
    pen.fillRect(left, top, right - left - gap, snap(lens.y(floor.y[node] + height / 2)) - top - gap);
  }
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor */
function drawLanes(pen, lens, floor) {
  Object.assign(pen, { strokeStyle: colour("floor"), lineWidth: Math.max(lens.unit * 0.9, 1), lineCap: "round" });
  strokeLanes(pen, lens, floor, () => true);
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {number[]} nodes */
function drawDots(pen, lens, floor, nodes) {
  if (lens.unit < DETAIL_UNIT) return;
  for (const node of nodes) {
    drawDot(pen, lens, floor, node, lens.unit * (floor.kinds[node] === "w" ? 0.06 : 0.12), colour("marking"));
  }
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {number} node @param {number} radius @param {string} paint */
function drawDot(pen, lens, floor, node, radius, paint) {
  pen.fillStyle = paint;
  pen.beginPath();
  pen.arc(lens.x(floor.x[node]), lens.y(floor.y[node]), radius, 0, 2 * Math.PI);
  pen.fill();
}

/**
 * The scale is the square root's, so that a few hot nodes do not leave all others pale.
 * @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {number[]} nodes @param {Heat} heat
 */
function drawHeat(pen, lens, floor, nodes, { values, most }) {
  /** @type {number[][]} */
  const groups = Array.from({ length: HEAT_STEPS }, () => []);
  for (const node of nodes) {
    if (values[node] > 0) groups[Math.round(Math.sqrt(values[node] / most) * (HEAT_STEPS - 1))].push(node);
  }
  heatColours(HEAT_STEPS).forEach((paint, step) => {
    if (floor.tile) drawTiles(pen, lens, floor, groups[step], paint);
    else for (const node of groups[step]) drawDot(pen, lens, floor, node, Math.max(lens.unit * 0.55, 1.5), paint);
  });
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor */
function drawOneWays(pen, lens, floor) {
  const size = Math.min(lens.unit * 0.36, 12);
  floor.opposites.forEach((back, lane) => {
    if (back >= 0 || !floor.isDrawnOn(lane, lens.level)) return;
    const [tail, head] = [floor.tails[lane], floor.heads[lane]];
    const [x, y] = [lens.x((floor.x[tail] + floor.x[head]) / 2), lens.y((floor.y[tail] + floor.y[head]) / 2)];
    if (lens.shows(x, y)) stamp(pen, GLYPHS.arrow, x, y, size, floor.angles[lane], colour("marking"));
  });
}

/** A shelf, or the empty place for one. @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {number} node @param {boolean} full */
export function drawStorage(pen, lens, floor, node, full) {
  const side = lens.unit >= DETAIL_UNIT / 2 ? lens.unit * 0.84 : lens.unit;
  pen.fillStyle = colour(full ? "shelf" : "slot");
  pen.fillRect(lens.x(floor.x[node]) - side / 2, lens.y(floor.y[node]) - side / 2, side, side);
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {number} node @param {boolean} hollow */
function drawStation(pen, lens, floor, node, hollow) {
  const [x, y, side] = [lens.x(floor.x[node]), lens.y(floor.y[node]), Math.max(lens.unit, 3)];
  drawStationSign(pen, x, y, side, floor.kinds[node] === "P" ? "picking" : "charging", hollow);
}

/** @param {Pen} pen @param {number} x @param {number} y @param {number} side @param {"picking" | "charging"} use */
export function drawStationSign(pen, x, y, side, use, hollow = false) {
  Object.assign(pen, { fillStyle: colour(`${use}-place`), strokeStyle: colour(use), lineWidth: Math.min(side / 8, 2) });
  pen.beginPath();
  pen.roundRect(x - side / 2, y - side / 2, side, side, side / 8);
  if (!hollow) pen.fill();
  pen.stroke();
  if (side >= DETAIL_UNIT && !hollow) stamp(pen, GLYPHS[use], x, y, side / 2, 0, colour(use));
}
