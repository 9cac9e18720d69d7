// The floor's geometry, in metres with y downwards, as on a screen.

import { Parts } from "./parts.js";
import { Plant } from "./plant.js";

/** A grid is drawn as tiles while a cell is at most this many robots long. Else its lanes are drawn, like a graph's. */
const WIDEST_TILE = 2.5;

/** @param {number[]} steps @param {number} divisor */
function runningSums(steps, divisor) {
  let sum = 0;
  return Float64Array.from(steps, (step) => (sum += step) / divisor);
}

export class Floor {
  /** @param {MapData} map */
  constructor({ plan, plant, types, areas, coverage }) {
    const robotLength = Math.max(...types.map((type) => type.length));
    this.plan = plan;
    this.plant = new Plant(plant);
    /** @type {Parts | undefined} */
    this.areas = areas && new Parts(areas, this);
    /** @type {Parts | undefined} The cells of the access points. */
    this.coverage = coverage && new Parts(coverage, this);
    /** The length of the longest type of robot. */
    this.robotLength = robotLength;
    this.kinds = plan.kinds;
    this.size = plan.kinds.length;
    this.cells = this.size - plan.names.length;
    /** @type {Map<number, string[]>} The further names of the nodes that have any. */
    this.aliases = new Map(plan.aliases.map(([, node]) => [node, []]));
    for (const [name, node] of plan.aliases) this.aliases.get(node)?.push(name);
    /** A grid's rows count downwards, but a graph's y points north. */
    this.ySign = plan.grid ? 1 : -1;
    this.x = runningSums(plan.xSteps, 1e4);
    this.y = runningSums(plan.ySteps, 1e4 * this.ySign);
    this.numbers = runningSums(plan.numberSteps, 1);

    const firstOut = runningSums([0, ...plan.lanesOut], 1);
    /** For each node, the index of its first lane out. */
    this.firstOut = firstOut;
    this.tails = new Uint32Array(plan.laneSteps.length);
    for (let node = 0; node < this.size; node++) this.tails.fill(node, firstOut[node], firstOut[node + 1]);
    this.heads = this.tails.map((tail, lane) => tail + plan.laneSteps[lane]);
    this.weights = plan.laneWeights;
    this.angles = Float64Array.from(this.tails, (_, lane) => Math.atan2(...this.extent(lane)));
    for (const [lane, degrees] of plant.rides) this.angles[lane] = this.angleOf(degrees);
    /** For each lane, the one that runs the other way, or -1. */
    this.opposites = Int32Array.from(this.tails, (tail, lane) => {
      const head = this.heads[lane];
      for (let back = firstOut[head]; back < firstOut[head + 1]; back++) if (this.heads[back] === tail) return back;
      return -1;
    });

    this.lengths = Float64Array.from(this.tails, (_, lane) => Math.hypot(...this.extent(lane)));
    const lengths = this.lengths.filter((_, lane) => !this.plant.rides.has(lane)).sort();
    for (const [lane, metres] of plant.lengths) this.lengths[lane] = metres;
    /** The distance between close neighbours: the lower quartile of the lanes' lengths. */
    this.spacing = lengths[lengths.length >> 2] || robotLength;
    this.tile = this.tileSize();
    const margin = this.tile ? Math.max(...this.tile) / 2 : Math.max(robotLength, this.spacing / 4);
    this.bounds = this.boxOf(this.x.keys(), margin);
  }

  /** @param {number} lane @returns {[dy: number, dx: number]} */
  extent(lane) {
    const [tail, head] = [this.tails[lane], this.heads[lane]];
    return [this.y[head] - this.y[tail], this.x[head] - this.x[tail]];
  }

  /** A heading of the run's, as an angle on the screen. @param {number} degrees */
  angleOf(degrees) {
    return (degrees * this.ySign * Math.PI) / 180;
  }

  /** A ramp is drawn on the levels of both its ends, and a ride on none. @param {number} lane @param {number} level */
  isDrawnOn(lane, level) {
    const { plant } = this;
    const touches = plant.levelOf(this.tails[lane]) === level || plant.levelOf(this.heads[lane]) === level;
    return touches && !plant.rides.has(lane);
  }

  /** @param {number} node @returns {Place} */
  place(node) {
    return { x: this.x[node], y: this.y[node], level: this.plant.levelOf(node) };
  }

  /** @returns {[number, number] | null} */
  tileSize() {
    if (!this.plan.grid || this.cells < this.size) return null;
    const [across, down] = [this.x, this.y].map((metres, axis) => {
      const node = metres.findLastIndex((value) => value > 0);
      return node < 0 ? 0 : metres[node] / this.cellOf(node)[axis];
    });
    const [width, height] = [across || down || this.robotLength, down || across || this.robotLength];
    return Math.max(width, height) <= WIDEST_TILE * this.robotLength ? [width, height] : null;
  }

  /** @param {Iterable<number>} nodes @param {number} margin @returns {Box} */
  boxOf(nodes, margin) {
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const node of nodes) {
      [left, right] = [Math.min(left, this.x[node]), Math.max(right, this.x[node])];
      [top, bottom] = [Math.min(top, this.y[node]), Math.max(bottom, this.y[node])];
    }
    return [left - margin, top - margin, right + margin, bottom + margin];
  }

  /** How many pixels a node's picture takes. On long lanes it is larger than life. @param {number} scale */
  unit(scale) {
    if (this.tile) return Math.min(...this.tile) * scale;
    return Math.max(this.robotLength * scale, Math.min(this.spacing * scale * 0.8, 24));
  }

  /** @param {number} node */
  cellOf(node) {
    const columns = this.plan.grid?.[0] ?? 1;
    return [this.numbers[node] % columns, Math.floor(this.numbers[node] / columns)];
  }

  /** @param {number} node */
  name(node) {
    return node < this.cells ? this.cellOf(node).join(",") : this.plan.names[node - this.cells];
  }

  /** The node with this name, or -1. @param {string} name */
  named(name) {
    const listed = this.plan.names.indexOf(name);
    if (listed >= 0) return this.cells + listed;
    const alias = this.plan.aliases.find(([known]) => known === name);
    if (alias) return alias[1];
    const cell = /^(\d+), ?(\d+)$/.exec(name);
    const columns = this.plan.grid?.[0] ?? 0;
    return cell && Number(cell[1]) < columns ? this.numbered(Number(cell[2]) * columns + Number(cell[1])) : -1;
  }

  /** The node that has this number in the run's files, or -1. @param {number} number */
  numbered(number) {
    let low = 0;
    for (let high = this.size; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.numbers[middle] < number) low = middle + 1;
      else high = middle;
    }
    return this.numbers[low] === number ? low : -1;
  }
}
