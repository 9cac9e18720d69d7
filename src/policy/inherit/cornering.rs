//! What a robot remembers of being cornered, so that it does not repeat what has failed.

#[cfg(test)]
#[path = "../../model/inside/cornering.rs"]
mod canonical;

use super::branch::Branch;
use super::escape::Escape;
use super::to_fork::ToFork;
use crate::floor::NodeId;
use crate::passage::Controls;
use crate::protocol::{Claim, Manner, Priority};

/// The count of escapes goes back to 0 at this number. Each count varies the escape, so that a crowd does not repeat
/// the same steps for ever.
const ESCAPES_IN_A_ROUND: u8 = 6;
/// A robot is at a loss, and may make way into a bay, once it has been cornered this often on one node.
const MOST_CORNERINGS: u8 = 12;
/// It is also at a loss once it has escaped this often for the sake of one task.
const MOST_ESCAPES: u8 = 3;

#[derive(Clone, Debug, Default)]
pub struct Cornering {
    /// The priority of the chain that caused the last escape.
    cause: Option<Priority>,
    /// How many escapes that chain's task has caused.
    escapes: u8,
    /// The fork at which the last escape ended, until the robot moves again.
    fork_behind: Option<NodeId>,
    /// How often the robot has been cornered since its last move.
    times_here: u8,
}

impl Cornering {
    /// The robot is cornered by this claim. Returns its escape, if there is one.
    pub fn escape(&mut self, claim: &Claim, controls: &mut Controls) -> Option<Escape> {
        self.times_here = self.times_here.saturating_add(1);
        let earlier = if controls.roads.rules.passes_at_forks { self.escapes_for(claim) } else { self.escapes };
        let escape = Escape::from(claim, earlier, controls)?;
        (self.cause, self.escapes) = (Some(claim.chain.priority), (earlier + 1) % ESCAPES_IN_A_ROUND);
        Some(escape)
    }

    /// The robot has moved on to another place. If that step ended an escape, it was one off this `fork`.
    pub fn moved(&mut self, fork: Option<NodeId>) {
        (self.fork_behind, self.times_here) = (fork, 0);
    }

    /// The rest of the last escape, if this claim shows that the robot which was to be passed is still ahead.
    pub fn resume(&mut self, claim: &Claim, controls: &mut Controls) -> Option<Escape> {
        let is_ahead = |fork: &mut NodeId| !controls.roads.is_one_place(*fork, claim.from);
        let fork = self.fork_behind.take_if(|fork| self.cause == Some(claim.chain.priority) && is_ahead(fork))?;
        ToFork::resumed(claim, fork, controls).map(Escape::ToFork)
    }

    /// Whether the task that the robot has escaped for is pushing it into a plain dead end again. It can then escape at
    /// once, without driving to the very end. When the count of escapes has gone back to 0 it does drive there, as the
    /// pusher may need the room.
    pub fn is_bound_to_recur(&self, claim: &Claim, controls: &Controls) -> bool {
        let (roads, tip) = (controls.roads, controls.tip());
        let is_again = self.cause == Some(claim.chain.priority) && self.escapes > 0 && roads.rules.passes_at_forks;
        is_again
            && claim.manner == Manner::Evict
            && claim.robot == claim.chain.root
            && claim.next != tip
            && roads.floor.lane_between(tip, claim.from).is_some()
            && controls.mission().goal.is_none()
            && Branch::beyond(tip, claim.from, controls).forks
            && !Branch::beyond(claim.from, tip, controls).forks
    }

    /// Whether all else has been tried for this claim, so that the robot may go where it cannot back out.
    pub fn is_at_a_loss(&self, claim: &Claim) -> bool {
        claim.manner == Manner::Evict && (self.times_here >= MOST_CORNERINGS || self.escapes_for(claim) >= MOST_ESCAPES)
    }

    fn escapes_for(&self, claim: &Claim) -> u8 {
        if self.cause.map(Priority::unlifted) == Some(claim.chain.priority.unlifted()) { self.escapes } else { 0 }
    }
}
