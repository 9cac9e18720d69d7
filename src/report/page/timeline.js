// Marks under the slider: when controllers were down, and when standbys took over.

import { button, html } from "./dom.js";
import { clamp, faultText, seconds } from "./format.js";

const MOST_MARKED = 400;

/** Each mark goes to its time. Null unless a run has areas or standbys. @param {import("./player.js").Player} player */
export function outageMarks(player) {
  const [from, to] = player.span;
  const outages = player.stages.flatMap(({ replay: { map } }, side) => {
    const hasStandby = map.faults.some(({ kind }) => kind === "takeover");
    return map.faults
      .filter(({ kind, area }) => area !== undefined || kind === "takeover" || (hasStandby && kind === "arbiter-down"))
      .filter(({ at, until }) => at <= to && (until ?? to) >= from)
      .map((outage) => ({ outage, side }));
  });
  if (outages.length === 0 || from === to) return null;
  const share = (/** @type {number} */ time) => (100 * (clamp(time, from, to) - from)) / (to - from);
  const first = outages.sort((a, b) => a.outage.at - b.outage.at).slice(0, MOST_MARKED);
  const marks = first.map(({ outage, side }) => {
    const run = player.labels[side] ? `${player.labels[side]}: ` : "";
    const title = `${run}From ${seconds(outage.at)}: ${faultText(outage)}`;
    // The replay's times are whole milliseconds. Round up, or the outage would not have begun yet.
    const go = () => player.set({ time: Math.ceil(outage.at * 1000 - 1e-6) / 1000, playing: false });
    const mark = button(null, go, { class: outage.kind, title, "aria-label": title });
    const left = share(outage.at);
    Object.assign(mark.style, { left: `${left}%`, width: `${share(outage.until ?? to) - left}%` });
    return mark;
  });
  return html("div", { class: "outages" }, marks);
}
