// Tables of how busy the controllers and the access points were.

import { count, figure, percent } from "./format.js";
import { tableCard } from "./tables.js";

/** A longer table keeps only its busiest rows. */
const LOADS_SHOWN = 16;

/**
 * @template {{load: number}} T
 * @param {string} what @param {T[]} all @param {[string, (one: T) => string][]} columns @param {string} remark
 */
function loadCard(what, all, columns, remark) {
  const isLong = all.length > LOADS_SHOWN;
  const shown = isLong ? all.toSorted((a, b) => b.load - a.load).slice(0, LOADS_SHOWN) : all;
  const rows = shown.map((one) => columns.map(([, cell]) => cell(one)));
  const which = isLong ? `The busiest ${LOADS_SHOWN} of ${count(all.length, what)}. summary.json has all. ` : "";
  return tableCard({ title: `By ${what}`, columns: columns.map(([name]) => name), rows }, which + remark);
}

/**
 * The table of controllers. There is none for a central arbiter that takes no time and has no standby.
 * @param {Figures} figures
 */
export function controllerCard({ summary: { controllers = [] }, arbitration }) {
  const hasStandby = controllers.some((one) => one.takeovers > 0);
  if (arbitration !== "areas" && !hasStandby && controllers.every((one) => one.load === 0)) return false;
  /** @type {[string, (one: ControllerFigures) => string][]} */
  const columns = [
    ["Controller", (one) => one.name],
    ["Nodes", (one) => figure(one.nodes)],
    ["Load", (one) => percent(one.load)],
    ["Queue time (ms)", (one) => figure(one.queue_time * 1000)],
  ];
  if (controllers.length > 1) columns.push(["Hand-overs to it", (one) => figure(one.hand_overs)]);
  if (hasStandby) {
    columns.push(["Takeovers", (one) => figure(one.takeovers)]);
    columns.push(["Longest takeover (s)", (one) => (one.takeover_time === null ? "–" : figure(one.takeover_time))]);
  }
  const remark =
    "Load is the share of its workers' time spent on messages and decisions. Queue time is their mean wait for a worker.";
  const busiest = controllers.toSorted((a, b) => b.hand_overs - a.hand_overs);
  return loadCard("controller", controllers.length > LOADS_SHOWN ? busiest : controllers, columns, remark);
}

/** @param {Summary} summary */
export function accessPointCard({ access_points: points = [] }) {
  /** @type {[string, (one: AccessPointFigures) => string][]} */
  const columns = [
    ["Access point", (one) => one.name],
    ["Nodes", (one) => figure(one.nodes)],
    ["Load", (one) => percent(one.load)],
    ["For broadcasts", (one) => percent(one.broadcast_load)],
    ["Messages", (one) => figure(one.messages)],
    ["Queue time (ms)", (one) => figure(one.queue_time * 1000)],
    ["Overflow", (one) => figure(one.overflow)],
    ["Roams to it", (one) => figure(one.roams)],
  ];
  const remark =
    "Load is the share of the time on the air, with that for broadcasts. Queue time is a message's mean wait for the air. Overflow counts those dropped at a full buffer.";
  return points.length > 0 && loadCard("access point", points, columns, remark);
}
