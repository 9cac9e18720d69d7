// Draws lifts, doors, blocks and parking places, and marks the lanes that are for some types only.

import { stamp } from "./draw-robots.js";
import { colour } from "./theme.js";

/** @import { Lens } from "./camera.js" */
/** @import { Floor } from "./floor.js" */

/** Shapes within a square from -1 to 1. A door's are its posts and its two leaves, across a way that runs to the right. */
const SIGNS = {
  lift: new Path2D("M0-.7.5-.12H-.5ZM0 .7.5.12H-.5Z"),
  door: new Path2D("M-.3-1.15h.6v.4h-.6ZM-.3.75h.6v.4h-.6ZM-.1-.8h.2v.72h-.2ZM-.1.08h.2v.72h-.2Z"),
  parking: new Path2D("M-.36-.55H.08a.35.35 0 0 1 0 .7H-.14v.4h-.22ZM-.14-.35v.3H.06a.15.15 0 0 0 0-.3Z"),
};

/** @param {Pen} pen @param {keyof typeof SIGNS} kind @param {number} x @param {number} y @param {number} side */
export function drawSign(pen, kind, x, y, side, angle = 0, hollow = false) {
  const paint = colour(kind === "parking" ? "parking" : "device");
  if (kind !== "door") {
    Object.assign(pen, { fillStyle: colour("floor"), strokeStyle: paint, lineWidth: Math.min(side / 8, 2) });
    pen.beginPath();
    pen.rect(x - side / 2, y - side / 2, side, side);
    if (!hollow) pen.fill();
    pen.stroke();
  }
  if (kind === "door" || !hollow) stamp(pen, SIGNS[kind], x, y, side / 2, angle, paint);
}

/** Strokes the lanes in view that `wanted` accepts, each pair of opposites once. @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {(lane: number) => boolean} wanted */
export function strokeLanes(pen, lens, floor, wanted) {
  floor.tails.forEach((tail, lane) => {
    const [head, back] = [floor.heads[lane], floor.opposites[lane]];
    if (!wanted(lane) || !floor.isDrawnOn(lane, lens.level) || (tail > head && back >= 0 && wanted(back))) return;
    pen.beginPath();
    pen.moveTo(lens.x(floor.x[tail]), lens.y(floor.y[tail]));
    pen.lineTo(lens.x(floor.x[head]), lens.y(floor.y[head]));
    pen.stroke();
  });
}

/** A tint on each block's nodes, and on the lanes between them. @param {Pen} pen @param {Lens} lens @param {Floor} floor */
export function drawBlocks(pen, lens, floor) {
  const { plant } = floor;
  if (!plant.has("block")) return;
  const [paint, width] = [colour("block"), Math.max(lens.unit * 0.9, 1)];
  Object.assign(pen, { strokeStyle: paint, fillStyle: paint, lineWidth: width, lineCap: "round" });
  strokeLanes(pen, lens, floor, (lane) => {
    const atHead = plant.fixturesAt(floor.heads[lane]);
    return plant.fixturesAt(floor.tails[lane]).some((fixture) => fixture.kind === "block" && atHead.includes(fixture));
  });
  for (const node of plant.data.blocks.flatMap((block) => block.nodes)) {
    if (plant.levelOf(node) !== lens.level) continue;
    pen.beginPath();
    pen.arc(lens.x(floor.x[node]), lens.y(floor.y[node]), width / 2, 0, 2 * Math.PI);
    pen.fill();
  }
}

/** Sets the pen to the dashes of a lane that is for some types only. @param {Pen} pen @param {number} width */
export function dashLimited(pen, width) {
  Object.assign(pen, { strokeStyle: colour("limited"), lineWidth: width, lineCap: "butt" });
  pen.setLineDash([2 * width, 1.5 * width]);
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor */
export function drawLimitedLanes(pen, lens, floor) {
  if (floor.plant.data.limits.length === 0) return;
  dashLimited(pen, Math.min(Math.max(lens.unit / 12, 1), 3));
  strokeLanes(pen, lens, floor, (lane) => floor.plant.limitOf(lane) !== undefined);
  pen.setLineDash([]);
}

/** @param {Pen} pen @param {Lens} lens @param {Floor} floor @param {number[]} nodes those in view @param {boolean} hollow */
export function drawSigns(pen, lens, floor, nodes, hollow) {
  const { plant } = floor;
  if (plant.data.devices.length + plant.parking.size === 0) return;
  for (const node of nodes) {
    const kind = plant.deviceAt(node)?.kind ?? (plant.parking.has(node) && floor.kinds[node] === "." && "parking");
    if (!kind) continue;
    const angle = kind === "door" ? (floor.angles[floor.firstOut[node]] ?? 0) : 0;
    const side = Math.max(lens.unit * (kind === "parking" ? 0.8 : 1), kind === "parking" ? 3 : 8);
    drawSign(pen, kind, lens.x(floor.x[node]), lens.y(floor.y[node]), side, angle, hollow);
  }
}
