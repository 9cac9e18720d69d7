// A chart with two axes, in SVG: lines, columns, or means with their intervals.

import { card, fill, html, svg } from "./dom.js";
import { figure, shorten } from "./format.js";

/**
 * @typedef {object} Plot
 * @property {string} title
 * @property {string} xLabel
 * @property {string} yLabel
 * @property {"lines" | "columns" | "means"} kind
 * @property {{label: string, points: Point[]}[]} series
 * @property {Mark[]} marks
 * @property {string[]} [categories]
 * @property {number} [xEnd] the axis goes from 0 to here
 * @property {string} [note]
 * @property {(x: number) => void} [onPick]
 */

const [PLOT_HEIGHT, PLOT_TOP, PLOT_FOOT, PLOT_RIGHT] = [250, 26, 42, 14];
const NARROWEST_PLOT = 200;
/** Series differ in shape as well as in colour. */
const SHAPES = [
  "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  "m-3.5-3.5h7v7h-7z",
  "m0-5l4.5 8h-9z",
  "m0-5l5 5-5 5-5-5z",
  "m0 5l4.5-8h-9z",
];
const SERIES_COLOURS = 6;
/** Values of x that span this factor get a logarithmic axis. */
const LOG_SPAN = 30;

/** Round values that reach from `low` to `high`, or a little beyond. @param {number} low @param {number} high @param {number} most */
function roundTicks(low, high, most, whole = false) {
  const rough = Math.max((high - low || Math.abs(high) || 1) / most, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const length = Math.max(Math.ceil(high / step - 1e-9) - first, 1) + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** @param {Plot} plot @param {Point[]} points @param {number} left @param {number} right */
function xAxis({ categories, xEnd, marks }, points, left, right) {
  const xs = [...new Set([...points, ...marks].map((point) => point.x))].sort((a, b) => a - b);
  const [least, most, room] = [xs[0] ?? 0, xs.at(-1) ?? 1, Math.max(Math.floor((right - left) / 52), 2)];
  const isLog =
    !categories && xEnd === undefined && least > 0 && most / least >= LOG_SPAN && xs[xs.length >> 1] < most / 4;
  const warp = isLog ? Math.log : Number;
  const margin = (warp(most) - warp(least) || 1) * 0.05;
  let [low, high] = xEnd === undefined ? [warp(least) - margin, warp(most) + margin] : [0, xEnd || 1];
  if (categories) [low, high] = [-0.5, categories.length - 0.5];
  const place = (/** @type {number} */ x) => left + ((warp(x) - low) / (high - low)) * (right - left);
  const values = categories
    ? [...categories.keys()]
    : isLog
      ? xs
      : roundTicks(low, high, room, xEnd === undefined && xs.every(Number.isInteger));
  let taken = -Infinity;
  const ticks = values.filter((x) => {
    const fits = place(x) >= Math.max(left - 0.5, taken + (categories ? 24 : 40)) && place(x) <= right + 0.5;
    if (fits) taken = place(x);
    return fits;
  });
  const name = (/** @type {number} */ x) => categories?.[x] ?? figure(x);
  return { place, ticks, name, letters: Math.floor((right - left) / ticks.length / 6.5) };
}

/** @param {Plot} plot @param {number} index @param {(x: number) => number} x @param {(y: number) => number} y */
function drawSeries({ kind, series, categories }, index, x, y) {
  const points = series[index].points.filter((point) => Number.isFinite(point.y));
  // Means at one x stand side by side, or their intervals would hide each other.
  const room = categories ? Math.min(14 * series.length, (x(1) - x(0)) * 0.8) : Math.min(4 * series.length, 16);
  const shift = kind === "means" ? ((index - (series.length - 1) / 2) * room) / series.length : 0;
  const line = points.map((point, place) => `${place ? "L" : "M"}${x(point.x) + shift} ${y(point.y)}`).join("");
  const parts = kind === "columns" || categories ? [] : [svg("path", { d: line, class: "line" })];
  for (const { x: middle, y: value, interval, span } of points) {
    const at = x(middle) + shift;
    if (kind === "columns" && span) {
      const width = Math.max(x(span[1]) - x(span[0]) - 1, 1);
      parts.push(svg("path", { d: `M${x(span[0])} ${y(0)}V${y(value)}h${width}V${y(0)}z`, class: "solid" }));
    }
    if (interval)
      parts.push(svg("path", { d: `M${at - 4} ${y(interval[0])}h8m-4 0V${y(interval[1])}m-4 0h8`, class: "interval" }));
    if (kind === "means")
      parts.push(svg("path", { d: `M${at} ${y(value)}${SHAPES[index % SHAPES.length]}`, class: "solid" }));
  }
  return svg("g", { class: `series s${index % SERIES_COLOURS} ${kind}` }, parts);
}

/**
 * The marks' shades, lines and labels. Labels that would collide go a line lower, and after a few are left to tooltips.
 * @param {Mark[]} marks @param {(x: number) => number} x @param {number} right
 */
function drawMarks(marks, x, right) {
  const [foot, lineEnds] = [PLOT_HEIGHT - PLOT_FOOT, [0, 0, 0]];
  const [shades, lines, labels] = [svg("g"), svg("g"), svg("g")];
  for (const mark of marks.toSorted((a, b) => a.x - b.x)) {
    const [at, label, style] = [x(mark.x), shorten(mark.label, 28), mark.until === undefined ? "mark" : "mark fault"];
    if (mark.until !== undefined) {
      shades.append(
        svg("rect", { class: style, x: at, y: PLOT_TOP, width: x(mark.until) - at, height: foot - PLOT_TOP }),
      );
    }
    lines.append(svg("path", { class: style, d: `M${at} ${PLOT_TOP}V${foot}` }, svg("title", {}, mark.label)));
    const width = label.length * 6.2;
    const start = at + width + 4 > right + PLOT_RIGHT ? at - width - 4 : at + 4;
    const line = lineEnds.findIndex((end) => end < start);
    if (line < 0) continue;
    lineEnds[line] = start + width + 4;
    const anchor = start < at ? { x: at - 4, "text-anchor": "end" } : { x: start, "text-anchor": "start" };
    labels.append(svg("text", { class: style, ...anchor, y: PLOT_TOP + 11 + 13 * line }, label));
  }
  return { behind: [shades, lines], labels };
}

/** The values at one x, in words. @param {Plot} plot @param {number} x @param {string} name */
function readout({ series }, x, name) {
  const found = series.flatMap(({ label, points }) =>
    points.filter((point) => point.x === x).map((point) => ({ label, ...point })),
  );
  const values = found.map(
    ({ label, y, interval }) =>
      `${series.length > 1 ? `${label} ` : ""}${figure(y)}${interval ? ` (${interval.map(figure).join(" to ")})` : ""}`,
  );
  return `${found[0].span?.map(figure).join(" to ") ?? name}: ${values.join(", ")}`;
}

/** @param {Plot} plot @param {number} width @param {HTMLElement} tip */
function drawPlot(plot, width, tip) {
  const points = plot.series.flatMap((series) => series.points);
  const values = points.flatMap((point) => [point.y, ...(point.interval ?? [])]).filter(Number.isFinite);
  // Room is left above the data for the marks' labels.
  const highest = Math.max(0, ...values) * (plot.marks.length > 0 ? 1.2 : 1);
  const lowest = points.some((point) => point.y < 0) ? Math.min(...values) : 0;
  const yTicks = roundTicks(
    lowest,
    highest,
    5,
    points.every((point) => Number.isInteger(point.y)),
  );
  const [low, high, foot, right] = [yTicks[0], yTicks[yTicks.length - 1], PLOT_HEIGHT - PLOT_FOOT, width - PLOT_RIGHT];
  const y = (/** @type {number} */ value) => foot - ((Math.max(value, low) - low) / (high - low)) * (foot - PLOT_TOP);
  const left = 10 + 6.5 * Math.max(...yTicks.map((tick) => figure(tick).length));
  const axis = xAxis(plot, points, left, right);
  const marks = drawMarks(plot.marks, axis.place, right);
  const cursor = svg("path", { class: "cursor" });
  const picture = svg(
    "svg",
    { width, height: PLOT_HEIGHT, role: "img", "aria-label": `${plot.yLabel} by ${plot.xLabel}` },
    yTicks.flatMap((tick) => [
      svg("path", { d: `M${left} ${Math.round(y(tick)) + 0.5}H${right}`, class: tick === 0 ? "axis" : "rule" }),
      svg("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, figure(tick)),
    ]),
    axis.ticks.map((tick) =>
      svg(
        "text",
        { x: axis.place(tick), y: foot + 17, "text-anchor": "middle" },
        shorten(axis.name(tick), Math.max(axis.letters, 4)),
      ),
    ),
    svg("text", { x: 0, y: 12, class: "unit" }, plot.yLabel),
    svg("text", { x: (left + right) / 2, y: PLOT_HEIGHT - 4, "text-anchor": "middle", class: "unit" }, plot.xLabel),
    marks.behind,
    plot.series.map((_, index) => drawSeries(plot, index, axis.place, y)),
    marks.labels,
    cursor,
  );
  /** @param {MouseEvent} event */
  const nearest = (event) => {
    const distance = (/** @type {Point} */ point) =>
      Math.abs(picture.getBoundingClientRect().left + axis.place(point.x) - event.clientX);
    return points.reduce((best, point) => (distance(point) < distance(best) ? point : best)).x;
  };
  picture.addEventListener("pointermove", (event) => {
    const x = nearest(event);
    cursor.setAttribute("d", `M${axis.place(x)} ${PLOT_TOP}V${foot}`);
    tip.textContent = readout(plot, x, axis.name(x));
  });
  picture.addEventListener("pointerleave", () => {
    cursor.removeAttribute("d");
    tip.textContent = "";
  });
  picture.addEventListener("click", (event) => plot.onPick?.(nearest(event)));
  return picture;
}

/** A chart that is drawn again whenever its width changes. @param {Plot} plot */
export function plotCard(plot) {
  if (plot.series.every(({ points }) => points.length === 0)) return null;
  const [frame, tip] = [html("div", { class: "plot" }), html("p", { class: "tip" })];
  new ResizeObserver(() =>
    fill(frame, [drawPlot(plot, Math.max(frame.clientWidth, NARROWEST_PLOT), tip), tip]),
  ).observe(frame);
  const key = plot.series.map(({ label }, index) => {
    const isShape = plot.kind === "means";
    const sample = svg("path", {
      d: isShape ? `M9 6${SHAPES[index % SHAPES.length]}` : "M0 6h18",
      class: isShape ? "solid" : "line",
    });
    return html(
      "li",
      {},
      svg("svg", { width: 18, height: 12, class: `series s${index % SERIES_COLOURS} ${plot.kind}` }, sample),
      label,
    );
  });
  return card(
    plot.title,
    frame,
    key.length > 1 && html("ul", { class: "key" }, key),
    plot.note && html("p", { class: "quiet" }, plot.note),
  );
}
