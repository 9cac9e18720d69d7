// A chart with two axes, in SVG: lines, columns that may be stacked, or means with their intervals.

import { roundTicks, xAxis } from "./axes.js";
import { button, card, fill, html, svg } from "./dom.js";
import { clamp, figure, shorten } from "./format.js";

/**
 * @typedef {object} Plot
 * @property {string} title
 * @property {string} xLabel
 * @property {string} yLabel
 * @property {"lines" | "columns" | "means"} kind
 * @property {{label: string, points: Point[], paint?: string, isGuide?: boolean}[]} series
 * @property {Mark[]} marks
 * @property {string[]} [categories]
 * @property {number} [xEnd] the axis goes from 0 to here
 * @property {number | null} [startsAt] the time of day at 0, if the axis is to be a clock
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
  "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
  "m-4-5l9 5-9 5z",
  "m-4.5-4.5h9l-9 9h9z",
];
const SERIES_COLOURS = 8;
/** The first few series have a whole line, the next few a dashed one, and the rest a dotted one. */
const [SERIES_ALIKE, DASHES] = [4, ["", "dashed", "dotted"]];

/** What tells one series from the others, as attributes. @param {Plot} plot @param {number} index */
function lookOf({ kind, series }, index) {
  const { paint = `s${index % SERIES_COLOURS}`, isGuide } = series[index];
  const line = isGuide ? "guide" : DASHES[Math.floor(index / SERIES_ALIKE) % DASHES.length];
  return { class: `series ${kind} ${line}`, style: `color: var(--${paint})` };
}

/** The fewest pixels between two neighbouring points of a series. @param {Plot} plot @param {(x: number) => number} x */
function narrowestGap({ series }, x) {
  return Math.min(...series.flatMap(({ points }) => points.slice(1).map((point, at) => x(point.x) - x(points[at].x))));
}

/** @param {Plot} plot @param {number} index @param {(x: number) => number} x @param {(y: number) => number} y */
function drawSeries(plot, index, x, y) {
  const { kind, series, categories } = plot;
  const points = series[index].points.filter((point) => Number.isFinite(point.y));
  // Means at one x stand side by side, or their intervals would hide each other.
  const room = categories
    ? Math.min(14 * series.length, (x(1) - x(0)) * 0.8)
    : Math.min(4 * series.length, clamp(narrowestGap(plot, x) * 0.7, 16, 32));
  const shift = kind === "means" ? ((index - (series.length - 1) / 2) * room) / series.length : 0;
  const line = points.map((point, place) => `${place ? "L" : "M"}${x(point.x) + shift} ${y(point.y)}`).join("");
  const parts = kind === "columns" || categories ? [] : [svg("path", { d: line, class: "line" })];
  for (const { x: middle, y: value, interval, span, base = 0 } of points) {
    const at = x(middle) + shift;
    if (kind === "columns" && span) {
      const width = Math.max(x(span[1]) - x(span[0]) - 1, 1);
      parts.push(
        svg("path", { d: `M${x(span[0])} ${y(base)}V${y(base + value)}h${width}V${y(base)}z`, class: "solid" }),
      );
    }
    if (interval)
      parts.push(svg("path", { d: `M${at - 4} ${y(interval[0])}h8m-4 0V${y(interval[1])}m-4 0h8`, class: "interval" }));
    if (kind === "means")
      parts.push(svg("path", { d: `M${at} ${y(value)}${SHAPES[index % SHAPES.length]}`, class: "solid" }));
  }
  return svg("g", lookOf(plot, index), parts);
}

/**
 * The marks' shades, lines and labels. Labels that would collide go a line lower, and after a few are left to tooltips.
 * @param {Mark[]} marks @param {(x: number) => number} x @param {number} right
 */
function drawMarks(marks, x, right) {
  const [foot, lineEnds] = [PLOT_HEIGHT - PLOT_FOOT, [0, 0, 0]];
  const [shades, lines, labels] = [svg("g", { class: "shades" }), svg("g"), svg("g")];
  for (const mark of marks.toSorted((a, b) => a.x - b.x)) {
    const [at, label, style] = [x(mark.x), shorten(mark.label, 34), mark.until === undefined ? "mark" : "mark fault"];
    if (mark.until !== undefined) {
      shades.append(
        svg("rect", { class: style, x: at, y: PLOT_TOP, width: x(mark.until) - at, height: foot - PLOT_TOP }),
      );
    }
    lines.append(svg("path", { class: style, d: `M${at} ${PLOT_TOP}V${foot}` }, svg("title", {}, mark.label)));
    const width = label.length * 6.2;
    const start = at + width + 4 > right + PLOT_RIGHT ? at - width - 4 : at + 4;
    const free = lineEnds.findIndex((end) => end < start);
    const line = free < 0 && mark.matters ? lineEnds.length : free;
    if (line < 0) continue;
    if (free >= 0) lineEnds[line] = start + width + 4;
    const anchor = start < at ? { x: at - 4, "text-anchor": "end" } : { x: start, "text-anchor": "start" };
    labels.append(svg("text", { class: style, ...anchor, y: PLOT_TOP + 11 + 13 * line }, label));
  }
  return { behind: [shades, lines], labels };
}

/** The values at one x, in words. @param {Plot} plot @param {number} x @param {(x: number) => string} name */
function readout({ series }, x, name) {
  const found = series.flatMap(({ label, points }) =>
    points.filter((point) => point.x === x).map((point) => ({ label, ...point })),
  );
  const values = found.map(
    ({ label, y, interval }) =>
      `${series.length > 1 ? `${label} ` : ""}${figure(y)}${interval ? ` (${interval.map(figure).join(" to ")})` : ""}`,
  );
  return `${found[0].span?.map(name).join(" to ") ?? name(x)}: ${values.join(", ")}`;
}

/** @param {Plot} plot @param {number} width @param {HTMLElement} tip */
function drawPlot(plot, width, tip) {
  const points = plot.series.flatMap((series) => series.points);
  const values = points
    .flatMap((point) => [point.y + (point.base ?? 0), ...(point.interval ?? [])])
    .filter(Number.isFinite);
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
  const axis = xAxis(plot, left, right);
  const marks = drawMarks(plot.marks, axis.place, right);
  const cursor = svg("path", { class: "cursor" });
  const picture = svg(
    "svg",
    { width, height: PLOT_HEIGHT, role: "img", "aria-label": `${plot.yLabel} by ${plot.xLabel}` },
    yTicks.flatMap((tick) => [
      svg("path", { d: `M${left} ${Math.round(y(tick)) + 0.5}H${right}`, class: tick === 0 ? "axis" : "rule" }),
      svg("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, figure(tick)),
    ]),
    svg("path", { d: axis.notches.map((x) => `M${axis.place(x)} ${foot}v4`).join(""), class: "axis" }),
    axis.ticks.map((tick) =>
      svg(
        "text",
        { x: axis.place(tick), y: foot + 17, "text-anchor": "middle", class: "tick" },
        shorten(axis.label(tick), axis.letters ?? Infinity),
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
  /** @param {number | null} x */
  const point = (x) => {
    cursor.setAttribute("d", x === null ? "" : `M${axis.place(x)} ${PLOT_TOP}V${foot}`);
    tip.textContent = x === null ? "" : readout(plot, x, axis.name);
  };
  // A finger cannot hover. Its first tap shows a value and leaves it there, and only a second on the same value picks it.
  let [isFinger, tapped] = [false, NaN];
  picture.addEventListener("pointerdown", (event) => (isFinger = event.pointerType === "touch"));
  picture.addEventListener("pointermove", (event) => point(nearest(event)));
  picture.addEventListener("pointerleave", (event) => event.pointerType === "touch" || point(null));
  picture.addEventListener("click", (event) => {
    const x = nearest(event);
    point(x);
    if (!isFinger || x === tapped) plot.onPick?.(x);
    tapped = x;
  });
  return picture;
}

/** A press on a series' name fades all the others, until it is pressed again. @param {Plot} plot @param {HTMLElement} frame */
function seriesKey(plot, frame) {
  const buttons = plot.series.map(({ label }, index) => {
    const sample = svg(
      "svg",
      { width: 28, height: 12, ...lookOf(plot, index) },
      plot.kind === "columns" && svg("path", { d: "M14 0h12v12h-12z", class: "solid" }),
      plot.kind !== "columns" && !plot.categories && svg("path", { d: "M0 6h28", class: "line" }),
      plot.kind === "means" && svg("path", { d: `M14 6${SHAPES[index % SHAPES.length]}`, class: "solid" }),
    );
    const element = button(
      sample,
      () => {
        const wasPressed = element.getAttribute("aria-pressed") === "true";
        for (const other of buttons) other.setAttribute("aria-pressed", String(other === element && !wasPressed));
        fade();
      },
      { "aria-pressed": "false" },
    );
    element.append(label);
    return element;
  });
  const fade = () => {
    const chosen = buttons.findIndex((element) => element.getAttribute("aria-pressed") === "true");
    frame
      .querySelectorAll(".series")
      .forEach((series, index) => series.classList.toggle("faded", chosen >= 0 && index !== chosen));
  };
  return { element: html("div", { class: "key" }, buttons), fade };
}

/** A chart that is drawn again whenever its width changes. @param {Plot} plot */
export function plotCard(plot) {
  if (plot.series.every(({ points }) => points.length === 0)) return null;
  const [frame, tip] = [html("div", { class: "plot" }), html("p", { class: "tip" })];
  const key = seriesKey(plot, frame);
  new ResizeObserver(() => {
    fill(frame, [drawPlot(plot, Math.max(frame.clientWidth, NARROWEST_PLOT), tip), tip]);
    key.fade();
  }).observe(frame);
  return card(
    plot.title,
    frame,
    plot.series.length > 1 && key.element,
    plot.note && html("p", { class: "quiet" }, plot.note),
  );
}
