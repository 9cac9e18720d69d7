//! The agents that the names in a filter stand for.

use super::Filter;
use crate::debug::wording::list;
use crate::debug::{DebugError, Wording};
use crate::floor::{Floor, NodeId, Partition, titled};
use crate::protocol::Address;
use crate::setup::{AreaId, RobotId, Setup};

/// All that a filter names, directly or by their type, device, block, level or area.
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
    let mut controllers = Vec::new();
    for name in &filter.areas {
        let area = AreaId(part_named("area", name, &setup.areas)? as u16);
        nodes.extend(&setup.areas.parts[area.index()].nodes);
        controllers.extend(robot_ids(setup).map(|robot| Address::Pilot(robot, area)).chain([Address::Arbiter(area)]));
    }
    let pilots = |robot| setup.area_ids().map(move |area| Address::Pilot(robot, area));
    let of_robots = robots.into_iter().flat_map(|robot| [Address::Robot(robot)].into_iter().chain(pilots(robot)));
    Ok(of_robots.chain(controllers).chain(nodes.into_iter().flat_map(|node| agents_at(floor, node))).collect())
}

/// The index of the area or access point with this name. The name may begin with the word `what`, as in `area 2`, since
/// traces write it so.
pub fn part_named(what: &str, name: &str, partition: &Partition) -> Result<usize, DebugError> {
    let names = || partition.parts.iter().map(|part| part.name.as_str());
    let by_name = all_named(what, name, names().zip(0..)).map(|found| found[0]);
    by_name.or_else(|error| names().position(|known| titled(what, known) == name).ok_or(error))
}

pub fn robot_ids(setup: &Setup) -> impl Iterator<Item = RobotId> + Clone + use<> {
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
