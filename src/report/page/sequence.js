// A robot's or a node's messages around the present time, as a sequence diagram.

import { html, penOf, quiet, svg } from "./dom.js";
import { clamp, seconds, shorten, stretch } from "./format.js";
import { colour } from "./theme.js";

/** @import { Replay } from "./replay.js" */

/**
 * The kinds of agent, by the lowest three bits of an address. The next 29 bits are the robot, node, area or device, and
 * any above them a pilot's area. `code` in src/report/messages.rs makes the addresses.
 */
const AGENT_KINDS = ["robot", "arbiter for", "node", "station", "dispatcher", "arbiter", "clock"];
const [PILOT_AGENT, ARBITER_AGENT, DEVICE_AGENT] = [1, 5, 7];
const [MESSAGES_SHOWN, MESSAGES_AHEAD, MOST_AGENTS] = [11, 4, 5];
/** Pixels. */
const [GUTTER, LINE, ROW, DIAGRAM_WIDTH, HEADING_GAP] = [58, 13, 26, 328, 8];
/** The fields that say most about a message. A tooltip has them all. */
const TELLING_FIELD = /^(?:rule|manner|by|with|task|charger|robot|stop|message): (.*)$/m;

/** The kinds of message whose arrow is labelled with the node in their field `at`. */
const PLACE_KINDS = ["hand-over", "position"];

/** @param {Replay} replay @param {number} address @param {number} own the agent that the diagram is about */
function agentName(replay, address, own) {
  const [kind, index] = [address & 7, address >>> 3];
  const area = replay.floor.areas?.titles[kind === ARBITER_AGENT ? index : Math.floor(address / 2 ** 32)];
  if (area && kind === PILOT_AGENT && own !== index * 8) return [`${area} for`, replay.names[index]];
  if (area && (kind === PILOT_AGENT || kind === ARBITER_AGENT)) return ["controller", area];
  const device = kind === DEVICE_AGENT && replay.floor.plant.data.devices[index];
  if (device) return [device.kind, device.name];
  return [AGENT_KINDS[kind], kind < 2 ? replay.names[index] : kind < 4 ? replay.floor.name(index) : ""];
}

/** The command that writes this page again with the messages around a time, and with the same replay. @param {Replay} replay @param {number} time */
function commandFor({ map: { span }, figures }, time) {
  const end = figures.summary.sim_time;
  const kept =
    span[0] === span[1] ? "" : `${span[0] > 0 ? ` --from ${span[0]}` : ""}${span[1] < end ? ` --to ${span[1]}` : ""}`;
  return `giveway report .${kept} --messages-at ${span[0] === span[1] ? Math.min(time, end) : clamp(time, ...span)}`;
}

/** @param {import("./panel.js").Guide} guide @param {Choice["kind"]} kind @param {number} index @returns {Child[]} */
export function messagesOf(guide, kind, index) {
  const { replay } = guide;
  const [{ messages }, title] = [replay.map, html("h3", {}, "Messages")];
  const holds = (/** @type {number} */ at) =>
    messages && at >= messages.span[0] - 0.001 && at <= messages.span[1] + 0.001;
  // What matters about a stuck robot is how it got stuck, however long ago that was.
  const since = kind === "robot" ? replay.stuck().find(({ number }) => number === index)?.since : undefined;
  const time = holds(replay.time) ? replay.time : (since ?? replay.time);
  if (!messages || !holds(time)) {
    const held = messages
      ? ["This page holds those of ", guide.time(messages.span[0]), " to ", guide.time(messages.span[1]), "."]
      : ["This page holds none."];
    const advice = ` To get those around ${seconds(time)}, in the run's folder:`;
    return [title, html("p", { class: "quiet" }, held, advice), html("code", {}, commandFor(replay, time))];
  }
  const note =
    time !== replay.time && html("p", { class: "quiet" }, "Around ", guide.time(time), ", when it got stuck.");
  // A robot and its pilot have neighbouring addresses, as have a node and its station.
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
  return [title, note, diagram(replay, own, rows.slice(start, end), past - start)];
}

/** @type {Pen | undefined} It only measures text. */
let ruler;

/** The longest end of a text that fits a width in a heading. @param {string[]} letters @param {number} width */
function endThatFits(letters, width, before = "") {
  ruler ??= Object.assign(penOf(html("canvas")), { font: `600 11px ${colour("font")}` });
  let start = Math.max(letters.length - Math.ceil(width / 2), 0);
  while (
    start < letters.length - 1 &&
    ruler.measureText((start ? before : "") + letters.slice(start).join("")).width > width
  )
    start++;
  return (start ? before : "") + letters.slice(start).join("");
}

/** A name on one line or two. If it is cut, its end stays, as that is where names on one floor tend to differ. @param {string} name @param {number} width */
function headingLines(name, width) {
  const fitting = endThatFits([...name], width);
  if (fitting === name) return [name];
  const last = /[\s_~-](.{3,})/.exec(fitting)?.[1] ?? fitting;
  return [endThatFits([...name.slice(0, -last.length).trimEnd()], width, "…"), last];
}

/** @param {number} own @param {MessageRow[]} rows */
function agentsOf(own, rows) {
  return [...new Set([own, ...rows.flatMap((row) => [row[2], row[3]])])];
}

/** @param {Replay} replay @param {number} own @param {MessageRow[]} rows @param {number} past how many are sent by now */
function diagram(replay, own, rows, past) {
  const agents = agentsOf(own, rows);
  const lane = (DIAGRAM_WIDTH - GUTTER) / agents.length;
  const headings = agents.map((agent) => {
    const [kind, name] = agentName(replay, agent, own);
    return { kind, name, lines: headingLines(name, lane - HEADING_GAP) };
  });
  const head = 10 + LINE * (1 + Math.max(...headings.map(({ lines }) => lines.length)));
  const [width, height] = [GUTTER + lane * agents.length, head + ROW * rows.length + 8];
  const xOf = (/** @type {number} */ agent) => GUTTER + lane * (agents.indexOf(agent) + 0.5);
  const lifelines = headings.map(({ kind, name, lines }, place) => {
    const x = xOf(agents[place]);
    return svg(
      "g",
      {},
      svg("title", {}, `${kind} ${name}`),
      svg(
        "text",
        { x, y: name ? 11 : 11 + LINE, class: "kind" },
        shorten(kind, Math.floor((lane - HEADING_GAP / 2) / 5.5)),
      ),
      lines.map((line, row) => svg("text", { x, y: 12 + LINE * (row + 1), class: "name" }, line)),
      svg("path", { d: `M${x} ${head - 4}V${height}`, class: "lifeline" }),
    );
  });
  const arrows = rows.map(([sent, due, from, to, kind, fields], row) => {
    const [x0, x1, y] = [xOf(from), xOf(to), head + ROW * (row + 1) - 6];
    const [back, name] = [x1 > x0 ? -6 : 6, replay.map.messages?.kinds[kind] ?? ""];
    const tip =
      due === null ? `M${x1 + back - 4} ${y - 4}l8 8m0-8l-8 8` : `M${x1 + back} ${y - 3.5}L${x1} ${y}l${back} 3.5`;
    const telling = PLACE_KINDS.includes(name) ? /^at: (.*)$/m : TELLING_FIELD;
    const detail = due === null ? "lost" : (telling.exec(fields)?.[1] ?? "");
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
  const now = svg("path", { d: `M0 ${head + ROW * past + 1}H${width}`, class: "now" }, svg("title", {}, "Now"));
  return svg(
    "svg",
    { class: "sequence", viewBox: `0 0 ${width} ${height}`, width, role: "img", "aria-label": "Sequence diagram" },
    lifelines,
    now,
    arrows,
  );
}
