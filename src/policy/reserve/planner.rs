//! When routes are planned: as missions come, in order of priority, and again after a fault.

use std::cmp::Reverse;

use super::clearing::Clearing;
use super::schedule::Schedule;
use crate::floor::NodeId;
use crate::passage::Mail;
use crate::protocol::{Address, Envelope, Message, Rule, Timer};
use crate::radio::Delay;
use crate::routing::{Search, Target};
use crate::setup::{AreaId, RobotId};
use crate::site::Site;
use crate::time::Time;

/// Retiming takes longer the larger the fleet. So between two retimings lies at least one move for every this many
/// robots.
const ROBOTS_PER_MOVE: u64 = 500;
/// After each failure to find a route, the pause until the next try is one move longer, up to this many.
const LONGEST_PAUSE: u64 = 5;
/// A robot counts as silent once its next report is this many moves and radio trips overdue.
const SILENT_AFTER: u64 = 8;

/// The planner of a run under `reserve`.
#[derive(Clone, Debug)]
pub struct Planner {
    pub(super) schedule: Schedule,
    pub(super) progress: Vec<Progress>,
    retimed: Option<Time>,
    pub(super) delay: Delay,
    /// When its timer rings next.
    alarm: Time,
}

/// What the planner has to do about one robot.
#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    /// When to plan its route, if it needs one.
    pub due: Option<Time>,
    /// How often that has failed.
    pub failures: u64,
    /// Its plan was made for another mission, and has to be looked at before it is driven.
    pub unchecked: bool,
    /// When it last reported, or was given a node to drive to.
    pub heard: Time,
    /// From when on it stands, if it waits for its turn at the next node.
    pub waits_since: Option<Time>,
    /// After a denial, it asks again no sooner than this.
    pub asks_at: Time,
}

impl Planner {
    pub fn new(site: &Site) -> Planner {
        let progress = vec![Progress::default(); site.robots().len()];
        Planner { schedule: Schedule::new(site), progress, retimed: None, delay: Delay::default(), alarm: Time::NEVER }
    }

    /// Sees every message to the arbiter itself or to one of its nodes.
    pub(super) fn on_message(&mut self, envelope: &Envelope, site: &Site, mail: &mut Mail) {
        match (&envelope.message, envelope.to) {
            (&Message::Fault { begins }, Address::Node(node)) => {
                let faults = &mut self.schedule.faults[node.index()];
                *faults = if begins { *faults + 1 } else { *faults - 1 };
                if begins {
                    self.cancel(self.schedule.bound_for(node, site).collect(), site, mail);
                }
            }
            (Message::Timer(Timer::Steer), Address::Arbiter(_)) if mail.now >= self.alarm => {
                self.alarm = Time::NEVER;
                self.check_on_robots(site, mail);
                self.plan_all_due(site, mail);
                let busy =
                    self.schedule.tracks.iter().any(|track| !track.frozen && (track.last() > 0 || track.arrived));
                if busy || self.progress.iter().any(|progress| progress.due.is_some()) {
                    self.wake(mail.now + site.move_time, mail);
                }
            }
            _ => return,
        }
        self.wake_pilots(mail);
    }

    pub(super) fn wake(&mut self, at: Time, mail: &mut Mail) {
        if at < self.alarm {
            self.alarm = at;
            mail.wake_to_steer(at, Address::Arbiter(AreaId::FIRST));
        }
    }

    /// Wakes the pilots of those who may be able to go on.
    pub(super) fn wake_pilots(&mut self, mail: &mut Mail) {
        let to_wake = &mut self.schedule.to_wake;
        to_wake.sort_unstable();
        to_wake.dedup();
        to_wake.drain(..).for_each(|robot| mail.wake_to_steer(mail.now, Address::Pilot(robot, AreaId::FIRST)));
    }

    pub(super) fn cancel(&mut self, robots: Vec<RobotId>, site: &Site, mail: &mut Mail) {
        for robot in self.schedule.cancel(robots, site) {
            let progress = &mut self.progress[robot.index()];
            (progress.due, progress.waits_since) = (Some(mail.now), None);
            self.wake(mail.now, mail);
        }
    }

    /// Nobody is to count on this robot leaving a node that it holds.
    pub(super) fn freeze(&mut self, robot: RobotId, site: &Site, mail: &mut Mail) {
        self.schedule.tracks[robot.index()].frozen = true;
        self.cancel(vec![robot], site, mail);
        let held = self.schedule.track(robot).steps.iter();
        self.cancel(held.flat_map(|step| self.schedule.bound_for(step.node, site)).collect(), site, mail);
    }

    /// Finds robots that have fallen silent, and tells the record whom long waits are for.
    fn check_on_robots(&mut self, site: &Site, mail: &mut Mail) {
        let long_ago = mail.now - (site.move_time + self.delay.round_trip(site)) * SILENT_AFTER;
        for robot in (0..self.progress.len() as u32).map(RobotId) {
            let (track, progress) = (self.schedule.track(robot), &self.progress[robot.index()]);
            let report_is_due = !track.frozen && (track.fixed > 1 || track.arrived);
            if site.radio.may_lose && report_is_due && track.pose(0).ready.max(progress.heard) < long_ago {
                self.freeze(robot, site, mail);
            } else if progress.waits_since.is_some_and(|since| since < long_ago)
                && track.fixed <= track.last()
                && let Some(turn) = self.schedule.turn_before(robot, track.fixed, site)
            {
                let node = self.schedule.track(turn.robot).steps[0].node;
                mail.report_wait(robot, node, Rule::NotItsTurn);
            }
        }
    }

    fn plan_all_due(&mut self, site: &Site, mail: &mut Mail) {
        let (now, robots) = (mail.now, self.progress.len() as u32);
        let mut due: Vec<_> = (0..robots)
            .map(RobotId)
            .filter(|robot| self.progress[robot.index()].due.is_some_and(|due| due <= now))
            .collect();
        due.sort_by_key(|&robot| Reverse(self.schedule.track(robot).mission.priority));
        let serves = site.move_time * (u64::from(robots) / ROBOTS_PER_MOVE);
        if !due.is_empty() && self.retimed.is_none_or(|retimed| retimed + serves <= now) {
            self.retimed = Some(now);
            self.schedule.margin = Schedule::margin(self.delay.round_trip(site), site);
            self.schedule.retime(now, site);
        }
        for robot in due {
            self.plan(robot, site, mail);
        }
    }

    fn plan(&mut self, robot: RobotId, site: &Site, mail: &mut Mail) {
        let (now, track) = (mail.now, self.schedule.track(robot));
        let (mission, settled) = (track.mission, track.arrived || track.frozen);
        let planned = !settled && Clearing::new(&mut self.schedule, site, now).plan(robot, mission.goal);
        // Meanwhile it keeps to its old plan, if it can drive that with what it carries now.
        let track = self.schedule.track(robot);
        let load = if track.arrived { track.load_after_goal(site) } else { mission.load };
        if !planned && track.steps.iter().skip(track.fixed).any(|step| !site.floor.admits(step.node, load)) {
            self.cancel(vec![robot], site, mail);
        }
        self.schedule.to_wake.push(robot);
        let progress = &mut self.progress[robot.index()];
        let Some(goal) = mission.goal.filter(|_| !planned && !settled) else {
            (progress.due, progress.failures, progress.unchecked) = (None, 0, false);
            return;
        };
        (progress.failures, progress.unchecked) = (progress.failures + 1, false);
        progress.due = Some(now + site.move_time * progress.failures.min(LONGEST_PAUSE));
        self.close_up(robot, goal, site, mail);
    }

    /// A robot with no route reports what is in its way. On one-way lanes it drives up to that, and on by one node if
    /// it can: a crowded loop has no room to clear a whole route, and turns only step by step.
    fn close_up(&mut self, robot: RobotId, goal: NodeId, site: &Site, mail: &mut Mail) {
        let (schedule, track) = (&self.schedule, self.schedule.track(robot));
        let search =
            Search::new(site.roads(robot), track.pose(track.fixed - 1), Target::Node(goal), track.mission.load);
        let open = Search { allows: &|_, to| !schedule.is_wall(to, site), ..search }.run(mail.now);
        let walled = open.is_none();
        let Some(visits) = open.or_else(|| search.run(mail.now)) else { return };
        let taken = |node| schedule.parked_on(node, site).is_some_and(|other| other != robot);
        let blocks = |node| if walled { schedule.is_wall(node, site) } else { taken(node) };
        let Some(index) = (1..visits.len()).find(|&index| blocks(visits[index].node)) else { return };
        let node = visits[index].node;
        // A silent robot may have driven on to any node that it was granted.
        let first = schedule.order(node, site).first().map(|turn| schedule.track(turn.robot));
        let held = first.filter(|other| other.frozen).into_iter().flat_map(|other| &other.steps);
        for node in held.map(|step| step.node).filter(|&other| other != node).chain([node]) {
            mail.report_wait(robot, node, if walled { Rule::Blocked } else { Rule::Occupied });
        }
        let one_way =
            visits[..=index].windows(2).all(|pair| site.floor.lane_between(pair[1].node, pair[0].node).is_none());
        if one_way && !walled && node != goal && track.last() == 0 {
            Clearing::new(&mut self.schedule, site, mail.now).plan(robot, Some(node));
        }
    }
}
