// The panel beside the floor: the selection, or why the run is stuck, or where to look.

import { mainCause, rootsIn } from "./causes.js";
import { button, fill, html, link, quiet, table } from "./dom.js";
import { explanation } from "./explanation.js";
import { seconds } from "./format.js";
import { HEATS, heatOf, heatText } from "./heat.js";
import { KEYS } from "./input.js";
import { inspectNode } from "./inspect-node.js";
import { inspectRobot } from "./inspect-robot.js";

/** @import { Player } from "./player.js" */

/** Milliseconds between two refreshes during play, so that the text can be read. */
const PANEL_DELAY = 300;
const LISTED = 5;

/** One side's replay, and links into it. @param {Player} player @param {number} side */
function guideTo(player, side) {
  const { replay } = player.stages[side];
  /** @param {Choice["kind"]} kind @param {string} name */
  const choose = (kind, name) => link(name, () => player.reveal({ side, kind, name }));
  const { levels } = replay.floor.plant;
  const node = (/** @type {number} */ index) => choose("node", replay.floor.name(index));
  return {
    player,
    replay,
    /** Says which of two runs is meant. */
    caption: player.labels[side] ? quiet(`In ${player.labels[side]}`) : null,
    robot: (/** @type {number} */ robot) => choose("robot", replay.names[robot]),
    node,
    /** A node, with its level if there are several. */
    place: (/** @type {number} */ index) => [
      node(index),
      levels.length > 0 && ` (${levels[replay.floor.plant.levelOf(index)]})`,
    ],
    level: (/** @type {number} */ level) => (levels.length > 0 ? [levels[level]] : null),
    time: (/** @type {number} */ time) =>
      time < replay.map.span[0] || time > replay.map.span[1] + 0.001
        ? seconds(time)
        : link(seconds(time), () => player.set({ time, playing: false, view: "robots" })),
  };
}

/** @typedef {ReturnType<typeof guideTo>} Guide */

/** The indices of the few greatest values above 0. @param {number[]} values */
function greatest(values) {
  const indices = [...values.keys()].filter((index) => values[index] > 0);
  return indices.sort((a, b) => values[b] - values[a]).slice(0, LISTED);
}

/** @param {Guide} guide */
function longestWaits(guide) {
  const { replay } = guide;
  const waits = replay.poses.map((pose, robot) =>
    pose.state === "waiting" ? replay.time - replay.standingSince(robot) : 0,
  );
  const rows = greatest(waits).map((robot) => [
    guide.robot(robot),
    guide.place(replay.poses[robot].node),
    seconds(waits[robot]),
  ]);
  const list = rows.length > 0 ? table(["Robot", "At node", "For"], rows) : quiet("Nobody has been waiting.");
  return [html("h3", {}, "Waiting longest now"), html("div", { class: "waits" }, list)];
}

/** @param {Guide} guide @param {HeatName} view */
function hotSpots(guide, view) {
  const { plant, aliases } = guide.replay.floor;
  const level = plant.levelNamed(guide.player.level);
  const { values } = heatOf(guide.replay, view, guide.player.stretch);
  const heat = values.map((value, node) => (plant.levelOf(node) === level ? value : 0));
  const roots = view === "causes" ? rootsIn(guide.replay, guide.player.stretch) : null;
  const rows = greatest(heat).map((node) => [
    [guide.node(node), aliases.has(node) && ` (${aliases.get(node)?.[0]})`],
    heatText(view, heat[node]),
    ...(roots ? [mainCause(roots, node)] : []),
  ]);
  const { list: title, column } = HEATS[view];
  return rows.length > 0
    ? [
        html("h3", {}, title, plant.levels.length > 0 && ` on level ${plant.levels[level]}`),
        table(["Node", column, ...(roots ? ["Cause"] : [])], rows),
      ]
    : [];
}

/** @param {Player} player @returns {Child[]} */
function panelContent(player) {
  const { choice, view, stages } = player;
  const guide = guideTo(player, choice?.side ?? 0);
  if (choice) {
    const index = stages[choice.side].find(choice, choice.kind);
    const close = button("×", () => player.set({ choice: null }), {
      class: "icon close",
      "aria-label": "Clear the selection",
    });
    const [title, ...rest] = choice.kind === "robot" ? inspectRobot(guide, index) : inspectNode(guide, index);
    return [close, title, guide.caption, ...rest];
  }
  const stuck = stages.flatMap((_, side) => explanation(guideTo(player, side), side));
  if (stages.length > 1 || (stuck.length > 0 && view === "robots")) return stuck;
  const keys = KEYS.filter(([key]) => key !== "L" || player.levels.length > 0).flatMap(([key, action]) => [
    html(
      "dt",
      {},
      key.split(" ").map((cap) => html("kbd", {}, cap)),
    ),
    html("dd", {}, action),
  ]);
  return [
    html("h2", {}, "Inspect"),
    quiet("Click a robot or a node. Drag to pan, and scroll to zoom."),
    ...(view === "robots" ? longestWaits(guide) : hotSpots(guide, view)),
    html("div", { class: "keys" }, html("h3", {}, "Keys"), html("dl", {}, keys)),
  ];
}

/** Fills the panel anew. If the focus was in it, it goes to the same button, or else to the panel as a whole. @param {HTMLElement} content @param {Child[]} children */
function refill(content, children) {
  const focused = content.contains(document.activeElement) ? document.activeElement : null;
  const twins = () =>
    [...content.querySelectorAll("button")].filter((other) => other.textContent === focused?.textContent);
  const place = focused ? twins().findIndex((twin) => twin === focused) : -1;
  fill(content, children);
  if (focused) (twins()[place] ?? content).focus({ preventScroll: true });
}

/** @param {Player} player */
export function panel(player) {
  const content = html("div", { tabindex: -1 });
  let [shownFor, shownAt, isPressed] = ["", 0, false];
  // A link that is replaced between the press and the release gets no click.
  content.addEventListener("pointerdown", () => (isPressed = true));
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => (isPressed = false), { signal: player.life.signal });
  }
  player.listeners.push(() => {
    const { time, view, stretch, level, choice, following } = player;
    const wanted = JSON.stringify([time, view, stretch, level, choice, following]);
    if (wanted === shownFor || isPressed || (player.playing && performance.now() < shownAt + PANEL_DELAY)) return;
    [shownFor, shownAt] = [wanted, performance.now()];
    refill(content, panelContent(player));
  });
  return html("aside", { class: "panel", "aria-label": "Details" }, content);
}
