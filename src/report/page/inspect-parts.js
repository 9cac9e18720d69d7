// Which controller has a robot, and its hand-overs from one area to the next.

import { html, quiet, table } from "./dom.js";
import { capital, faultText, figure } from "./format.js";
import { around } from "./replay.js";

/** @import { Guide } from "./panel.js" */

/** @param {Guide} guide @param {number} robot @returns {Child[] | null} */
export function controllerOf(guide, robot) {
  const { floor, map, time, tracks } = guide.replay;
  if (!floor.areas) return null;
  const [{ titles, partOf }, last] = [floor.areas, tracks.handOvers.last(robot, time)];
  const [from, to, hasArrived] = tracks.handOvers.values.map((column) => column[last]);
  const area = last < 0 ? partOf[map.robots[robot][1]] : to;
  const faults = guide.replay.faults(null).filter((fault) => fault.area === area);
  return [
    last < 0 || hasArrived ? capital(titles[area]) : `Being handed over from ${titles[from]} to ${titles[to]}`,
    ...(last < 0 ? [] : [", since ", guide.time(tracks.handOvers.at[last])]),
    faults.length > 0 && `. ${faults.map(faultText).join(" ")}`,
  ];
}

/** The name of the part that a node is in. @param {import("./parts.js").Parts | undefined} parts @param {number} node */
export function partAt(parts, node) {
  return parts ? [parts.names[parts.partOf[node]]] : null;
}

/**
 * A table of a robot's hand-overs that arrive within the replay.
 * @param {Guide} guide @param {number} robot @returns {Child[]}
 */
export function handOversOf(guide, robot) {
  const { floor, map, time, tracks } = guide.replay;
  const names = floor.areas?.names ?? [];
  if (names.length < 2) return [];
  const { first, at, values } = tracks.handOvers;
  const all = [];
  for (let event = first[robot]; event < tracks.handOvers.end(robot); event++) {
    if (values[2][event] && at[event] >= map.span[0])
      all.push({ at: at[event], from: names[values[0][event]], to: names[values[1][event]] });
  }
  const rows = around(all, time).map(({ at, from, to }) => [guide.time(at), from, to]);
  return [
    html("h3", {}, `Hand-overs (${figure(all.length)})`),
    all.length > 0 ? table(["At", "From area", "To area"], rows) : quiet("None, in this replay."),
  ];
}
