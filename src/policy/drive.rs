//! How a robot moves: along granted lanes at constant speed, turning on the spot.

#[cfg(test)]
#[path = "../model/inside/drive.rs"]
mod canonical;

use smallvec::SmallVec;

use crate::floor::{Bearing, NodeId};
use crate::protocol::Leg;
use crate::routing::{Pose, Site};
use crate::setup::RobotSetup;
use crate::time::Time;

/// A robot's motion, and the course that it has been granted.
///
/// A robot turns only towards a node that it has already chosen. If it then has to go elsewhere, it turns again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Drive {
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
    pub departed: Time,
    /// The heading at `ready`. From then on it turns towards its next lane, or `facing`.
    heading: Option<Bearing>,
    turned: Time,
}

impl Drive {
    pub fn new(robot: &RobotSetup) -> Drive {
        Drive {
            node: robot.start,
            ready: Time::ZERO,
            course: SmallVec::new(),
            arrives_for: None,
            facing: None,
            moves: 0,
            departed: Time::ZERO,
            heading: robot.heading,
            turned: Time::ZERO,
        }
    }

    /// The last node that it has been granted.
    pub fn tip(&self, site: &Site) -> NodeId {
        self.course.last().map_or(self.node, |leg| site.floor.lane(leg.lane).to)
    }

    /// How it will stand at the end of its course, if nothing holds it up.
    pub fn pose_at_tip(&self, site: &Site, now: Time) -> Pose {
        if self.course.is_empty() {
            return Pose { node: self.node, heading: self.heading_at(site, now), ready: self.ready.max(now) };
        }
        let mut pose = Pose { node: self.node, heading: self.heading, ready: self.ready };
        for leg in &self.course {
            let lane = site.floor.lane(leg.lane);
            let ready = departure(site, pose, leg).max(now) + site.travel(leg.lane);
            pose = Pose { node: lane.to, heading: Some(lane.bearing), ready };
        }
        pose
    }

    /// Turns this way at the end of the course. With `None` it stops turning.
    pub fn face(&mut self, site: &Site, now: Time, facing: Option<Bearing>) {
        if self.course.is_empty() && facing != self.facing {
            self.settle(site, now);
        }
        self.facing = facing;
    }

    pub fn extend(&mut self, site: &Site, now: Time, leg: Leg) {
        self.face(site, now, Some(site.floor.lane(leg.lane).bearing));
        self.facing = None;
        self.course.push(leg);
    }

    /// Drops the course, and stops turning.
    pub fn halt(&mut self, site: &Site, now: Time) {
        if let Some(leg) = self.course.drain(..).next() {
            self.facing = Some(site.floor.lane(leg.lane).bearing);
        }
        self.face(site, now, None);
        self.arrives_for = None;
    }

    /// It does nothing until now, as after a stop or a breakdown.
    pub fn hold(&mut self, now: Time) {
        self.ready = self.ready.max(now);
    }

    /// When it can set off on the first lane of its course.
    pub fn departure(&self, site: &Site) -> Option<Time> {
        let pose = Pose { node: self.node, heading: self.heading, ready: self.ready };
        Some(departure(site, pose, self.course.first()?))
    }

    /// Sets off on the first lane of its course. Returns that leg, and the time spent turning since the last.
    pub fn depart(&mut self, site: &Site, at: Time) -> (Leg, Time) {
        let leg = self.course.remove(0);
        let lane = site.floor.lane(leg.lane);
        let turned = std::mem::take(&mut self.turned) + site.turn(self.heading, lane.bearing);
        (self.node, self.heading, self.ready) = (lane.to, Some(lane.bearing), at + site.travel(leg.lane));
        (self.moves, self.departed) = (self.moves + 1, at);
        (leg, turned)
    }

    /// The heading of a robot whose course has run out.
    fn heading_at(&self, site: &Site, now: Time) -> Option<Bearing> {
        let (Some(heading), Some(facing)) = (self.heading, self.facing) else { return self.heading };
        let elapsed = now - self.ready;
        if elapsed >= site.turn(self.heading, facing) {
            return self.facing;
        }
        let quarter = u128::from(site.setup.fleet.turn_time.micros());
        Some(heading.towards(facing, (u128::from(elapsed.micros()) * u128::from(Bearing::QUARTER) / quarter) as u32))
    }

    /// Books the turning done so far.
    fn settle(&mut self, site: &Site, now: Time) {
        if let Some(facing) = self.facing {
            self.turned += site.turn(self.heading, facing).min(now - self.ready);
        }
        self.heading = self.heading_at(site, now);
        self.hold(now);
    }
}

fn departure(site: &Site, pose: Pose, leg: &Leg) -> Time {
    let turned = pose.ready + site.turn(pose.heading, site.floor.lane(leg.lane).bearing);
    turned.max(leg.clear_at - site.travel(leg.lane))
}
