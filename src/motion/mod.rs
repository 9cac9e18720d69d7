//! How a robot moves: along granted lanes, turning on the spot.
//!
//! [`Motion`] is what a robot and its pilot both know: the course, and what has been promised. A robot that accelerates
//! also has a [`Profile`], which gives its speed at each instant.
//!
//! This module knows no policy. It imports `protocol` and `site`.

#[cfg(test)]
#[path = "../model/inside/motion.rs"]
mod canonical;

mod profile;
mod ramp;

use smallvec::SmallVec;

use self::profile::Move;
pub use self::profile::Profile;
use crate::floor::{Bearing, Load, NodeId};
use crate::protocol::{Clearance, Leg, Mission, Outbox, Position, Promise};
use crate::setup::RobotSetup;
use crate::site::{Pose, Roads};
use crate::time::Time;

/// A robot's motion, and the course that it has been granted.
///
/// A robot turns only towards a node that it has already chosen. If it then has to go elsewhere, it turns again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Motion {
    /// Where it stands, or has committed to drive to. It can always stop there.
    pub node: NodeId,
    /// From when on it is free to turn there, unless it commits to drive on before.
    pub ready: Time,
    pub course: SmallVec<[Leg; 2]>,
    /// The mission whose goal the course ends at. Nothing is added to the course until that mission is over.
    pub arrives_for: Option<u32>,
    /// Which way it turns once the course has run out.
    pub facing: Option<Bearing>,
    pub moves: u32,
    /// Millimetres driven, with the lane that it is on.
    pub odometer: u64,
    /// What it promised for its last move.
    pub promise: Promise,
    pub loaded: bool,
    /// The heading at `ready`. From then on it turns towards its next lane, or `facing`.
    heading: Option<Bearing>,
    /// The time spent turning since its last move, up to `ready`.
    turned: Time,
}

impl Motion {
    pub fn new(robot: &RobotSetup) -> Motion {
        Motion {
            node: robot.start,
            ready: Time::ZERO,
            course: SmallVec::new(),
            arrives_for: None,
            facing: None,
            moves: 0,
            odometer: 0,
            promise: Promise::default(),
            loaded: false,
            heading: robot.heading,
            turned: Time::ZERO,
        }
    }

    /// The motion of a robot that has given up its course, from what it has told a standby.
    pub fn at(position: &Position) -> Motion {
        let &Position { node, moves, heading, odometer, promise, mission, .. } = position;
        Motion {
            node,
            ready: promise.stops_at,
            course: SmallVec::new(),
            arrives_for: None,
            facing: None,
            moves,
            odometer,
            promise,
            loaded: mission.load != Load::Empty,
            heading,
            turned: Time::ZERO,
        }
    }

    /// What the robot tells a standby.
    pub fn position(&self, term: u32, mission: Mission) -> Position {
        let &Motion { node, moves, heading, odometer, promise, .. } = self;
        Position { term, node, moves, heading, odometer, promise, mission }
    }

    /// The last node that it has been granted.
    pub fn tip(&self, roads: &Roads) -> NodeId {
        self.course.last().map_or(self.node, |leg| roads.floor.lane(leg.lane).to)
    }

    /// The length of its course.
    pub fn metres_ahead(&self, roads: &Roads) -> f64 {
        self.course.iter().map(|leg| roads.floor.lane(leg.lane).length).sum()
    }

    /// How it will stand at the end of its course, if nothing holds it up.
    pub fn pose_at_tip(&self, roads: &Roads, now: Time) -> Pose {
        if self.course.is_empty() {
            return Pose { node: self.node, heading: self.heading_at(roads, now), ready: self.ready.max(now) };
        }
        let mut pose = Pose { node: self.node, heading: self.heading, ready: self.ready };
        for leg in &self.course {
            let lane = roads.floor.lane(leg.lane);
            let turned_at = pose.ready + roads.turn(pose.heading, lane.bearing);
            let (sets_off, travel) =
                (turned_at.max(self.not_before(roads, leg)).max(now), roads.travel(leg.lane, self.loaded));
            let ready = match roads.fleet.rates {
                Some(_) if !lane.is_ride && (roads.is_corner(pose.heading, lane.bearing) || sets_off > pose.ready) => {
                    let speed = lane.speed(roads.fleet.top_speed(self.loaded));
                    sets_off + Time::from_seconds(roads.fleet.hop_seconds(lane.length, speed))
                }
                _ => sets_off + travel,
            };
            pose = Pose { node: lane.to, heading: Some(lane.bearing), ready };
        }
        pose
    }

    /// How long before it would stand at its tip the robot begins to brake for that.
    pub fn braking_time(&self, roads: &Roads) -> Time {
        match roads.fleet.rates {
            Some(rates) if !self.course.is_empty() => Time::from_seconds(roads.fleet.speed / rates.braking),
            _ => self.promise.stops_at - self.promise.brakes_at,
        }
    }

    /// Turns this way at the end of the course. With `None` it stops turning.
    pub fn face(&mut self, roads: &Roads, now: Time, facing: Option<Bearing>) {
        if self.course.is_empty() && facing != self.facing {
            self.settle(roads, now);
        }
        self.facing = facing;
    }

    pub fn extend(&mut self, roads: &Roads, now: Time, leg: Leg) {
        self.face(roads, now, Some(roads.floor.lane(leg.lane).bearing));
        self.facing = None;
        self.course.push(leg);
    }

    /// Drops the course, and stops turning.
    pub fn halt(&mut self, roads: &Roads, now: Time) {
        if let Some(leg) = self.course.drain(..).next() {
            self.facing = Some(roads.floor.lane(leg.lane).bearing);
        }
        self.face(roads, now, None);
        self.arrives_for = None;
    }

    /// Notes that it has neither driven nor turned until now, as after a stop or a breakdown.
    pub fn hold(&mut self, now: Time) {
        self.ready = self.ready.max(now);
    }

    /// When it can set off on the first lane of its course. One that rolls on need not wait until it stands.
    #[inline]
    pub fn departure(&self, roads: &Roads) -> Option<Time> {
        let Move { turned_at, not_before, .. } = self.next_move(roads)?;
        let rolls_on = turned_at == self.promise.stops_at;
        Some(if rolls_on { self.promise.brakes_at } else { turned_at }.max(not_before))
    }

    /// The first move of its course.
    #[inline]
    pub fn next_move(&self, roads: &Roads) -> Option<Move> {
        let leg = self.course.first()?;
        let turned_at = self.ready + self.turn_to(roads, roads.floor.lane(leg.lane).bearing);
        Some(Move { lane: leg.lane, loaded: self.loaded, turned_at, not_before: self.not_before(roads, leg) })
    }

    /// The promise of a robot that starts and stops at once, if it sets off at `departs`. `room` gives the metres that
    /// the next robot has to stay behind it.
    #[inline]
    pub fn promise_from(&self, departs: Time, room: impl FnOnce() -> f64, roads: &Roads) -> Promise {
        let (lane, fleet) = (roads.floor.lane(self.course[0].lane), &roads.fleet);
        let arrives = departs + roads.travel(self.course[0].lane, self.loaded);
        let clearance = match roads.states_clearances {
            false => Clearance::default(),
            true if lane.is_ride => Clearance::from(arrives),
            true => {
                let clear_at = departs + Time::at_least(room() / lane.speed(fleet.top_speed(self.loaded)));
                Clearance { clear_at: clear_at + fleet.headway, enter_at: departs }
            }
        };
        Promise { departs, brakes_at: arrives, stops_at: arrives, clearance }
    }

    /// The same for a robot that accelerates. Its profile takes in the move, and tells the record.
    pub fn promise_by(&self, profile: &mut Profile, room: f64, roads: &Roads, out: &mut Outbox) -> Promise {
        let next = self.next_move(roads).expect("a robot commits only to its course");
        let mut promise = profile.commit(&next, self.turning_for_next(roads), room, roads, out);
        let soonest = promise.departs + Time::at_least(room / roads.fleet.speed);
        promise.clearance.clear_at = promise.clearance.clear_at.max(soonest) + roads.fleet.headway;
        promise
    }

    /// All the time that it will have spent turning since its last move, when it sets off on the next.
    #[inline]
    pub fn turning_for_next(&self, roads: &Roads) -> Time {
        self.turned + self.turn_to(roads, roads.floor.lane(self.course[0].lane).bearing)
    }

    /// Commits to the first lane of its course.
    #[inline]
    pub fn depart(&mut self, roads: &Roads, promise: Promise) {
        let lane = roads.floor.lane(self.course.remove(0).lane);
        (self.node, self.heading, self.turned) = (lane.to, Some(lane.bearing), Time::ZERO);
        (self.moves, self.ready) = (self.moves + 1, promise.stops_at);
        self.promise = Promise { clearance: promise.clearance.and(self.promise.clearance), ..promise };
        self.odometer += (lane.length * 1e3) as u64;
    }

    /// The earliest that the robot may pass the start of a lane, for the sake of the one before it.
    #[inline]
    fn not_before(&self, roads: &Roads, leg: &Leg) -> Time {
        let travel = roads.travel(leg.lane, self.loaded);
        // The robot ahead may only have promised to leave. If it states no clearance, that is a gap before `clear_at`.
        let waits_for_promise = roads.rules.promises_releases && !roads.states_clearances;
        leg.clearance
            .enter_at
            .max(leg.clearance.clear_at - if waits_for_promise { travel.min(roads.gap) } else { travel })
    }

    /// The time to turn to a bearing. A robot that has begun to turn on the spot does so for any angle, even one that
    /// it could otherwise drive through.
    #[inline]
    fn turn_to(&self, roads: &Roads, bearing: Bearing) -> Time {
        if self.turned > Time::ZERO { roads.spin(self.heading, bearing) } else { roads.turn(self.heading, bearing) }
    }

    /// The heading of a robot whose course has run out.
    fn heading_at(&self, roads: &Roads, now: Time) -> Option<Bearing> {
        let (Some(heading), Some(facing)) = (self.heading, self.facing) else { return self.heading };
        let elapsed = now - self.ready;
        if self.turned == Time::ZERO && !roads.is_corner(self.heading, facing) {
            return self.heading;
        } else if elapsed >= roads.spin(self.heading, facing) {
            return self.facing;
        }
        let quarter = u128::from(roads.fleet.turn_time.micros());
        Some(heading.towards(facing, (u128::from(elapsed.micros()) * u128::from(Bearing::QUARTER) / quarter) as u32))
    }

    /// Adds the turning done so far to its heading and its time spent turning.
    fn settle(&mut self, roads: &Roads, now: Time) {
        if let Some(facing) = self.facing {
            self.turned += self.turn_to(roads, facing).min(now - self.ready);
        }
        self.heading = self.heading_at(roads, now);
        self.hold(now);
    }
}
