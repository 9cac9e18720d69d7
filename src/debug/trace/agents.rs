//! The agents that the names in a filter stand for, and the types and levels of agents.

use rustc_hash::FxHashMap;

use super::Filter;
use crate::debug::wording::list;
use crate::debug::{DebugError, Wording};
use crate::floor::{Floor, NodeId};
use crate::protocol::Address;
use crate::setup::{RobotId, Setup};

/// All that a filter names, directly or by their type, device, block or level.
pub fn named_in(filter: &Filter, setup: &Setup) -> Result<Vec<Address>, DebugError> {
    let (wording, floor, plant) = (Wording::new(setup), &*setup.floor, setup.floor.plant());
    let mut robots: Vec<RobotId> = filter.robots.iter().map(|it| wording.robot_named(it)).collect::<Result<_, _>>()?;
    let mut nodes: Vec<NodeId> = filter.nodes.iter().map(|it| wording.node_named(it)).collect::<Result<_, _>>()?;
    for name in &filter.types {
        let types = robot_ids(setup).map(|robot| (setup.type_of(robot).name.as_str(), robot));
        robots.extend(all_named("robot of the type", name, types.filter(|it| !it.0.is_empty()))?);
    }
    for name in &filter.devices {
        let devices = plant.device_ids().map(|id| plant.device(id)).map(|device| (device.name(), device.nodes()));
        nodes.extend(all_named("lift or door", name, devices)?.concat());
    }
    for name in &filter.blocks {
        let blocks = plant.blocks.iter().map(|block| (block.name.as_str(), &block.nodes[..]));
        nodes.extend(all_named("block", name, blocks)?.concat());
    }
    for name in &filter.levels {
        nodes.extend(all_named("level", name, floor.node_ids().filter_map(|it| Some((floor.level_name(it)?, it))))?);
    }
    let pilots = |robot| setup.area_ids().map(move |area| Address::Pilot(robot, area));
    let of_robots = robots.into_iter().flat_map(|robot| [Address::Robot(robot)].into_iter().chain(pilots(robot)));
    Ok(of_robots.chain(nodes.into_iter().flat_map(|node| agents_at(floor, node))).collect())
}

fn robot_ids(setup: &Setup) -> impl Iterator<Item = RobotId> + Clone + use<> {
    (0..setup.robots.len() as u32).map(RobotId)
}

fn agents_at(floor: &Floor, node: NodeId) -> impl Iterator<Item = Address> + use<> {
    [Address::Node(node), Address::Station(node)].into_iter().chain(floor.device_at(node).map(Address::Device))
}

/// The things that go by a name. It is an error if none does.
fn all_named<'a, T>(what: &str, name: &str, things: impl Iterator<Item = (&'a str, T)>) -> Result<Vec<T>, DebugError> {
    let (found, others): (Vec<_>, Vec<_>) = things.partition(|it| it.0 == name);
    if found.is_empty() {
        let known = list(others.iter().map(|it| it.0).collect::<indexmap::IndexSet<_>>());
        let known = if known.is_empty() { "none" } else { &known };
        return Err(DebugError::Input(format!("the run has no {what} `{name}`. It has {known}.")));
    }
    Ok(found.into_iter().map(|it| it.1).collect())
}

/// What heads an agent's lifeline or track: its name, with a robot's type or a node's level.
#[derive(Default)]
pub struct Headings(FxHashMap<String, String>);

impl Headings {
    pub fn new(setup: &Setup) -> Headings {
        let floor = &*setup.floor;
        let types = robot_ids(setup).map(|robot| (Address::Robot(robot), setup.type_of(robot).name.as_str()));
        let levels = floor.node_ids().filter(|_| floor.plant().levels.len() > 1).flat_map(|node| {
            [Address::Node(node), Address::Station(node)].map(|it| (it, floor.level_name(node).unwrap_or_default()))
        });
        let known = types.chain(levels).filter(|it| !it.1.is_empty());
        Headings(known.map(|(agent, remark)| (agent.name(setup), remark.to_owned())).collect())
    }

    pub fn of(&self, agent: &str) -> String {
        self.0.get(agent).map_or_else(|| agent.to_owned(), |remark| format!("{agent} ({remark})"))
    }
}
