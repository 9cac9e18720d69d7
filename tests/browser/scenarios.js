// The scenarios that the tests look at.

/** One robot, whose way has corners. */
export const LAP = `
floor.grid = """
........
.######.
.######.
........
"""
fleet.speed = 0.8
robot = [{ name = "solo", at = [0, 0], goals = [[7, 2], [0, 3], [3, 0]] }]
`;

/** One robot fetches a shelf while another waits for a node that is closed. */
export const SHIFT = `
floor.grid = """
.......
.S...P.
.......
#######
.......
"""
robot = [{ name = "carrier", at = [0, 0] }, { name = "late", at = [0, 4], goals = [[6, 4]] }]
order = [{ shelf = [1, 1], stations = [[5, 1]] }]
fault = [{ kind = "node-blocked", node = [3, 4], at = 0, for = 30 }]
`;

/** Two robots that cannot pass each other. @param {string} name */
export function corridor(name) {
  return `
name = ${JSON.stringify(name)}
floor.grid = "........"
traffic.policy = "first-come"
robot = [{ name = ${JSON.stringify(name)}, at = [0, 0], goals = [[7, 0]] }, { name = "b", at = [7, 0], goals = [[0, 0]] }]
fault = [{ kind = "robot-stops", robot = ${JSON.stringify(name)}, at = 0.5, for = 1 }]
`;
}

/** A graph whose robot drives north. */
export const GRAPH = `
floor.nodes = [{ name = "dock", x = 0, y = 0 }, { name = "<b>north", x = 0, y = 10 }, { name = "east", x = 14, y = 0 }]
floor.lanes = [{ from = "dock", to = "<b>north" }, { from = "dock", to = "east" }]
robot = [{ name = "agv", at = "dock", goals = ["<b>north"] }]
`;

/** @param {number} side @param {number} robots @param {number} duration */
export function hall(side, robots, duration) {
  const grid = Array(side).fill(".".repeat(side)).join("\n");
  return `duration = ${duration}\nfloor.grid = """\n${grid}\n"""\nfleet.count = ${robots}\n[errands]\n`;
}

/** One robot takes 2 s to reach its speed, on a straight of 9 m. */
export const RAMP = `
floor.grid = ".........."
fleet = { speed = 2.0, acceleration = 1.0 }
robot = [{ name = "solo", at = [0, 0], goals = [[9, 0]] }]
`;

/**
 * Two levels above each other. Two small robots ride up, one after the other, and a large one goes through a door into
 * a block. Every name of the plant's ends in `mark`.
 * @param {string} mark
 */
export function storeys(mark = "") {
  return `
robot_type = [{ name = "small${mark}", length = 1.0 }, { name = "large${mark}", length = 2.0, acceleration = 0.5 }]
lift = [{ name = "hoist${mark}", stops = ["cabin 0", "cabin 1"], travel_time = 20.0 }]
door = [{ name = "gate${mark}", nodes = ["sill"], open_time = 9.0 }]
block = [{ name = "vault${mark}", nodes = ["sill", "safe"] }]
robot = [
  { name = "first", type = "small${mark}", at = "hall", goals = ["loft"] },
  { name = "second", type = "small${mark}", at = "bay", goals = ["attic"] },
  { name = "truck", type = "large${mark}", at = "yard", goals = ["safe"] },
]
[floor]
split_lanes = false
parking = ["bay"]
nodes = [
  { name = "cabin 0", x = 0, y = 0, level = "ground${mark}" },
  { name = "hall", x = 4, y = 0 },
  { name = "bay", x = 4, y = 4 },
  { name = "yard", x = 8, y = 0 },
  { name = "sill", x = 12, y = 0 },
  { name = "safe", x = 16, y = 0 },
  { name = "cabin 1", x = 0, y = 0, level = "upper${mark}" },
  { name = "landing", x = 4, y = 0, level = "upper${mark}" },
  { name = "loft", x = 8, y = 0, level = "upper${mark}" },
  { name = "attic", x = 4, y = -4, level = "upper${mark}" },
]
lanes = [
  { from = "cabin 0", to = "hall", two_way = true },
  { from = "hall", to = "bay", two_way = true },
  { from = "hall", to = "yard", two_way = true },
  { from = "yard", to = "sill", two_way = true, types = ["large${mark}"] },
  { from = "sill", to = "safe", two_way = true, types = ["large${mark}"] },
  { from = "cabin 1", to = "landing", two_way = true },
  { from = "landing", to = "loft", two_way = true },
  { from = "landing", to = "attic", two_way = true },
]
`;
}

/** Two corridors, far apart, in each of which two robots meet. The second pair meets later. */
export const TWO_KNOTS = `
floor.grid = """
......${"#".repeat(54)}
${`${"#".repeat(60)}\n`.repeat(20)}${"#".repeat(40)}${".".repeat(20)}
"""
traffic.policy = "first-come"
robot = [
  { name = "a", at = [0, 0], goals = [[5, 0]] },
  { name = "b", at = [5, 0], goals = [[0, 0]] },
  { name = "c", at = [40, 21], goals = [[59, 21]] },
  { name = "d", at = [59, 21], goals = [[40, 21]] },
]
`;

/** A row of nodes whose names are long and alike, one of them a named location. */
export const LONG_NAMES = `
robot = [{ name = "WAREHOUSE-AGV-01", at = "WAREHOUSE-POINT-0", goals = ["WAREHOUSE-POINT-9"] }]
[floor]
names = { "Goods in" = "WAREHOUSE-POINT-7" }
split_lanes = false
nodes = [${Array.from({ length: 60 }, (_, at) => `{ name = "WAREHOUSE-POINT-${at}", x = ${2 * at}, y = 0 }`)}]
lanes = [${Array.from({ length: 59 }, (_, at) => `{ from = "WAREHOUSE-POINT-${at}", to = "WAREHOUSE-POINT-${at + 1}", two_way = true }`)}]
`;

/**
 * Two robots cross a floor whose areas meet after column 5, and whose access points' cells after column 3. The name of
 * each ends in `mark`. The last table is the network's.
 * @param {string} mark
 */
export function twoAreas(mark = "") {
  return `
floor.grid = """\n${"............\n".repeat(5)}"""
robot = [{ name = "a", at = [0, 0], goals = [[11, 0]] }, { name = "b", at = [11, 1], goals = [[0, 1]] }]
[traffic]
arbitration = "areas"
areas = [{ name = "west${mark}", from = [0, 0], to = [5, 4] }, { name = "east${mark}" }]
[network]
latency = 0.05
service_time = 0.002
access_points = [{ name = "door${mark}", at = [0, 0] }, { name = "dock${mark}", at = [7, 0] }]
`;
}
