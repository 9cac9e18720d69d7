// What a floor has besides nodes and lanes: levels, lifts, doors, blocks, parking places and lanes for some types only.

/** @param {Fixture[]} fixtures */
function byNode(fixtures) {
  /** @type {Map<number, Fixture[]>} */
  const found = new Map();
  for (const fixture of fixtures) {
    for (const node of fixture.nodes) found.set(node, [...(found.get(node) ?? []), fixture]);
  }
  return found;
}

export class Plant {
  /** @param {PlantData} data */
  constructor(data) {
    this.data = data;
    /** Empty unless there are several. */
    this.levels = data.levels.length > 1 ? data.levels : [];
    /** Lifts, doors and blocks. */
    this.fixtures = [...data.devices, ...data.blocks];
    this.fixturesByNode = byNode(this.fixtures);
    this.parking = new Set(data.parking);
    /** By lane, the degrees at which a robot faces during the ride. */
    this.rides = new Map(data.rides);
  }

  /** @param {number} node */
  levelOf(node) {
    return this.data.levelOf[node] ?? 0;
  }

  /** The level with this name, or else the first. @param {string | null} name */
  levelNamed(name) {
    return Math.max(this.levels.indexOf(name ?? ""), 0);
  }

  /** @param {number} node */
  fixturesAt(node) {
    return this.fixturesByNode.get(node) ?? [];
  }

  /** The lift or door that this node is in. @param {number} node */
  deviceAt(node) {
    return this.fixturesAt(node).find((fixture) => fixture.kind !== "block");
  }

  /** The types that may drive a lane, unless the whole fleet may. @param {number} lane @returns {string[] | undefined} */
  limitOf(lane) {
    return this.data.limits[(this.data.limitOf[lane] ?? 0) - 1];
  }

  /** @param {Fixture["kind"]} kind */
  has(kind) {
    return this.fixtures.some((fixture) => fixture.kind === kind);
  }
}
