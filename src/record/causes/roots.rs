//! Follows who waits for whom to its end.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Cause, Causes, LONG_STAND, MOVES_TO_FADE};
use crate::floor::{Floor, NodeId, NodeKind};
use crate::protocol::{Aim, Rule, StopKind};
use crate::setup::{FaultKind, RobotId};
use crate::time::Time;

/// A robot counts as shut in if it can reach no more nodes than this.
const LARGEST_POCKET: usize = 200;
/// By this time after a loss, the message has been sent again.
const RESENT_WITHIN: Time = Time::from_micros(10_000_000);

/// What stands at the head of a line, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Root {
    pub cause: Cause,
    pub node: NodeId,
    /// When that was last seen to be so.
    pub seen: Time,
}

impl Root {
    pub fn new(cause: Cause, node: NodeId, seen: Time) -> Root {
        Root { cause, node, seen }
    }

    pub fn traffic(node: NodeId, seen: Time) -> Root {
        Root::new(Cause::Traffic, node, seen)
    }

    /// For those who wait behind a robot at a stop.
    pub fn of_stop(kind: StopKind, node: NodeId, now: Time, floor: &Floor) -> Root {
        let cause = match kind {
            StopKind::Pick | StopKind::Load | StopKind::Unload => Cause::Station,
            StopKind::Goal if floor.node(node).kind == NodeKind::Station => Cause::Station,
            StopKind::Charge => Cause::Charger,
            StopKind::Goal | StopKind::Lift | StopKind::Drop => Cause::Traffic,
        };
        Root::new(cause, node, now)
    }

    /// For a robot that waits to be called. A wait for any charger is put down to the nearest.
    pub fn of_aim(aim: Aim, at: NodeId, now: Time, floor: &Floor, chargers: &[NodeId]) -> Option<Root> {
        let charger = || chargers.iter().copied().min_by_key(|&node| floor.least_distance(at, node) as u64);
        match aim {
            Aim::Admission { station } => Some(Root::new(Cause::Station, station, now)),
            Aim::Lift { stop } => Some(Root::new(Cause::Device, stop, now)),
            Aim::Charger | Aim::OutOfRange { .. } => Some(Root::new(Cause::Charger, charger().unwrap_or(at), now)),
            Aim::Idle | Aim::Reach { .. } | Aim::Flat => None,
        }
    }
}

/// One link of a line.
enum Link {
    Ends(Root),
    Behind(RobotId),
}

impl Causes {
    /// The fault that keeps this very robot standing, if there is one.
    pub(super) fn own_fault(&self, robot: RobotId, now: Time) -> Option<Root> {
        let (body, outages) = (&self.bodies[robot.index()], &self.outages);
        let is_silent = outages.has(FaultKind::RadioGap(robot))
            || outages.has(FaultKind::ArbiterDown(None))
            || outages.stops_area_of(body.node, &self.setup);
        let is_broken = body.aim == Aim::Flat || outages.has(FaultKind::RobotStops(robot));
        (is_broken || is_silent)
            .then(|| Root::new(if is_broken { Cause::Closure } else { Cause::Radio }, body.node, now))
    }

    /// What keeps a robot from driving on, as those behind it see it.
    fn link(&self, robot: RobotId, now: Time) -> Link {
        let (body, floor) = (&self.bodies[robot.index()], &self.setup.floor);
        let end = |cause, node| Link::Ends(Root::new(cause, node, now));
        if let Some((kind, _)) = body.standing.stop {
            return Link::Ends(Root::of_stop(kind, body.node, now, floor));
        } else if let Some(root) = self.own_fault(robot, now) {
            return Link::Ends(root);
        } else if floor.lift_at(body.node).is_some() {
            return end(Cause::Device, body.node);
        }
        let is_recent = |lost_at: Time| now <= lost_at + RESENT_WITHIN;
        let awaits_message = || {
            (self.has_lost_message(body) && body.delays.lost_at.is_some_and(is_recent))
                || body.delays.fill([body.since, now])
        };
        let Some((node, rule, _)) = body.refusal.filter(|_| body.since <= now) else {
            return match body.aim {
                _ if body.since < now && awaits_message() => end(Cause::Radio, body.node),
                Aim::Reach { .. } if now <= body.root.seen + self.move_time * MOVES_TO_FADE => Link::Ends(body.root),
                _ => end(Cause::Traffic, body.node),
            };
        };
        let holder = |node: NodeId| self.places[node.index()].holder.filter(|&holder| holder != robot);
        let in_zone = || floor.zone_by_id(floor.keeper(node)?).nodes().find_map(holder);
        match holder(node).or_else(in_zone) {
            _ if self.outages.closes(node, &self.setup) => end(Cause::Closure, node),
            _ if rule == Rule::Silent => end(Cause::Radio, body.node),
            Some(holder) => Link::Behind(holder),
            None if rule == Rule::Blocked => end(Cause::Closure, node),
            None if floor.device_at(node).is_some() => end(Cause::Device, node),
            None if awaits_message() => end(Cause::Radio, body.node),
            None => end(Cause::Traffic, node),
        }
    }

    /// The root of a robot that has just been refused. To stay cheap it looks only at the robot ahead, and takes the
    /// last known root of that one in place of following the line.
    pub(super) fn root_at_once(&self, robot: RobotId, now: Time) -> Root {
        let body = &self.bodies[robot.index()];
        let Some((node, ..)) = body.refusal.filter(|_| matches!(body.aim, Aim::Reach { .. } | Aim::Idle)) else {
            return body.root;
        };
        let holder = self.places[node.index()].holder.filter(|&holder| holder != robot);
        match holder.map_or_else(|| self.link(robot, now), |holder| self.link(holder, now)) {
            Link::Ends(root) => root,
            Link::Behind(_) => holder
                .map(|it| &self.bodies[it.index()])
                .filter(|it| matches!(it.aim, Aim::Reach { .. }))
                .map_or(Root::traffic(node, now), |it| it.root),
        }
    }

    /// The end of the line in which a robot stands. Robots that wait for each other in a ring are traffic, unless a
    /// fault leaves them no way out.
    ///
    /// `known` holds the roots that this look has found. A robot without one there is on the line that is being
    /// followed.
    fn follow(&self, robot: RobotId, now: Time, known: &mut FxHashMap<RobotId, Option<Root>>) -> Root {
        let (mut line, mut next) = (Vec::new(), robot);
        let root = loop {
            let link = match known.get(&next) {
                Some(&Some(root)) => break root,
                Some(None) => Link::Ends(Root::traffic(self.bodies[next.index()].node, now)),
                None => {
                    line.push(next);
                    known.insert(next, None);
                    self.link(next, now)
                }
            };
            match link {
                Link::Ends(root) if matches!(root.cause, Cause::Traffic | Cause::Radio) => {
                    break self.shut_in_by(next, now, known).unwrap_or(root);
                }
                Link::Ends(root) => break root,
                Link::Behind(ahead) => next = ahead,
            }
        };
        known.extend(line.into_iter().map(|robot| (robot, Some(root))));
        root
    }

    /// The fault that keeps the head of a line from making way, if it has stood for long and is shut in: each way on
    /// ends at a closed node, at a robot with a fault, or at one that is `known` to wait for a closure.
    fn shut_in_by(&self, head: RobotId, now: Time, known: &FxHashMap<RobotId, Option<Root>>) -> Option<Root> {
        let (body, floor) = (&self.bodies[head.index()], &self.setup.floor);
        if !(self.outages.has_any() || self.setup.has_batteries()) || now < body.since + self.move_time * LONG_STAND {
            return None;
        }
        let wall = |node: NodeId| {
            let of_holder = self.places[node.index()].holder.and_then(|robot| {
                let waits_for = known.get(&robot).copied().flatten().filter(|root| root.cause == Cause::Closure);
                self.own_fault(robot, now).or(waits_for)
            });
            self.outages.closes(node, &self.setup).then(|| Root::new(Cause::Closure, node, now)).or(of_holder)
        };
        let (mut pocket, mut nearest) = (IndexSet::from([body.node]), None);
        for place in 0..LARGEST_POCKET {
            let Some(&node) = pocket.get_index(place) else { return nearest };
            match wall(node) {
                Some(root) => nearest = nearest.or(Some(root)),
                None => pocket.extend(floor.lanes_from(node).map(|lane| floor.lane(lane).to)),
            }
        }
        None
    }

    /// A robot that stands before a door or a lift, and that nobody has refused, waits for that.
    pub(super) fn root_on_the_road(
        &self,
        robot: RobotId,
        now: Time,
        known: &mut FxHashMap<RobotId, Option<Root>>,
    ) -> Root {
        let (body, floor) = (&self.bodies[robot.index()], &self.setup.floor);
        let mut beside = floor.lanes_from(body.node).map(|lane| floor.lane(lane).to);
        match beside.find(|&node| floor.device_at(node).is_some()) {
            Some(node) if body.refusal.is_none() && self.own_fault(robot, now).is_none() => {
                Root::new(Cause::Device, node, now)
            }
            _ => self.follow(robot, now, known),
        }
    }
}
