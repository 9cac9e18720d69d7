//! Why a robot without progress is not stuck yet.
//!
//! - It is on a detour: most of its moves are on lanes that are new to it. While the fleet ends no stop, each of
//!   them excuses only a few moves' time, so that a robot that drifts slowly about does not keep the run going.
//! - It is pushed about in a crowd, while older work than its own is being finished.
//! - A fault with an end has hit it, or a node that it needs.
//! - It waits, directly or through others, for a robot that is at a stop, advancing or excused.
//!
//! Lanes and older work run out, and younger work excuses only a few times. So starvation is never excused for long.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Watcher;
use super::track::Track;
use crate::floor::{NodeId, NodeKind};
use crate::protocol::{Aim, StopKind};
use crate::setup::FaultKind;
use crate::time::Time;

/// How many robots with younger work may go first, before a robot counts as passed over.
const OVERTAKERS: u32 = 12;

/// What a robot can wait for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Need {
    /// That this node's holder moves on.
    Node(NodeId),
    /// That one of the robots admitted to this station is served, or one that this lift has called.
    Turn(NodeId),
    /// That any charger comes free.
    Charger,
}

impl Watcher {
    /// Brings every robot's excuse up to `time`. Only those with no progress since `late` need one.
    pub(super) fn look(&mut self, time: Time, late: Time) {
        let eldest_served = std::mem::replace(&mut self.eldest_served, u64::MAX);
        for track in self.tracks.iter_mut().filter(|track| track.has_work() && track.progress < late) {
            track.excuse_detour(eldest_served < u64::MAX);
            if eldest_served < track.seniority {
                track.excused = track.excused.max(track.arrive);
            }
        }
        self.excuse_faults(time);
        self.excuse_queues(time, late);
        self.grant_grace(time, late);
        self.last_look = time;
    }

    /// Excuses the robots that a fault with an end has hit since the last look, and those that need a node that it
    /// closed.
    fn excuse_faults(&mut self, time: Time) {
        let mut closed = FxHashSet::default();
        let (mut all_closed, mut any_ended) = (false, false);
        for fault in self.setup.faults.iter().take_while(|fault| fault.at <= time) {
            let Some(until) = fault.until.filter(|&until| until > self.last_look) else { continue };
            self.mended = self.mended.max(until);
            any_ended |= until <= time;
            match fault.kind {
                FaultKind::RobotStops(robot) | FaultKind::RadioGap(robot) => {
                    let track = &mut self.tracks[robot.index()];
                    track.excused = track.excused.max(until);
                }
                FaultKind::ArbiterDown(None) => all_closed = true,
                _ => closed.extend(self.setup.nodes_struck_by(&fault.kind).iter().copied()),
            }
        }
        if any_ended {
            self.tracks.iter_mut().for_each(|track| track.forget_attempts(&self.setup.floor));
        }
        if closed.is_empty() && !all_closed {
            return;
        }
        for robot in 0..self.tracks.len() {
            let mut hit = all_closed || closed.contains(&self.tracks[robot].node);
            self.needs(&self.tracks[robot], Time::ZERO, |need| {
                hit |= matches!(need, Need::Node(node) | Need::Turn(node) if closed.contains(&node));
            });
            if hit {
                self.tracks[robot].excused = self.tracks[robot].excused.max(time);
            }
        }
    }

    /// A robot that waits for another is excused for as long as that one is: it gets that one's clock. The latest
    /// clocks are passed on first, so that each robot gets the best that it can.
    fn excuse_queues(&mut self, time: Time, late: Time) {
        let mut waiting = self.waiting(time, late);
        if waiting.is_empty() {
            return;
        }
        let mut heads: Vec<usize> = (0..self.tracks.len()).collect();
        heads
            .sort_by_cached_key(|&robot| (Reverse(self.tracks[robot].clock().min(time)), self.tracks[robot].seniority));
        for head in heads {
            let (clock, seniority) = (self.tracks[head].clock().min(time), self.tracks[head].seniority);
            let mut queue = vec![head];
            while let Some(ahead) = queue.pop() {
                for robot in self.meets(&self.tracks[ahead]).filter_map(|need| waiting.remove(&need)).flatten() {
                    let track = &mut self.tracks[robot];
                    if track.clock() < clock && count_overtaker(track, seniority) {
                        track.excused = clock;
                        queue.push(robot);
                    }
                }
            }
        }
    }

    /// Who waits for what, of the robots with no progress or excuse since `late`. Empty if none of them has work.
    pub(super) fn waiting(&self, time: Time, late: Time) -> FxHashMap<Need, Vec<usize>> {
        let is_late = |track: &Track| track.clock() < late;
        let mut waiting: FxHashMap<Need, Vec<usize>> = FxHashMap::default();
        if self.tracks.iter().any(|track| track.has_work() && is_late(track)) {
            for (robot, track) in self.tracks.iter().enumerate().filter(|(_, track)| is_late(track)) {
                self.needs(track, time - self.patience / 3, |need| waiting.entry(need).or_default().push(robot));
            }
        }
        waiting
    }

    /// What the robot has been waiting for since `lately`.
    fn needs(&self, track: &Track, lately: Time, mut each: impl FnMut(Need)) {
        let floor = &self.setup.floor;
        // Several refusals can hold at once: a robot whose way is shut by a silent robot reports all nodes of that one
        // together.
        let newest = track.refusals().next().filter(|_| track.waits).map(|refusal| refusal.last);
        let holding = track.refusals().filter(|refusal| Some(refusal.last) == newest);
        holding
            .chain(track.refusals().filter(|refusal| refusal.last >= lately))
            .for_each(|refusal| each(Need::Node(refusal.node)));
        match track.aim {
            // One that stands refused elsewhere gains nothing when its goal comes free.
            Aim::Reach { node, .. } if !track.waits || track.arrive >= lately => each(Need::Node(node)),
            Aim::Admission { station } => each(Need::Turn(station)),
            Aim::Lift { stop } => each(Need::Turn(self.lift_or_node(stop))),
            Aim::Charger => each(Need::Charger),
            Aim::Flat => return,
            _ => {}
        }
        // One that only gives way may be hemmed in without ever having asked for a node.
        if !matches!(track.aim, Aim::Reach { .. }) {
            floor.lanes_from(track.node).for_each(|lane| each(Need::Node(floor.lane(lane).to)));
        }
    }

    /// The node itself, or for any stop of a lift its first stop, so that all who wait for one lift share a [`Need`].
    pub(super) fn lift_or_node(&self, node: NodeId) -> NodeId {
        self.setup.floor.lift_at(node).map_or(node, |lift| lift.stops[0])
    }

    /// The needs that this robot's progress would meet.
    pub(super) fn meets(&self, track: &Track) -> impl Iterator<Item = Need> + use<> {
        let bound_for = match track.aim {
            Aim::Reach { node, .. } if track.stop.is_none() => node,
            _ => track.node,
        };
        let charges = match track.stop {
            Some((kind, _)) => kind == StopKind::Charge,
            None => self.setup.floor.node(bound_for).kind == NodeKind::Charger,
        };
        let own = [Need::Node(track.node), Need::Turn(self.lift_or_node(bound_for))]
            .into_iter()
            .chain(charges.then_some(Need::Charger));
        own.chain(self.zone_mates(track.node).map(Need::Node))
    }
}

/// The robot waits behind work of this seniority, which is counted if it is younger than its own. Returns whether the
/// wait is still excused.
fn count_overtaker(track: &mut Track, seniority: u64) -> bool {
    let (count, last) = &mut track.overtaken;
    // Stations and chargers keep their own order, and one that only gives way has no place to lose.
    if seniority <= track.seniority || *last == seniority || !matches!(track.aim, Aim::Reach { .. }) {
        return true;
    }
    *count += 1;
    if *count <= OVERTAKERS {
        *last = seniority;
    }
    *count <= OVERTAKERS
}
