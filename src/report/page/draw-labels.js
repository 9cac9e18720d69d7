// Writes the names of nodes on the floor, once it is shown large enough for them.

import { shorten } from "./format.js";
import { colour } from "./theme.js";

/** Pixels between neighbouring nodes, from which on they are named. */
const LABEL_SPACING = 28;
const [LABEL_HEIGHT, LABEL_LETTERS] = [14, 28];

/** Whether the lanes out of a node lead down the screen rather than up, so that its name is better off above it. @param {import("./floor.js").Floor} floor @param {number} node */
function leadsDown({ angles, firstOut }, node) {
  return angles.subarray(firstOut[node], firstOut[node + 1]).reduce((down, angle) => down + Math.sin(angle), 0) > 0.5;
}

/**
 * A name that would cover another is left out, and names of locations come before those of mere nodes.
 * A grid's cells and a lane's waypoints have no name worth showing.
 * @param {Pen} pen @param {import("./camera.js").Lens} lens @param {import("./floor.js").Floor} floor @param {number[]} nodes those in view
 */
export function drawLabels(pen, lens, floor, nodes) {
  if (floor.spacing * lens.scale < LABEL_SPACING) return;
  const located = nodes.filter((node) => floor.aliases.has(node));
  const named = nodes.filter((node) => node >= floor.cells && floor.kinds[node] !== "w" && !floor.aliases.has(node));
  Object.assign(pen, { font: `11px ${colour("font")}`, textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { fillStyle: colour("ink"), strokeStyle: colour("wall"), lineWidth: 3, lineJoin: "round" });
  /** @type {{x: number, y: number, width: number}[]} */
  const taken = [];
  for (const node of [...located, ...named]) {
    const text = shorten(floor.aliases.get(node)?.[0] ?? floor.name(node), LABEL_LETTERS);
    const [x, width] = [lens.x(floor.x[node]), pen.measureText(text).width + 6];
    const offset = ((lens.unit + LABEL_HEIGHT) / 2 + 1) * (leadsDown(floor, node) ? -1 : 1);
    const y = [lens.y(floor.y[node]) + offset, lens.y(floor.y[node]) - offset].find((y) =>
      taken.every((box) => Math.abs(box.x - x) * 2 >= box.width + width || Math.abs(box.y - y) >= LABEL_HEIGHT),
    );
    if (y === undefined) continue;
    taken.push({ x, y, width });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}
