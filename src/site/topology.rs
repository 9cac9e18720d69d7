//! Which actor owns each node, and where each robot's decisions are taken. This is all that an arbitration is.
//!
//! It also settles what joins two addresses: nothing within one actor, the radio if one is a robot, and else a wire.

use std::sync::Arc;

use super::address::Address;
use crate::floor::Floor;
use crate::setup::{Arbitration, RobotId, Setup};

/// Where the parts of a run live.
#[derive(Clone, Debug)]
pub struct Topology {
    arbitration: Arbitration,
    /// The floor, if it has zones. The nodes of a zone share one actor.
    zoned: Option<Arc<Floor>>,
}

impl Topology {
    pub fn new(setup: &Setup) -> Topology {
        let zoned = (!setup.floor.zones().is_empty()).then(|| Arc::clone(&setup.floor));
        Topology { arbitration: setup.traffic.arbitration, zoned }
    }

    /// The actor that gets the messages for an address.
    #[inline]
    pub fn owner(&self, address: Address) -> Address {
        match (self.arbitration, address) {
            (Arbitration::Centralized, Address::Node(_) | Address::Pilot(_)) => Address::Arbiter,
            (_, Address::Node(node)) => Address::Node(self.zoned.as_ref().map_or(node, |floor| floor.owner(node))),
            _ => address,
        }
    }

    /// Who takes this robot's give-way decisions.
    #[inline]
    pub fn pilot(&self, robot: RobotId) -> Address {
        if self.pilots_are_on_board() { Address::Robot(robot) } else { Address::Pilot(robot) }
    }

    /// Whether each robot carries its own pilot. Then its requests and grants cross the radio.
    #[inline]
    pub fn pilots_are_on_board(&self) -> bool {
        self.arbitration == Arbitration::Distributed
    }
}
