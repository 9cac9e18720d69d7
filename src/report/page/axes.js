// Where a plot's ticks lie, and what they say.

import { figure, timeOfDay } from "./format.js";

/** @import { Plot } from "./plot.js" */

/** Values of x that span this factor get a logarithmic axis. */
const LOG_SPAN = 30;
/** Pixels: a letter's width, and the least gap between two labels. */
const [LETTER, LABEL_GAP] = [6.5, 8];
const DAY = 86_400;
/** Seconds between the ticks of a clock. */
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];

/** Round values that reach from `low` to `high`, or a little beyond. @param {number} low @param {number} high @param {number} most */
export function roundTicks(low, high, most, whole = false) {
  const rough = Math.max((high - low || Math.abs(high) || 1) / most, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const length = Math.max(Math.ceil(high / step - 1e-9) - first, 1) + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** The times of a run at which the clock shows a round value. @param {number} startsAt @param {number} end @param {number} most */
function clockTicks(startsAt, end, most) {
  const step = CLOCK_STEPS.find((length) => length * most >= end) ?? Math.ceil(end / most / DAY) * DAY;
  const first = Math.ceil(startsAt / step) * step - startsAt;
  const values = Array.from({ length: Math.floor((end - first) / step) + 1 }, (_, index) => first + index * step);
  /** @param {number} time */
  const label = (time) => {
    const day = (startsAt + time) / DAY;
    return day > 0 && day % 1 === 0 ? `day ${day + 1}` : timeOfDay((startsAt + time) % DAY, step < 60);
  };
  return { values, label };
}

/** Those of the values whose labels fit side by side. @param {number[]} values @param {(x: number) => number} place @param {(x: number) => number} width */
function spaced(values, place, width) {
  let taken = -Infinity;
  return values.filter((x) => {
    const fits = place(x) - width(x) / 2 >= taken + LABEL_GAP;
    if (fits) taken = place(x) + width(x) / 2;
    return fits;
  });
}

/** The axis of an experiment, which has a tick at each value that was tried. @param {number[]} xs in order @param {number} left @param {number} right */
function triedAxis(xs, left, right) {
  const [least, most] = [xs[0], xs[xs.length - 1]];
  /** @param {(x: number) => number} warp */
  const axis = (warp) => {
    const margin = (warp(most) - warp(least) || 1) * 0.05;
    const [low, high] = [warp(least) - margin, warp(most) + margin];
    const place = (/** @type {number} */ x) => left + ((warp(x) - low) / (high - low)) * (right - left);
    const ticks = spaced(xs, place, (x) => figure(x).length * LETTER);
    return { place, ticks, notches: xs, label: figure, name: figure };
  };
  const linear = axis(Number);
  if (least <= 0) return linear;
  const logarithmic = axis(Math.log);
  const isWide = most / least >= LOG_SPAN && xs[xs.length >> 1] < most / 4;
  return isWide || (linear.ticks.length < xs.length && logarithmic.ticks.length === xs.length) ? logarithmic : linear;
}

/**
 * `ticks` get a `label`, and `notches` only a stroke. `name` is a value in full.
 * @param {Plot} plot @param {number} left @param {number} right
 * @returns {{place: (x: number) => number, ticks: number[], notches: number[], label: (x: number) => string, name: (x: number) => string, letters?: number}}
 */
export function xAxis({ categories, xEnd, startsAt, series, marks }, left, right) {
  if (categories) {
    const place = (/** @type {number} */ x) => left + ((x + 0.5) / categories.length) * (right - left);
    const [ticks, name] = [spaced([...categories.keys()], place, () => 16), (/** @type {number} */ x) => categories[x]];
    const letters = Math.max(Math.floor((right - left) / ticks.length / LETTER), 4);
    return { place, ticks, notches: [], label: name, name, letters };
  }
  if (xEnd === undefined) {
    const xs = [...series.flatMap(({ points }) => points), ...marks].map(({ x }) => x);
    return triedAxis(
      [...new Set(xs)].sort((a, b) => a - b),
      left,
      right,
    );
  }
  const [end, room] = [xEnd || 1, Math.max(Math.floor((right - left) / 56), 2)];
  const place = (/** @type {number} */ x) => left + (x / end) * (right - left);
  const hasClock = typeof startsAt === "number";
  const { values, label } = hasClock
    ? clockTicks(startsAt, end, room)
    : { values: roundTicks(0, end, room), label: figure };
  const ticks = spaced(
    values.filter((x) => x <= end * 1.0001),
    place,
    (x) => label(x).length * LETTER,
  );
  return { place, ticks, notches: ticks, label, name: hasClock ? (x) => timeOfDay(startsAt + x) : figure };
}
