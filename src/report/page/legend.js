// The key under a stage: the robots' states with their numbers, or a heat map's scale.

import { fill, html, penOf } from "./dom.js";
import { drawStationSign } from "./draw-floor.js";
import { GLYPHS, STATES, drawRobot, stamp } from "./draw-robots.js";
import { figure } from "./format.js";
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
    drawRobot(pen, middle, middle, middle, { state, loaded: state === "loaded", angle: 0 }),
  );
}

/** Whether a robot of this run could ever be in this state. @param {Replay} replay @param {RobotState} state */
function canBe({ floor, figures, map }, state) {
  const hasBatteries = figures.threshold !== null;
  if (state === "broken") return hasBatteries || map.faults.some((fault) => fault.kind === "robot-stops");
  return state === "charging" ? hasBatteries : state !== "loaded" || floor.kinds.includes("S");
}

/** The things that this floor has. @param {Replay} replay */
function floorKey({ floor }) {
  /** @type {[boolean, string, Parameters<typeof swatch>[0]][]} */
  const things = [
    [floor.kinds.includes("S"), "shelf", (pen, at) => stamp(pen, GLYPHS.square, at, at, at - 1, 0, colour("shelf"))],
    [floor.kinds.includes("P"), "station", (pen, at) => drawStationSign(pen, at, at, SWATCH - 2, "picking")],
    [floor.kinds.includes("C"), "charger", (pen, at) => drawStationSign(pen, at, at, SWATCH - 2, "charging")],
    [floor.oneWay.includes(1), "one-way", (pen, at) => stamp(pen, GLYPHS.arrow, at, at, at, 0, colour("marking"))],
  ];
  return things.filter(([isThere]) => isThere).map(([, name, draw]) => html("li", {}, swatch(draw), name));
}

/** @param {Heat} heat @param {ViewName} view */
function heatKey(heat, view) {
  const most = heat.most / (view === "waiting" ? 1000 : 1);
  if (most === 0) return html("p", {}, view === "waiting" ? "No robot waited." : "No robot moved.");
  const ramp = html("div", { class: "ramp" });
  ramp.style.background = `linear-gradient(to right, ${heatColours(9).join()})`;
  const ticks = [0, most / 4, most].map((value) => html("span", {}, figure(value)));
  const title = view === "waiting" ? "Seconds waited on each node" : "Arrivals at each node";
  return html(
    "div",
    { class: "heat" },
    `${title}, whole run`,
    html("div", {}, ramp, html("div", { class: "ticks" }, ticks)),
  );
}

/** @param {import("./player.js").Player} player @param {import("./stage.js").Stage} stage */
export function legend(player, stage) {
  const { replay } = stage;
  const element = html("div", { class: "legend" });
  const numbers = STATES.map(() => html("b"));
  for (const number of numbers) number.style.minWidth = `${figure(replay.names.length).length}ch`;
  let drawnFor = "";
  player.listeners.push(() => {
    if (drawnFor !== player.view + colour("floor")) {
      drawnFor = player.view + colour("floor");
      const states = STATES.map((state, index) => html("li", {}, stateSwatch(state), state, numbers[index]));
      const possible = states.filter((_, index) => canBe(replay, STATES[index]));
      const heat = player.heatOn(stage);
      fill(element, [heat ? heatKey(heat, player.view) : html("ul", {}, possible, floorKey(replay))]);
    }
    const robots = STATES.map(() => 0);
    for (const pose of replay.poses) robots[STATES.indexOf(pose.state)]++;
    numbers.forEach((number, index) => (number.textContent = figure(robots[index])));
  });
  return element;
}
