//! Which messages go through the access points that a filter names.

use std::sync::Arc;

use super::agents::part_named;
use crate::debug::DebugError;
use crate::floor::Partition;
use crate::protocol::{Address, Envelope, Fact};
use crate::setup::Setup;

/// Follows the robots from cell to cell. A message does not say where its robot was, so this needs a repeat.
pub struct AccessPointFilter {
    setup: Arc<Setup>,
    /// By node, whether one of the access points serves it.
    serves: Vec<bool>,
    /// By robot, whether it talks through one of them now.
    has_joined: Vec<bool>,
}

impl AccessPointFilter {
    /// None if there are no names.
    pub fn of(names: &[String], setup: &Arc<Setup>) -> Result<Option<AccessPointFilter>, DebugError> {
        if names.is_empty() {
            return Ok(None);
        }
        let (none, mut serves) = (Partition::default(), vec![false; setup.floor.node_count()]);
        let cells = setup.network.access_points.as_ref().map_or(&none, |points| &points.cells);
        for name in names {
            let cell = &cells.parts[part_named("access point", name, cells)?];
            cell.nodes.iter().for_each(|node| serves[node.index()] = true);
        }
        let has_joined = setup.robots.iter().map(|robot| serves[robot.start.index()]).collect();
        Ok(Some(AccessPointFilter { setup: Arc::clone(setup), serves, has_joined }))
    }

    /// A robot changes its cell as it departs. `Fact::Roamed` is of no use here, since it comes after the messages that
    /// the robot sends as it sets off.
    pub fn fact(&mut self, fact: Fact) {
        if let Fact::Departed { robot, lane, .. } = fact {
            self.has_joined[robot.index()] = self.serves[self.setup.floor.lane(lane).to.index()];
        }
    }

    pub fn carries(&self, envelope: &Envelope) -> bool {
        match (envelope.from, envelope.to) {
            (Address::Robot(robot), _) | (_, Address::Robot(robot)) => {
                envelope.is_radio() && self.has_joined[robot.index()]
            }
            _ => false,
        }
    }
}
