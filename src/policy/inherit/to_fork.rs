//! A cornered robot gets past its pusher. It pushes that robot back to a fork, where each takes another branch.

#[cfg(test)]
#[path = "../../model/inside/to_fork.rs"]
mod canonical;

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::attempt::Attempt;
use super::branch::{Branch, has_way_for_others, ways_on};
use super::navigator::Navigator;
use super::tight::{self, Exit};
use crate::floor::{LaneId, NodeId};
use crate::passage::Controls;
use crate::protocol::{Chain, Claim, Priority};

/// An escape is given up after between this many and twice as many failures.
const LEAST_FAILURES: usize = 8;
/// A failure counts this many times if nobody could have made way.
const HOPELESS_FAILURE: u8 = 3;

/// An escape under way. Its priority is just above that of the chain that cornered the robot, so it never undoes
/// what a higher robot has gained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ToFork {
    pub priority: Priority,
    phase: Phase,
    failures_left: u8,
    /// It ends after as many steps as the floor has nodes, since a loop may have no fork at all.
    steps_left: u32,
    /// How many forks it drives through before the one at which it ends.
    extra_forks: u8,
    /// A random key that decides the order of the branches. Without it, the most promising comes first.
    shuffle: Option<u32>,
    /// Whether the pusher has to clear a side branch for itself, even though it could back away to a further fork.
    insists: bool,
    /// Whether it takes a bay as readily as another branch.
    takes_bays: bool,
    /// How many exits of the present place have failed. It matters in a tight place, where it asks for one at a time.
    exits_failed: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Through(NodeId),
    Onward { behind: NodeId },
}

impl ToFork {
    /// The escape from a claim, unless no fork lies behind the pusher. `earlier` counts the escapes that have not
    /// helped. The first takes the plain way, and chance varies the later ones.
    pub fn from(claim: &Claim, earlier: u8, controls: &mut Controls) -> Option<ToFork> {
        let (roads, tip) = (controls.roads, controls.tip());
        let to_pusher = tight::exits(tip, controls).into_iter().find(|exit| roads.is_one_place(exit.to, claim.from));
        let phase = match to_pusher {
            Some(exit) if Branch::beyond(tip, exit.to, controls).forks => Phase::Through(exit.to),
            // A tight place makes a one-way loop short. If that is full, it has to push somebody off it.
            _ if roads.tight_place(tip).is_some() => Phase::Onward { behind: claim.from },
            _ => return None,
        };
        ToFork::new(claim, phase, earlier, controls)
    }

    /// The escape goes on from where it has ended, one step off a fork, if there is another fork ahead.
    pub fn resumed(claim: &Claim, fork: NodeId, controls: &mut Controls) -> Option<ToFork> {
        let forks = Branch::beyond(fork, controls.tip(), controls).forks;
        forks.then(|| ToFork::new(claim, Phase::Onward { behind: fork }, 0, controls))?
    }

    fn new(claim: &Claim, phase: Phase, earlier: u8, controls: &mut Controls) -> Option<ToFork> {
        let mut escape = ToFork {
            priority: claim.chain.priority.lifted()?,
            phase,
            failures_left: (LEAST_FAILURES + controls.chance().below(LEAST_FAILURES)) as u8,
            steps_left: controls.roads.floor.node_count() as u32,
            extra_forks: 0,
            shuffle: None,
            insists: false,
            takes_bays: earlier > 1,
            exits_failed: 0,
        };
        if earlier > 0 {
            let chance = controls.chance();
            escape.shuffle = (chance.below(4) > 0).then(|| chance.below(1 << 30) as u32);
            escape.insists = chance.below(3) == 0;
            escape.extra_forks = if chance.below(3) == 0 { 1 + chance.below(usize::from(earlier)) as u8 } else { 0 };
        }
        Some(escape)
    }

    pub fn attempt(&self, chain: Chain, navigator: &mut Navigator, controls: &Controls) -> Attempt {
        let mut lanes: SmallVec<[LaneId; 4]> =
            self.ways(controls.tip(), navigator, controls).iter().map(|exit| exit.first).collect();
        if controls.roads.tight_place(controls.tip()).is_some() {
            lanes.truncate(1);
        }
        let mut attempt = Attempt::over(chain, &lanes);
        attempt.insist_on(|lane| self.evicts_by(lane, navigator, controls));
        attempt
    }

    /// Whether the robot at the end of this lane has to turn off there, and may evict others to do so.
    fn evicts_by(&self, lane: LaneId, navigator: &mut Navigator, controls: &Controls) -> bool {
        let (to, next) = (controls.roads.floor.lane(lane).to, self.after(lane, navigator, controls));
        // One that was itself cornered by an escape does not, or two could corner each other for ever.
        self.priority.lifts() == 1
            && !controls.roads.is_one_place(to, controls.tip())
            && ways_on(to, controls.tip(), controls).len() > 1
            && (self.insists || !Branch::beyond(to, next, controls).forks)
    }

    /// The exits that it would take from a node, the best first: its own route, and then the roomiest branch. That
    /// leaves the pusher a small one, and others who escape can follow into the large one.
    fn ways(&self, from: NodeId, navigator: &mut Navigator, controls: &Controls) -> SmallVec<[Exit; 4]> {
        let (roads, load) = (controls.roads, controls.mission().load);
        let behind = match self.phase {
            Phase::Through(node) => {
                return tight::exits(from, controls).into_iter().filter(|it| it.to == node).take(1).collect();
            }
            Phase::Onward { behind } => behind,
        };
        let mut ways = ways_on(from, behind, controls);
        let own = tight::own_exit(from, navigator, roads);
        let is_own = |to| own.is_some_and(|own| roads.is_one_place(own, to));
        ways.retain(|exit| self.takes_bays || is_own(exit.to) || !roads.shape.enters_bay(from, exit.to, load));
        if ways.len() > 1 {
            // The order must not depend on where in a tight place the robot is, or it would change its mind on the way.
            ways.sort_by_cached_key(|&Exit { to, .. }| {
                let place = roads.tight_place(to).map_or(to, |zone| roads.floor.zone_by_id(zone).members[0]);
                let drawn = self.shuffle.map(|shuffle| shuffle ^ place.0);
                let serves = roads.floor.node(to).kind.is_service();
                (drawn, !is_own(to), serves, Reverse(Branch::beyond(from, to, controls).room), place)
            });
            let failed = usize::from(self.exits_failed) % ways.len();
            ways.rotate_left(failed);
        }
        ways
    }

    /// Where the robot will push next, after this lane. It says so even on its last step, since the robot that it
    /// pushes there may be the one that it has to pass.
    pub fn after(&self, lane: LaneId, navigator: &mut Navigator, controls: &Controls) -> NodeId {
        let to = controls.roads.floor.lane(lane).to;
        let stays = controls.roads.is_one_place(controls.tip(), to);
        let onward = if stays { *self } else { self.leaving(controls.tip()) };
        let is_last = self.after_step(controls.tip(), to, controls).is_none();
        let ways = onward.ways(to, navigator, controls);
        let forks = ways.len() > 1 || has_way_for_others(to, controls.tip(), controls);
        ways.first().filter(|_| !is_last || forks).map_or(to, |exit| exit.to)
    }

    fn leaving(self, place: NodeId) -> ToFork {
        ToFork { phase: Phase::Onward { behind: place }, exits_failed: 0, ..self }
    }

    /// The escape after a step, unless that was its last: one off a fork.
    pub fn after_step(self, left: NodeId, to: NodeId, controls: &Controls) -> Option<ToFork> {
        if controls.roads.is_one_place(left, to) {
            return Some(self);
        }
        let mut next = ToFork { steps_left: self.steps_left.checked_sub(1)?, ..self.leaving(left) };
        if let Phase::Onward { behind } = self.phase {
            let (shape, load) = (&controls.roads.shape, controls.mission().load);
            let ways = ways_on(left, behind, controls);
            let counts = |exit: &&Exit| self.takes_bays || exit.to == to || !shape.enters_bay(left, exit.to, load);
            // After a one-way lane the other robot cannot push it back.
            let forks = ways.iter().filter(counts).count() > 1 || has_way_for_others(left, behind, controls);
            if forks || controls.roads.floor.lane_between(to, left).is_none() {
                next.extra_forks =
                    self.extra_forks.checked_sub(1).filter(|_| Branch::beyond(left, to, controls).forks)?;
            }
        }
        Some(next)
    }

    pub fn failed(self, hopeless: bool) -> Option<ToFork> {
        let failures_left = self.failures_left.checked_sub(if hopeless { HOPELESS_FAILURE } else { 1 })?;
        Some(ToFork { failures_left, exits_failed: self.exits_failed + 1, ..self })
    }
}
