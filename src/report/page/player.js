// The replay's state: the time, the view, the level and the selection, for one run or two. All else reads it and listens to it.

import { Camera } from "./camera.js";
import { clamp } from "./format.js";
import { HEATS, heatOf } from "./heat.js";
import { Stage } from "./stage.js";

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 50, 100, 500];
/** A frame that took longer, as in a hidden tab, moves the time on by only this many seconds. */
const LONGEST_FRAME = 0.25;
/** Pixels between nodes, at which a knot's arrows can be told apart. */
const KNOT_SPACING = 52;

export class Player {
  /** @param {import("./replay.js").Replay[]} replays @param {string[]} labels if there are two */
  constructor(replays, labels = []) {
    this.labels = labels;
    const shared = new Camera(replays[0].floor);
    this.stages = replays.map((replay) => {
      const isSameFloor = String(replay.floor.bounds) === String(shared.floor.bounds);
      return new Stage(replay, isSameFloor ? shared : new Camera(replay.floor));
    });
    this.cameras = [...new Set(this.stages.map((stage) => stage.camera))];
    /** @type {Span} */
    this.span = [
      Math.min(...replays.map(({ map }) => map.span[0])),
      Math.max(...replays.map(({ map }) => map.span[1])),
    ];
    this.time = this.span[0];
    this.playing = false;
    this.speed = this.span[1] - this.span[0] > 300 ? 5 : 2;
    /** @type {ViewName} */
    this.view = "robots";
    /** The heat maps that are on offer. */
    this.heats = /** @type {HeatName[]} */ (Object.keys(HEATS)).filter((view) =>
      replays.every(({ map }) => view !== "causes" || map.roots),
    );
    /** @type {Span | null} What a heat map counts, unless that is the whole run. */
    this.stretch = null;
    /** @type {{side: number, index: number} | null} The place where robots are stuck that the reader has asked for. */
    this.spot = null;
    const { startsAt } = replays[0].figures;
    /** The time of day at 0, if there is one and both runs share it. */
    this.startsAt = replays.every(({ figures }) => figures.startsAt === startsAt) ? startsAt : null;
    /** The names of all levels, unless no run has several. */
    this.levels = [...new Set(replays.flatMap(({ floor }) => floor.plant.levels))];
    /** @type {string | null} */
    this.level = this.levels[0] ?? null;
    /** @type {Choice | null} */
    this.choice = null;
    this.following = false;
    /** @type {PartsName[]} The borders that the reader has switched off. */
    this.hidden = [];
    /** @type {(() => void)[]} Called with each frame that is drawn. */
    this.listeners = [];
    this.lastFrame = 0;
    this.pendingFrame = 0;
    /** Ends the player, and whatever listens to the window for it. */
    this.life = new AbortController();
  }

  /** Changes the state, and draws it with the next frame. @param {Partial<Pick<Player, "time" | "playing" | "speed" | "view" | "stretch" | "level" | "choice" | "following" | "hidden">>} change */
  set(change = {}) {
    Object.assign(this, change);
    this.time = clamp(this.time, ...this.span);
    this.following &&= this.choice?.kind === "robot";
    this.pendingFrame ||= requestAnimationFrame((now) => this.frame(now));
  }

  /** @param {number} now milliseconds */
  frame(now) {
    this.pendingFrame = 0;
    if (this.life.signal.aborted) return;
    if (this.playing) {
      const time = this.time + clamp((now - this.lastFrame) / 1000, 0, LONGEST_FRAME) * this.speed;
      this.set({ time, playing: time < this.span[1] });
    }
    this.lastFrame = now;
    this.prepare();
    const followed = this.following && this.chosenRobot();
    if (followed && this.view === "robots") {
      const { stage, robot } = followed;
      const { x, y, level } = stage.replay.poses[robot];
      if (stage.camera.zoom > 1) stage.camera.moveTo(x, y);
      this.goToLevel(stage.replay, level);
    }
    for (const stage of this.stages) stage.draw(this, this.heatOn(stage));
    for (const listener of this.listeners) listener();
  }

  prepare() {
    for (const stage of this.stages) {
      stage.measure();
      stage.replay.seek(this.time);
    }
  }

  chosenRobot() {
    const stage = this.stages[this.choice?.side ?? 0];
    const robot = stage.find(this.choice, "robot");
    return robot < 0 ? null : { stage, robot };
  }

  toggle() {
    this.lastFrame = performance.now();
    const time = !this.playing && this.time >= this.span[1] ? this.span[0] : this.time;
    this.set({ playing: !this.playing, time, view: "robots" });
  }

  /** Steps to the chosen robot's next departure or arrival, or else by a second. @param {1 | -1} direction */
  step(direction) {
    let time = Math.round((this.time + direction) * 1000) / 1000;
    const chosen = this.chosenRobot();
    if (chosen) {
      const [{ replay }, now] = [chosen.stage, Math.round(this.time * 1000) / 1000];
      const { moves } = replay.tracks;
      const next = moves.after(chosen.robot, now);
      const near = [next - 2, next - 1, next].filter((move) => move >= moves.first[chosen.robot]);
      const times = near.flatMap((move) =>
        move < moves.end(chosen.robot) ? [moves.at[move], replay.arrivalOf(move)] : [],
      );
      time = (direction > 0 ? times.find((at) => at > now) : times.findLast((at) => at < now)) ?? time;
    }
    this.set({ time, playing: false, view: "robots" });
  }

  /** @param {1 | -1} direction */
  changeSpeed(direction) {
    this.set({ speed: SPEEDS[SPEEDS.indexOf(this.speed) + direction] ?? this.speed });
  }

  /** @param {(camera: Camera) => void} move */
  moveCameras(move) {
    this.cameras.forEach(move);
    this.set();
  }

  fit() {
    this.following = false;
    this.moveCameras((camera) => camera.fit());
  }

  /** Shows the level that the reader has chosen, and stops following a robot. @param {string | null} level */
  showLevel(level) {
    if (level !== this.level) this.set({ level, following: false });
  }

  /** @param {import("./replay.js").Replay} replay @param {number} level */
  goToLevel(replay, level) {
    this.level = replay.floor.plant.levels[level] ?? this.level;
  }

  /** Selects a robot or a node, and closes in on it. @param {Choice} choice */
  reveal(choice, following = false) {
    this.set({ choice, following, view: choice.kind === "robot" ? "robots" : this.view });
    this.prepare();
    const stage = this.stages[choice.side];
    const { floor, poses } = stage.replay;
    const pose = poses[stage.find(choice, "robot")];
    const node = pose?.node ?? stage.find(choice, "node");
    if (node < 0) return;
    stage.camera.show(floor.boxOf([node], floor.spacing));
    this.goToLevel(stage.replay, pose?.level ?? floor.plant.levelOf(node));
  }

  toggleFollowing() {
    if (this.following) this.set({ following: false });
    else if (this.choice) this.reveal(this.choice, true);
  }

  /** Goes to a place where robots are stuck, as late as the replay has it. @param {number} side @param {Knot} [knot] */
  showKnot(side, knot) {
    const { replay, camera } = this.stages[side];
    if (!knot || knot.since > replay.map.span[1]) return;
    this.set({ time: replay.map.span[1], playing: false, view: "robots" });
    this.prepare();
    replay.knot = knot;
    const nodes = knot.heart.map((robot) => replay.poses[robot].node);
    this.goToLevel(replay, replay.poses[knot.heart[0]].level);
    camera.show(replay.floor.boxOf(nodes, 3 * replay.floor.spacing), KNOT_SPACING);
  }

  /** As `showKnot`, but by the reader's choice, which the address keeps. @param {number} side @param {number} index */
  showSpot(side, index) {
    const knot = this.stages[side]?.replay.map.knots[index];
    if (!knot) return;
    this.spot = { side, index };
    this.showKnot(side, knot);
  }

  /** The heat map in view, if any. Two runs, and all levels, share one scale, so that they can be compared. @param {Stage} stage @returns {Heat | null} */
  heatOn(stage) {
    const { view, stretch } = this;
    if (view === "robots") return null;
    return {
      values: heatOf(stage.replay, view, stretch).values,
      most: Math.max(...this.stages.map(({ replay }) => heatOf(replay, view, stretch).most)),
    };
  }
}
