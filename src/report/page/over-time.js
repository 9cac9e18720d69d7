// A run's plots over time: throughput, waiting by cause, backlog, queues and batteries.

import { CAUSES } from "./causes.js";
import { clamp, count, figure, percent } from "./format.js";
import { plotCard } from "./plot.js";

/** @import { Plot } from "./plot.js" */

const BACKLOG_LABELS = { tasks: "tasks", orders: "orders", loads: "loads" };
const QUEUE_LABELS = { station: "for a station", charger: "for a charger", lift: "for a lift" };
/** About how many points a line has. */
const LINE_POINTS = 100;
const MOST_STACKS = 60;

/** Merges bins into about this many, up to `end`. A short last one joins the one before. @param {Bins} bins @param {number} end @param {number} wanted */
export function rebin({ width, counts }, end, wanted) {
  const group = Math.max(Math.ceil(end / wanted / width), 1);
  const length = Math.max(Math.round(end / (group * width)), 1);
  return Array.from({ length }, (_, index) => {
    const isLast = index === length - 1;
    /** @type {Span} */
    const span = [index * group * width, isLast ? end : (index + 1) * group * width];
    const y = counts
      .slice(index * group, isLast ? undefined : (index + 1) * group)
      .reduce((sum, part) => sum + part, 0);
    return { x: (span[0] + span[1]) / 2, y, span };
  });
}

/** As `rebin`, but each value is per second of its bin, times `factor`. @param {Bins} bins @param {number} end @param {number} wanted */
function rates(bins, end, wanted, factor = 1) {
  return rebin(bins, end, wanted).map((bin) => ({ ...bin, y: (bin.y * factor) / (bin.span[1] - bin.span[0]) }));
}

/** @param {Figures} figures @returns {Omit<Plot, "xLabel"> | false} */
function throughputPlot({ summary, finished, faults, faultCount, takeovers = [] }) {
  const end = summary.sim_time;
  // Enough tasks in each bin that chance does not hide the trend.
  const points = rates(finished, end, clamp(summary.tasks_done / 15, faults.length > 0 ? 20 : 10, 80), 3600);
  /** @type {Mark[]} */
  const marks = [...faults, ...takeovers].map(({ at, until, text }) => ({
    x: at,
    until: Math.min(until ?? end, end),
    label: text,
  }));
  if (summary.collapse !== null) marks.push({ x: summary.collapse, label: "collapse", matters: true });
  const note = `Only the first ${figure(faults.length)} of ${count(faultCount, "fault")} are marked.`;
  return (
    (summary.tasks_done > 0 || faults.length > 0) && {
      title: "Throughput over time",
      yLabel: "Tasks an hour",
      kind: "columns",
      series: [{ label: "throughput", points }],
      marks,
      note: faultCount > faults.length ? note : undefined,
    }
  );
}

/** @param {Figures} figures @returns {Omit<Plot, "xLabel">} */
function causePlot({ causes, summary }) {
  const width = causes.length > 0 ? causes[0][1] - causes[0][0] : 0;
  /** @type {number[]} How high each column is so far. */
  const heights = [];
  const series = Object.values(CAUSES).flatMap((look, column) => {
    const counts = causes.map(([, , waited]) => waited[column]);
    if (!counts.some((waited) => waited > 0)) return [];
    const points = rates({ width, counts }, summary.sim_time, MOST_STACKS).map((point, place) => {
      const base = heights[place] ?? 0;
      heights[place] = base + point.y;
      return { ...point, base };
    });
    return { ...look, points };
  });
  const yLabel = `Robots waiting${series.length === 1 ? ` for ${series[0].label}` : ""}`;
  return { title: "Waiting by cause", yLabel, kind: "columns", series, marks: [] };
}

/** A line for each of these counts that the run has. @param {Figures} figures @param {Record<string, string>} labels */
function meanLines({ backlog: { width, counts }, summary: { sim_time: end } }, labels) {
  return Object.entries(labels).flatMap(([name, label]) => {
    const sums = counts[name]?.map((mean, bin) => mean * Math.min(width, end - bin * width));
    return sums ? { label, points: rates({ width, counts: sums }, end, LINE_POINTS) } : [];
  });
}

/** @param {Figures} figures @returns {Omit<Plot, "xLabel"> | false} */
function backlogPlot(figures) {
  const { tasks, orders, loads } = figures.backlog.counts;
  // Under endless work each robot always has one task, and a level line says nothing.
  if (!loads && !orders && tasks?.every((mean) => mean === figures.summary.robots) && figures.summary.tasks_open > 0)
    return false;
  // Where every task is a load, one line would hide the other.
  const series = meanLines(figures, BACKLOG_LABELS).slice(tasks && String(tasks) === String(loads) ? 1 : 0);
  const yLabel = `Open ${series.map(({ label }) => label).join(", ")}`;
  return { title: "Backlog", yLabel, kind: "lines", series, marks: [], note: "Released, and not yet done." };
}

/** @param {Figures} figures @returns {Omit<Plot, "xLabel">} */
function queuePlot(figures) {
  const series = meanLines(figures, QUEUE_LABELS);
  const yLabel = `Robots waiting ${series.length === 1 ? series[0].label : "for their turn"}`;
  return { title: "Queues", yLabel, kind: "lines", series, marks: [] };
}

/** @param {Figures} figures @returns {Omit<Plot, "xLabel"> | false} */
function batteryPlot({ batteries, thresholds }) {
  /** @type {Plot["series"]} */
  const series = ["fleet mean", "lowest"].map((label, column) => ({
    label,
    points: batteries.map((sample) => ({ x: sample[0], y: sample[column + 1] * 100 })),
  }));
  for (const threshold of thresholds) {
    const label = thresholds.length > 1 ? `threshold ${percent(threshold)}` : "threshold";
    series.push({ label, isGuide: true, points: batteries.map(([x]) => ({ x, y: threshold * 100 })) });
  }
  return thresholds.length > 0 && { title: "Batteries", yLabel: "Charge (%)", kind: "lines", series, marks: [] };
}

/** @param {Figures} figures @param {(time: number) => void} onPick gets the time that the reader clicks on */
export function timeCards(figures, onPick) {
  const { startsAt, summary } = figures;
  if (summary.sim_time === 0) return [];
  const axis = { xLabel: startsAt === null ? "Simulated time (s)" : "Time of day", xEnd: summary.sim_time, startsAt };
  return [throughputPlot, causePlot, backlogPlot, queuePlot, batteryPlot].map((make) => {
    const plot = make(figures);
    return plot && plotCard({ ...plot, ...axis, onPick });
  });
}
