// The heat maps: what each one counts, and its values by node for the whole run or for a stretch of the replay.

import { rootsIn } from "./causes.js";
import { figure, seconds } from "./format.js";

/** @import { Replay } from "./replay.js" */

/** Each has a button, a key to its colours, and a list of its hottest nodes. Values of time are milliseconds. */
export const HEATS = {
  traffic: {
    button: "Traffic",
    key: "Arrivals at each node",
    list: "Busiest nodes",
    column: "Arrivals",
    isTime: false,
  },
  waiting: {
    button: "Waiting",
    key: "Seconds waited on each node",
    list: "Where robots waited most",
    column: "Waited",
    isTime: true,
  },
  causes: {
    button: "Causes",
    key: "Seconds that robots waited because of each node",
    list: "Where the lines had their heads",
    column: "Caused",
    isTime: true,
  },
};

/** @param {HeatName} view @param {number} value */
export function heatText(view, value) {
  return HEATS[view].isTime ? seconds(value / 1000) : figure(value);
}

/**
 * The arrivals at each node. A move counts from when it begins, as it does in the summary.
 * @param {Replay} replay @param {Span} stretch
 */
function trafficIn(replay, [from, to]) {
  const values = Array(replay.floor.size).fill(0);
  const isToTheEnd = to >= replay.map.span[1];
  replay.tracks.moves.at.forEach((at, move) => {
    if (at >= from && (at < to || isToTheEnd)) values[replay.floor.heads[replay.laneOf(move)]]++;
  });
  return values;
}

/** The spans in which a robot has work and is at no stop, in order. @param {Replay} replay @param {number} robot */
function spansWithWork(replay, robot) {
  const { aims, stops } = replay.tracks;
  /** @type {Span[]} */
  const spans = [];
  let [aim, stop, hasWork, isAtStop] = [aims.first[robot], stops.first[robot], false, false];
  while (aim < aims.end(robot) || stop < stops.end(robot)) {
    const isAim = stop === stops.end(robot) || (aim < aims.end(robot) && aims.at[aim] <= stops.at[stop]);
    const [at, was] = [isAim ? aims.at[aim] : stops.at[stop], hasWork && !isAtStop];
    if (isAim) hasWork = replay.isWork(aim++);
    else isAtStop = stops.values[0][stop++] > 0;
    if (was === (hasWork && !isAtStop)) continue;
    if (was) spans[spans.length - 1][1] = at;
    else spans.push([at, Infinity]);
  }
  return spans;
}

/**
 * The milliseconds waited on each node. Each robot's moves are walked backwards, because the last part of a stand is
 * spent turning, which is not waiting.
 * @param {Replay} replay @param {Span} stretch
 */
function waitingIn(replay, [from, to]) {
  const values = Array(replay.floor.size).fill(0);
  const { moves } = replay.tracks;
  replay.map.robots.forEach(([, home], robot) => {
    const spans = spansWithWork(replay, robot);
    for (let next = moves.after(robot, to); next >= moves.first[robot]; next--) {
      const [hasMoved, movesOn] = [next > moves.first[robot], next < moves.end(robot)];
      const arrive = hasMoved ? replay.arrivalOf(next - 1) : 0;
      const depart = movesOn ? moves.at[next] : replay.map.span[1];
      if (depart <= from) break;
      const node = hasMoved ? replay.floor.heads[replay.laneOf(next - 1)] : home;
      let turning = movesOn ? moves.values[2][next] / 1000 : 0;
      while (spans.length > 0 && spans[spans.length - 1][0] >= depart) spans.pop();
      for (let span = spans.length - 1; span >= 0 && spans[span][1] > arrive; span--) {
        const [start, end] = [Math.max(spans[span][0], arrive), Math.min(spans[span][1], depart)];
        const turned = Math.max(Math.min(turning, end - start), 0);
        turning -= turned;
        const waited = Math.round((Math.min(end - turned, to) - Math.max(start, from)) * 1000);
        // Times are rounded to milliseconds, so a robot that never stood can seem to have stood for one.
        if (waited > 1) values[node] += waited;
      }
    }
  });
  return values;
}

/** @param {Replay} replay @param {Span | null} stretch */
function causedIn(replay, stretch) {
  const values = Array(replay.floor.size).fill(0);
  for (const { node, waited } of rootsIn(replay, stretch)) if (node >= 0) values[node] += waited;
  return values;
}

/** @param {Replay} replay @param {HeatName} view @param {Span | null} stretch @returns {number[]} */
function valuesIn(replay, view, stretch) {
  if (view === "causes") return causedIn(replay, stretch);
  if (!stretch) return replay.map.heat[view];
  const [from, to] = replay.map.span;
  const counter = view === "traffic" ? trafficIn : waitingIn;
  return counter(replay, [Math.max(stretch[0], from), Math.min(stretch[1], to)]);
}

/** @type {WeakMap<Replay, {asked: string, heat: Heat}>} The map that was last worked out, as each frame asks again. */
const lastHeats = new WeakMap();

/** @param {Replay} replay @param {HeatName} view @param {Span | null} stretch null for the whole run @returns {Heat} */
export function heatOf(replay, view, stretch) {
  const [asked, last] = [`${view} ${stretch}`, lastHeats.get(replay)];
  if (last?.asked === asked) return last.heat;
  const values = valuesIn(replay, view, stretch);
  const heat = { values, most: values.reduce((a, b) => Math.max(a, b), 0) };
  lastHeats.set(replay, { asked, heat });
  return heat;
}
