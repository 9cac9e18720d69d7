// The lift, door or block that a node is in: its rule, who is in it, who waits for it, and a lift's rides.

import { facts, html, quiet, table } from "./dom.js";
import { capital, figure, seconds } from "./format.js";
import { around } from "./replay.js";

/** @import { Guide } from "./panel.js" */
/** @import { Replay } from "./replay.js" */

const ROBOTS_LISTED = 12;

/** @param {Fixture} fixture */
function ruleOf(fixture) {
  if (fixture.kind === "block") return fixture.isOneWay ? "One direction at a time" : "One robot at a time";
  if (fixture.kind === "door") {
    return `Opens in ${seconds(fixture.openTime)}, and stays open for ${seconds(fixture.staysOpen)}`;
  }
  const door = fixture.doorTime > 0 ? `, and ${seconds(fixture.doorTime)} to open or close` : "";
  return `One robot, ${seconds(fixture.travelTime)} from stop to stop${door}`;
}

/** @param {Child[][]} items @returns {Child[]} */
function joined(items) {
  const more = items.length > ROBOTS_LISTED && ` and ${figure(items.length - ROBOTS_LISTED)} more`;
  return [...items.slice(0, ROBOTS_LISTED).flatMap((item, index) => [index > 0 && ", ", ...item]), more];
}

/** Whether a robot outside a fixture waits for it. @param {Replay} replay @param {number} robot @param {Fixture} fixture */
function waitsFor(replay, robot, { nodes }) {
  if (nodes.includes(replay.poses[robot].node)) return false;
  const aim = replay.aim(robot);
  const wanted = aim.kind === "lift" ? aim : (replay.opening(robot) ?? replay.refusal(robot));
  return wanted !== null && nodes.includes(wanted.node);
}

/** @param {Guide} guide @param {Fixture} lift @returns {Child[]} */
function ridesOf(guide, lift) {
  const { replay } = guide;
  const [{ floor }, { moves }] = [replay, replay.tracks];
  const rides = [];
  for (let robot = 0; robot < replay.names.length; robot++) {
    for (let move = moves.first[robot]; move < moves.end(robot); move++) {
      const lane = replay.laneOf(move);
      if (floor.plant.rides.has(lane) && lift.nodes.includes(floor.heads[lane])) {
        rides.push({ robot, at: moves.at[move], to: floor.heads[lane] });
      }
    }
  }
  rides.sort((a, b) => a.at - b.at);
  const rows = around(rides, replay.time).map(({ robot, at, to }) => [
    guide.robot(robot),
    guide.time(at),
    guide.node(to),
  ]);
  const list = rides.length > 0 ? table(["Robot", "At", "To"], rows) : quiet("None, in this replay.");
  return [html("h3", {}, `Rides (${figure(rides.length)})`), list];
}

/** @param {Guide} guide @param {Fixture} fixture @returns {Child[]} */
export function inspectFixture(guide, fixture) {
  const { replay } = guide;
  const [{ floor }, robots] = [replay, [...replay.names.keys()]];
  /** @param {number[]} some */
  const listed = (some) => (some.length > 0 ? joined(some.map((robot) => [guide.robot(robot)])) : ["Nobody"]);
  const nodes = fixture.nodes.filter((node) => floor.kinds[node] !== "w").map((node) => guide.place(node));
  return [
    html("h3", {}, capital(fixture.title)),
    facts([
      ["Rule", [ruleOf(fixture)]],
      [fixture.kind === "lift" ? "Stops" : "Nodes", joined(nodes)],
      ["In it", listed(robots.filter((robot) => fixture.nodes.includes(replay.poses[robot].node)))],
      ["Waiting", listed(robots.filter((robot) => waitsFor(replay, robot, fixture)))],
    ]),
    ...(fixture.kind === "lift" ? ridesOf(guide, fixture) : []),
  ];
}

/** The node's ways out that are for some types only. @param {Guide} guide @param {number} node @returns {Child[] | null} */
export function limitedLanes(guide, node) {
  const { floor } = guide.replay;
  const sentences = [];
  for (let lane = floor.firstOut[node]; lane < floor.firstOut[node + 1]; lane++) {
    const types = floor.plant.limitOf(lane);
    if (types) sentences.push("To ", guide.node(floor.heads[lane]), ` for ${types.join(", ")} only. `);
  }
  return sentences.length > 0 ? sentences : null;
}
