// Draws robots. Each state has a sign as well as a colour, and a robot with a shelf is square.
// A robot's size is that of its type, and so is its rim.

import { colour } from "./theme.js";

/** @type {RobotState[]} */
export const STATES = ["empty", "loaded", "picking", "waiting", "charging", "broken", "idle"];

/** Shapes within a circle of radius 1, pointing right. */
export const GLYPHS = {
  disc: new Path2D("M1 0A1 1 0 1 0-1 0A1 1 0 1 0 1 0"),
  square: new Path2D("M-.7-1H.7Q1-1 1-.7V.7Q1 1 .7 1H-.7Q-1 1-1 .7V-.7Q-1-1-.7-1"),
  nose: new Path2D("M.94 0 .7-.2V.2Z"),
  arrow: new Path2D("M.62 0-.38-.52-.12 0-.38.52Z"),
  picking: new Path2D("M-.14-.52h.28v.38h.38v.28H.14v.38h-.28V.14h-.38v-.28h.38Z"),
  waiting: new Path2D("M-.38-.42h.27v.84h-.27ZM.11-.42h.27v.84H.11Z"),
  charging: new Path2D("M.2-.66-.42.12h.34L-.2.66.42-.12H.08Z"),
  broken: new Path2D("M0-.2.32-.52l.2.2L.2 0l.32.32-.2.2L0 .2l-.32.32-.2-.2L-.2 0l-.32-.32.2-.2Z"),
  idle: new Path2D("M.2 0A.2.2 0 1 0-.2 0A.2.2 0 1 0 .2 0"),
};

/** Radii in pixels, below which a robot is a mere square, has no sign, and has no nose. */
const [SHAPE_RADIUS, SIGN_RADIUS, NOSE_RADIUS] = [3, 4.5, 10];

/** The length of each body's outline, at a radius of 1. */
const PERIMETERS = { disc: 2 * Math.PI, square: 7.55 };

/** @param {Pen} pen @param {number} x @param {number} y @param {number} size @param {number} angle */
function placePen(pen, x, y, size, angle) {
  const ratio = devicePixelRatio;
  const [cos, sin] = [Math.cos(angle) * size * ratio, Math.sin(angle) * size * ratio];
  pen.setTransform(cos, sin, -sin, cos, x * ratio, y * ratio);
}

/** @param {Pen} pen @param {Path2D} glyph @param {number} x @param {number} y @param {number} size @param {number} angle @param {string} paint */
export function stamp(pen, glyph, x, y, size, angle, paint) {
  placePen(pen, x, y, size, angle);
  pen.fillStyle = paint;
  pen.fill(glyph);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
}

/** The first type has no rim, the second a whole one, the third one in two parts, and so on. @param {Pen} pen @param {"disc" | "square"} body @param {number} x @param {number} y @param {number} radius @param {number} angle @param {number} type */
function drawRim(pen, body, x, y, radius, angle, type) {
  const [width, part] = [Math.min(Math.max(radius / 5, 1.5), 4), PERIMETERS[body] / type];
  pen.save();
  placePen(pen, x, y, radius, angle);
  Object.assign(pen, { strokeStyle: colour("rim"), lineWidth: width / radius, lineCap: "butt" });
  if (type > 1) pen.setLineDash([part * 0.6, part * 0.4]);
  pen.stroke(GLYPHS[body]);
  pen.restore();
}

/** @param {Pen} pen @param {number} x @param {number} y @param {number} radius @param {{state: RobotState, loaded: boolean, angle: number, type: number}} pose */
export function drawRobot(pen, x, y, radius, { state, loaded, angle, type }) {
  const body = loaded ? "square" : "disc";
  stamp(pen, GLYPHS[body], x, y, radius, angle, colour(state));
  if (type > 0) drawRim(pen, body, x, y, radius, angle, type);
  if (radius < SIGN_RADIUS) return;
  const ink = colour(`on-${state}`);
  if (state === "empty" || state === "loaded") return stamp(pen, GLYPHS.arrow, x, y, radius, angle, ink);
  stamp(pen, GLYPHS[state], x, y, radius, 0, ink);
  if (radius >= NOSE_RADIUS) stamp(pen, GLYPHS.nose, x, y, radius, angle, ink);
}

/** @param {Pen} pen @param {import("./camera.js").Lens} lens @param {import("./replay.js").Pose[]} poses */
export function drawRobots(pen, lens, poses) {
  // One state at a time, as a change of colour costs more than a small square.
  for (const state of STATES) {
    pen.fillStyle = colour(state);
    for (const pose of poses) {
      if (pose.state !== state || pose.level !== lens.level) continue;
      const x = lens.x(pose.x);
      const y = lens.y(pose.y);
      if (!lens.shows(x, y)) continue;
      const radius = Math.max(lens.radius * pose.size, 1);
      if (radius < SHAPE_RADIUS) pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      else drawRobot(pen, x, y, radius, pose);
    }
  }
}
