//! The default policy. It carries the paper's "step aside for the higher priority" through whole chains of robots,
//! as PIBT (Okumura et al.) does centrally.
//!
//! A robot that is pushed by a higher one takes on its priority, and may push a third in turn. `docs/policies.md`
//! states the rules.

mod approach;
mod aside;
mod attempt;
mod beat;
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
mod timing;
mod to_core;
mod to_fork;
mod turns;

use std::sync::Arc;

use strum::VariantNames;

use self::beat::Beat;
pub use self::robot::Robot;
use super::seam::{Policy, Service};
use crate::floor::NodeId;
use crate::routing::FlowCosts;
use crate::setup::{RobotId, Traffic, TypeId};
use crate::site::Site;
use crate::time::Time;

pub struct Inherit {
    /// What lanes cost each type with no traffic.
    plain: Vec<Arc<FlowCosts>>,
    types: Vec<TypeId>,
    /// One for each robot, if the floor has a common beat.
    beats: Option<Vec<Beat>>,
}

impl Policy for Inherit {
    const NAME: &str = "inherit";
    const NOTES: &[&str] = note::Note::VARIANTS;
    const PROMISES_EARLY: bool = true;

    type Node = node::Node;
    type Robot = Robot;

    fn new(site: &Site) -> Inherit {
        let plain: Vec<_> =
            site.all_roads().iter().map(|it| Arc::new(FlowCosts::plain(it, site.robots().len()))).collect();
        // A robot that knows a second way round a crossing one gains nothing by the beat.
        let beats = if plain[0].graph.is_small() { None } else { Beat::for_fleet(site) };
        Inherit { beats, plain, types: site.robots().iter().map(|robot| robot.kind).collect() }
    }

    fn node(&self, node: NodeId) -> node::Node {
        node::Node::new(node)
    }

    fn robot(&self, robot: RobotId) -> Robot {
        Robot::new(
            &self.plain[self.types[robot.index()].index()],
            self.beats.as_ref().map(|beats| beats[robot.index()]),
        )
    }

    fn service(&self, site: &Site) -> Option<Box<dyn Service>> {
        Some(Box::new(pricing::Pricing::new(&self.plain, site)))
    }

    /// A robot that fails tries again within a move.
    fn longest_wait(_: &Traffic) -> Time {
        Time::ZERO
    }
}
