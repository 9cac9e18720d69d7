// Answers where each robot is, and what it is doing, at any time of the replay.

import { Floor } from "./floor.js";
import { metresDriven, speedAt } from "./speeds.js";
import { readTape } from "./tape.js";

// These follow the order of the codes on the tape.
export const STOP_KINDS = /** @type {const} */ ([null, "goal", "lift", "pick", "drop", "charge", "load", "unload"]);
/** The stops at which a robot takes up or sets down what it carries. */
const HANDLING = ["lift", "drop", "load", "unload"];
const AIM_KINDS = /** @type {const} */ (["idle", "reach", "admission", "charger", "out-of-range", "flat", "lift"]);
export const RULES = [
  ["occupied", "another robot holds it"],
  ["not-its-turn", "it is not this robot's turn"],
  ["picking", "a robot is picking or charging there"],
  ["outranked", "a robot of higher priority waits for it"],
  ["refused", "its holder will not move"],
  ["no-way-out", "its holder has no way out"],
  ["blocked", "it is closed, or its holder is broken or silent"],
  ["silent", "it does not answer"],
];

/**
 * @typedef {object} Pose
 * @property {number} x
 * @property {number} y
 * @property {number} level
 * @property {number} angle
 * @property {number} type
 * @property {number} size its length, as a share of the longest robot's
 * @property {number} node where it stands, or is driving to
 * @property {number} arrive when it got there, or will
 * @property {boolean} loaded
 * @property {boolean} turning
 * @property {RobotState} state
 */

/** @param {Outage} fault @param {number} time */
export function isOn(fault, time) {
  return fault.at <= time && (fault.until === null || time < fault.until);
}

const ROWS_SHOWN = 6;

/**
 * The few episodes around a time, most of them before it.
 * @template {{at: number}} T @param {T[]} episodes @param {number} time
 */
export function around(episodes, time) {
  const past = episodes.findLastIndex((episode) => episode.at <= time) + 1;
  const end = Math.min(Math.max(past + 2, ROWS_SHOWN), episodes.length);
  return episodes.slice(Math.max(end - ROWS_SHOWN, 0), end);
}

export class Replay {
  /** @param {Figures} figures @param {NonNullable<RunData["scene"]>} scene */
  constructor(figures, { map, tape }) {
    this.figures = figures;
    this.map = map;
    this.floor = new Floor(map);
    this.tracks = readTape(tape, map.robots.length, this.floor.size);
    this.names = map.robots.map(([name]) => name);
    this.robotNamed = new Map(this.names.map((name, robot) => [name, robot]));
    /** @type {Map<number | null, Outage[]>} */
    this.faultsOf = new Map(map.faults.map((fault) => [fault.robot, []]));
    for (const fault of map.faults) this.faultsOf.get(fault.robot)?.push(fault);
    const { shelves } = this.tracks;
    /** The nodes at which a shelf is ever lifted or set down. */
    this.worked = [...this.floor.x.keys()].filter((node) => shelves.end(node) > shelves.first[node]);
    /** @type {Pose[]} The fleet at `this.time`. */
    this.poses = map.robots.map(([, , , , type]) => ({
      x: 0,
      y: 0,
      level: 0,
      type,
      size: map.types[type].length / this.floor.robotLength,
      angle: 0,
      node: 0,
      arrive: 0,
      loaded: false,
      turning: false,
      state: "idle",
    }));
    this.time = NaN;
    /** @type {Knot | undefined} The one whose robots are named. */
    this.knot = map.knots[0];
  }

  /** Moves the fleet to this time, or to the nearest one that the replay has. @param {number} time */
  seek(time) {
    // The tape's times are rounded to milliseconds.
    const within = Math.round(Math.min(Math.max(time, this.map.span[0]), this.map.span[1]) * 1000) / 1000;
    if (within === this.time) return;
    this.time = within;
    this.poses.forEach((pose, robot) => {
      this.place(pose, robot);
      pose.state = this.stateOf(pose, robot);
    });
  }

  /** @param {Pose} pose @param {number} robot */
  place(pose, robot) {
    const { floor, time } = this;
    const { moves } = this.tracks;
    const next = moves.after(robot, time);
    const hasNext = next < moves.end(robot);
    if (next > moves.first[robot]) {
      const lane = this.laneOf(next - 1);
      const tail = floor.tails[lane];
      pose.node = floor.heads[lane];
      pose.arrive = this.arrivalOf(next - 1);
      const left = time < pose.arrive ? this.shareLeft(robot, next - 1) : 0;
      pose.level = floor.plant.levelOf(left > 0.5 ? tail : pose.node);
      pose.x = floor.x[pose.node] + (floor.x[tail] - floor.x[pose.node]) * left;
      pose.y = floor.y[pose.node] + (floor.y[tail] - floor.y[pose.node]) * left;
      pose.angle = floor.angles[lane];
      pose.loaded = moves.values[0][next - 1] % 2 === 1;
    } else {
      const [, node, degrees] = this.map.robots[robot];
      const firstAngle = hasNext ? floor.angles[this.laneOf(next)] : 0;
      const angle = degrees === null ? firstAngle : floor.angleOf(degrees);
      Object.assign(pose, floor.place(node), { node, angle, arrive: 0, loaded: false });
    }
    // The record says how long a robot turned before a move, but not when. It is shown turning last.
    const turned = hasNext && time >= pose.arrive ? moves.values[2][next] / 1000 : 0;
    pose.turning = turned > 0 && time >= moves.at[next] - turned - 0.001;
    if (pose.turning) {
      const difference = floor.angles[this.laneOf(next)] - pose.angle;
      const shorterWay = Math.atan2(Math.sin(difference), Math.cos(difference));
      pose.angle += shorterWay * Math.max(0, 1 - (moves.at[next] - time) / turned);
    }
  }

  /** How much is left of a move that is under way. @param {number} robot @param {number} move */
  shareLeft(robot, move) {
    const [lane, arrive] = [this.laneOf(move), this.arrivalOf(move)];
    if (!this.hasOwnSpeeds(robot, lane)) return (arrive - this.time) / (arrive - this.tracks.moves.at[move]);
    // It counts back from the arrival, as a replay that begins in mid-move lacks the speeds before that.
    return Math.min(metresDriven(this.tracks.speeds, robot, this.time, arrive) / this.floor.lengths[lane], 1) || 0;
  }

  /** Whether the tape has a robot's speeds on this lane. Other moves are made at one speed. @param {number} robot @param {number} lane */
  hasOwnSpeeds(robot, lane) {
    return this.map.types[this.poses[robot].type].accelerates && !this.floor.plant.rides.has(lane);
  }

  /** The lane that a robot is on and its metres a second, unless it stands. @param {number} robot */
  drive(robot) {
    const { moves, speeds } = this.tracks;
    if (this.time >= this.poses[robot].arrive) return null;
    const move = moves.last(robot, this.time);
    const lane = this.laneOf(move);
    const steady = this.floor.lengths[lane] / (this.arrivalOf(move) - moves.at[move]);
    return { lane, speed: this.hasOwnSpeeds(robot, lane) ? speedAt(speeds, robot, this.time) : steady };
  }

  /**
   * Returns a robot's state. It also sets `pose.loaded` if the robot has taken up or set down a shelf or a load since
   * its last move.
   * @param {Pose} pose @param {number} robot
   */
  stateOf(pose, robot) {
    if (this.time < pose.arrive) return pose.loaded ? "loaded" : "empty";
    const { stops } = this.tracks;
    const last = stops.last(robot, this.time);
    const stop = last < 0 ? null : STOP_KINDS[stops.values[0][last]];
    if (last >= 0 && !stop && stops.at[last] >= pose.arrive) {
      const ended = STOP_KINDS[stops.values[1][last]];
      if (ended && HANDLING.includes(ended)) pose.loaded = ended === "lift" || ended === "load";
    }
    const aim = this.aim(robot).kind;
    if (aim === "flat" || this.faults(robot).some((fault) => fault.kind === "robot-stops")) return "broken";
    if (stop) return stop === "charge" ? "charging" : HANDLING.includes(stop) ? "loaded" : "picking";
    if (pose.turning) return pose.loaded ? "loaded" : "empty";
    return aim === "idle" ? "idle" : "waiting";
  }

  /** @param {number} move */
  laneOf(move) {
    return this.tracks.moves.values[0][move] >>> 1;
  }

  /** @param {number} move */
  arrivalOf(move) {
    const { at, values } = this.tracks.moves;
    return Math.round(at[move] * 1000 + values[1][move]) / 1000;
  }

  /** @param {number} robot */
  aim(robot) {
    const { aims } = this.tracks;
    const last = aims.last(robot, this.time);
    return { kind: AIM_KINDS[last < 0 ? 0 : aims.values[0][last]], node: last < 0 ? 0 : aims.values[1][last] };
  }

  /** Whether a robot has work under this entry of the track of aims. @param {number} aim */
  isWork(aim) {
    const kind = AIM_KINDS[this.tracks.aims.values[0][aim]];
    return kind !== "idle" && kind !== "flat";
  }

  /** A robot's present faults, or with null those of nodes, devices and controllers. @param {number | null} robot */
  faults(robot) {
    return this.faultsOf.get(robot)?.filter((fault) => isOn(fault, this.time)) ?? [];
  }

  /** The present faults of a node and of its area's controller. @param {number} node */
  faultsAt(node) {
    const area = this.floor.areas?.partOf[node] ?? -1;
    return this.faults(null).filter((fault) => fault.area === area || fault.nodes.includes(node));
  }

  /** The areas that grant nothing now, each with why. */
  areasOut() {
    /** @type {Map<number, string>} */
    const out = new Map();
    for (const { kind, area } of this.floor.areas ? this.faults(null) : []) {
      if (area !== undefined && out.get(area) !== "down") out.set(area, kind === "takeover" ? "standby" : "down");
    }
    return out;
  }

  /** Since when it has neither driven, nor been at a stop, nor had another aim. @param {number} robot */
  standingSince(robot) {
    const events = [this.tracks.stops, this.tracks.aims].map((track) => track.at[track.last(robot, this.time)] ?? 0);
    return Math.max(this.poses[robot].arrive, ...events);
  }

  /** The node that a waiting robot was last refused, by which rule, and who is there (or -1). @param {number} robot */
  refusal(robot) {
    const { waits, moves } = this.tracks;
    const last = waits.last(robot, this.time);
    const stands = this.poses[robot].state === "waiting";
    if (last < 0 || !stands || waits.values[2][last] !== moves.after(robot, this.time)) return null;
    const node = waits.values[0][last];
    return { node, rule: RULES[waits.values[1][last]], holder: this.inTheWay(robot, node) };
  }

  /** The next node of a robot that stands until its lift or door is open there, and when that is. @param {number} robot */
  opening(robot) {
    const { openings, moves } = this.tracks;
    const [last, next] = [openings.last(robot, this.time), moves.after(robot, this.time)];
    if (last < 0 || this.time < this.poses[robot].arrive) return null;
    const [node, until] = [openings.values[0][last], openings.at[last] + openings.values[1][last] / 1000];
    const goesThere = next === moves.end(robot) || this.floor.heads[this.laneOf(next)] === node;
    return this.time < until && goesThere ? { node, until } : null;
  }

  /** Who is on a node, or else in a lift or a block that the asker would enter there. Or -1. @param {number} asker @param {number} node */
  inTheWay(asker, node) {
    const { plant } = this.floor;
    const within = plant.fixturesAt(this.poses[asker].node);
    const entered = plant.fixturesAt(node).filter((fixture) => fixture.kind !== "door" && !within.includes(fixture));
    const holder = this.holder(node);
    if (holder >= 0 || entered.length === 0) return holder;
    return this.poses.findIndex((pose) => plant.fixturesAt(pose.node).some((fixture) => entered.includes(fixture)));
  }

  /** The robot that stands on this node or drives to it, or -1. @param {number} node */
  holder(node) {
    return this.poses.findIndex((pose) => pose.node === node);
  }

  /** The nodes that the robot goes on to drive through, up to its next stop. @param {number} robot */
  wayAhead(robot) {
    const { moves, stops } = this.tracks;
    let stop = stops.after(robot, this.time);
    while (stop < stops.end(robot) && stops.values[0][stop] === 0) stop++;
    const until = stop < stops.end(robot) ? stops.at[stop] : Infinity;
    const nodes = [];
    for (let move = moves.after(robot, this.time); move < moves.end(robot) && moves.at[move] < until; move++) {
      nodes.push(this.floor.heads[this.laneOf(move)]);
    }
    return { nodes, until };
  }

  /** @param {number} node */
  hasShelf(node) {
    const { shelves } = this.tracks;
    return (this.floor.kinds[node] === "S") !== ((shelves.after(node, this.time) - shelves.first[node]) % 2 === 1);
  }

  /** The stuck robots that by now have stopped advancing. */
  stuck() {
    return this.map.explanation?.stuck.filter((robot) => robot.since <= this.time + 0.001) ?? [];
  }
}
