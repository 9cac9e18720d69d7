//! The node's and the robot's rules under `reserve`. They have nothing to choose, as the planner does.

use crate::passage::{Controls, Event, NodeRule, NodeView, RobotRule, Verdict};
use crate::protocol::Claim;
use crate::setup::RobotId;
use crate::time::Time;

/// A robot asks only when it is its turn, so the node serves requests as they come.
#[derive(Clone, Debug)]
pub struct Node;

impl NodeRule for Node {
    fn on_request(&self, _: &Claim, _: Option<RobotId>, _: &[Claim], _: Time) -> Verdict {
        Verdict::Queue
    }

    fn choose(&mut self, _: &mut NodeView) -> Option<usize> {
        Some(0)
    }

    fn keeps_oncoming_apart(&self) -> bool {
        true
    }
}

/// The planner takes the robot's controls after each of its messages.
#[derive(Clone, Debug)]
pub struct Robot;

impl RobotRule for Robot {
    fn on(&mut self, _: Event, _: &mut Controls) {}

    fn steer(&mut self, _: &mut Controls) {}
}
