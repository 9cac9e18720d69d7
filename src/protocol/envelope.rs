//! Who sends what to whom, and why.

use serde::Serialize;

use super::message::Message;
use crate::floor::NodeId;
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// An agent. Within a round, agents are served in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Address {
    Robot(RobotId),
    /// A robot's give-way decisions, when the central arbiter takes them.
    Pilot(RobotId),
    Node(NodeId),
    /// A picking station or a charger, by the node that it stands on.
    Station(NodeId),
    Dispatcher,
    Arbiter,
    /// Sends the start of the run and the faults. It receives nothing.
    Clock,
}

impl Address {
    /// The robot that this is, or decides for.
    #[inline]
    pub fn robot(self) -> Option<RobotId> {
        match self {
            Address::Robot(robot) | Address::Pilot(robot) => Some(robot),
            _ => None,
        }
    }

    /// The agent as its user knows it.
    pub fn name(self, setup: &Setup) -> String {
        match self {
            Address::Robot(robot) => format!("robot {}", setup.robots[robot.index()].name),
            Address::Pilot(robot) => format!("arbiter for {}", setup.robots[robot.index()].name),
            Address::Node(node) => format!("node {}", setup.floor.name(node)),
            Address::Station(node) => format!("station {}", setup.floor.name(node)),
            Address::Dispatcher => "dispatcher".to_owned(),
            Address::Arbiter => "arbiter".to_owned(),
            Address::Clock => "clock".to_owned(),
        }
    }
}

/// Messages are numbered from 1, in the order in which they are sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct MessageId(pub u64);

impl MessageId {
    /// The cause of what the clock sends.
    pub const NONE: MessageId = MessageId(0);
}

/// A message on its way.
#[derive(Clone, Debug)]
pub struct Envelope {
    pub id: MessageId,
    /// The message that the sender was handling.
    pub cause: MessageId,
    pub sent: Time,
    pub from: Address,
    pub to: Address,
    pub message: Message,
}

impl Envelope {
    /// Whether it goes over the air, rather than by wire or within one agent.
    #[inline]
    pub fn is_radio(&self) -> bool {
        !self.message.is_local() && (matches!(self.from, Address::Robot(_)) || matches!(self.to, Address::Robot(_)))
    }
}
