//! A node has one holder and one waiter. All others are denied at once, since long queues at nodes spread jams.

use std::cmp::Ordering;

use super::note::Note;
use super::turns::Turns;
use crate::floor::NodeId;
use crate::passage::{NodeEvent, NodeRule, NodeView, Verdict};
use crate::protocol::{Claim, Manner, Rule};
use crate::setup::RobotId;
use crate::time::Time;

/// A node's rule under `inherit`.
#[derive(Clone, Debug)]
pub struct Node {
    node: NodeId,
    /// Only at the keeper of a doorway, once a robot has asked for a turn.
    turns: Option<Box<Turns>>,
}

impl Node {
    pub fn new(node: NodeId) -> Node {
        Node { node, turns: None }
    }
}

impl NodeRule for Node {
    fn on_request(&self, claim: &Claim, holder: Option<RobotId>, waiters: &[Claim], _: Time) -> Verdict {
        match waiters.first() {
            None if holder.is_none() => Verdict::Grant,
            _ if claim.manner == Manner::Try => Verdict::Deny(Rule::Occupied),
            None => Verdict::Queue,
            Some(waiter) if claim.chain.outranks(&waiter.chain) => Verdict::Replace(0),
            // The waiter's own chain has come round to a node that it is already clearing.
            Some(waiter) if claim.chain == waiter.chain => Verdict::Deny(Rule::NoWayOut),
            Some(_) => Verdict::Deny(Rule::Outranked),
        }
    }

    fn choose(&mut self, _: &mut NodeView) -> Option<usize> {
        Some(0)
    }

    fn on(&mut self, event: NodeEvent, node: &mut NodeView) {
        let NodeEvent::Note { from, note } = event else { return };
        let (Some(robot), site) = (from.robot(), node.site) else { return };
        match (note.read(), &mut self.turns) {
            (Some(&Note::Coming { side, due }), turns) => {
                let Some(doorway) = site.doorways.at(self.node) else { return };
                let turns = turns.get_or_insert_with(|| Box::new(Turns::new(doorway.length, site.move_time)));
                turns.on_coming(robot, side, due, node);
            }
            (Some(Note::Gone), Some(turns)) => turns.on_gone(robot, node),
            _ => {}
        }
    }

    fn is_silent_when_left(&self) -> bool {
        true
    }

    fn order(&self, a: &Claim, b: &Claim) -> Ordering {
        b.chain.rank().cmp(&a.chain.rank())
    }

    fn holders_find_exits(&self) -> bool {
        true
    }
}
