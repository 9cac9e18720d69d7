// Why a run is stuck: each place where robots wait for good, with the reasons of `giveway explain`.

import { html, link, prose, quiet } from "./dom.js";
import { count, figure } from "./format.js";

/** @import { Guide } from "./panel.js" */

const [KNOTS_TOLD, ROBOTS_TOLD] = [8, 12];

/** The reason, with a link on the robot's name. @param {Guide} guide @param {StuckRobot} stuck */
function reasonOf(guide, { robot, number, reason }) {
  const opening = `Robot ${robot}`;
  if (!reason.startsWith(opening)) return html("p", {}, prose(reason));
  return html("p", {}, "Robot ", guide.robot(number), prose(reason.slice(opening.length)));
}

/** @param {Guide} guide @param {number} side @returns {Child[]} */
export function explanation(guide, side) {
  const { map, figures } = guide.replay;
  if (!map.explanation) return [];
  const { stuck, unserved } = map.explanation;
  const byNumber = new Map(stuck.map((robot) => [robot.number, robot]));
  const knots = map.knots.slice(0, KNOTS_TOLD).map((knot, index) => {
    const told = knot.heart.slice(0, ROBOTS_TOLD).flatMap((robot) => byNumber.get(robot) ?? []);
    const show =
      knot.since <= map.span[1] &&
      link("Show the spot", () => {
        guide.player.showSpot(side, index);
        // In a narrow window the panel is below the floor.
        guide.player.stages[side].element.scrollIntoView({ block: "nearest" });
      });
    return html(
      "div",
      { class: "knot" },
      html("h3", {}, html("span", {}, "Since ", guide.time(knot.since)), show),
      told.map((robot) => reasonOf(guide, robot)),
      knot.heart.length > told.length && quiet(`${count(knot.heart.length - told.length, "more robot")} in the cycle.`),
      knot.queued > 0 && quiet(`${count(knot.queued, "more robot")} queued behind.`),
    );
  });
  const spots = map.knots.length > 1 ? `, at ${count(map.knots.length, "spot")}` : "";
  const hasArrows = stuck.some((robot) => robot.waits_for !== null);
  const arrows = hasArrows ? " An arrow points from a robot to the node that it waits for." : "";
  return [
    html("h2", { class: "alarm" }, "Why it is stuck"),
    guide.caption,
    stuck.length > 0 &&
      quiet(`${figure(stuck.length)} of ${count(figures.summary.robots, "robot")} stuck${spots}.${arrows}`),
    unserved.length > 0 && html("p", {}, `No robot can take ${count(unserved.length, "open task")}.`),
    ...knots,
    map.knots.length > knots.length && quiet("Click a robot at any other spot for its reason."),
  ];
}
