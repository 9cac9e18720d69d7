//! Central planning: each route is planned whole, through the free time windows that earlier routes left, and nodes
//! let robots through in the planned order, however late. `docs/reserve.md` tells why that cannot deadlock.
//!
//! The planner sits in the arbiter. It has a robot's pilot ask for a node only once it is that robot's turn, so a
//! node has nothing left to decide.

mod clearing;
mod planner;
mod rules;
mod schedule;
mod steering;
mod track;
mod view;

use super::seam::{Policy, Service};
use crate::floor::NodeId;
use crate::setup::RobotId;
use crate::site::Site;

pub struct Reserve;

impl Policy for Reserve {
    const NAME: &str = "reserve";
    const NEEDS_CENTRE: bool = true;

    type Node = rules::Node;
    type Robot = rules::Robot;

    fn new(_: &Site) -> Reserve {
        Reserve
    }

    fn node(&self, _: NodeId) -> rules::Node {
        rules::Node
    }

    fn robot(&self, _: RobotId) -> rules::Robot {
        rules::Robot
    }

    fn service(&self, site: &Site) -> Option<Box<dyn Service>> {
        Some(Box::new(planner::Planner::new(site)))
    }
}
