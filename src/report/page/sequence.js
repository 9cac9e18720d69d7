// A robot's or a node's messages around the present time, as a sequence diagram.

import { html, quiet, svg } from "./dom.js";
import { seconds, shorten, stretch } from "./format.js";

/** @import { Replay } from "./replay.js" */

/** By the last three bits of an address. The rest is the robot, the node or the device. */
const AGENT_KINDS = ["robot", "arbiter for", "node", "station", "dispatcher", "arbiter", "clock"];
const DEVICE_AGENT = 7;
const [MESSAGES_SHOWN, MESSAGES_AHEAD, MOST_AGENTS] = [11, 4, 5];
/** Pixels. */
const [GUTTER, HEAD, ROW, DIAGRAM_WIDTH] = [58, 36, 26, 328];
/** The fields that say most about a message. A tooltip has them all. */
const TELLING_FIELD = /^(?:rule|manner|by|with|task|charger|robot|stop): (.*)$/m;

/** @param {Replay} replay @param {number} address */
function agentName(replay, address) {
  const [kind, index] = [address & 7, address >>> 3];
  const device = kind === DEVICE_AGENT && replay.floor.plant.data.devices[index];
  if (device) return [device.kind, device.name];
  return [AGENT_KINDS[kind], kind < 2 ? replay.names[index] : kind < 4 ? replay.floor.name(index) : ""];
}

/** @param {import("./panel.js").Guide} guide @param {Choice["kind"]} kind @param {number} index @returns {Child[]} */
export function messagesOf({ replay }, kind, index) {
  const [{ messages }, { time }, title] = [replay.map, replay, html("h3", {}, "Messages")];
  if (!messages || time < messages.span[0] - 0.001 || time > messages.span[1] + 0.001) {
    const held = messages ? `This page holds those of ${stretch(messages.span)}.` : "This page holds none.";
    const command = `giveway report . --messages --from ${Math.max(Math.floor(time) - 3, 0)}`;
    return [title, quiet(`${held} To get these, in the run's folder:`), html("code", {}, command)];
  }
  // A robot and its part of the arbiter have neighbouring addresses, as have a node and its station.
  const own = index * 8 + (kind === "robot" ? 0 : 2);
  const device = kind === "node" ? replay.floor.plant.data.devices.findIndex(({ nodes }) => nodes.includes(index)) : -1;
  const isOwn = (/** @type {number} */ agent) => agent >>> 1 === own >>> 1 || agent === device * 8 + DEVICE_AGENT;
  const rows = messages.rows.filter((row) => isOwn(row[2]) || isOwn(row[3]));
  if (rows.length === 0) return [title, quiet(`None in ${stretch(messages.span)}.`)];
  const past = rows.findLastIndex(([sent]) => sent <= time + 0.0005) + 1;
  let end = Math.min(Math.max(past + MESSAGES_AHEAD, MESSAGES_SHOWN), rows.length);
  let start = Math.max(end - MESSAGES_SHOWN, 0);
  // The messages furthest from now go, until their agents fit side by side.
  while (agentsOf(own, rows.slice(start, end)).length > MOST_AGENTS) {
    if ((end - past) * 2 > past - start) end--;
    else start++;
  }
  return [title, diagram(replay, own, rows.slice(start, end), past - start)];
}

/** Names on one floor tend to differ at their ends. @param {string} name @param {number} length */
function lastOf(name, length) {
  const letters = [...name];
  return letters.length > length ? `…${letters.slice(1 - length).join("")}` : name;
}

/** @param {number} own @param {MessageRow[]} rows */
function agentsOf(own, rows) {
  return [...new Set([own, ...rows.flatMap((row) => [row[2], row[3]])])];
}

/** @param {Replay} replay @param {number} own @param {MessageRow[]} rows @param {number} past how many are sent by now */
function diagram(replay, own, rows, past) {
  const agents = agentsOf(own, rows);
  const lane = (DIAGRAM_WIDTH - GUTTER) / agents.length;
  const [width, height] = [GUTTER + lane * agents.length, HEAD + ROW * rows.length + 8];
  const xOf = (/** @type {number} */ agent) => GUTTER + lane * (agents.indexOf(agent) + 0.5);
  const lifelines = agents.map((agent) => {
    const [[kind, name], x, letters] = [agentName(replay, agent), xOf(agent), Math.floor(lane / 7.5)];
    return svg(
      "g",
      {},
      svg("title", {}, `${kind} ${name}`),
      svg("text", { x, y: name ? 11 : 25, class: "kind" }, shorten(kind, letters + 4)),
      svg("text", { x, y: 25, class: "name" }, lastOf(name, letters)),
      svg("path", { d: `M${x} ${HEAD - 4}V${height}`, class: "lifeline" }),
    );
  });
  const arrows = rows.map(([sent, due, from, to, kind, fields], row) => {
    const [x0, x1, y] = [xOf(from), xOf(to), HEAD + ROW * (row + 1) - 6];
    const [back, name] = [x1 > x0 ? -6 : 6, replay.map.messages?.kinds[kind] ?? ""];
    const tip =
      due === null ? `M${x1 + back - 4} ${y - 4}l8 8m0-8l-8 8` : `M${x1 + back} ${y - 3.5}L${x1} ${y}l${back} 3.5`;
    const detail = due === null ? "lost" : (TELLING_FIELD.exec(fields)?.[1] ?? "");
    const fate = due === null ? "lost" : `due at ${seconds(due)}`;
    return svg(
      "g",
      { class: `message ${row < past ? "" : "ahead"} ${due === null || name === "deny" ? "bad" : ""}` },
      svg("title", {}, `${name}, sent at ${seconds(sent)}, ${fate}\n${fields}`),
      sent !== rows[row - 1]?.[0] && svg("text", { x: 0, y: y + 3, class: "when" }, seconds(sent)),
      svg("path", { d: `M${x0} ${y}H${due === null ? x1 + back : x1}${tip}` }),
      svg("text", { x: Math.min(x0, x1) + 8, y: y - 5 }, name, svg("tspan", { dx: 4 }, shorten(detail, 18))),
    );
  });
  const now = svg("path", { d: `M0 ${HEAD + ROW * past + 1}H${width}`, class: "now" }, svg("title", {}, "Now"));
  return svg(
    "svg",
    { class: "sequence", viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": "Sequence diagram" },
    lifelines,
    now,
    arrows,
  );
}
