// The key under a stage: the robots' states with their numbers, or a heat map's scale.

import { button, fill, html, penOf } from "./dom.js";
import { drawStationSign } from "./draw-floor.js";
import { PARTS_NAMES, styleBorder } from "./draw-parts.js";
import { dashLimited, drawSign } from "./draw-plant.js";
import { GLYPHS, STATES, drawRobot, stamp } from "./draw-robots.js";
import { figure, shorten, stretch, timeOfDay } from "./format.js";
import { HEATS } from "./heat.js";
import { colour, heatColours } from "./theme.js";

/** @import { Replay } from "./replay.js" */

const SWATCH = 16;

/** @param {(pen: Pen, middle: number) => void} draw */
function swatch(draw) {
  const pixels = Math.ceil(SWATCH * devicePixelRatio);
  const canvas = html("canvas", { class: "swatch", width: pixels, height: pixels });
  const pen = penOf(canvas);
  pen.scale(devicePixelRatio, devicePixelRatio);
  draw(pen, SWATCH / 2);
  return canvas;
}

/** @param {RobotState} state */
export function stateSwatch(state) {
  return swatch((pen, middle) =>
    drawRobot(pen, middle, middle, middle, { state, loaded: state === "loaded", angle: 0, type: 0 }),
  );
}

/** Whether a robot of this run could ever be in this state. @param {Replay} replay @param {RobotState} state */
function canBe({ floor, figures, map }, state) {
  const hasBatteries = figures.thresholds.length > 0;
  if (state === "broken") return hasBatteries || map.faults.some((fault) => fault.kind === "robot-stops");
  if (state === "loaded") return floor.kinds.includes("S") || figures.summary.flows !== undefined;
  return state !== "charging" || hasBatteries;
}

/** The types that the fleet has, unless none has a name. @param {Replay} replay */
function typeKey({ map, poses }) {
  if (map.types.every(({ name }) => !name)) return [];
  return map.types.flatMap(({ name, length }, type) => {
    const size = poses.find((pose) => pose.type === type)?.size;
    if (size === undefined) return [];
    const radius = (SWATCH / 2 - 1) * Math.max(size, 0.4);
    const picture = swatch((pen, at) =>
      drawRobot(pen, at, at, radius, { state: "empty", loaded: false, angle: 0, type }),
    );
    return html("li", { class: "type" }, picture, `${shorten(name || "no type", 32)}, ${figure(length)}\u00a0m`);
  });
}

/** @param {Pen} pen @param {number} middle */
function drawDashes(pen, middle) {
  dashLimited(pen, 1.75);
  pen.stroke(new Path2D(`M0 ${middle}H${SWATCH}`));
}

/** The things that this floor has. @param {Replay} replay */
function floorKey({ floor, map }) {
  const { plant } = floor;
  const hasOutages = map.faults.some((fault) => fault.area !== undefined);
  /** @type {[boolean, string, Parameters<typeof swatch>[0]][]} */
  const things = [
    [floor.kinds.includes("S"), "shelf", (pen, at) => stamp(pen, GLYPHS.square, at, at, at - 1, 0, colour("shelf"))],
    [floor.kinds.includes("P"), "station", (pen, at) => drawStationSign(pen, at, at, SWATCH - 2, "picking")],
    [floor.kinds.includes("C"), "charger", (pen, at) => drawStationSign(pen, at, at, SWATCH - 2, "charging")],
    [floor.opposites.includes(-1), "one-way", (pen, at) => stamp(pen, GLYPHS.arrow, at, at, at, 0, colour("marking"))],
    [plant.has("lift"), "lift", (pen, at) => drawSign(pen, "lift", at, at, SWATCH - 2)],
    [plant.has("door"), "door", (pen, at) => drawSign(pen, "door", at, at, SWATCH - 2)],
    [plant.has("block"), "block", (pen, at) => stamp(pen, GLYPHS.disc, at, at, at - 1, 0, colour("block"))],
    [plant.parking.size > 0, "parking", (pen, at) => drawSign(pen, "parking", at, at, SWATCH - 2)],
    [plant.data.limits.length > 0, "some types only", drawDashes],
    [hasOutages, "area out of service", (pen, at) => stamp(pen, GLYPHS.square, at, at, at - 1, 0, colour("down"))],
  ];
  return things.filter(([isThere]) => isThere).map(([, name, draw]) => html("li", {}, swatch(draw), name));
}

/** The key of a kind of border, which also switches it. @param {import("./player.js").Player} player @param {PartsName} name */
function borderSwitch(player, name) {
  const picture = html("span");
  const label = html("span", {}, picture, name === "areas" ? "areas" : "access points");
  const element = button(label, () => {
    player.set({ hidden: PARTS_NAMES.filter((other) => player.hidden.includes(other) !== (other === name)) });
  });
  element.title = "Show or hide their borders";
  let drawnFor = "";
  player.listeners.push(() => {
    element.setAttribute("aria-pressed", String(!player.hidden.includes(name)));
    if (drawnFor === colour("floor")) return;
    drawnFor = colour("floor");
    const line = swatch((pen, middle) => {
      styleBorder(pen, name);
      pen.stroke(new Path2D(`M0 ${middle}H${SWATCH}`));
    });
    fill(picture, [line]);
  });
  return element;
}

/** @param {import("./player.js").Player} player @param {import("./stage.js").Stage} stage */
export function borderKey(player, { replay: { floor } }) {
  const switches = PARTS_NAMES.filter((name) => floor[name]).map((name) => borderSwitch(player, name));
  return switches.length > 0 && html("div", { class: "borders", role: "group", "aria-label": "Borders" }, switches);
}

/** @param {Heat} heat @param {HeatName} view @param {import("./player.js").Player} player */
function heatKey(heat, view, { stretch: counted, startsAt }) {
  const { key, isTime } = HEATS[view];
  const most = heat.most / (isTime ? 1000 : 1);
  const daytimes = startsAt !== null && counted?.map((time) => timeOfDay(startsAt + time)).join(" to ");
  const when = daytimes || (counted ? stretch(counted) : "whole run");
  if (most === 0) return html("p", {}, `No robot ${isTime ? "waited" : "moved"}${counted ? ` from ${when}` : ""}.`);
  const ramp = html("div", { class: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${heatColours(9).join()})`;
  const ticks = [0, most / 4, most].map((value) => html("span", {}, figure(value)));
  return html(
    "div",
    { class: "heat" },
    `${key}, ${when}`,
    html("div", {}, ramp, html("div", { class: "ticks" }, ticks)),
  );
}

/** @param {import("./player.js").Player} player @param {import("./stage.js").Stage} stage */
export function legend(player, stage) {
  const { replay } = stage;
  const element = html("div", { class: "legend" });
  const numbers = STATES.map(() => html("b"));
  for (const number of numbers) number.style.minWidth = `${figure(replay.names.length).length}ch`;
  const elsewhere = replay.floor.plant.levels.length > 0 && html("li", { class: "elsewhere" });
  let drawnFor = "";
  player.listeners.push(() => {
    const wanted = [player.view, player.stretch, colour("floor")].join();
    if (drawnFor !== wanted) {
      drawnFor = wanted;
      const states = STATES.map((state, index) => html("li", {}, stateSwatch(state), state, numbers[index]));
      const possible = states.filter((_, index) => canBe(replay, STATES[index]));
      const heat = player.heatOn(stage);
      fill(element, [
        heat && player.view !== "robots"
          ? heatKey(heat, player.view, player)
          : html("ul", {}, possible, elsewhere, typeKey(replay), floorKey(replay)),
      ]);
    }
    const robots = STATES.map(() => 0);
    for (const pose of replay.poses) robots[STATES.indexOf(pose.state)]++;
    numbers.forEach((number, index) => (number.textContent = figure(robots[index])));
    if (elsewhere) {
      const away = replay.poses.filter((pose) => pose.level !== stage.level).length;
      elsewhere.textContent = `(${figure(away)} of them on another level)`;
    }
  });
  return element;
}
