// What one robot is doing: its task, its way ahead, what it waits for, and its messages.

import { button, html, prose } from "./dom.js";
import { count, percent, seconds } from "./format.js";
import { stateSwatch } from "./legend.js";
import { STOP_KINDS } from "./replay.js";
import { messagesOf } from "./sequence.js";

/** @import { Guide } from "./panel.js" */

const STOP_WORDS = {
  goal: "At its goal",
  lift: "Lifting a shelf",
  pick: "Picking",
  drop: "Setting a shelf down",
  charge: "Charging",
};

/** Names and values. A row without a value is left out. @param {[string, Child[] | null][]} rows */
export function facts(rows) {
  const items = rows.flatMap(([name, value]) => (value ? [html("dt", {}, name), html("dd", {}, value)] : []));
  return html("dl", { class: "facts" }, items);
}

/** @param {Guide} guide @param {number} robot @returns {Child[]} */
function doing(guide, robot) {
  const { replay } = guide;
  const { node, arrive, turning, state } = replay.poses[robot];
  if (replay.time < arrive) return ["Driving to ", guide.node(node)];
  const { stops } = replay.tracks;
  const last = stops.last(robot, replay.time);
  const stop = last < 0 ? null : STOP_KINDS[stops.values[0][last]];
  if (stop)
    return [
      `${STOP_WORDS[stop]} at `,
      guide.node(node),
      ", until ",
      guide.time(stops.at[last] + stops.values[1][last] / 1000),
    ];
  if (turning && state !== "broken") return ["Turning at ", guide.node(node)];
  return ["Standing at ", guide.node(node), ` for ${seconds(replay.time - replay.standingSince(robot))}`];
}

/** @param {Guide} guide @param {number} robot @returns {Child[]} */
function taskOf(guide, robot) {
  const { tasks } = guide.replay.tracks;
  const last = tasks.last(robot, guide.replay.time);
  if (last < 0 || tasks.values[0][last] === 0) return ["None"];
  const isDone = last + 1 < tasks.end(robot) && tasks.values[0][last + 1] === 0;
  const done = isDone ? [", done at ", guide.time(tasks.at[last + 1])] : [];
  return [`Number ${tasks.values[0][last] - 1}, taken at `, guide.time(tasks.at[last]), ...done];
}

/** @param {Guide} guide @param {number} robot @returns {Child[] | null} */
function aimOf(guide, robot) {
  const { kind, node } = guide.replay.aim(robot);
  const place =
    { S: "Storage ", s: "Storage ", P: "Station ", C: "Charger " }[guide.replay.floor.kinds[node]] ?? "Node ";
  return {
    idle: null,
    reach: [place, guide.node(node)],
    admission: [place, guide.node(node), ", which has not admitted it yet"],
    charger: ["A charger, once one is free"],
    "out-of-range": [place, guide.node(node), ", which is out of its battery's range"],
    flat: ["Nowhere: its battery is flat"],
  }[kind];
}

/** @param {Guide} guide @param {number} robot @returns {Child[] | null} */
function wayOf(guide, robot) {
  const { nodes, until } = guide.replay.wayAhead(robot);
  if (nodes.length === 0) return null;
  const end = Number.isFinite(until) ? [", there at ", guide.time(until)] : [", by the end of the replay"];
  return [`${count(nodes.length, "move")} to `, guide.node(nodes[nodes.length - 1]), ...end];
}

/** @param {Guide} guide @param {number} robot @returns {Child[] | null} */
function waitOf(guide, robot) {
  const refusal = guide.replay.refusal(robot);
  if (!refusal) return null;
  const holder = refusal.holder < 0 ? [] : [" In its way is robot ", guide.robot(refusal.holder), "."];
  return ["Node ", guide.node(refusal.node), `: ${refusal.rule[1]}.`, ...holder];
}

/** @param {Guide} guide @param {number} robot @returns {Child[]} */
export function inspectRobot(guide, robot) {
  const { replay, player } = guide;
  const { state } = replay.poses[robot];
  const { batteries } = replay.tracks;
  const measured = batteries.last(robot, replay.time);
  const charge = measured < 0 ? replay.map.robots[robot][3] : batteries.values[0][measured] / 1000;
  const faults = replay
    .faults(robot)
    .map(({ text, until }) => `${text}, ${until === null ? "for good" : `until ${seconds(until)}`}. `);
  const stuck = replay.stuck().find(({ number }) => number === robot);
  const follow = button("Follow", () => player.toggleFollowing(), { "aria-pressed": String(player.following) });
  return [
    html("h2", {}, `Robot ${replay.names[robot]}`),
    html("p", { class: "state" }, stateSwatch(state), state, follow),
    facts([
      ["Now", doing(guide, robot)],
      ["Task", taskOf(guide, robot)],
      ["Bound for", aimOf(guide, robot)],
      ["Way ahead", wayOf(guide, robot)],
      ["Waits for", waitOf(guide, robot)],
      ["Battery", charge === null ? null : [`${percent(charge)} after its last stop`]],
      ["Fault", faults.length > 0 ? faults : null],
      ["Stuck", stuck ? prose(stuck.reason) : null],
    ]),
    ...messagesOf(guide, "robot", robot),
  ];
}
