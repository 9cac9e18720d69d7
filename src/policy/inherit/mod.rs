//! The default policy. It carries the paper's "step aside for the higher priority" through whole chains of robots,
//! as PIBT (Okumura et al.) does centrally.
//!
//! A robot that is pushed by a higher one takes on its priority, and may push a third in turn. `docs/policies.md`
//! states the rules.

mod aside;
mod attempt;
mod branch;
mod cornering;
mod delays;
mod escape;
mod navigator;
mod nearest_exit;
mod node;
mod note;
mod pricing;
mod robot;
#[cfg(test)]
mod tests;
mod tight;
mod to_core;
mod to_fork;

use std::sync::Arc;

use strum::VariantNames;

pub use self::robot::Robot;
use super::seam::{Policy, Service};
use crate::floor::NodeId;
use crate::routing::FlowCosts;
use crate::setup::{RobotId, Traffic};
use crate::site::Site;
use crate::time::Time;

pub struct Inherit {
    /// What lanes cost with no traffic.
    plain: Arc<FlowCosts>,
}

impl Policy for Inherit {
    const NAME: &str = "inherit";
    const NOTES: &[&str] = note::Note::VARIANTS;

    type Node = node::Node;
    type Robot = Robot;

    fn new(site: &Site) -> Inherit {
        Inherit { plain: Arc::new(FlowCosts::plain(site.typical_roads(), site.robots().len())) }
    }

    fn node(&self, _: NodeId) -> node::Node {
        node::Node
    }

    fn robot(&self, _: RobotId) -> Robot {
        Robot::new(&self.plain)
    }

    fn service(&self, site: &Site) -> Option<Box<dyn Service>> {
        Some(Box::new(pricing::Pricing::new(&self.plain, site)))
    }

    /// A robot that fails tries again within a move.
    fn longest_wait(_: &Traffic) -> Time {
        Time::ZERO
    }
}
