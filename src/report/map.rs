//! The floor, the fleet and the faults, as the page draws them. Nodes and lanes go by their ids.

use serde::Serialize;

use crate::floor::{Floor, NodeKind};
use crate::setup::{FaultKind, Setup};
use crate::time::Time;

/// Columns that hold steps from one node to the next, which on a regular floor pack into almost nothing.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Plan {
    /// Columns and rows, if it is a grid.
    grid: Option<[usize; 2]>,
    /// In tenths of a millimetre.
    x_steps: Vec<i64>,
    y_steps: Vec<i64>,
    number_steps: Vec<i64>,
    /// A letter for each node, as in a scenario's grid, and `w` for a waypoint.
    kinds: String,
    /// Of the last nodes: those that are not cells.
    names: Vec<String>,
    lanes_out: Vec<usize>,
    /// From each lane's tail to its head.
    lane_steps: Vec<i64>,
}

impl Plan {
    pub fn of(floor: &Floor) -> Plan {
        let nodes = || floor.node_ids().map(|node| floor.node(node));
        let letter = |kind| match kind {
            NodeKind::Floor => '.',
            NodeKind::Shelf => 'S',
            NodeKind::Slot => 's',
            NodeKind::Station => 'P',
            NodeKind::Charger => 'C',
            NodeKind::Waypoint => 'w',
        };
        Plan {
            grid: floor.grid_size(),
            x_steps: steps(nodes().map(|node| (node.x * 1e4).round() as i64)),
            y_steps: steps(nodes().map(|node| (node.y * 1e4).round() as i64)),
            number_steps: steps(floor.node_ids().map(|node| floor.number(node) as i64)),
            kinds: nodes().map(|node| letter(node.kind)).collect(),
            names: floor
                .node_ids()
                .filter(|&node| floor.cell_of(node).is_none())
                .map(|node| floor.name(node))
                .collect(),
            lanes_out: floor.node_ids().map(|node| floor.lanes_from(node).len()).collect(),
            lane_steps: floor.lanes().iter().map(|lane| i64::from(lane.to.0) - i64::from(lane.from.0)).collect(),
        }
    }
}

fn steps(values: impl Iterator<Item = i64>) -> Vec<i64> {
    values.scan(0, |before, value| Some(value - std::mem::replace(before, value))).collect()
}

/// Each robot's name, its first node, its heading in degrees, and its charge if batteries run down.
pub fn robots(setup: &Setup) -> Vec<(&str, u32, Option<f64>, Option<f64>)> {
    let robots = setup.robots.iter();
    robots
        .map(|robot| {
            let heading = robot.heading.map(|heading| heading.degrees());
            (robot.name.as_str(), robot.start.0, heading, setup.types[robot.kind.index()].battery.map(|_| robot.charge))
        })
        .collect()
}

#[derive(Serialize)]
pub struct Outage {
    kind: &'static str,
    robot: Option<u32>,
    node: Option<u32>,
    at: Time,
    until: Option<Time>,
    text: String,
}

/// The faults that began before `end`.
pub fn outages(setup: &Setup, end: Time) -> impl Iterator<Item = Outage> {
    setup.faults.iter().filter(move |fault| fault.at <= end).map(|fault| {
        let (kind, robot, node, what) = match fault.kind {
            FaultKind::RobotStops(robot) => ("robot-stops", Some(robot), None, "breaks down"),
            FaultKind::RadioGap(robot) => ("radio-gap", Some(robot), None, "has no radio"),
            FaultKind::NodeBlocked(node) => ("node-blocked", None, Some(node), "is closed"),
            FaultKind::ArbiterDown(node) => ("arbiter-down", None, node, "is down"),
        };
        let text = match (robot, node) {
            (Some(robot), _) => format!("Robot {} {what}", setup.robots[robot.index()].name),
            (_, Some(node)) => format!("Node {} {what}", setup.floor.name(node)),
            _ => format!("The arbiter {what}"),
        };
        let (robot, node) = (robot.map(|robot| robot.0), node.map(|node| node.0));
        Outage { kind, robot, node, at: fault.at, until: fault.until, text }
    })
}
