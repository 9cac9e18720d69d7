//! Routes with their times, and what lanes cost.

use std::sync::Arc;

use super::Chain;
use crate::floor::NodeId;
use crate::setup::RobotId;
use crate::time::Time;

/// A robot's time window at one node. It holds the node from `enter` to `leave`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Visit {
    pub node: NodeId,
    /// When it sets off from the node before.
    pub enter: Time,
    pub arrive: Time,
    pub leave: Time,
    /// Whether it sets off later than it could, to let another robot by.
    pub held_back: bool,
}

/// The nodes that a robot will pass, the paper's list A. The first is where it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    pub robot: RobotId,
    /// Counts the robot's plans. A later one replaces all earlier ones.
    pub number: u32,
    pub chain: Chain,
    pub visits: Vec<Visit>,
}

impl Plan {
    pub fn end(&self) -> Time {
        self.visits.last().map_or(Time::ZERO, |visit| visit.leave)
    }
}

/// What the dispatcher publishes for routing, by lane.
#[derive(Clone, Debug)]
pub enum LaneCosts {
    /// The paper's weights 1 + F.
    Heat(Arc<[f32]>),
    Flow(Arc<FlowCosts>),
}

/// Costs by expected flow.
#[derive(Clone, Debug)]
pub struct FlowCosts {
    /// In the order of the steering graph.
    pub lanes: Arc<[u16]>,
    /// The same for whole stretches of aisle, on a large floor that has many.
    pub leaps: Option<Arc<[u16]>>,
    /// Only on a large floor. They may be a few tables older.
    pub landmarks: Option<Arc<Landmarks>>,
}

/// Each node's costs to go to eight far nodes, in units of 2 to the power of `shift`.
#[derive(Debug)]
pub struct Landmarks {
    pub to_go: Vec<[i16; 8]>,
    pub shift: u32,
}
