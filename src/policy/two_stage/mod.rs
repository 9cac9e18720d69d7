//! The method of Wang (2019): routes by heat before a robot sets off, and an order of passage at each node after.
//!
//! There is no shared table. A robot announces its time windows to the nodes of its route, and a node that sees two
//! robots meet head-on tells the lower one. `docs/paper.md` maps each rule to its code.

mod conflict;
mod node;
mod note;
mod pricing;
mod robot;
mod route;
mod state;
mod wait;

use strum::VariantNames;

use super::seam::{Policy, Service};
use crate::floor::NodeId;
use crate::setup::RobotId;
use crate::site::Site;

pub struct TwoStage;

impl Policy for TwoStage {
    const NAME: &str = "two-stage";
    const NOTES: &[&str] = note::Note::VARIANTS;

    type Node = node::Node;
    type Robot = state::Robot;

    fn new(_: &Site) -> TwoStage {
        TwoStage
    }

    fn node(&self, _: NodeId) -> node::Node {
        node::Node::default()
    }

    fn robot(&self, _: RobotId) -> state::Robot {
        state::Robot::default()
    }

    fn service(&self, _: &Site) -> Option<Box<dyn Service>> {
        Some(Box::new(pricing::Pricing::default()))
    }
}
