//! A cornered robot's way out, of whichever kind the rules choose.

#[cfg(test)]
#[path = "../../model/inside/escape.rs"]
mod canonical;

use super::attempt::Attempt;
use super::navigator::Navigator;
use super::to_core::ToCore;
use super::to_fork::ToFork;
use crate::floor::{LaneId, NodeId};
use crate::passage::Controls;
use crate::protocol::{Chain, Claim, Priority};
use crate::site::Pose;

/// An escape under way.
#[derive(Clone, Copy, Debug)]
pub enum Escape {
    ToFork(ToFork),
    ToCore(ToCore),
}

impl Escape {
    /// The escape from a claim, if there is any. `earlier` counts the robot's escapes before this one.
    pub fn from(claim: &Claim, earlier: u8, controls: &mut Controls) -> Option<Escape> {
        match controls.roads.rules.passes_at_forks {
            true => ToFork::from(claim, earlier, controls).map(Escape::ToFork),
            false => ToCore::from(claim, earlier, controls).map(Escape::ToCore),
        }
    }

    pub fn priority(&self) -> Priority {
        match self {
            Escape::ToFork(escape) => escape.priority,
            Escape::ToCore(escape) => escape.priority,
        }
    }

    pub fn attempt(&self, chain: Chain, pose: Pose, navigator: &mut Navigator, controls: &mut Controls) -> Attempt {
        match self {
            Escape::ToFork(escape) => escape.attempt(chain, navigator, controls),
            Escape::ToCore(escape) => escape.attempt(chain, pose, navigator, controls),
        }
    }

    /// Where the robot will push next, after this lane.
    pub fn after(&self, lane: LaneId, navigator: &mut Navigator, controls: &Controls) -> Option<NodeId> {
        match self {
            Escape::ToFork(escape) => Some(escape.after(lane, navigator, controls)),
            Escape::ToCore(escape) => escape.after(lane, controls),
        }
    }

    /// The escape after a step from `left`, unless that was its last.
    pub fn stepped(self, left: NodeId, controls: &Controls) -> Option<Escape> {
        match self {
            Escape::ToFork(escape) => escape.after_step(left, controls.tip(), controls).map(Escape::ToFork),
            Escape::ToCore(escape) => escape.stepped(left, controls).map(Escape::ToCore),
        }
    }

    /// The escape after a failed attempt, unless the robot gives it up.
    pub fn failed(self, hopeless: bool) -> Option<Escape> {
        match self {
            Escape::ToFork(escape) => escape.failed(hopeless).map(Escape::ToFork),
            Escape::ToCore(escape) => escape.failed().map(Escape::ToCore),
        }
    }
}
