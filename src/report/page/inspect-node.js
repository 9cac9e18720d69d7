// What happened at one node: who held it, and who was refused.

import { mainCause, rootsIn } from "./causes.js";
import { facts, html, quiet, table } from "./dom.js";
import { count, faultText, figure, seconds } from "./format.js";
import { partAt } from "./inspect-parts.js";
import { inspectFixture, limitedLanes } from "./inspect-plant.js";
import { RULES, around } from "./replay.js";
import { messagesOf } from "./sequence.js";

/** @import { Replay } from "./replay.js" */

/** A robot counts as the holder from setting off towards the node until it leaves. @param {Replay} replay @param {number} node */
function holdsOf(replay, node) {
  const { moves } = replay.tracks;
  const holds = [];
  for (let robot = 0; robot < replay.names.length; robot++) {
    const [first, end] = [moves.first[robot], moves.end(robot)];
    // In a replay that begins later, each robot's first move is the last one before it.
    if (replay.map.robots[robot][1] === node && (first === end || moves.at[first] >= replay.map.span[0])) {
      const startsHere = first === end || replay.floor.tails[replay.laneOf(first)] === node;
      if (startsHere) holds.push({ robot, at: 0, until: first < end ? moves.at[first] : null });
    }
    for (let move = first; move < end; move++) {
      if (replay.floor.heads[replay.laneOf(move)] !== node) continue;
      holds.push({ robot, at: moves.at[move], until: move + 1 < end ? moves.at[move + 1] : null });
    }
  }
  return holds.sort((a, b) => a.at - b.at);
}

/** @param {Replay} replay @param {number} node */
function refusalsOf(replay, node) {
  const { waits } = replay.tracks;
  const refusals = [];
  for (let robot = 0; robot < replay.names.length; robot++) {
    for (let wait = waits.first[robot]; wait < waits.end(robot); wait++) {
      if (waits.values[0][wait] === node)
        refusals.push({ robot, at: waits.at[wait], rule: RULES[waits.values[1][wait]] });
    }
  }
  return refusals.sort((a, b) => a.at - b.at);
}

/** The lanes from a node whose weight is not 1. @param {import("./panel.js").Guide} guide @param {number} node */
function weightedLanes(guide, node) {
  const { floor } = guide.replay;
  const sentences = [];
  for (let lane = floor.firstOut[node]; lane < floor.firstOut[node + 1]; lane++) {
    const weight = floor.weights[lane] ?? 1;
    if (weight !== 1) sentences.push(`${figure(weight)} to `, guide.node(floor.heads[lane]), ". ");
  }
  return sentences.length > 0 ? sentences : null;
}

/** @param {import("./panel.js").Guide} guide @param {number} node @returns {Child[]} */
export function inspectNode(guide, node) {
  const { replay } = guide;
  const { floor, map, time } = replay;
  const storage = replay.hasShelf(node) ? "Storage, with a shelf" : "Storage, empty";
  const kind = { S: storage, s: storage, P: "Picking station", C: "Charger", w: "Waypoint" }[floor.kinds[node]];
  const device = floor.plant.deviceAt(node);
  const deviceKind = device && (device.kind === "lift" ? "Lift stop" : "Door");
  const holder = replay.holder(node);
  const faults = replay.faultsAt(node);
  const [holds, refusals] = [holdsOf(replay, node), refusalsOf(replay, node)];
  const roots = rootsIn(replay, null).filter((root) => root.node === node);
  const caused = roots.reduce((sum, root) => sum + root.waited / 1000, 0);
  const holdRows = around(holds, time).map(({ robot, at, until }) => [
    guide.robot(robot),
    guide.time(at),
    until === null ? "the end" : guide.time(until),
  ]);
  const refusalRows = around(refusals, time).map(({ robot, at, rule }) => [
    guide.robot(robot),
    guide.time(at),
    html("span", { title: rule[1] }, rule[0]),
  ]);
  return [
    html("h2", {}, `Node ${floor.name(node)}`),
    facts([
      ["Also called", floor.aliases.has(node) ? [floor.aliases.get(node)?.join(", ")] : null],
      ["Kind", [kind ?? deviceKind ?? "Floor", floor.plant.parking.has(node) && ", a parking place"]],
      ["Level", guide.level(floor.plant.levelOf(node))],
      ["Area", partAt(floor.areas, node)],
      ["Access point", partAt(floor.coverage, node)],
      ["Lanes", limitedLanes(guide, node)],
      ["Lane weights", weightedLanes(guide, node)],
      ["Now", holder < 0 ? ["No robot is on it"] : ["Held by robot ", guide.robot(holder)]],
      ["Fault", faults.length > 0 ? faults.map((fault) => `${faultText(fault)} `) : null],
      [
        "Whole run",
        [`${count(map.heat.traffic[node], "arrival")}, ${seconds(map.heat.waiting[node] / 1000)} waited here`],
      ],
      ["Caused", caused > 0 ? [`${seconds(caused)} of waiting, most of it for ${mainCause(roots, node)}`] : null],
    ]),
    ...floor.plant.fixturesAt(node).flatMap((fixture) => inspectFixture(guide, fixture)),
    html("h3", {}, `Who held it (${figure(holds.length)})`),
    holds.length > 0 ? table(["Robot", "From", "Until"], holdRows) : quiet("Nobody, in this replay."),
    html("h3", {}, `Who was refused (${figure(refusals.length)})`),
    refusals.length > 0 ? table(["Robot", "At", "Rule"], refusalRows) : quiet("Nobody, in this replay."),
    ...messagesOf(guide, "node", node),
  ];
}
