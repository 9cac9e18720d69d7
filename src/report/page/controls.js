// Puts a player on the page: its toolbar, its stages, its slider and its panel.

import { bindAddress } from "./address.js";
import { button, fill, html, svg } from "./dom.js";
import { clamp, seconds, stretch, timeOfDay } from "./format.js";
import { HEATS } from "./heat.js";
import { ZOOM_STEP, bindPointer } from "./input.js";
import { borderKey, legend } from "./legend.js";
import { panel } from "./panel.js";
import { SPEEDS } from "./player.js";
import { searchForm } from "./search.js";
import { stretchChoice } from "./stretch.js";
import { onThemeChange } from "./theme.js";
import { outageMarks } from "./timeline.js";

/** @import { Player } from "./player.js" */

const ICONS = {
  play: "M4 2l10 6-10 6z",
  pause: "M3 2h4v12H3zM9 2h4v12H9z",
  back: "M3 3h2v10H3zM13 3v10L6 8z",
  forward: "M11 3h2v10h-2zM3 3v10l7-5z",
  plus: "M7 2h2v5h5v2H9v5H7V9H2V7h5z",
  minus: "M2 7h12v2H2z",
  fit: "M2 2h5v2H4v3H2zM9 2h5v5h-2V4H9zM2 9h2v3h3v2H2zM12 9h2v5H9v-2h3z",
};

/** @param {keyof typeof ICONS} icon @param {string} label @param {() => void} action */
function iconButton(icon, label, action) {
  const picture = svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: ICONS[icon] }));
  return button(picture, action, { class: `icon ${icon}`, title: label, "aria-label": label });
}

/** @param {Player} player */
function viewSwitch(player) {
  const labels = /** @type {[ViewName, string][]} */ ([
    ["robots", "Replay"],
    ...player.heats.map((view) => [view, HEATS[view].button]),
  ]);
  const buttons = labels.map(([view, label]) => {
    const element = button(label, () => player.set({ view, playing: false }));
    player.listeners.push(() => element.setAttribute("aria-pressed", String(player.view === view)));
    return element;
  });
  return html("div", { class: "switch", role: "group", "aria-label": "View" }, buttons);
}

/** @param {Player} player */
function levelChoice(player) {
  if (player.levels.length === 0) return null;
  const options = player.levels.map((level) => html("option", {}, level));
  const select = html("select", { class: "level", "aria-label": "Level", title: "Level" }, options);
  select.addEventListener("change", () => player.showLevel(player.levels[select.selectedIndex]));
  let shown = player.level;
  player.listeners.push(() => {
    if (shown !== player.level) select.selectedIndex = player.levels.indexOf((shown = player.level) ?? "");
  });
  return select;
}

/** @param {Player} player */
function transport(player) {
  const [from, to] = player.span;
  const play = iconButton("play", "Play", () => player.toggle());
  const slider = html("input", { type: "range", min: from, max: to, step: "any", "aria-label": "Time" });
  slider.addEventListener("input", () => player.set({ time: slider.valueAsNumber, view: "robots" }));
  const options = SPEEDS.map((speed) => html("option", { value: speed }, `${speed}×`));
  const speed = html("select", { "aria-label": "Speed", title: "Speed" }, options);
  speed.addEventListener("change", () => player.set({ speed: Number(speed.value) }));
  const digits = { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  const format = new Intl.NumberFormat("en", digits);
  const clock = html("output", { "aria-live": "off" });
  clock.style.width = `${format.format(to).length + 2}ch`;
  const daytime = player.startsAt !== null && html("b", { class: "daytime" });
  let shownSpeed = NaN;
  player.listeners.push(() => {
    element.hidden = from === to || player.view !== "robots";
    if (daytime) daytime.textContent = timeOfDay((player.startsAt ?? 0) + player.time);
    const label = player.playing ? "Pause" : "Play";
    Object.assign(play, { title: label, ariaLabel: label });
    play.querySelector("path")?.setAttribute("d", ICONS[player.playing ? "pause" : "play"]);
    slider.value = String(player.time);
    clock.value = `${format.format(player.time)} s`;
    if (shownSpeed !== player.speed) speed.value = String((shownSpeed = player.speed));
  });
  const back = iconButton("back", "Step back", () => player.step(-1));
  const forward = iconButton("forward", "Step forward", () => player.step(1));
  const marks = outageMarks(player);
  const timeline = marks ? html("div", { class: "timeline" }, slider, marks) : slider;
  const element = html("div", { class: "transport" }, play, back, forward, timeline, daytime, clock, speed);
  return element;
}

/** Says so if the replay is not the whole run. @param {Player} player */
function windowNote({ span, stages }) {
  const end = Math.max(...stages.map(({ replay }) => replay.figures.summary.sim_time));
  if (span[0] === 0 && span[1] === end) return null;
  const isStill = span[0] === span[1];
  const what = isStill ? `This page shows the fleet at ${seconds(span[0])} only` : `The replay covers ${stretch(span)}`;
  return html(
    "p",
    { class: "quiet window" },
    `${what}, of ${seconds(end)}. Plots cover the whole run, and so can heat maps. For another stretch, in the run's folder: `,
    html("code", {}, "giveway report . --from SECONDS"),
  );
}

/** Fills `element`, which must be on the page. @param {Element} element @param {Player} player @param {Child[]} captions */
export function mountPlayer(element, player, captions = []) {
  const zoom = html(
    "div",
    { class: "zoom" },
    iconButton("minus", "Zoom out", () => player.moveCameras((camera) => camera.zoomBy(1 / ZOOM_STEP))),
    iconButton("plus", "Zoom in", () => player.moveCameras((camera) => camera.zoomBy(ZOOM_STEP))),
    iconButton("fit", "Show the whole floor", () => player.fit()),
  );
  const resizes = new ResizeObserver(() => player.set());
  const stages = player.stages.map((stage, side) => {
    const [left, top, right, bottom] = player.stages[0].replay.floor.bounds;
    stage.element.style.aspectRatio = String(clamp((right - left) / (bottom - top), 1, 2));
    bindPointer(player, side);
    resizes.observe(stage.element);
    const [key, borders] = [legend(player, stage), borderKey(player, stage)];
    const keys = borders ? html("div", { class: "legends" }, key, borders) : key;
    return html("div", { class: "side" }, captions[side], stage.element, keys);
  });
  const toolbar = html("div", { class: "toolbar" }, viewSwitch(player), levelChoice(player), searchForm(player), zoom);
  const screen = html("div", { class: "screen" }, toolbar, html("div", { class: "sides" }, stages));
  fill(screen, [...screen.children, transport(player), stretchChoice(player), windowNote(player)]);
  fill(element, [screen, panel(player)]);
  onThemeChange(() => player.set(), player.life.signal);
  if (player.stages.length === 1) player.showKnot(0, player.stages[0].replay.knot);
  bindAddress(player);
}
