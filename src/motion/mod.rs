//! How a robot moves: along granted lanes at constant speed, turning on the spot.
//!
//! This module knows no policy. It imports `protocol` and `site`.

#[cfg(test)]
#[path = "../model/inside/motion.rs"]
mod canonical;

use smallvec::SmallVec;

use crate::floor::{Bearing, NodeId};
use crate::protocol::Leg;
use crate::setup::RobotSetup;
use crate::site::{Pose, Roads};
use crate::time::Time;

/// A robot's motion, and the course that it has been granted.
///
/// A robot turns only towards a node that it has already chosen. If it then has to go elsewhere, it turns again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Motion {
    /// Where it stands, or is driving to.
    pub node: NodeId,
    /// From when on it is free to turn there.
    pub ready: Time,
    pub course: SmallVec<[Leg; 2]>,
    /// The mission whose goal the course ends at. Nothing is added to the course until that mission is over.
    pub arrives_for: Option<u32>,
    /// Which way it turns once the course has run out.
    pub facing: Option<Bearing>,
    pub moves: u32,
    /// Millimetres driven, with the lane that it is on.
    pub odometer: u64,
    pub departed: Time,
    /// The heading at `ready`. From then on it turns towards its next lane, or `facing`.
    heading: Option<Bearing>,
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
            departed: Time::ZERO,
            heading: robot.heading,
            turned: Time::ZERO,
        }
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
            let ready = departure(roads, pose, leg).max(now) + roads.travel(leg.lane);
            pose = Pose { node: lane.to, heading: Some(lane.bearing), ready };
        }
        pose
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

    /// It does nothing until now, as after a stop or a breakdown.
    pub fn hold(&mut self, now: Time) {
        self.ready = self.ready.max(now);
    }

    /// When it can set off on the first lane of its course.
    pub fn departure(&self, roads: &Roads) -> Option<Time> {
        let pose = Pose { node: self.node, heading: self.heading, ready: self.ready };
        Some(departure(roads, pose, self.course.first()?))
    }

    /// Sets off on the first lane of its course. Returns that leg, and the time spent turning since the last.
    pub fn depart(&mut self, roads: &Roads, at: Time) -> (Leg, Time) {
        let leg = self.course.remove(0);
        let lane = roads.floor.lane(leg.lane);
        let turned = std::mem::take(&mut self.turned) + roads.turn(self.heading, lane.bearing);
        (self.node, self.heading, self.ready) = (lane.to, Some(lane.bearing), at + roads.travel(leg.lane));
        (self.moves, self.departed) = (self.moves + 1, at);
        self.odometer += (lane.length * 1e3) as u64;
        (leg, turned)
    }

    /// The heading of a robot whose course has run out.
    fn heading_at(&self, roads: &Roads, now: Time) -> Option<Bearing> {
        let (Some(heading), Some(facing)) = (self.heading, self.facing) else { return self.heading };
        let elapsed = now - self.ready;
        if elapsed >= roads.turn(self.heading, facing) {
            return self.facing;
        }
        let quarter = u128::from(roads.fleet.turn_time.micros());
        Some(heading.towards(facing, (u128::from(elapsed.micros()) * u128::from(Bearing::QUARTER) / quarter) as u32))
    }

    /// Adds the turning done so far to its heading and its time spent turning.
    fn settle(&mut self, roads: &Roads, now: Time) {
        if let Some(facing) = self.facing {
            self.turned += roads.turn(self.heading, facing).min(now - self.ready);
        }
        self.heading = self.heading_at(roads, now);
        self.hold(now);
    }
}

fn departure(roads: &Roads, pose: Pose, leg: &Leg) -> Time {
    let turned = pose.ready + roads.turn(pose.heading, roads.floor.lane(leg.lane).bearing);
    // The robot ahead may only have promised to leave, a gap before `clear_at`. Nobody sets off towards it before then.
    let travel = roads.travel(leg.lane);
    turned.max(leg.clear_at - if roads.rules.promises_releases { travel.min(roads.gap) } else { travel })
}
