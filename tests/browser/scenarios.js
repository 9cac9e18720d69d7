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
