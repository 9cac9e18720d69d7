// Why robots wait: the causes, their shares of the run's waiting, and the nodes at which the lines have their heads.

import { barCard } from "./bars.js";
import { percent } from "./format.js";

/** In the order of the figures' columns. Each has a label, and a colour of the style sheet. */
export const CAUSES = {
  traffic: { label: "traffic", paint: "s1" },
  station: { label: "a station", paint: "s2" },
  charger: { label: "a charger", paint: "s3" },
  closure: { label: "a closure", paint: "s5" },
  radio: { label: "the radio", paint: "s4" },
  device: { label: "a lift or door", paint: "s0" },
};

/** @param {Summary} summary */
export function causeCard({ wait_by_cause: waited, wait_time: all }) {
  const bars = Object.entries(CAUSES).flatMap(([cause, look]) => {
    const value = waited[cause] ?? 0;
    return value > 0 ? { ...look, value, text: percent(value / all) } : [];
  });
  bars.sort((a, b) => b.value - a.value);
  return barCard("What robots waited for", "Share of all waiting, by what stood at the head of the line", bars, all);
}

/**
 * The roots of a stretch's waiting, with the milliseconds of each. The run keeps them for fixed parts of its time, so
 * a part that the stretch only reaches into counts in proportion.
 * @param {import("./replay.js").Replay} replay @param {Span | null} stretch null for the whole run
 */
export function rootsIn({ map: { roots }, floor }, stretch) {
  /** @param {Root[]} some @param {number} share */
  const scaled = (some, share) =>
    some.map(([number, cause, seconds]) => ({ node: floor.numbered(number), cause, waited: seconds * share * 1000 }));
  if (!roots) return [];
  if (!stretch) return scaled(roots.whole, 1);
  return roots.stretches.flatMap(([from, to, some]) => {
    const share = (Math.min(to, stretch[1]) - Math.max(from, stretch[0])) / (to - from);
    return share > 0 ? scaled(some, share) : [];
  });
}

/** The label of the cause that most of a node's roots have. @param {ReturnType<typeof rootsIn>} roots @param {number} node */
export function mainCause(roots, node) {
  /** @type {Map<CauseName, number>} */
  const sums = new Map();
  for (const root of roots) if (root.node === node) sums.set(root.cause, (sums.get(root.cause) ?? 0) + root.waited);
  const [greatest] = [...sums].sort((a, b) => b[1] - a[1]);
  return greatest && CAUSES[greatest[0]].label;
}
