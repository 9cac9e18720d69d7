//! The watcher sees who is stuck: who has work, has stopped getting nearer to finishing it, and has no excuse.
//!
//! Progress is a stop ended, or coming nearer to the aim than ever before. Each excuse can hold only so often, so
//! every run ends: see `excuses`.

mod evidence;
mod excuses;
mod patience;
#[cfg(test)]
mod tests;
mod track;
mod verdict;

use std::sync::Arc;

pub use evidence::{Evidence, Halt, Place, StuckRobot, UnservedTask};

use self::track::Track;
use crate::floor::NodeId;
use crate::protocol::{Aim, Fact, StopKind};
use crate::setup::{Fault, FaultKind, RobotId, Setup, Work};
use crate::time::Time;

const LOOKS_PER_PATIENCE: u64 = 10;
/// A Poisson process is silent for this many mean gaps less than once in 10¹⁷.
const LONGEST_GAP: f64 = 40.0;

#[derive(Clone, Copy, Default)]
struct Tenancy {
    /// Who stands on the node, or is driving to it.
    holder: Option<RobotId>,
    /// When a robot last set off for it.
    taken: Time,
}

/// Follows every robot's progress.
pub struct Watcher {
    setup: Arc<Setup>,
    patience: Time,
    tracks: Vec<Track>,
    nodes: Vec<Tenancy>,
    /// How often work has been taken up.
    works: u64,
    /// The most senior work that has ended a stop since the last look.
    eldest_served: u64,
    last_release: Time,
    last_look: Time,
    /// The latest end of a fault that has begun.
    mended: Time,
    /// The fleet's last progress, as of when its moving robots were given one more try.
    last_try: Option<Time>,
}

impl Watcher {
    pub fn new(setup: &Arc<Setup>) -> Watcher {
        let mut nodes = vec![Tenancy::default(); setup.floor.node_count()];
        for (robot, id) in setup.robots.iter().zip(0..) {
            nodes[robot.start.index()].holder = Some(RobotId(id));
        }
        Watcher {
            setup: Arc::clone(setup),
            patience: patience::patience(setup),
            tracks: setup.robots.iter().map(|robot| Track::new(robot.start)).collect(),
            nodes,
            works: 0,
            eldest_served: u64::MAX,
            last_release: Time::ZERO,
            last_look: Time::ZERO,
            mended: Time::ZERO,
            last_try: None,
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        let floor = &*self.setup.floor;
        match fact {
            Fact::Departed { robot, lane, arrive, .. } => {
                let track = &mut self.tracks[robot.index()];
                self.nodes[track.node.index()].holder.take_if(|holder| *holder == robot);
                track.drives(lane, arrive, floor);
                self.nodes[track.node.index()] = Tenancy { holder: Some(robot), taken: now };
            }
            Fact::Waits { robot, node, rule } => {
                let in_zone = || self.zone_mates(node).filter_map(|mate| self.holder(mate)).find(|&it| it != robot);
                let holder = self.holder(node).or_else(in_zone);
                self.tracks[robot.index()].is_refused(now, node, rule, holder);
            }
            Fact::Aims { robot, aim } => self.tracks[robot.index()].aims(now, aim, floor),
            Fact::StopBegan { robot, kind, until, .. } => {
                let track = &mut self.tracks[robot.index()];
                (track.stop, track.waits) = (Some((kind, until)), false);
            }
            Fact::StopEnded { robot, kind, .. } => {
                let track = &mut self.tracks[robot.index()];
                track.turn_a_page(now, floor);
                self.eldest_served = self.eldest_served.min(track.seniority);
                if kind == StopKind::Charge {
                    self.take_up_work(robot);
                }
            }
            Fact::Assigned { robot, .. } => {
                self.tracks[robot.index()].turn_a_page(now, floor);
                self.take_up_work(robot);
            }
            Fact::Finished { robot, .. } => self.take_up_work(robot),
            Fact::Released { .. } => self.last_release = now,
            _ => {}
        }
    }

    fn take_up_work(&mut self, robot: RobotId) {
        self.works += 1;
        self.tracks[robot.index()].seniority = self.works;
    }

    fn holder(&self, node: NodeId) -> Option<RobotId> {
        self.nodes[node.index()].holder
    }

    /// The nodes whose holders can keep a robot from this one, and the other way round.
    fn zone_mates(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        let floor = &self.setup.floor;
        floor.keeper(node).map_or(Vec::new(), |zone| floor.zone_by_id(zone).nodes().collect()).into_iter()
    }

    /// When the run should end because nobody can advance, if that is by `time`. Nothing happens before `time`.
    pub fn standstill_by(&mut self, time: Time) -> Option<Time> {
        if time < self.last_look + self.patience / LOOKS_PER_PATIENCE {
            return None;
        }
        self.look(time);
        let progress = self.tracks.iter().map(|track| track.progress).max().unwrap_or_default();
        let clock = self.tracks.iter().map(Track::clock).max().unwrap_or_default();
        let end = clock.max(self.mended).max(self.releases_until(time)) + self.patience;
        if time < end {
            return None;
        }
        // A robot that was driven back twice has no new lanes left, though its way may be clear now.
        let moving = |track: &&mut Track| track.has_work() && track.arrive + self.patience / 2 > time;
        let mut movers = self.tracks.iter_mut().filter(moving).peekable();
        if movers.peek().is_some() && self.last_try.replace(progress) != Some(progress) {
            for track in movers {
                (track.trail, track.excused) = (Some(Box::default()), time - self.patience / 2);
            }
            return None;
        }
        Some(end)
    }

    /// Until when new orders may come that some robot is free to take.
    fn releases_until(&self, time: Time) -> Time {
        let Work::Orders(orders) = &self.setup.work else { return Time::ZERO };
        let lost = self.lost_robots(time);
        if self.tracks.iter().zip(lost).all(|(track, lost)| track.has_work() || lost) {
            return Time::ZERO;
        }
        match orders.drawn.as_ref().and_then(|drawn| drawn.rate) {
            Some(rate) => self.last_release + Time::from_seconds(LONGEST_GAP / rate),
            None => orders.listed.last().map_or(Time::ZERO, |order| order.release),
        }
    }

    /// The faults that have begun by `time` and never end.
    fn lasting_faults(&self, time: Time) -> impl Iterator<Item = &Fault> {
        self.setup.faults.iter().take_while(move |fault| fault.at <= time).filter(|fault| fault.until.is_none())
    }

    /// For each robot, whether it is flat, or broken or silent for good.
    fn lost_robots(&self, time: Time) -> Vec<bool> {
        let mut lost: Vec<bool> = self.tracks.iter().map(|track| track.aim == Aim::Flat).collect();
        for fault in self.lasting_faults(time) {
            if let FaultKind::RobotStops(robot) | FaultKind::RadioGap(robot) = fault.kind {
                lost[robot.index()] = true;
            }
        }
        lost
    }
}
