//! A cornered robot's way out where the rule `passes_at_forks` is off: through the pusher's node, to the floor's
//! core, and one step more.

#[cfg(test)]
#[path = "../../model/inside/to_core.rs"]
mod canonical;

use smallvec::SmallVec;

use super::attempt::{Attempt, rank};
use super::navigator::Navigator;
use super::tight::{self, Exit};
use crate::floor::{LaneId, NodeId};
use crate::passage::Controls;
use crate::protocol::{Chain, Claim, Priority};
use crate::site::Pose;

/// An escape is given up after between this many and twice as many failures in a row.
const LEAST_FAILURES: usize = 8;

/// An escape under way. It has top priority, the newest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ToCore {
    pub priority: Priority,
    phase: Phase,
    failures_left: u8,
    /// It takes one step within the core, and this many more.
    extra_steps: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Through(NodeId),
    Onward { behind: NodeId },
}

impl ToCore {
    /// The escape from a claim. There is none if the pusher stands deeper in the dead end, or if there is no room
    /// anywhere. A tight place counts as one node.
    pub fn from(claim: &Claim, extra_steps: u8, controls: &mut Controls) -> Option<ToCore> {
        let (roads, load, tip) = (controls.roads, controls.mission().load, controls.tip());
        let (exits, depth) = (tight::exits(tip, controls), |node| roads.shape.depth(node, load));
        let is_tight = roads.tight_place(tip).is_some();
        // One-way lanes can leave a tight place with no way out but deeper in.
        let goes_deeper = is_tight && exits.iter().all(|exit| depth(exit.to) > depth(tip));
        let to_pusher = exits.iter().map(|exit| exit.to).filter(|&to| roads.is_one_place(to, claim.from));
        let phase = match to_pusher.min_by_key(|&to| depth(to)) {
            Some(to) if (depth(to) <= depth(tip) || goes_deeper) && depth(to) < u32::MAX => Phase::Through(to),
            // A tight place makes a one-way loop short. If that is full, it has to push somebody off it.
            None if is_tight => Phase::Onward { behind: tip },
            _ => return None,
        };
        Some(ToCore {
            priority: Priority::escaping(controls.now(), claim.chain.priority),
            phase,
            extra_steps,
            failures_left: (LEAST_FAILURES + controls.chance().below(LEAST_FAILURES)) as u8,
        })
    }

    pub fn attempt(&self, chain: Chain, pose: Pose, navigator: &mut Navigator, controls: &mut Controls) -> Attempt {
        let (roads, load) = (controls.roads, controls.mission().load);
        if roads.tight_place(pose.node).is_some() {
            return Attempt::over(chain, self.exit(pose.node, controls).map(|exit| exit.first).as_slice());
        }
        let depth = |node| roads.shape.depth(node, load);
        let mut lanes: SmallVec<[LaneId; 4]> = rank(pose, navigator, controls).iter().map(|it| it.1).collect();
        let end = |lane: LaneId| roads.floor.lane(lane).to;
        match self.phase {
            Phase::Through(node) => lanes.retain(|lane| end(*lane) == node),
            Phase::Onward { .. } if depth(pose.node) > 0 => lanes.retain(|lane| depth(end(*lane)) < depth(pose.node)),
            Phase::Onward { behind } => {
                lanes.retain(|lane| !roads.is_one_place(end(*lane), behind));
                lanes.sort_by_key(|&lane| depth(end(lane)));
            }
        }
        Attempt::over(chain, &lanes)
    }

    /// The exit to make for in a tight place. Of several that are as good, each failure picks another.
    fn exit(&self, from: NodeId, controls: &Controls) -> Option<Exit> {
        let (roads, mut exits) = (controls.roads, tight::exits(from, controls));
        let depth = |node| roads.shape.depth(node, controls.mission().load);
        exits.retain(|exit| match self.phase {
            Phase::Through(node) => exit.to == node,
            Phase::Onward { behind } => {
                let leads_out = depth(exit.to) < depth(from) || !roads.is_one_place(exit.to, behind);
                leads_out && roads.shape.can_return(from, exit.to)
            }
        });
        let least = exits.iter().map(|exit| depth(exit.to)).min()?;
        exits.retain(|exit| depth(exit.to) == least);
        // The order must not depend on where the robot is, or it would change its mind on the way.
        exits.sort_by_key(|exit| exit.to);
        exits.dedup_by_key(|exit| exit.to);
        Some(exits[usize::from(self.failures_left) % exits.len()])
    }

    /// Where the robot will push next, after this lane.
    pub fn after(&self, lane: LaneId, controls: &Controls) -> Option<NodeId> {
        let (roads, node) = (controls.roads, controls.roads.floor.lane(lane).to);
        let depth = |node| roads.shape.depth(node, controls.mission().load);
        let mut next = roads.floor.lanes_from(node).map(|lane| roads.floor.lane(lane).to);
        match roads.tight_place(node) {
            Some(_) => self.after_step(controls.tip(), node, controls)?.exit(node, controls).map(|exit| exit.to),
            None => next.find(|&next| depth(next) < depth(node)),
        }
    }

    /// The escape after a step from `left`, unless that was its last.
    pub fn stepped(self, left: NodeId, controls: &Controls) -> Option<ToCore> {
        self.after_step(left, controls.tip(), controls)
    }

    fn after_step(self, left: NodeId, to: NodeId, controls: &Controls) -> Option<ToCore> {
        if controls.roads.is_one_place(left, to) {
            return Some(self);
        }
        let in_core = controls.roads.shape.depth(left, controls.mission().load) == 0;
        let is_out = in_core && !matches!(self.phase, Phase::Through(_));
        let extra_steps = self.extra_steps.checked_sub(u8::from(is_out))?;
        Some(ToCore { phase: Phase::Onward { behind: left }, extra_steps, ..self })
    }

    pub fn failed(self) -> Option<ToCore> {
        Some(ToCore { failures_left: self.failures_left.checked_sub(1)?, ..self })
    }
}
