// Tables of figures: an experiment's, and a run's orders, flows, types of robot, lifts and faults.

import { card, html, quiet, table } from "./dom.js";
import { count, figure, percent, timeOfDay } from "./format.js";

const TABLE_ROWS = 1000;

/** A table that is too wide scrolls. It then says so, and fades out on each side that has more. @param {HTMLElement} content */
function scrolling(content) {
  const frame = html("div", { class: "scrolls results" }, content);
  const hint = html("p", { class: "quiet sideways", hidden: "" }, "Scroll sideways for more columns →");
  const update = () => {
    const beyond = frame.scrollWidth - frame.clientWidth;
    hint.hidden = beyond <= 1;
    frame.classList.toggle("more-left", frame.scrollLeft > 1);
    frame.classList.toggle("more-right", frame.scrollLeft < beyond - 1);
  };
  frame.addEventListener("scroll", update);
  new ResizeObserver(update).observe(frame);
  return [frame, hint];
}

/** Columns of numbers are set flush right. @param {Study["tables"][0]} source */
export function tableCard({ title, columns, rows }, remark = "") {
  const element = table(columns, rows.slice(0, TABLE_ROWS));
  columns.forEach((_, column) => {
    const isNumeric = rows.every((row) => /^([-+−±<]?[\d.]|[-–]?$)/.test(row[column] ?? ""));
    if (isNumeric) for (const row of element.rows) row.cells[column]?.classList.add("number");
  });
  const more = rows.length > TABLE_ROWS && quiet(`The first ${figure(TABLE_ROWS)} of ${count(rows.length, "row")}.`);
  return card(title, scrolling(element), more, remark && quiet(remark));
}

/** @param {number | null} value */
function figureOrDash(value) {
  return value === null ? "–" : figure(value);
}

/**
 * The table of orders. There is none if each order is one task with one pick, as the tasks' figures then say it all.
 * @param {Summary} summary
 */
export function orderCard(summary) {
  if (summary.orders_done === summary.tasks_done && summary.lines_per_visit === 1) return false;
  const columns = ["Orders done", "An hour", "Open", "Lines picked", "An hour", "A visit"];
  columns.push("Median time (s)", "95 % within (s)");
  const orders = [summary.orders_done, summary.orders_per_hour, summary.orders_open];
  const lines = [summary.lines_done, summary.lines_per_hour, summary.lines_per_visit];
  const rows = [[...orders, ...lines, summary.order_time_p50, summary.order_time_p95].map(figureOrDash)];
  const unserved =
    summary.lines_unserved > 0 ? ` No shelf can be brought for ${count(summary.lines_unserved, "line")}.` : "";
  const remark = `An order's time runs from its release to its last pick.${unserved}`;
  return summary.orders_done + summary.orders_open > 0 && tableCard({ title: "Orders", columns, rows }, remark);
}

/** @param {Summary} summary */
export function flowCard({ flows = [] }) {
  const rows = flows.map((flow) => {
    const times = [flow.lead_time_mean, flow.lead_time_p50, flow.lead_time_p95];
    return [flow.name, ...[flow.done, ...times, flow.backlog, flow.backlog_mean, flow.backlog_max].map(figureOrDash)];
  });
  const columns = ["Flow", "Delivered", "Mean lead time (s)", "Median (s)", "95 % within (s)"];
  columns.push("Backlog at the end", "Mean backlog", "Most");
  const remark = "A load counts as backlog from its release until it is unloaded. Lead times are of those delivered.";
  return rows.length > 0 && tableCard({ title: "By flow", columns, rows }, remark);
}

/** Each type, and the robots that have none, whose sums are what is left of the fleet's. @param {Summary} summary */
function typesOf(summary) {
  const types = Object.entries(summary.robot_types ?? {}).filter(([, type]) => type.count > 0);
  const untyped = types.reduce((left, [, type]) => left - type.count, summary.robots);
  if (types.length === 0 || untyped === 0) return types;
  const totals = { ...types[0][1].totals };
  for (const key of /** @type {(keyof Totals)[]} */ (Object.keys(totals))) {
    totals[key] = Math.max(
      types.reduce((left, [, type]) => left - type.totals[key], summary[key]),
      0,
    );
  }
  types.push(["(no type)", { ...summary.fleet, count: untyped, totals }]);
  return types;
}

/** @param {Summary} summary */
export function typeCard(summary) {
  const rows = typesOf(summary).map(([name, { count: robots, length, speed, acceleration, totals }]) => {
    const times = [totals.drive_time, totals.turn_time, totals.wait_time];
    // A move that was begun counts in full, so the parts can exceed the run.
    const all = Math.max(summary.sim_time * robots, times[0] + times[1] + times[2]) || 1;
    const built = [length, speed, acceleration].map(figureOrDash);
    const done = [totals.tasks_done, totals.distance].map(figure);
    return [name, figure(robots), ...done, ...times.map((time) => percent(time / all)), ...built];
  });
  const columns = ["Type", "Robots", "Tasks done", "Driven (m)", "Driving", "Turning", "Waiting"];
  columns.push("Length (m)", "Speed (m/s)", "Acceleration (m/s²)");
  const rides = summary.lifts ? " Driving includes rides in lifts." : "";
  const remark = `Shares are of the time of that type's robots.${rides}`;
  return rows.length > 0 && tableCard({ title: "By type of robot", columns, rows }, remark);
}

/** @param {Summary} summary */
export function liftCard({ lifts = {}, sim_time: end }) {
  const rows = Object.entries(lifts).map(([name, { rides, ride_time: time }]) => {
    const rates = end > 0 ? [figure((rides * 3600) / end), percent(Math.min(time / end, 1))] : ["–", "–"];
    return [name, figure(rides), ...rates];
  });
  const columns = ["Lift", "Rides", "An hour", "Carrying"];
  const remark =
    "Carrying is the share of the run spent on rides. Boarding, getting out and empty trips come on top, so a lift is fully used well below 100 %.";
  return rows.length > 0 && tableCard({ title: "By lift", columns, rows }, remark);
}

/** @param {Figures} figures */
export function faultCard({ summary: { fault_costs: costs = [] }, faults, startsAt, countsLines }) {
  const when = (/** @type {number} */ time) => (startsAt === null ? figure(time) : timeOfDay(startsAt + time));
  const rows = costs.map(({ fault, at, until, work_lost: lost, recovery_time: recovery }) => {
    const same = faults.filter((outage) => outage.at === at && outage.until === until);
    const what = same.length === 1 ? same[0].text : `fault.${fault}`;
    const recovered = recovery === null && lost !== null && until !== null ? "not by the end" : figureOrDash(recovery);
    return [what, when(at), until === null ? "–" : when(until), figureOrDash(lost && Math.round(lost)), recovered];
  });
  const unit = startsAt === null ? " (s)" : "";
  const columns = [
    "Fault",
    `From${unit}`,
    `Until${unit}`,
    `${countsLines ? "Lines" : "Tasks"} lost`,
    "Recovered after (s)",
  ];
  const remark =
    "Work lost is set against the rate before the fault, and recovery counts from its end. A dash means that this run cannot tell.";
  return rows.length > 0 && tableCard({ title: "What the faults cost", columns, rows }, remark);
}
