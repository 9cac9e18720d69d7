// Draws what points things out: the selection, a robot's way ahead, who waits for whom, faults and names.

import { GLYPHS, stamp } from "./draw-robots.js";
import { shorten } from "./format.js";
import { colour } from "./theme.js";

/** @import { Lens } from "./camera.js" */
/** @import { Replay } from "./replay.js" */

/** A fleet up to this size has all its names shown. */
const NAMED_FLEET = 8;
const LONGEST_CHAIN = 50;
/** When a name is placed, covering another name or a named robot costs as much as covering this many other robots. */
const NAME_COST = 1000;

/** @param {Pen} pen @param {string} paint @param {number} width */
function strokeWith(pen, paint, width) {
  Object.assign(pen, { strokeStyle: paint, lineWidth: width, lineCap: "round", lineJoin: "round" });
  pen.stroke();
}

/** @param {Pen} pen @param {Lens} lens @param {Place & {size?: number}} place @param {string} paint */
export function drawRing(pen, lens, { x, y, level, size = 1 }, paint) {
  if (level !== lens.level) return;
  pen.beginPath();
  pen.arc(lens.x(x), lens.y(y), Math.max(lens.radius * size * 1.2 + 2, 7), 0, 2 * Math.PI);
  strokeWith(pen, colour("card"), 4.5);
  strokeWith(pen, paint, 2.5);
}

/** @param {Pen} pen @param {Lens} lens @param {Replay} replay @param {number} robot */
export function drawWayAhead(pen, lens, replay, robot) {
  const [pose, aim] = [replay.poses[robot], replay.aim(robot)];
  pen.beginPath();
  const places = [pose.node, ...replay.wayAhead(robot).nodes].map((node) => replay.floor.place(node));
  let isJoined = false;
  for (const { x, y, level } of [pose, ...places]) {
    if (level === lens.level) pen[isJoined ? "lineTo" : "moveTo"](lens.x(x), lens.y(y));
    isJoined = level === lens.level;
  }
  strokeWith(pen, colour("way"), Math.min(Math.max(lens.unit * 0.16, 2), 5));
  if (["reach", "admission", "lift"].includes(aim.kind))
    drawRing(pen, lens, replay.floor.place(aim.node), colour("way"));
}

/**
 * It bows to its left, so that two robots that wait for each other show two arrows.
 * @param {Pen} pen @param {Lens} lens @param {Place} from @param {Place} to
 */
function drawWaitArrow(pen, lens, from, to) {
  const [x0, y0, x1, y1] = [lens.x(from.x), lens.y(from.y), lens.x(to.x), lens.y(to.y)];
  if (from.level !== lens.level || (!lens.shows(x0, y0) && !lens.shows(x1, y1))) return;
  const [length, angle] = [Math.hypot(x1 - x0, y1 - y0), Math.atan2(y1 - y0, x1 - x0)];
  /** @type {(along: number, left: number) => [number, number]} */
  const point = (along, left) => [
    x0 + along * Math.cos(angle) + left * Math.sin(angle),
    y0 + along * Math.sin(angle) - left * Math.cos(angle),
  ];
  const [inset, lift, bow] = [lens.radius * 0.35, lens.radius * 0.75, lens.radius * 0.75 + Math.min(length * 0.35, 30)];
  const [middle, tip] = [point(length / 2, bow), point(length - inset, lift)];
  const width = Math.min(Math.max(lens.unit / 14, 1.5), 3);
  pen.beginPath();
  pen.moveTo(...point(inset, lift));
  pen.quadraticCurveTo(...middle, ...tip);
  strokeWith(pen, colour("card"), width + 2);
  strokeWith(pen, colour("alarm"), width);
  stamp(pen, GLYPHS.arrow, ...tip, width * 4.5, Math.atan2(tip[1] - middle[1], tip[0] - middle[0]), colour("alarm"));
}

/** From a robot to what it waits for, from there to what that one waits for, and so on. @param {Pen} pen @param {Lens} lens @param {Replay} replay @param {number} robot */
export function drawWaitChain(pen, lens, replay, robot) {
  const seen = new Set();
  while (robot >= 0 && !seen.has(robot) && seen.size < LONGEST_CHAIN) {
    const refusal = replay.refusal(robot);
    if (!refusal) return;
    seen.add(robot);
    drawWaitArrow(pen, lens, replay.poses[robot], replay.floor.place(refusal.node));
    robot = refusal.holder;
  }
}

/** @param {Pen} pen @param {Lens} lens @param {Replay} replay */
export function drawStuck(pen, lens, replay) {
  const heart = new Set(replay.knot?.heart);
  for (const stuck of replay.stuck()) {
    // The knot that is being told of stands out from the lines behind it and from other knots.
    pen.globalAlpha = heart.has(stuck.number) ? 1 : 0.45;
    const pose = replay.poses[stuck.number];
    const isThere = replay.floor.numbers[pose.node] === stuck.at && pose.arrive <= replay.time;
    if (isThere && stuck.waits_for !== null) {
      drawWaitArrow(pen, lens, pose, replay.floor.place(replay.floor.numbered(stuck.waits_for)));
    } else if (!stuck.queued) {
      drawRing(pen, lens, pose, colour("alarm"));
    }
  }
  pen.globalAlpha = 1;
}

/** @param {Pen} pen @param {Lens} lens @param {Replay} replay */
export function drawClosedNodes(pen, lens, replay) {
  for (const node of replay.faults(null).flatMap((fault) => fault.nodes)) {
    const { x, y, level } = replay.floor.place(node);
    if (level !== lens.level) continue;
    stamp(pen, GLYPHS.broken, lens.x(x), lens.y(y), Math.max(lens.unit * 0.7, 8), 0, colour("alarm"));
  }
}

/**
 * Names the chosen robot, and those of a knot or a small fleet. A name goes where it covers least.
 * @param {Pen} pen @param {Lens} lens @param {Replay} replay @param {number} chosen
 */
export function drawNames(pen, lens, replay, chosen) {
  const knot = replay.knot && replay.knot.since <= replay.time + 0.001 ? replay.knot.heart : [];
  const others = replay.names.length <= NAMED_FLEET ? replay.names.keys() : knot.slice(0, NAMED_FLEET);
  const robots = [...new Set([chosen, ...others])].filter((robot) => replay.poses[robot]?.level === lens.level);
  if (robots.length === 0) return;
  Object.assign(pen, { font: `600 12px ${colour("font")}`, textAlign: "center", textBaseline: "middle" });
  // Names avoid the whole fleet only at a knot, where robots stand still. Names of moving robots would flicker from
  // side to side.
  const obstacles =
    knot.length > 0
      ? replay.poses.filter((pose) => pose.level === lens.level)
      : robots.map((robot) => replay.poses[robot]);
  const named = new Set(robots.map((robot) => replay.poses[robot]));
  const taken = obstacles.map((pose) => {
    const side = 2 * lens.radius * pose.size;
    return { x: lens.x(pose.x), y: lens.y(pose.y), width: side, height: side, cost: named.has(pose) ? NAME_COST : 1 };
  });
  for (const robot of robots) {
    const text = shorten(replay.names[robot], 24);
    const [width, height, gap] = [
      pen.measureText(text).width + 10,
      18,
      Math.max(lens.radius * replay.poses[robot].size * 1.35, 7) + 4,
    ];
    const [left, top] = [lens.x(replay.poses[robot].x), lens.y(replay.poses[robot].y)];
    if (!lens.shows(left, top)) continue;
    const places = [
      [0, -1],
      [0, 1],
      [1, 0],
      [-1, 0],
    ].map(([right, down]) => {
      const [x, y] = [left + right * (gap + width / 2), top + down * (gap + height / 2)];
      const covered = taken.filter(
        (box) => Math.abs(box.x - x) * 2 < box.width + width && Math.abs(box.y - y) * 2 < box.height + height,
      );
      return { x, y, cost: covered.reduce((sum, box) => sum + box.cost, y < height / 2 ? NAME_COST : 0) };
    });
    const { x, y } = places.reduce((best, place) => (place.cost < best.cost ? place : best));
    taken.push({ x, y, width, height, cost: NAME_COST });
    pen.beginPath();
    pen.roundRect(x - width / 2, y - height / 2, width, height, 5);
    pen.fillStyle = colour("ink");
    pen.fill();
    pen.fillStyle = colour("card");
    pen.fillText(text, x, y + 0.5);
  }
}
