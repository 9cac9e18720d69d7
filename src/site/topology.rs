//! Which actor owns each node, and where each robot's decisions are taken. This is all that an arbitration is.
//!
//! It also settles what joins two addresses: nothing within one actor, the radio if one is a robot, and else a wire.

use std::sync::Arc;

use super::address::Address;
use crate::floor::{Floor, NodeId, Partition};
use crate::setup::{Arbitration, AreaId, RobotId, Setup};
use crate::time::Time;

/// Where the parts of a run live.
#[derive(Clone, Debug)]
pub struct Topology {
    arbitration: Arbitration,
    /// The floor, if it has zones. The nodes of a zone share one actor.
    zoned: Option<Arc<Floor>>,
    pub areas: Arc<Partition>,
    /// A question and its answer on the wire between two areas, queues aside.
    pub wire_trip: Time,
}

impl Topology {
    pub fn new(setup: &Setup) -> Topology {
        let zoned = (!setup.floor.zones().is_empty()).then(|| Arc::clone(&setup.floor));
        let wire_trip = if setup.areas.parts.len() > 1 { setup.network.wire_latency * 2 } else { Time::ZERO };
        Topology { arbitration: setup.traffic.arbitration, zoned, areas: Arc::clone(&setup.areas), wire_trip }
    }

    /// The actor that gets the messages for an address.
    #[inline]
    pub fn owner(&self, address: Address) -> Address {
        match address {
            Address::Node(node) if self.pilots_are_on_board() => {
                Address::Node(self.zoned.as_ref().map_or(node, |floor| floor.owner(node)))
            }
            Address::Node(node) => Address::Arbiter(self.area_of(node)),
            Address::Pilot(_, area) => Address::Arbiter(area),
            _ => address,
        }
    }

    #[inline]
    pub fn area_of(&self, node: NodeId) -> AreaId {
        AreaId(self.areas.part_of(node))
    }

    /// Whether there are several areas, so that pilots move, and their requests may go by wire.
    #[inline]
    pub fn has_borders(&self) -> bool {
        self.areas.parts.len() > 1
    }

    /// Where a node sends what is meant for a robot. If there are borders, its controller fills in the area.
    #[inline]
    pub fn pilot(&self, robot: RobotId) -> Address {
        if self.pilots_are_on_board() { Address::Robot(robot) } else { Address::Pilot(robot, AreaId::FIRST) }
    }

    /// Whether each robot carries its own pilot. Then its requests and grants cross the radio.
    #[inline]
    pub fn pilots_are_on_board(&self) -> bool {
        self.arbitration == Arbitration::Distributed
    }
}
