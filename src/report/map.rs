//! The floor, the fleet and the faults, as the page draws them. Nodes and lanes go by their ids.

use serde::Serialize;

use crate::debug::{Incident, Takeover, capital, controller_title, device_title, incidents};
use crate::floor::{LaneId, NodeId, NodeKind};
use crate::protocol::Address;
use crate::setup::{AreaId, FaultKind, Setup};
use crate::time::Time;

/// The nodes and lanes, as one list for each property. Numbers are stored as the step from the node before, since those
/// repeat on a regular floor, and so compress to almost nothing.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct FloorPlan {
    /// Columns and rows, if it is a grid.
    grid: Option<[usize; 2]>,
    /// In tenths of a millimetre.
    x_steps: Vec<i64>,
    y_steps: Vec<i64>,
    number_steps: Vec<i64>,
    /// A letter for each node, as in a scenario's grid, and `w` for a waypoint.
    kinds: String,
    /// The names of the nodes that are not cells of a grid. Those nodes come last.
    names: Vec<String>,
    /// The further names that nodes go by, such as those of stations.
    aliases: Vec<(String, NodeId)>,
    /// For each node, how many lanes leave it.
    lanes_out: Vec<usize>,
    /// For each lane, the id of the node at its end less that of the node at its start.
    lane_steps: Vec<i64>,
    /// Each lane's weight. It is empty if all are 1.
    lane_weights: Vec<f32>,
}

impl FloorPlan {
    pub fn of(Setup { floor, lane_weights, .. }: &Setup) -> FloorPlan {
        let weighted = if lane_weights.weighted_count() > 0 { floor.lanes().len() as u32 } else { 0 };
        let nodes = || floor.node_ids().map(|node| floor.node(node));
        let letter = |kind| match kind {
            NodeKind::Floor => '.',
            NodeKind::Shelf => 'S',
            NodeKind::Slot => 's',
            NodeKind::Station => 'P',
            NodeKind::Charger => 'C',
            NodeKind::Waypoint => 'w',
        };
        FloorPlan {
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
            aliases: floor
                .given_names()
                .filter_map(|name| Some((name.to_owned(), floor.node_named(name)?)))
                .filter(|(name, node)| *name != floor.name(*node))
                .collect(),
            lanes_out: floor.node_ids().map(|node| floor.lanes_from(node).len()).collect(),
            lane_steps: floor.lanes().iter().map(|lane| i64::from(lane.to.0) - i64::from(lane.from.0)).collect(),
            lane_weights: (0..weighted).map(|lane| lane_weights.of(LaneId(lane)) as f32).collect(),
        }
    }
}

fn steps(values: impl Iterator<Item = i64>) -> Vec<i64> {
    values.scan(0, |before, value| Some(value - std::mem::replace(before, value))).collect()
}

/// A robot's name, its first node, its heading in degrees, its charge if its battery runs down, and its type.
pub type Robot<'a> = (&'a str, u32, Option<f64>, Option<f64>, u16);

pub fn robots(setup: &Setup) -> Vec<Robot<'_>> {
    let robots = setup.robots.iter();
    robots
        .map(|robot| {
            let heading = robot.heading.map(|heading| heading.degrees());
            let charge = setup.types[robot.kind.index()].battery.map(|_| robot.charge);
            (robot.name.as_str(), robot.start.0, heading, charge, robot.kind.0)
        })
        .collect()
}

#[derive(Serialize)]
pub struct RobotType<'a> {
    name: &'a str,
    length: f64,
    accelerates: bool,
}

pub fn types(setup: &Setup) -> Vec<RobotType<'_>> {
    let types = setup.types.iter();
    types
        .map(|it| RobotType { name: &it.name, length: it.fleet.length, accelerates: it.fleet.rates.is_some() })
        .collect()
}

/// A fault or a takeover, as the page marks it.
#[derive(Serialize)]
pub struct Outage {
    pub kind: &'static str,
    pub robot: Option<u32>,
    /// Those that it closes, or whose own controller it stops.
    pub nodes: Vec<NodeId>,
    /// The area whose controller it stops.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<u16>,
    pub at: Time,
    pub until: Option<Time>,
    pub text: String,
}

/// The faults that began before `end`.
pub fn outages(setup: &Setup, end: Time) -> impl Iterator<Item = Outage> {
    incidents(setup).filter(move |it| it.fault.at <= end).map(|Incident { fault, device }| {
        let (kind, agent, what) = match (fault.kind, device) {
            (_, Some(device)) => ("device-fails", Address::Device(device), "has failed"),
            (FaultKind::RobotStops(robot), _) => ("robot-stops", Address::Robot(robot), "breaks down"),
            (FaultKind::RadioGap(robot), _) => ("radio-gap", Address::Robot(robot), "has no radio"),
            (FaultKind::NodeBlocked(node), _) => ("node-blocked", Address::Node(node), "is closed"),
            (FaultKind::ArbiterDown(node), _) => {
                ("arbiter-down", node.map_or(Address::Arbiter(AreaId::FIRST), Address::Node), "is down")
            }
            (FaultKind::AreaDown(area), _) => ("arbiter-down", Address::Arbiter(area), "is down"),
        };
        let area = if let FaultKind::AreaDown(area) = fault.kind { Some(area.0) } else { None };
        let (who, nodes) = match agent {
            Address::Device(id) => (device_title(&setup.floor, id), setup.floor.plant().device(id).nodes().to_vec()),
            Address::Arbiter(area) => (controller_title(setup, area), Vec::new()),
            _ => (agent.name(setup), setup.nodes_struck_by(&fault.kind).to_vec()),
        };
        let (robot, text) = (agent.robot().map(|robot| robot.0), format!("{} {what}", capital(&who)));
        Outage { kind, robot, nodes, area, at: fault.at, until: fault.until, text }
    })
}

/// To the robots, a standby that is still finding them is one more outage.
pub fn takeovers(takeovers: &[Takeover], setup: &Setup) -> impl Iterator<Item = Outage> {
    takeovers.iter().map(|&Takeover { area, since, until }| Outage {
        kind: "takeover",
        robot: None,
        nodes: Vec::new(),
        area: (!setup.areas.parts.is_empty()).then_some(area.0),
        at: since,
        until,
        text: format!("A standby takes over {}", controller_title(setup, area)),
    })
}
