//! One robot's request for a node, as other robots and the node see it.

use std::cmp::Reverse;

use super::floor::Node;
use crate::protocol::{self, Chain, Claim};
use crate::setup::RobotId;

/// The greater goes first: the oldest task, and idle robots last. No two robots have the same one of their own.
///
/// A picking robot is above them all. Its node denies every request, and no rule is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority(protocol::Priority, Reverse<RobotId>);

impl Priority {
    pub(super) fn of(chain: Chain) -> Priority {
        Priority(chain.priority, Reverse(chain.root))
    }

    /// A user's policy numbers no attempts, so that field carries the request's tag.
    pub(super) fn chain(self, tag: u32) -> Chain {
        Chain { priority: self.0, root: self.1.0, attempt: tag }
    }
}

/// A robot's request for a node. It holds what the robot put into its [`Ask`](super::Ask).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request(pub(super) Claim);

impl Request {
    /// The robot that asks, by its place in the fleet.
    pub fn robot(&self) -> u32 {
        self.0.robot.0
    }

    /// The node that it comes from.
    pub fn from(&self) -> Node {
        Node(self.0.from)
    }

    /// Where it means to go afterwards. That is the wanted node itself, if it has not said.
    pub fn then(&self) -> Node {
        Node(self.0.next)
    }

    /// Its own priority, or that of the robot for which it makes way.
    pub fn priority(&self) -> Priority {
        Priority::of(self.0.chain)
    }

    /// The number that its rule has attached, or 0.
    pub fn tag(&self) -> u32 {
        self.0.chain.attempt
    }
}
