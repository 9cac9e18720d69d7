// A run's heading, its key figures and its plots.

import { barCard } from "./bars.js";
import { causeCard } from "./causes.js";
import { facts, html, prose } from "./dom.js";
import { clamp, count, figure, percent, seconds, timeOfDay } from "./format.js";
import { rebin, timeCards } from "./over-time.js";
import { plotCard } from "./plot.js";

/** @param {Figures} figures */
export function outcomeBadge({ summary: { outcome } }) {
  const tone = { finished: "good", "time-up": "plain", interrupted: "plain" }[outcome] ?? "bad";
  return html("span", { class: `badge ${tone}` }, outcome.replace("-", " "));
}

/** @param {Figures} figures */
export function heading(figures) {
  const { name, summary, nodes, policy, arbitration, seed, headline, startsAt } = figures;
  const stall = summary.too_short_to_judge;
  const doubt = stall && `Too short to judge: the run ended during a stall that began at ${seconds(stall.since)}.`;
  const trouble = summary.failure ? `The run failed ${summary.failure}.` : headline || doubt;
  return html(
    "header",
    {},
    html("h1", {}, name, " ", outcomeBadge(figures)),
    html(
      "p",
      { class: "quiet" },
      `${count(summary.robots, "robot")} on ${count(nodes, "node")} · ${policy} · ${arbitration} · seed ${seed}`,
      startsAt !== null && ` · starts at ${timeOfDay(startsAt, startsAt % 60 !== 0)}`,
    ),
    trouble && html("p", { class: "trouble" }, trouble),
    !summary.failure && !headline && limitNote(figures),
  );
}

/** What holds the fleet back, and when its throughput fell away. @param {Figures} figures */
function limitNote({ summary: { limit_reason: reason, collapse }, startsAt }) {
  const daytime = collapse !== null && startsAt !== null ? ` (${timeOfDay(startsAt + collapse)})` : "";
  const fall =
    collapse !== null && ` Throughput collapsed from ${seconds(collapse)}${daytime} on, while work was waiting.`;
  return (
    reason && html("p", { class: fall ? "trouble limit" : "limit" }, prose(reason.replaceAll(" %", "\u00a0%")), fall)
  );
}

/** What was run. It is folded away, as the figures matter more. @param {Setting[]} settings @param {string} what */
export function settingsCard(settings, what) {
  const list = facts(settings.map(([key, value]) => [key, [value]]));
  const summary = html("summary", {}, html("b", {}, "Settings"), ` ${what} (${figure(settings.length)})`);
  return settings.length > 0 && html("details", { class: "card settings" }, summary, list);
}

/** All the robots' seconds. A move that was begun counts in full, so the parts can exceed the run. @param {Summary} summary */
function fleetTime(summary) {
  const busy = summary.drive_time + summary.turn_time + summary.wait_time + summary.work_time + summary.charge_time;
  const all = Math.max(summary.sim_time * summary.robots, busy);
  return { all: all || 1, idle: all - busy };
}

/** @param {Figures} figures */
export function tiles({ summary }) {
  const median = summary.task_time_p50;
  const isFar = summary.distance >= 10_000;
  const values = [
    ["Simulated time", figure(summary.sim_time), "s"],
    [
      "Tasks done",
      figure(summary.tasks_done),
      summary.tasks_open > 0 ? `of ${figure(summary.tasks_done + summary.tasks_open)}` : "",
    ],
    ["Throughput", figure(summary.throughput), "an hour"],
    ["Median task time", median === null ? "–" : figure(median), median === null ? "" : "s"],
    ["Fleet time waiting", ...percent(summary.wait_time / fleetTime(summary).all).split("\u00a0")],
    ["Driven", figure(summary.distance / (isFar ? 1000 : 1)), isFar ? "km" : "m"],
  ];
  const items = values.map(([name, value, unit]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value, " ", html("small", {}, unit))),
  );
  return html("dl", { class: "tiles" }, items);
}

/** @param {Figures} figures */
function taskTimeCard({ summary, taskTimes }) {
  const { task_time_p50: median, task_time_p95: most } = summary;
  if (median === null || most === null) return null;
  const group = Math.ceil(taskTimes.counts.length / clamp(2 * Math.sqrt(summary.tasks_done), 12, 48));
  const bins = Math.ceil(taskTimes.counts.length / group) + 1;
  const end = bins * group * taskTimes.width;
  const marks = [{ x: median, label: `median ${seconds(median)}` }];
  if (most > median) marks.push({ x: most, label: `95 % within ${seconds(most)}` });
  return plotCard({
    title: "Task times",
    xLabel: "From release to finish (s)",
    yLabel: "Tasks",
    kind: "columns",
    series: [{ label: "tasks", points: rebin(taskTimes, end, bins) }],
    marks,
    xEnd: end,
  });
}

/** @param {Summary} summary */
function fleetTimeCard(summary) {
  const { all, idle } = fleetTime(summary);
  /** @type {[string, number, string][]} */
  const parts = [
    ["driving", summary.drive_time, "loaded"],
    ["turning", summary.turn_time, "empty"],
    ["waiting", summary.wait_time, "waiting"],
    ["working", summary.work_time, "picking"],
    ["charging", summary.charge_time, "charging"],
    ["idle", idle, "idle"],
  ];
  const bars = parts.map(([label, value, paint]) => ({ label, value, paint, text: percent(value / all) }));
  return barCard("The fleet's time", "Share of all robots' time", bars, all);
}

/** @param {string} title @param {Uses} uses @param {"picking" | "charging"} paint @param {number} end */
function useCard(title, { count: places, busy }, paint, end) {
  if (!busy.some(([, time]) => time > 0)) return null;
  const bars = busy.map(([label, value]) => ({ label, value, paint, text: percent(value / end) }));
  const which = places > busy.length ? `, for the busiest ${figure(busy.length)} of ${figure(places)}` : "";
  return barCard(title, `Share of the run spent ${paint}${which}`, bars, end);
}

/** @param {Record<string, number>} counts */
function countBars(counts) {
  const bars = Object.entries(counts).map(([name, value]) => ({
    label: name.replaceAll("_", " "),
    value,
    text: figure(value),
  }));
  return bars.filter((bar) => bar.value > 0).sort((a, b) => b.value - a.value);
}

/** @param {Figures} figures @param {(time: number) => void} seek */
export function plots(figures, seek) {
  const { summary } = figures;
  const lost = summary.lost_messages > 0 ? `, ${figure(summary.lost_messages)} lost` : "";
  return html(
    "div",
    { class: "cards" },
    timeCards(figures, seek),
    taskTimeCard(figures),
    fleetTimeCard(summary),
    causeCard(summary),
    useCard("Stations", figures.stations, "picking", summary.sim_time),
    useCard("Chargers", figures.chargers, "charging", summary.sim_time),
    barCard(
      "Messages by kind",
      `Messages sent: ${figure(summary.messages)} in all${lost}`,
      countBars(summary.messages_by_kind),
    ),
    barCard("Online strategies", "Times that each fired", countBars(summary.strategies)),
  );
}
