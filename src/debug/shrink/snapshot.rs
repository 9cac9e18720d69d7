//! The fleet at chosen moments of a run, as robots with plain goals.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::Subject;
use crate::floor::{Floor, Load, NodeId};
use crate::protocol::{Aim, Envelope, Fact, Observer};
use crate::setup::{RobotId, RobotSetup, Setup};
use crate::time::Time;

/// Snapshots are taken this many moves before the knot formed, and tried in this order. One from shortly before comes
/// first, since a run from there shows how the knot forms.
const MOVES_BEFORE: [u64; 5] = [8, 30, 3, 120, 0];
/// How many of a robot's next goals a snapshot keeps.
const GOALS: usize = 4;

/// Where each robot was, and where it went from there.
pub struct Snapshot {
    pub time: Time,
    pub robots: Vec<Pose>,
}

/// One robot in a snapshot. Its goals are filled in as the run goes on after the snapshot.
#[derive(Clone)]
pub struct Pose {
    pub id: RobotId,
    pub robot: RobotSetup,
    pub loaded: bool,
    /// When it got its task. Older tasks have priority.
    pub assigned: Time,
    /// Set while the robot is bound for a lift and its goal beyond is not known yet: the first and the last of that
    /// lift's stops that it has headed for.
    ride: Option<[NodeId; 2]>,
}

impl Pose {
    /// A lift's stop cannot be a goal, so that is only noted as a ride.
    fn add_goal(&mut self, goal: NodeId, floor: &Floor) {
        let goals = &mut self.robot.goals;
        if floor.lift_at(goal).is_some() {
            let first = self.ride.map(|ride| ride[0]).filter(|&it| floor.device_at(it) == floor.device_at(goal));
            self.ride = Some([first.unwrap_or(goal), goal]);
        } else {
            goals.extend((goals.len() < GOALS && goals.last() != Some(&goal)).then_some(goal));
            self.ride = None;
        }
    }

    /// No goal can be in a lift. A robot that never got out of one is sent to the first node beyond it.
    fn complete_ride(&mut self, setup: &Setup) {
        let Some([first, last]) = self.ride else { return };
        let floor = &setup.type_of(self.id).floor;
        let stops = floor.lift_at(last).into_iter().flat_map(|lift| &lift.stops);
        let targets = stops.filter(|&&stop| if first == last { stop != first } else { stop == last });
        let mut exits = targets.flat_map(|&stop| floor.lanes_from(stop)).map(|lane| floor.lane(lane));
        if let Some(exit) = exits.find(|lane| !lane.is_ride) {
            self.add_goal(exit.to, floor);
        }
    }
}

/// Takes snapshots during a repeat.
pub struct Camera {
    setup: Arc<Setup>,
    now: Vec<Pose>,
    end: Time,
    /// The moments of all snapshots, the most promising first.
    wanted: Vec<Time>,
    /// The moments still to come, the next one last.
    moments: Vec<Time>,
    taken: Vec<Snapshot>,
}

impl Camera {
    pub fn new(Subject { setup, symptom, end, .. }: &Subject) -> Camera {
        let since = symptom.heart().map_or(Time::ZERO, |it| it.1);
        let lane = setup.floor.lanes().iter().find(|lane| !lane.is_ride).map_or(1.0, |lane| lane.length);
        let slowest = setup.types.iter().map(|it| it.fleet.speed).fold(f64::INFINITY, f64::min);
        let one_move = Time::from_seconds(lane / slowest);
        let wanted = [&MOVES_BEFORE.map(|moves| since - one_move * moves)[..], &[*end, Time::ZERO]].concat();
        let mut moments = wanted.clone();
        moments.sort_by(|a, b| b.cmp(a));
        moments.dedup();
        let now = setup.robots.iter().zip(0..).map(|(robot, id)| Pose {
            id: RobotId(id),
            robot: RobotSetup { goals: Vec::new(), ..robot.clone() },
            loaded: false,
            assigned: Time::ZERO,
            ride: None,
        });
        Camera { setup: Arc::clone(setup), now: now.collect(), end: *end, wanted, moments, taken: Vec::new() }
    }

    /// All snapshots, the most promising first.
    pub fn snapshots(mut self) -> Vec<Snapshot> {
        self.take_until(Time::NEVER);
        self.taken.iter_mut().flat_map(|it| &mut it.robots).for_each(|pose| pose.complete_ride(&self.setup));
        self.taken.sort_by_key(|snapshot| self.wanted.iter().position(|&time| time == snapshot.time));
        self.taken
    }

    /// A snapshot shows the fleet before anything happens at its moment.
    fn take_until(&mut self, now: Time) {
        while let Some(time) = self.moments.pop_if(|time| *time <= now) {
            self.taken.push(Snapshot { time, robots: self.now.clone() });
        }
    }

    /// The goal replaces the robot's present one, and joins its goals in every snapshot so far.
    fn note_goal(&mut self, robot: RobotId, goal: NodeId) {
        self.now[robot.index()].robot.goals.clear();
        let fleets = self.taken.iter_mut().map(|snapshot| &mut snapshot.robots).chain([&mut self.now]);
        fleets.for_each(|fleet| fleet[robot.index()].add_goal(goal, &self.setup.floor));
    }
}

impl Observer for Camera {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.take_until(now);
        match fact {
            // No robot can start in a lift, so one in the cabin is shown where it boarded.
            Fact::Departed { robot, lane, .. }
                if self.setup.floor.lift_at(self.setup.floor.lane(lane).to).is_none() =>
            {
                let (robot, lane) = (&mut self.now[robot.index()].robot, self.setup.floor.lane(lane));
                (robot.start, robot.heading) = (lane.to, Some(lane.bearing));
            }
            Fact::Assigned { robot, .. } => self.now[robot.index()].assigned = now,
            Fact::Aims { robot, aim: Aim::Reach { node, load } } => {
                self.now[robot.index()].loaded = load != Load::Empty;
                self.note_goal(robot, node);
            }
            Fact::Aims { robot, aim: Aim::Lift { stop } } => self.note_goal(robot, stop),
            Fact::Aims { robot, .. } => {
                let pose = &mut self.now[robot.index()];
                (pose.robot.goals, pose.ride) = (Vec::new(), None);
            }
            _ => {}
        }
    }

    fn message(&mut self, _: &Envelope, _: Option<Time>) {}

    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        if next > self.end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
