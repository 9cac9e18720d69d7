// One run's picture: a canvas for the floor, drawn when the camera moves, and one above it for each frame.
// Areas and access points have one between these, so that an outage does not have the floor drawn anew.

import { html, penOf } from "./dom.js";
import { drawFloor, drawStorage } from "./draw-floor.js";
import { drawClosedNodes, drawNames, drawRing, drawStuck, drawWaitChain, drawWayAhead } from "./draw-marks.js";
import { drawParts } from "./draw-parts.js";
import { drawRobots } from "./draw-robots.js";
import { seconds, stretch } from "./format.js";
import { colour } from "./theme.js";

/** How many pixels a click may miss by. */
const CLICK_REACH = 8;
const MOST_NOTICES = 3;

export class Stage {
  /** @param {import("./replay.js").Replay} replay @param {import("./camera.js").Camera} camera */
  constructor(replay, camera) {
    this.replay = replay;
    this.camera = camera;
    this.ground = html("canvas", { class: "ground" });
    this.parts = (replay.floor.areas ?? replay.floor.coverage) && html("canvas", { class: "parts" });
    this.fleet = html("canvas", { class: "fleet" });
    this.notice = html("p", { class: "notice" });
    const attributes = { class: "stage", tabindex: 0, role: "application", "aria-label": "The floor" };
    this.element = html("div", attributes, this.ground, this.parts, this.fleet, this.notice);
    /** The level that was last drawn. */
    this.level = 0;
    /**
     * The view for which the floor was last drawn, and that for the areas and cells. Each is drawn anew only when it
     * changes.
     */
    this.drawnFor = "";
    this.partedFor = "";
  }

  measure() {
    [this.camera.width, this.camera.height] = [this.element.clientWidth, this.element.clientHeight];
  }

  /** The index of the chosen robot or node in this run, or -1. @param {Choice | null} choice @param {Choice["kind"]} kind */
  find(choice, kind) {
    if (choice?.kind !== kind) return -1;
    return kind === "node" ? this.replay.floor.named(choice.name) : (this.replay.robotNamed.get(choice.name) ?? -1);
  }

  /** The name of a node of a lift, door or block, on this level if it can be. @param {Fixture} fixture */
  nodeOfFixture({ nodes }) {
    const { floor } = this.replay;
    return floor.name(nodes.find((node) => floor.plant.levelOf(node) === this.level) ?? nodes[0]);
  }

  /** @param {HTMLCanvasElement} canvas */
  blank(canvas) {
    const { width, height } = this.camera;
    const pixels = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
    const pen = penOf(canvas);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width + 1, height + 1);
    return pen;
  }

  /** @param {{time: number, view: ViewName, stretch: Span | null, level: string | null, choice: Choice | null, hidden: PartsName[]}} state @param {Heat | null} heat */
  draw({ time, view, stretch: counted, level, choice, hidden }, heat) {
    const { replay, camera } = this;
    this.level = replay.floor.plant.levelNamed(level);
    const lens = camera.lens(this.level);
    const wanted = [
      camera.x,
      camera.y,
      lens.scale,
      camera.width,
      camera.height,
      devicePixelRatio,
      view,
      counted,
      this.level,
      colour("floor"),
    ];
    if (this.drawnFor !== wanted.join()) {
      this.drawnFor = wanted.join();
      drawFloor(this.blank(this.ground), lens, replay.floor, heat);
    }
    const out = view === "robots" ? replay.areasOut() : new Map();
    const parted = [this.drawnFor, hidden, ...out].join();
    if (this.parts && this.partedFor !== parted) {
      this.partedFor = parted;
      drawParts(this.blank(this.parts), lens, replay.floor, hidden, out);
    }
    const [pen, robot, node] = [this.blank(this.fleet), this.find(choice, "robot"), this.find(choice, "node")];
    if (view === "robots") {
      for (const place of replay.worked) {
        if (replay.floor.plant.levelOf(place) !== this.level) continue;
        const full = replay.hasShelf(place);
        if (full !== (replay.floor.kinds[place] === "S")) drawStorage(pen, lens, replay.floor, place, full);
      }
      drawClosedNodes(pen, lens, replay);
      if (robot >= 0) drawWayAhead(pen, lens, replay, robot);
      drawRobots(pen, lens, replay.poses);
      if (robot >= 0) drawRing(pen, lens, replay.poses[robot], colour("ink"));
      drawWaitChain(pen, lens, replay, robot);
      drawStuck(pen, lens, replay);
      drawNames(pen, lens, replay, robot);
    }
    if (node >= 0) drawRing(pen, lens, replay.floor.place(node), colour("ink"));
    const notice = view === "robots" ? this.noticeAt(time) : "";
    if (this.notice.textContent !== notice) this.notice.textContent = notice;
  }

  /** @param {number} time */
  noticeAt(time) {
    const [{ span }, end] = [this.replay.map, this.replay.figures.summary.sim_time];
    if (time > end && span[1] === end) return `This run ended at ${seconds(end)}`;
    if (time < span[0] || time > span[1]) return `This run's replay covers ${stretch(span)}`;
    const faults = this.replay
      .faults(null)
      .filter((fault) => fault.nodes.length === 0 || fault.kind === "device-fails");
    return [...new Set(faults.map((fault) => fault.text))].slice(0, MOST_NOTICES).join(". ");
  }

  /** The robot or else the node at a pixel. @param {number} x @param {number} y @param {boolean} withRobots @returns {Omit<Choice, "side"> | null} */
  hit(x, y, withRobots) {
    const [{ floor, poses, names }, lens] = [this.replay, this.camera.lens(this.level)];
    /** @param {number} count @param {(index: number) => Place} placeOf @param {(index: number) => number} reach */
    const nearest = (count, placeOf, reach) => {
      let [found, least] = [-1, Infinity];
      for (let index = 0; index < count; index++) {
        const place = placeOf(index);
        const distance = Math.hypot(lens.x(place.x) - x, lens.y(place.y) - y);
        if (place.level === this.level && distance < Math.min(least, reach(index))) [found, least] = [index, distance];
      }
      return found;
    };
    const robotReach = (/** @type {number} */ robot) =>
      Math.max(lens.radius * poses[robot].size * 1.1, CLICK_REACH / 2);
    const robot = nearest(withRobots ? poses.length : 0, (robot) => poses[robot], robotReach);
    if (robot >= 0) return { kind: "robot", name: names[robot] };
    const node = nearest(
      floor.size,
      (node) => floor.place(node),
      () => Math.max(lens.unit * 0.75, CLICK_REACH),
    );
    return node < 0 ? null : { kind: "node", name: floor.name(node) };
  }
}
