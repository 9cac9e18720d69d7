//! The fleet at chosen moments of a run, as robots with plain goals.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::Subject;
use crate::debug::knots::{Knot, knots};
use crate::floor::{Load, NodeId};
use crate::protocol::{Aim, Envelope, Fact, Observer};
use crate::setup::{RobotId, RobotSetup, Setup};
use crate::time::Time;

/// Snapshots are tried this many moves before the knot formed, in this order. A little before shows it forming.
const MOVES_BEFORE: [u64; 5] = [8, 30, 3, 120, 0];
/// How many of a robot's next goals a snapshot keeps.
const GOALS: usize = 4;

/// Where each robot was, and where it went from there.
pub struct Snapshot {
    pub time: Time,
    pub robots: Vec<Pose>,
}

#[derive(Clone)]
pub struct Pose {
    pub id: RobotId,
    pub robot: RobotSetup,
    pub loaded: bool,
    /// When it got its task. Older tasks have priority.
    pub assigned: Time,
}

/// Takes snapshots during a repeat.
pub struct Camera {
    setup: Arc<Setup>,
    now: Vec<Pose>,
    end: Time,
    /// The most promising first.
    wanted: Vec<Time>,
    /// The moments still to come, the next one last.
    moments: Vec<Time>,
    taken: Vec<Snapshot>,
}

impl Camera {
    pub fn new(Subject { setup, evidence, end, .. }: &Subject) -> Camera {
        let since = Time::from_seconds(knots(evidence).first().map_or(0.0, Knot::since));
        let one_move = Time::from_seconds(
            setup.floor.lanes().first().map_or(1.0, |lane| lane.length) / setup.types[0].fleet.speed,
        );
        let wanted = [&MOVES_BEFORE.map(|moves| since - one_move * moves)[..], &[*end, Time::ZERO]].concat();
        let mut moments = wanted.clone();
        moments.sort_by(|a, b| b.cmp(a));
        moments.dedup();
        let now = setup.robots.iter().zip(0..).map(|(robot, id)| Pose {
            id: RobotId(id),
            robot: RobotSetup { goals: Vec::new(), ..robot.clone() },
            loaded: false,
            assigned: Time::ZERO,
        });
        Camera { setup: Arc::clone(setup), now: now.collect(), end: *end, wanted, moments, taken: Vec::new() }
    }

    /// The most promising first.
    pub fn snapshots(mut self) -> Vec<Snapshot> {
        self.take_until(Time::NEVER);
        self.taken.sort_by_key(|snapshot| self.wanted.iter().position(|&time| time == snapshot.time));
        self.taken
    }

    /// A snapshot shows the fleet before anything happens at its moment.
    fn take_until(&mut self, now: Time) {
        while let Some(time) = self.moments.pop_if(|time| *time <= now) {
            self.taken.push(Snapshot { time, robots: self.now.clone() });
        }
    }

    fn heads_for(&mut self, robot: RobotId, goal: NodeId) {
        for snapshot in &mut self.taken {
            let goals = &mut snapshot.robots[robot.index()].robot.goals;
            if goals.len() < GOALS && goals.last() != Some(&goal) {
                goals.push(goal);
            }
        }
        self.now[robot.index()].robot.goals = vec![goal];
    }
}

impl Observer for Camera {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.take_until(now);
        match fact {
            Fact::Departed { robot, lane, .. } => {
                let (robot, lane) = (&mut self.now[robot.index()].robot, self.setup.floor.lane(lane));
                (robot.start, robot.heading) = (lane.to, Some(lane.bearing));
            }
            Fact::Assigned { robot, .. } => self.now[robot.index()].assigned = now,
            Fact::Aims { robot, aim: Aim::Reach { node, load } } => {
                self.now[robot.index()].loaded = load != Load::Empty;
                self.heads_for(robot, node);
            }
            Fact::Aims { robot, .. } => self.now[robot.index()].robot.goals.clear(),
            _ => {}
        }
    }

    fn message(&mut self, _: &Envelope, _: Option<Time>) {}

    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        if next > self.end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
