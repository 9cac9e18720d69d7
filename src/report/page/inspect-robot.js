// What one robot is doing: its task, its way ahead, what it waits for, and its messages.

import { button, facts, html, prose } from "./dom.js";
import { capital, count, faultText, figure, percent, seconds } from "./format.js";
import { controllerOf, handOversOf, partAt } from "./inspect-parts.js";
import { stateSwatch } from "./legend.js";
import { STOP_KINDS } from "./replay.js";
import { messagesOf } from "./sequence.js";

/** @import { Guide } from "./panel.js" */

/** What the codes 0 and 1 on the track of tasks mean. A higher code is a new task's number + 2. */
const TASK_ENDS = ["done", "lost"];

const STOP_WORDS = {
  goal: "At its goal",
  lift: "Lifting a shelf",
  pick: "Picking",
  drop: "Setting a shelf down",
  load: "Loading",
  unload: "Unloading",
  charge: "Charging",
};

/** @param {Guide} guide @param {number} robot @returns {Child[]} */
function doing(guide, robot) {
  const { replay } = guide;
  const { node, arrive, turning, state } = replay.poses[robot];
  const drive = replay.drive(robot);
  if (drive && replay.floor.plant.rides.has(drive.lane)) {
    return [
      `Riding ${replay.floor.plant.deviceAt(node)?.title} to `,
      ...guide.place(node),
      ", until ",
      guide.time(arrive),
    ];
  }
  if (drive) return ["Driving to ", guide.node(node), ` at ${drive.speed.toFixed(2)}\u00a0m/s`];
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
  const [codes, ends] = [tasks.values[0], TASK_ENDS.length];
  if (last < 0 || codes[last] === 0) return ["None"];
  if (codes[last] < ends) return ["None, since it lost its task at ", guide.time(tasks.at[last])];
  const end = last + 1 < tasks.end(robot) && TASK_ENDS[codes[last + 1]];
  const ending = end ? [`, ${end} at `, guide.time(tasks.at[last + 1])] : [];
  return [`Number ${codes[last] - ends}, taken at `, guide.time(tasks.at[last]), ...ending];
}

/** @param {Guide} guide @param {number} robot @returns {Child[] | null} */
function aimOf(guide, robot) {
  const { kind, node } = guide.replay.aim(robot);
  const { kinds, plant } = guide.replay.floor;
  const device = plant.deviceAt(node);
  const plain = device?.kind === "lift" ? `${capital(device.title)} at ` : "Node ";
  const place = { S: "Storage ", s: "Storage ", P: "Station ", C: "Charger " }[kinds[node]] ?? plain;
  return {
    idle: null,
    reach: [place, guide.node(node)],
    admission: [place, guide.node(node), ", which has not admitted it yet"],
    lift: [place, guide.node(node), ", which has not called it yet"],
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

/** A node need not tell a robot that it is queued. Then only its next move shows what it waited for. @param {Guide} guide @param {number} robot @returns {Child[] | null} */
function unrefusedWait(guide, robot) {
  const { replay } = guide;
  const [next] = replay.poses[robot].state === "waiting" ? replay.wayAhead(robot).nodes : [];
  const holder = next === undefined ? -1 : replay.inTheWay(robot, next);
  return holder < 0
    ? null
    : ["Node ", guide.node(next), ", where it goes next. In its way is robot ", guide.robot(holder), "."];
}

/** @param {Guide} guide @param {number} robot @returns {Child[] | null} */
function waitOf(guide, robot) {
  const { replay } = guide;
  const [opening, refusal, aim] = [replay.opening(robot), replay.refusal(robot), replay.aim(robot)];
  /** @param {number} node */
  const device = (node) => capital(replay.floor.plant.deviceAt(node)?.title ?? "");
  /** @param {number} node */
  const faults = (node) => replay.faultsAt(node).map((fault) => ` ${faultText(fault)}`);
  if (opening)
    return [`${device(opening.node)} to be open at `, guide.node(opening.node), ", until ", guide.time(opening.until)];
  if (aim.kind === "lift" && replay.poses[robot].state === "waiting") {
    return [`${device(aim.node)} to call it.`, ...faults(aim.node)];
  }
  if (!refusal) return unrefusedWait(guide, robot);
  const within = replay.floor.plant.fixturesAt(refusal.node).map(({ title }) => `, in ${title}`);
  const holder = refusal.holder < 0 ? [] : [" In its way is robot ", guide.robot(refusal.holder), "."];
  return ["Node ", guide.node(refusal.node), ...within, `: ${refusal.rule[1]}.`, ...faults(refusal.node), ...holder];
}

/** @param {Guide} guide @param {number} robot @returns {Child[]} */
export function inspectRobot(guide, robot) {
  const { replay, player } = guide;
  const { state, type, level, node } = replay.poses[robot];
  const { batteries } = replay.tracks;
  const measured = batteries.last(robot, replay.time);
  const charge = measured < 0 ? replay.map.robots[robot][3] : batteries.values[0][measured] / 1000;
  const faults = replay.faults(robot).map((fault) => `${faultText(fault)} `);
  const { name, length } = replay.map.types[type];
  const stuck = replay.stuck().find(({ number }) => number === robot);
  const follow = button("Follow", () => player.toggleFollowing(), { "aria-pressed": String(player.following) });
  return [
    html("h2", {}, `Robot ${replay.names[robot]}`),
    html("p", { class: "state" }, stateSwatch(state), state, follow),
    facts([
      ["Type", name ? [`${name}, ${figure(length)}\u00a0m long`] : null],
      ["Level", guide.level(level)],
      ["Now", doing(guide, robot)],
      ["Task", taskOf(guide, robot)],
      ["Bound for", aimOf(guide, robot)],
      ["Way ahead", wayOf(guide, robot)],
      ["Waits for", waitOf(guide, robot)],
      ["Controller", controllerOf(guide, robot)],
      ["Access point", partAt(replay.floor.coverage, node)],
      ["Battery", charge === null ? null : [`${percent(charge)} after its last stop`]],
      ["Fault", faults.length > 0 ? faults : null],
      ["Stuck", stuck ? prose(stuck.reason) : null],
    ]),
    ...handOversOf(guide, robot),
    ...messagesOf(guide, "robot", robot),
  ];
}
