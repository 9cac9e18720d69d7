// A floor in parts: the areas of controllers, or the cells of access points. It finds their borders, and where to name them.

/** @import { Floor } from "./floor.js" */

/** @typedef {{x: number, y: number, angle: number}} Crossing the middle of a lane from one part to another */
/** @typedef {{edges: Box[], crossings: Crossing[], middles: Map<number, number>}} Outline */

export class Parts {
  /** @param {PartsData} data @param {Floor} floor */
  constructor({ names, titles, partOf }, floor) {
    this.floor = floor;
    this.names = names;
    this.titles = titles;
    this.partOf = partOf;
    /** @type {Map<number, Outline>} By level. */
    this.outlines = new Map();
  }

  /** Tiles have edges between them, and lanes have crossings. Each is worked out once. @param {number} level */
  outline(level) {
    const outline = this.outlines.get(level) ?? {
      edges: this.floor.tile ? this.edges(this.floor.tile) : [],
      crossings: this.floor.tile ? [] : this.crossings(level),
      middles: this.middles(level),
    };
    this.outlines.set(level, outline);
    return outline;
  }

  /**
   * The borders between tiles, in metres. Edges in line are joined, or the dashes would start anew at each tile.
   * @param {[number, number]} tile
   */
  edges([width, height]) {
    const { floor, partOf } = this;
    const columns = floor.plan.grid?.[0] ?? 1;
    /** @type {Box[]} */
    const edges = [];
    /** @type {Map<number, Box>[]} For upright and for level runs: the one that a cell would continue, by its number. */
    const open = [new Map(), new Map()];
    for (let node = 0; node < floor.size; node++) {
      const [number, right, bottom] = [floor.numbers[node], floor.x[node] + width / 2, floor.y[node] + height / 2];
      for (let axis = 0; axis < 2; axis++) {
        const [across, along] = axis === 0 ? [1, columns] : [columns, 1];
        const isLast = (number + 1) % columns === 0;
        const other = axis === 0 && isLast ? -1 : floor.numbered(number + across);
        if (other < 0 || partOf[other] === partOf[node]) continue;
        let edge = open[axis].get(number);
        if (!edge) edges.push((edge = axis === 0 ? [right, bottom - height, 0, 0] : [right - width, bottom, 0, 0]));
        [edge[2], edge[3]] = [right, bottom];
        if (!isLast) open[axis].set(number + along, edge);
      }
    }
    return edges;
  }

  /** @param {number} level @returns {Crossing[]} */
  crossings(level) {
    const { floor, partOf } = this;
    const crossings = [];
    for (let lane = 0; lane < floor.tails.length; lane++) {
      const [tail, head] = [floor.tails[lane], floor.heads[lane]];
      if (partOf[tail] === partOf[head] || floor.opposites[lane] > lane || !floor.isDrawnOn(lane, level)) continue;
      const [x, y] = [floor.x, floor.y].map((metres) => (metres[tail] + metres[head]) / 2);
      crossings.push({ x, y, angle: floor.angles[lane] });
    }
    return crossings;
  }

  /** For each part on a level, its node nearest to its centre. The centre itself may lie in another part. @param {number} level */
  middles(level) {
    const { floor, partOf } = this;
    const nodes = [...partOf.keys()].filter((node) => floor.plant.levelOf(node) === level);
    const sums = this.names.map(() => ({ x: 0, y: 0, nodes: 0, nearest: Infinity }));
    for (const node of nodes) {
      const sum = sums[partOf[node]];
      sum.x += floor.x[node];
      sum.y += floor.y[node];
      sum.nodes++;
    }
    /** @type {Map<number, number>} */
    const middles = new Map();
    for (const node of nodes) {
      const sum = sums[partOf[node]];
      const distance = Math.hypot(floor.x[node] - sum.x / sum.nodes, floor.y[node] - sum.y / sum.nodes);
      if (distance >= sum.nearest) continue;
      sum.nearest = distance;
      middles.set(partOf[node], node);
    }
    return middles;
  }
}
