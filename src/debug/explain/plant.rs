//! What a lift, a door or a block has to do with a robot's wait.

use serde::Serialize;

use crate::debug::{block_title, capital, device_title, incidents, seconds};
use crate::floor::{Block, NodeId};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// The user's names for what surrounds a robot. Each is left out where there is none.
#[derive(Serialize)]
pub struct Setting {
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    robot_type: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<String>,
    /// The lift or door that it waits for.
    #[serde(skip_serializing_if = "Option::is_none")]
    device: Option<String>,
    /// The block that it waits to enter.
    #[serde(skip_serializing_if = "Option::is_none")]
    block: Option<String>,
}

impl Setting {
    pub fn of(setup: &Setup, robot: RobotId, at: NodeId, wanted: Option<NodeId>) -> Setting {
        let floor = &setup.floor;
        let device = wanted.and_then(|node| floor.device_at(node));
        Setting {
            robot_type: Some(setup.type_of(robot).name.clone()).filter(|name| !name.is_empty()),
            level: floor.level_name(at).map(str::to_owned),
            device: device.map(|device| floor.plant().device(device).name().to_owned()),
            block: wanted.and_then(|node| block_entered(setup, at, node)).map(|block| block.name.clone()),
        }
    }
}

/// Sentences on the lift, door or block that a robot needs to get from `at` to `wanted`. With `is_named`, the caller
/// has already named the lift or door, which then gets a sentence only if it has failed.
pub fn about(setup: &Setup, at: NodeId, wanted: NodeId, time: Time, is_named: bool) -> Vec<String> {
    let mut sentences = Vec::new();
    if let Some(device) = setup.floor.device_at(wanted) {
        let name = device_title(&setup.floor, device);
        let failures = incidents(setup).filter(|it| it.device == Some(device) && it.is_on(time));
        if let Some(fault) = failures.map(|it| it.fault).max_by_key(|fault| fault.until.unwrap_or(Time::NEVER)) {
            let (since, lasting) = (seconds(fault.at.seconds()), lasting(fault.until));
            sentences.push(format!("{} failed at {since}, {lasting}.", capital(&name)));
        } else if !is_named {
            sentences.push(format!("Node {} belongs to {name}.", setup.floor.name(wanted)));
        }
    }
    if let Some(block) = block_entered(setup, at, wanted) {
        let admits = if block.is_one_way { "one direction" } else { "one robot" };
        let (node, block) = (setup.floor.name(wanted), block_title(block));
        sentences.push(format!("Node {node} is in {block}, which admits {admits} at a time."));
    }
    sentences
}

/// `until 30 s`, or `for good`.
pub fn lasting(until: Option<Time>) -> String {
    until.map_or("for good".to_owned(), |end| format!("until {}", seconds(end.seconds())))
}

/// The block that this move would enter. A block does not hold up moves within itself.
fn block_entered(setup: &Setup, from: NodeId, to: NodeId) -> Option<&Block> {
    setup.floor.plant().blocks.iter().find(|block| block.nodes.contains(&to) && !block.nodes.contains(&from))
}
