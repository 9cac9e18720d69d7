//! A node serves robots in the order in which they asked.

use crate::passage::{NodeRule, NodeView, Verdict};
use crate::protocol::Claim;
use crate::setup::RobotId;
use crate::time::Time;

/// A node's rule under `first-come`.
#[derive(Clone, Debug)]
pub struct Node;

impl NodeRule for Node {
    fn on_request(&self, _: &Claim, _: Option<RobotId>, _: &[Claim], _: Time) -> Verdict {
        Verdict::Queue
    }

    fn choose(&mut self, _: &mut NodeView) -> Option<usize> {
        Some(0)
    }
}
