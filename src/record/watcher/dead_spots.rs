//! Whom a dead spot concerns: the robots in it, and those that wait for them. Only these get more patience.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Watcher;
use super::excuses::Need;
use super::patience::loss;
use super::track::Track;
use crate::floor::NodeId;
use crate::setup::{DeadSpot, RobotId, Setup};
use crate::time::Time;

/// What the radio is like on one node.
#[derive(Clone, Copy)]
pub struct Reception {
    pub loss: f64,
    /// How much more patience a robot needs there.
    grace: Time,
    /// For how long a robot that enters has no contact at all.
    gap: Time,
}

/// The reception on every node that lies in a dead spot. Where two overlap, the later one holds, as on the radio.
pub fn survey(setup: &Setup, patience: impl Fn(Option<&DeadSpot>) -> Time) -> FxHashMap<NodeId, Reception> {
    let spots = setup.network.dead_spots.iter().flat_map(|spot| {
        let loss = loss(&setup.network, Some(spot));
        // Where nothing gets through, waiting longer does not help.
        let grace = if loss < 1.0 { patience(Some(spot)) - patience(None) } else { Time::ZERO };
        spot.nodes.iter().map(move |&node| (node, Reception { loss, grace, gap: spot.gap }))
    });
    spots.collect()
}

impl Watcher {
    /// The share of this robot's messages that is lost where it is.
    pub(super) fn loss_at(&self, track: &Track) -> f64 {
        self.dead_spots.get(&track.node).map_or(self.setup.network.loss, |reception| reception.loss)
    }

    /// A robot has set off from this node. A detour that leads into a dead spot takes longer by the silence there.
    pub(super) fn allow_for_silence(&mut self, robot: RobotId, from: NodeId) {
        let track = &mut self.tracks[robot.index()];
        if let Some(trail) = &mut track.trail
            && let Some(reception) = self.dead_spots.get(&track.node)
            && !self.dead_spots.contains_key(&from)
            && trail.entries.insert(track.node)
        {
            trail.credit += reception.gap;
        }
    }

    /// Gives each robot the grace of the worst dead spot that concerns it. One with work keeps it until it advances.
    pub(super) fn grant_grace(&mut self, time: Time, late: Time) {
        if self.dead_spots.is_empty() {
            return;
        }
        let lost = self.lost_robots(time);
        let mut inside = Vec::new();
        for (robot, track) in self.tracks.iter_mut().enumerate() {
            if !track.has_work() || lost[robot] {
                track.grace = Time::ZERO;
            }
            let reception = self.dead_spots.get(&track.node).filter(|it| it.grace > Time::ZERO && !lost[robot]);
            if let Some(&Reception { grace, .. }) = reception {
                track.grace = track.grace.max(grace);
                inside.push((Reverse(grace), robot));
            }
        }
        let mut waiting = self.waiting(time, late);
        inside.sort();
        for (Reverse(grace), head) in inside {
            if waiting.is_empty() {
                return;
            }
            let head = &self.tracks[head];
            let mut needs: Vec<Need> = self.meets(head).chain(self.may_hold(head).map(Need::Node)).collect();
            while let Some(need) = needs.pop() {
                for robot in waiting.remove(&need).into_iter().flatten().filter(|&robot| !lost[robot]) {
                    self.tracks[robot].grace = self.tracks[robot].grace.max(grace);
                    needs.extend(self.meets(&self.tracks[robot]));
                }
            }
        }
    }

    /// The empty nodes around a robot that may still be its own, as a grant or a release has not got through.
    fn may_hold(&self, track: &Track) -> impl Iterator<Item = NodeId> + use<> {
        let (mut reached, mut rim) = (FxHashSet::default(), vec![track.node]);
        for _ in 0..self.setup.traffic.lookahead {
            let around = rim.iter().flat_map(|&node| self.setup.floor.joined_to(node));
            rim = around.filter(|&node| self.holder(node).is_none() && reached.insert(node)).collect();
        }
        reached.into_iter()
    }
}
