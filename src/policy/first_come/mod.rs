//! The baseline: take the shortest route, queue at each node, time out, replan.
//!
//! Priority decides only between requests that reach a node at the same instant.

mod node;
mod robot;

use super::seam::Policy;
use crate::floor::NodeId;
use crate::setup::RobotId;
use crate::site::Site;

pub struct FirstCome;

impl Policy for FirstCome {
    const NAME: &str = "first-come";

    type Node = node::Node;
    type Robot = robot::Robot;

    fn new(_: &Site) -> FirstCome {
        FirstCome
    }

    fn node(&self, _: NodeId) -> node::Node {
        node::Node
    }

    fn robot(&self, _: RobotId) -> robot::Robot {
        robot::Robot::default()
    }
}
