// How fast and how far a robot that accelerates drives. Its speed changes evenly from each point on the tape to the next.

/** @import { Track } from "./tape.js" */

/** Metres a second, at a time from this point up to the next. @param {Track} speeds @param {number} point @param {number} time */
function speedAfter({ at, values: [millimetres] }, point, time) {
  const share = (time - at[point]) / (at[point + 1] - at[point]);
  return (millimetres[point] + (millimetres[point + 1] - millimetres[point]) * share) / 1000;
}

/** @param {Track} speeds @param {number} robot @param {number} time */
export function speedAt(speeds, robot, time) {
  const point = speeds.last(robot, time);
  return point < 0 || point + 1 === speeds.end(robot) ? 0 : speedAfter(speeds, point, time);
}

/** @param {Track} speeds @param {number} robot @param {number} from @param {number} to */
export function metresDriven(speeds, robot, from, to) {
  let metres = 0;
  let point = Math.max(speeds.last(robot, from), speeds.first[robot]);
  for (; point + 1 < speeds.end(robot) && speeds.at[point] < to; point++) {
    const start = Math.max(speeds.at[point], from);
    const end = Math.min(speeds.at[point + 1], to);
    if (end > start) metres += speedAfter(speeds, point, (start + end) / 2) * (end - start);
  }
  return metres;
}
