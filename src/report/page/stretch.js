// The two sliders that choose which stretch of time a heat map counts.

import { button, html } from "./dom.js";
import { clamp, seconds, timeOfDay } from "./format.js";

/** @import { Player } from "./player.js" */

/** The sliders go by whole seconds, and by tenths in a replay that is shorter than this. */
const SHORT_REPLAY = 20;

/** The two sliders, which take the place of the time's slider while a heat map is shown. @param {Player} player */
export function stretchChoice(player) {
  const parts = player.span[1] - player.span[0] < SHORT_REPLAY ? 10 : 1;
  const [min, max] = [Math.floor(player.span[0] * parts) / parts, Math.ceil(player.span[1] * parts) / parts];
  const ends = ["From", "To"].map((label, end) => {
    const slider = html("input", { type: "range", min, max, step: 1 / parts, "aria-label": label });
    const value = html("b");
    slider.addEventListener("input", () => {
      const [at, [from, to]] = [clamp(slider.valueAsNumber, ...player.span), player.stretch ?? player.span];
      // One end pushes the other before it.
      player.set({ stretch: end === 0 ? [at, Math.max(to, at)] : [Math.min(from, at), at] });
    });
    return { slider, value, row: html("label", {}, html("span", {}, label), slider, value) };
  });
  const whole = button("Whole run", () => player.set({ stretch: null }));
  const element = html("div", { class: "stretch" }, ...ends.map(({ row }) => row), whole);
  player.listeners.push(() => {
    element.hidden = player.view === "robots" || player.span[0] === player.span[1];
    if (element.hidden) return;
    whole.setAttribute("aria-pressed", String(player.stretch === null));
    (player.stretch ?? player.span).forEach((time, end) => {
      ends[end].slider.value = String(time === player.span[1] ? max : time);
      ends[end].value.textContent = player.startsAt === null ? seconds(time) : timeOfDay(player.startsAt + time);
    });
  });
  return element;
}
