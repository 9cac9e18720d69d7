//! Who can get a message.

use crate::floor::{DeviceId, NodeId, titled};
use crate::setup::{AreaId, RobotId, Setup};

/// An agent. Within a round, agents are served in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Address {
    Robot(RobotId),
    /// A robot's give-way decisions, when the central arbiter or this area's controller takes them.
    Pilot(RobotId, AreaId),
    Node(NodeId),
    /// A picking station or a charger, by the node that it stands on.
    Station(NodeId),
    /// A lift or a door.
    Device(DeviceId),
    Dispatcher,
    /// The central arbiter, or an area's controller.
    Arbiter(AreaId),
    /// Sends the start of the run and the faults. It receives nothing.
    Clock,
}

impl Address {
    /// The robot that this is, or decides for.
    #[inline]
    pub fn robot(self) -> Option<RobotId> {
        match self {
            Address::Robot(robot) | Address::Pilot(robot, _) => Some(robot),
            _ => None,
        }
    }

    /// The agent as its user knows it.
    pub fn name(self, setup: &Setup) -> String {
        match self {
            Address::Robot(robot) => format!("robot {}", setup.robots[robot.index()].name),
            Address::Pilot(robot, area) => {
                format!("{} for {}", Address::Arbiter(area).name(setup), setup.robots[robot.index()].name)
            }
            Address::Node(node) => format!("node {}", setup.floor.name(node)),
            Address::Station(node) => format!("station {}", setup.floor.name(node)),
            Address::Device(device) => setup.floor.plant().device(device).title(),
            Address::Dispatcher => "dispatcher".to_owned(),
            Address::Arbiter(area) => {
                setup.areas.parts.get(area.index()).map_or("arbiter".to_owned(), |it| titled("area", &it.name))
            }
            Address::Clock => "clock".to_owned(),
        }
    }
}
