//! The safety monitor: the eight rules of the floor, checked from facts and the setup alone.
//!
//! 1. A robot drives along the lanes of its type at no more than its speed, and turns on the spot at nodes.
//! 2. It reaches a node no sooner than safety distance / speed after the robot before it left. If both accelerate,
//!    what that one has driven since and what this one has yet to drive always add up to half of both their lengths.
//! 3. Robots on one lane go the same way, keep their order, and fit.
//! 4. A loaded robot never enters a node where a shelf stands, and no shelf or load is lost or doubled.
//! 5. A robot that lifts, picks, sets down, loads, unloads or charges does not move.
//! 6. Nodes nearer than a robot is long, and lanes that cross, take one robot at a time.
//! 7. Its speed never jumps, and changes no faster than its type allows. It stands to turn by more than its bend.
//! 8. A lift carries one robot, whose cabin has to come first, and a block holds what it admits.
//!
//! It also sees to it that a robot never has two masters: only the area that has it can hand it over.

mod driving;
mod overlap;
mod plant;
mod spacing;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::driving::{Driving, Finding};
use self::plant::Occupancy;
use self::spacing::Spacing;
use super::word;
use crate::floor::{Bearing, Lane, NodeId, NodeKind};
use crate::protocol::{Address, Fact, StopKind};
use crate::setup::{AreaId, RobotId, RobotSetup, RobotType, Setup};
use crate::time::Time;

/// Times are rounded to microseconds, a few times over.
const SLACK: Time = Time::from_micros(10);
/// Degrees that are put down to rounding.
const STRAIGHT: f64 = 1e-4;

/// Says which rule is broken, and how.
pub type Verdict = Result<(), String>;

struct Body {
    /// Where it stands, or is driving to.
    node: NodeId,
    arrive: Time,
    bearing: Option<Bearing>,
    /// Whether it has a shelf, and whether it has a load.
    carries: bool,
    hauls: bool,
    stands_until: Time,
    /// The area whose controller last took it on.
    master: AreaId,
}

/// Follows every robot and shelf.
pub struct Monitor {
    setup: Arc<Setup>,
    bodies: Vec<Body>,
    /// For each robot that accelerates. It is empty if none does.
    driving: Vec<Option<Driving>>,
    has_shelf: Vec<bool>,
    spacing: Spacing,
    occupancy: Option<Occupancy>,
}

impl Monitor {
    pub fn new(setup: &Arc<Setup>) -> Monitor {
        let bodies = setup.robots.iter().map(|robot| Body {
            node: robot.start,
            arrive: Time::ZERO,
            bearing: robot.heading,
            carries: false,
            hauls: false,
            stands_until: Time::ZERO,
            master: AreaId(setup.areas.part_of(robot.start)),
        });
        let rates = |robot: &RobotSetup| setup.types[robot.kind.index()].fleet.rates.map(Driving::new);
        Monitor {
            setup: Arc::clone(setup),
            bodies: bodies.collect(),
            driving: setup.robots.iter().filter(|_| setup.accelerates()).map(rates).collect(),
            has_shelf: setup.floor.node_ids().map(|node| setup.floor.node(node).kind == NodeKind::Shelf).collect(),
            spacing: Spacing::new(setup),
            occupancy: Occupancy::new(setup),
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) -> Verdict {
        match fact {
            Fact::Departed { robot, lane, arrive, loaded, .. } => {
                let lane = *self.setup.type_of(robot).floor.lane(lane);
                let turns = self.check_move(now, robot, &lane, arrive, loaded)?;
                let limit = lane.speed(self.setup.type_of(robot).fleet.top_speed(loaded));
                self.check_driving(robot, |it| it.departs(now, lane.length, limit, turns || lane.is_ride))?;
                let body = &mut self.bodies[robot.index()];
                (body.node, body.arrive, body.bearing) = (lane.to, arrive, Some(lane.bearing));
                self.check_driving(robot, |it| it.arrives(now, arrive))?;
                if let Some(Err(what)) =
                    self.occupancy.as_mut().map(|it| it.depart(now, robot, &lane, &self.setup.floor))
                {
                    return self.broken(8, robot, what, lane.to);
                }
                self.spacing.depart(now, robot, &lane, arrive, &self.driving)
            }
            Fact::Drives { robot, stretch } => self.check_driving(robot, |it| it.plans(now, stretch)),
            Fact::Arrives { robot, at } => {
                self.bodies[robot.index()].arrive = at;
                self.check_driving(robot, |it| it.arrives(now, at))?;
                self.spacing.hasten(now, robot, self.bodies[robot.index()].node, at, &self.driving)
            }
            Fact::StopBegan { robot, kind, node, until } => {
                self.bodies[robot.index()].stands_until = until;
                self.check_stop(robot, kind, node, now)?;
                self.check_driving(robot, |it| it.stands(now))
            }
            Fact::StopGoesOn { robot, until } => {
                self.bodies[robot.index()].stands_until = until;
                Ok(())
            }
            Fact::StopEnded { robot, kind, node, start, .. } => {
                self.bodies[robot.index()].stands_until = now;
                self.check_stop(robot, kind, node, start)?;
                self.shift_load(robot, kind, node)
            }
            Fact::HandedOver { robot, from, to } => self.change_master(robot, from, to),
            _ => Ok(()),
        }
    }

    /// Checks the arrivals up to `time`, given that nobody departs before then.
    pub fn advance(&mut self, time: Time) -> Verdict {
        self.spacing.advance(time)
    }

    fn change_master(&mut self, robot: RobotId, from: AreaId, to: AreaId) -> Verdict {
        let master = std::mem::replace(&mut self.bodies[robot.index()].master, to);
        if master == from {
            return Ok(());
        }
        let [robot, from, master] =
            [Address::Robot(robot), Address::Arbiter(from), Address::Arbiter(master)].map(|it| it.name(&self.setup));
        Err(format!("{robot} has two masters: {from} hands it over, though {master} has taken it on"))
    }

    /// Returns whether the robot has had to turn on the spot.
    fn check_move(&self, now: Time, robot: RobotId, lane: &Lane, arrive: Time, loaded: bool) -> Result<bool, String> {
        let (body, RobotType { fleet, name, floor, .. }) = (&self.bodies[robot.index()], self.setup.type_of(robot));
        let quarters = f64::from(body.bearing.map_or(0, |it| it.angle_to(lane.bearing))) / f64::from(Bearing::QUARTER);
        let turns = quarters * 90.0 > fleet.bend + STRAIGHT;
        let turn = if turns { fleet.turn_time.scaled(quarters) } else { Time::ZERO };
        let least = match floor.lift_at(lane.to) {
            Some(lift) if lane.is_ride => lift.ride(lane.from, lane.to),
            _ => Time::from_seconds(lane.length / lane.speed(fleet.top_speed(loaded))),
        };
        if lane.from != body.node {
            self.broken(1, robot, "is not on the node that it leaves,", lane.from)
        } else if floor.permits(lane).is_some_and(|permits| permits.iter().all(|it| it.robot_type != *name)) {
            self.broken(1, robot, "takes a lane that is not for its type to", lane.to)
        } else if arrive - now + SLACK < least {
            self.broken(1, robot, "drives too fast to", lane.to)
        } else if now + SLACK < body.arrive + turn {
            self.broken(1, robot, "has not yet arrived and turned as it leaves", lane.from)
        } else if loaded != (body.carries || body.hauls) {
            self.broken(4, robot, "is wrong about carrying a shelf as it leaves", lane.from)
        } else if loaded && self.has_shelf[lane.to.index()] {
            self.broken(4, robot, "carries a shelf into the shelf on", lane.to)
        } else if now < body.stands_until {
            self.broken(5, robot, "drives off during its stop on", lane.from)
        } else {
            Ok(())
        }
        .map(|()| turns)
    }

    /// Applies a check of rule 7, if the robot accelerates.
    #[inline]
    fn check_driving(&mut self, robot: RobotId, check: impl FnOnce(&mut Driving) -> Finding) -> Verdict {
        match self.driving.get_mut(robot.index()).and_then(Option::as_mut).map(check) {
            Some(Err(what)) => self.broken(7, robot, what, self.bodies[robot.index()].node),
            _ => Ok(()),
        }
    }

    fn check_stop(&self, robot: RobotId, kind: StopKind, node: NodeId, start: Time) -> Verdict {
        let (body, place) = (&self.bodies[robot.index()], self.setup.floor.node(node).kind);
        let fits = match kind {
            StopKind::Goal | StopKind::Load | StopKind::Unload => true,
            StopKind::Lift | StopKind::Drop => place.is_storage(),
            StopKind::Pick => place == NodeKind::Station,
            StopKind::Charge => place == NodeKind::Charger,
        };
        if body.node != node || start + SLACK < body.arrive {
            self.broken(5, robot, &format!("does not stand still for its {} on", word(kind)), node)
        } else if !fits {
            self.broken(5, robot, &format!("has no place for a {} on", word(kind)), node)
        } else {
            Ok(())
        }
    }

    /// Moves a shelf or a load between the floor and a robot, as a stop ends.
    fn shift_load(&mut self, robot: RobotId, kind: StopKind, node: NodeId) -> Verdict {
        let (Body { carries, hauls, .. }, stands) =
            (&mut self.bodies[robot.index()], &mut self.has_shelf[node.index()]);
        let what = match (kind, *carries, *stands) {
            (StopKind::Load | StopKind::Lift, ..) if *hauls => "has a load already on",
            (StopKind::Load, true, _) => "takes a load while it has a shelf on",
            (StopKind::Unload, ..) if !*hauls => "has nothing to unload on",
            (StopKind::Load | StopKind::Unload, ..) => {
                *hauls = kind == StopKind::Load;
                return Ok(());
            }
            (StopKind::Lift, false, true) | (StopKind::Drop, true, false) => {
                std::mem::swap(carries, stands);
                return Ok(());
            }
            (StopKind::Lift, true, _) => "lifts a second shelf on",
            (StopKind::Lift, ..) => "lifts a shelf that is not on",
            (StopKind::Drop, true, _) => "sets a shelf down on the shelf on",
            (StopKind::Drop | StopKind::Pick, false, _) => "has no shelf for its stop on",
            _ => return Ok(()),
        };
        self.broken(4, robot, what, node)
    }

    #[cold]
    fn broken(&self, rule: u8, robot: RobotId, what: &str, node: NodeId) -> Verdict {
        let (robot, node) = (&self.setup.robots[robot.index()].name, self.setup.floor.name(node));
        Err(format!("rule {rule} of the floor is broken: robot {robot} {what} node {node}"))
    }
}
