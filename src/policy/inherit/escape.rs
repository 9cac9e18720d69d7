//! A cornered robot's way out: through the pusher's node, to the floor's core, and one step more.

#[cfg(test)]
#[path = "../../model/inside/escape.rs"]
mod canonical;

use smallvec::SmallVec;

use super::attempt::{Attempt, rank};
use super::navigator::Navigator;
use crate::floor::{LaneId, NodeId};
use crate::policy::cab::Cab;
use crate::protocol::{Chain, Claim, Priority};
use crate::routing::Pose;

/// An escape is given up after between this many and twice as many failures in a row.
const LEAST_FAILURES: usize = 8;

/// An escape under way. It has top priority, the newest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Escape {
    pub priority: Priority,
    stage: Stage,
    failures_left: u8,
    /// How many more steps than one it goes on in the core.
    extra_steps: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Stage {
    Through(NodeId),
    Onward { behind: NodeId },
}

impl Escape {
    /// There is none if the pusher stands deeper in, or if there is no room anywhere.
    pub fn from(claim: &Claim, extra_steps: u8, cab: &mut Cab) -> Option<Escape> {
        let (site, load, tip) = (cab.site, cab.books.mission.load, cab.tip());
        let (here, there) = (site.shape.depth(tip, load), site.shape.depth(claim.from, load));
        site.floor.lane_between(tip, claim.from).filter(|_| site.floor.admits(claim.from, load))?;
        (there <= here && there < u32::MAX).then(|| Escape {
            priority: Priority::escaping(cab.now(), claim.chain.priority),
            stage: Stage::Through(claim.from),
            extra_steps,
            failures_left: (LEAST_FAILURES + cab.books.chance.below(LEAST_FAILURES)) as u8,
        })
    }

    pub fn attempt(&self, chain: Chain, pose: Pose, navigator: &mut Navigator, cab: &mut Cab) -> Attempt {
        let (site, load) = (cab.site, cab.books.mission.load);
        let depth = |node| site.shape.depth(node, load);
        let mut lanes: SmallVec<[LaneId; 4]> = rank(pose, navigator, cab).iter().map(|it| it.1).collect();
        let end = |lane: LaneId| site.floor.lane(lane).to;
        match self.stage {
            Stage::Through(node) => lanes.retain(|lane| end(*lane) == node),
            Stage::Onward { .. } if depth(pose.node) > 0 => lanes.retain(|lane| depth(end(*lane)) < depth(pose.node)),
            Stage::Onward { behind } => {
                lanes.retain(|lane| end(*lane) != behind);
                lanes.sort_by_key(|&lane| depth(end(lane)));
            }
        }
        Attempt::over(chain, &lanes)
    }

    /// Where the robot will push next, after this lane.
    pub fn after(&self, lane: LaneId, cab: &Cab) -> Option<NodeId> {
        let (site, node) = (cab.site, cab.site.floor.lane(lane).to);
        let depth = |node| site.shape.depth(node, cab.books.mission.load);
        site.floor.lanes_from(node).map(|lane| site.floor.lane(lane).to).find(|&next| depth(next) < depth(node))
    }

    /// The escape after a step from `left`, unless that was its last.
    pub fn stepped(self, left: NodeId, cab: &Cab) -> Option<Escape> {
        let in_core = cab.site.shape.depth(left, cab.books.mission.load) == 0;
        let is_out = in_core && !matches!(self.stage, Stage::Through(_));
        let extra_steps = self.extra_steps.checked_sub(u8::from(is_out))?;
        Some(Escape { stage: Stage::Onward { behind: left }, extra_steps, ..self })
    }

    pub fn failed(self) -> Option<Escape> {
        Some(Escape { failures_left: self.failures_left.checked_sub(1)?, ..self })
    }
}
