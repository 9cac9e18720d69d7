//! The watcher sees who is stuck: who has work, has stopped getting nearer to finishing it, and has no excuse.
//!
//! Progress is what cannot be repeated for ever: a stop of a task ended, new work taken up, or coming nearer to an aim
//! than ever before. Each excuse can hold only so often too, so every run with finite work ends: see `excuses`.

mod backlog;
mod cut_off;
mod dead_spots;
mod evidence;
mod excuses;
mod patience;
mod stalls;
#[cfg(test)]
mod tests;
mod track;
mod verdict;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use evidence::{Evidence, Halt, Place, StuckRobot, UnservedTask};

use self::backlog::Backlog;
use self::dead_spots::Reception;
use self::track::Track;
use crate::floor::{NodeId, NodeKind};
use crate::protocol::{Aim, Fact, StopKind, TaskId};
use crate::setup::{Fault, FaultKind, RobotId, Setup};
use crate::time::Time;

const LOOKS_PER_PATIENCE: u64 = 10;
/// A detour of this many new lanes excuses a whole patience, on top of the time that it takes to drive them.
const LANES_PER_PATIENCE: u64 = 150;

/// Who has one node.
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
    /// The patience with a robot that no dead spot concerns.
    patience: Time,
    dead_spots: FxHashMap<NodeId, Reception>,
    backlog: Backlog,
    tracks: Vec<Track>,
    nodes: Vec<Tenancy>,
    /// How often work has been taken up.
    works: u64,
    /// The seniority of the oldest work that has ended a stop since the last look, or `u64::MAX` if none has.
    eldest_served: u64,
    /// When a stop of a task last ended.
    last_served: Time,
    last_look: Time,
    /// The fleet's clock at the last look, or that look's time if that is earlier.
    last_clock: Time,
    /// The latest end of a fault that has begun.
    mended: Time,
    /// The time of the fleet's last progress when its moving robots were last given a fresh trail. They get one for
    /// each such time.
    last_try: Option<Time>,
}

impl Watcher {
    pub fn new(setup: &Arc<Setup>) -> Watcher {
        let mut nodes = vec![Tenancy::default(); setup.floor.node_count()];
        for (robot, id) in setup.robots.iter().zip(0..) {
            nodes[robot.start.index()].holder = Some(RobotId(id));
        }
        let patience = patience::patience(setup);
        Watcher {
            setup: Arc::clone(setup),
            patience: patience(None),
            dead_spots: dead_spots::survey(setup, patience),
            backlog: Backlog::new(setup),
            tracks: setup.robots.iter().map(|robot| Track::new(robot.start)).collect(),
            nodes,
            works: 0,
            eldest_served: u64::MAX,
            last_served: Time::ZERO,
            last_look: Time::ZERO,
            last_clock: Time::ZERO,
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
                track.drives(lane, arrive, arrive - now + self.patience / LANES_PER_PATIENCE, floor);
                self.nodes[track.node.index()] = Tenancy { holder: Some(robot), taken: now };
                self.allow_for_silence(robot, floor.lane(lane).from);
            }
            Fact::Arrives { robot, at } => self.tracks[robot.index()].hastens(at),
            Fact::Waits { robot, node, rule } => {
                let in_zone = || self.zone_mates(node).filter_map(|mate| self.holder(mate)).find(|&it| it != robot);
                let holder = self.holder(node).or_else(in_zone);
                self.tracks[robot.index()].note_refusal(now, node, rule, holder);
            }
            Fact::Aims { robot, aim } => {
                let track = &mut self.tracks[robot.index()];
                // While the fleet's work goes on, an idle robot may be pushed about and have to charge many times.
                let to_charge = match aim {
                    Aim::Reach { node, .. } => floor.node(node).kind == NodeKind::Charger,
                    _ => aim == Aim::Charger,
                };
                // So may one that waits for work to be released, if standing drains it.
                let drains = || self.setup.type_of(robot).battery.is_some_and(|battery| battery.standing_drain > 0.0);
                let awaits_work = || drains() && now < self.backlog.releases_until(&self.setup);
                if to_charge && !track.has_work() && (track.progress < self.last_served || awaits_work()) {
                    track.start_afresh(now, floor);
                }
                track.aims(now, aim, floor);
            }
            Fact::StopBegan { robot, kind, until, .. } => {
                let track = &mut self.tracks[robot.index()];
                (track.stop, track.waits) = (Some((kind, until)), false);
            }
            Fact::StopEnded { robot, kind: StopKind::Charge, .. } => {
                let track = &mut self.tracks[robot.index()];
                track.stop = None;
                if track.end_charge(now) {
                    self.eldest_served = self.eldest_served.min(track.seniority);
                    self.take_up_work(robot);
                }
            }
            Fact::StopEnded { robot, .. } => {
                let track = &mut self.tracks[robot.index()];
                (track.stop, track.was_given_work) = (None, false);
                self.on_served(now, robot);
            }
            Fact::Assigned { task, robot } => self.assign(now, task, robot),
            Fact::Finished { task, robot } => {
                self.backlog.finish(task);
                self.take_up_work(robot);
            }
            Fact::StopGoesOn { robot, until } => self.tracks[robot.index()].stop = Some((StopKind::Pick, until)),
            Fact::Picked { robot, .. } => {
                self.backlog.fact(now, fact);
                self.on_served(now, robot);
            }
            Fact::Released { .. }
            | Fact::Hauls { .. }
            | Fact::Fetches { .. }
            | Fact::Withdrawn { .. }
            | Fact::Ordered { .. } => self.backlog.fact(now, fact),
            _ => {}
        }
    }

    /// The robot has ended a stop of a task, or a line has been picked from its shelf.
    fn on_served(&mut self, now: Time, robot: RobotId) {
        let track = &mut self.tracks[robot.index()];
        track.start_afresh(now, &self.setup.floor);
        (self.eldest_served, self.last_served) = (self.eldest_served.min(track.seniority), now);
    }

    /// To give a task out again is no progress, except once for each robot that takes over from one out of action.
    fn assign(&mut self, now: Time, task: TaskId, robot: RobotId) {
        let before = self.backlog.give(task, robot);
        let is_new = before.is_none_or(|before| {
            let is_out = || {
                self.lost_robots(now)[before.index()] || self.dead_spots.contains_key(&self.tracks[before.index()].node)
            };
            !self.tracks[robot.index()].was_given_work && is_out()
        });
        let track = &mut self.tracks[robot.index()];
        if is_new {
            track.start_afresh(now, &self.setup.floor);
        } else {
            (track.retries, track.retried_at) = (true, self.last_clock);
        }
        track.was_given_work = true;
        self.take_up_work(robot);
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

    /// Takes a look if one is due by `time`, when the next thing happens. Returns when the run should end because
    /// nobody can advance, if that is by then.
    pub fn look_for_standstill(&mut self, time: Time) -> Option<Time> {
        if time < self.last_look + self.patience / LOOKS_PER_PATIENCE {
            return None;
        }
        self.look(time, time - self.patience / LOOKS_PER_PATIENCE);
        let progress = self.tracks.iter().map(|track| track.progress).max().unwrap_or_default();
        let clock = self.fleet_clock(time);
        self.last_clock = clock.min(time);
        let end = clock + self.longest_patience();
        if time < end {
            return None;
        }
        // Robots that still move get one more try, in which all lanes are new again: one that was driven back twice has
        // none left, though its way may be clear now. A robot whose task was given out again has had that try already.
        let moving = |track: &&mut Track| track.has_work() && !track.retries && track.arrive + self.patience / 2 > time;
        let mut movers = self.tracks.iter_mut().filter(moving).peekable();
        if movers.peek().is_some() && self.last_try.replace(progress) != Some(progress) {
            for track in movers {
                (track.trail, track.excused) = (Some(Box::default()), time - self.patience / 2);
            }
            return None;
        }
        Some(end)
    }

    /// The time from which the whole fleet's lack of progress counts.
    fn fleet_clock(&self, time: Time) -> Time {
        let clock = self.tracks.iter().map(Track::clock).max().unwrap_or_default().max(self.mended);
        let releases = self.backlog.releases_until(&self.setup);
        // Orders to come matter only if some robot is free to take them. One that gives tasks back is free in between.
        let is_free = |(track, lost): (&Track, bool)| !lost && (!track.has_work() || track.retries);
        if releases > clock && self.tracks.iter().zip(self.lost_robots(time)).any(is_free) { releases } else { clock }
    }

    /// The longest patience with any robot that has work, or could be given some.
    pub fn longest_patience(&self) -> Time {
        let idle_ones_count = !self.dead_spots.is_empty() && self.work_is_left();
        let graces = self.tracks.iter().filter(|track| idle_ones_count || track.has_work()).map(|track| track.grace);
        self.patience + graces.max().unwrap_or_default()
    }

    /// Whether the dispatcher has, or will have, a task for a robot that is idle.
    fn work_is_left(&self) -> bool {
        self.backlog.has_more(|robot| self.tracks[robot.index()].has_work())
    }

    /// The faults that have begun by `time` and never end.
    fn lasting_faults(&self, time: Time) -> impl Iterator<Item = &Fault> {
        self.setup.faults.iter().take_while(move |fault| fault.at <= time).filter(|fault| fault.until.is_none())
    }

    /// For each robot, whether it is flat, or broken or silent for good.
    fn lost_robots(&self, time: Time) -> Vec<bool> {
        // A robot may drive through a place with no radio on what it was granted before. One that stays is lost.
        let stays = |track: &Track| track.arrive <= time - self.patience / LOOKS_PER_PATIENCE;
        let is_lost = |track: &Track| track.aim == Aim::Flat || (stays(track) && self.loss_at(track) >= 1.0);
        let mut lost: Vec<bool> = self.tracks.iter().map(is_lost).collect();
        for fault in self.lasting_faults(time) {
            if let FaultKind::RobotStops(robot) | FaultKind::RadioGap(robot) = fault.kind {
                lost[robot.index()] = true;
            }
        }
        lost
    }
}
