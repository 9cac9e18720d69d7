//! Follows who waits for whom to its end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::history::Fleet;
use super::jams::Sighting;
use super::{Body, Cause, Causes, LONG_STAND, MOVES_TO_FADE};
use crate::floor::{Floor, NodeId, NodeKind};
use crate::protocol::{Aim, Rule, StopKind};
use crate::setup::{AreaId, FaultKind, RobotId, Setup};
use crate::time::Time;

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

/// The faults that are on.
#[derive(Default)]
pub struct Outages {
    begun: usize,
    ends: BinaryHeap<Reverse<(Time, usize)>>,
    on: FxHashMap<FaultKind, u32>,
}

impl Outages {
    fn advance(&mut self, now: Time, setup: &Setup) {
        while let Some(fault) = setup.faults.get(self.begun).filter(|fault| fault.at <= now) {
            *self.on.entry(fault.kind).or_default() += 1;
            self.ends.extend(fault.until.map(|until| Reverse((until, self.begun))));
            self.begun += 1;
        }
        while let Some(&Reverse((_, place))) = self.ends.peek().filter(|it| it.0.0 < now) {
            self.ends.pop();
            let kind = setup.faults[place].kind;
            if let Some(more) = self.on.remove(&kind).filter(|&count| count > 1) {
                self.on.insert(kind, more - 1);
            }
        }
    }

    fn has(&self, kind: FaultKind) -> bool {
        !self.on.is_empty() && self.on.contains_key(&kind)
    }

    fn stops_area_of(&self, node: NodeId, setup: &Setup) -> bool {
        self.has(FaultKind::AreaDown(AreaId(setup.areas.part_of(node))))
    }

    fn closes(&self, node: NodeId, setup: &Setup) -> bool {
        self.has(FaultKind::NodeBlocked(node))
            || self.has(FaultKind::ArbiterDown(Some(node)))
            || self.stops_area_of(node, setup)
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
        let Some((node, rule, _)) = body.refusal.filter(|_| body.since <= now) else {
            return match body.aim {
                _ if body.since < now && self.has_lost_message(body) => end(Cause::Radio, body.node),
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
            None if self.has_lost_message(body) => end(Cause::Radio, body.node),
            None => end(Cause::Traffic, node),
        }
    }

    /// The root of a robot that has just been refused. It goes by what is known of the robots ahead, and follows no line.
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

    /// The end of the line in which a robot stands. Robots that wait for each other in a ring are traffic.
    fn follow(&self, robot: RobotId, now: Time, known: &mut FxHashMap<RobotId, Option<Root>>) -> Root {
        let (mut line, mut next) = (Vec::new(), robot);
        let root = loop {
            match known.get(&next) {
                Some(&root) => break root.unwrap_or(Root::traffic(self.bodies[next.index()].node, now)),
                None => line.push(next),
            }
            known.insert(next, None);
            match self.link(next, now) {
                Link::Ends(root) => break root,
                Link::Behind(ahead) => next = ahead,
            }
        };
        known.extend(line.into_iter().map(|robot| (robot, Some(root))));
        root
    }

    /// Finds the root of each robot that has stood for a while, and books its wait so far.
    pub(super) fn look(&mut self, now: Time, work_waits: impl Fn(usize) -> bool) {
        self.outages.advance(now, &self.setup);
        let (mut fleet, mut waiting) = (Fleet::default(), Vec::new());
        for (robot, body) in (0..).map(RobotId).zip(&self.bodies) {
            fleet.add(body.aim, body.standing.stop.map(|it| it.0));
            waiting.extend((body.standing.waits() && body.since + self.move_time < now).then_some(robot));
        }
        // Those on the road come first, as a station that stands empty waits for them.
        waiting.sort_by_key(|robot| {
            (!matches!(self.bodies[robot.index()].aim, Aim::Reach { .. }), self.bodies[robot.index()].since)
        });
        let (mut known, mut starved, mut sightings) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for robot in waiting {
            let body = &self.bodies[robot.index()];
            let (since, is_long) = (body.since, body.since + self.move_time * LONG_STAND <= now);
            let is_empty_station = |node: NodeId| {
                self.setup.floor.node(node).kind == NodeKind::Station && self.places[node.index()].holder.is_none()
            };
            let root = match (self.own_fault(robot, now), body.aim) {
                (None, Aim::Reach { .. }) if body.refusal.is_none() && !is_long => continue,
                (_, Aim::Reach { node, .. }) => {
                    let root = self.root_on_the_road(robot, now, &mut known);
                    if is_empty_station(node) && root.cause != Cause::Station {
                        starved.entry(node).or_insert(root);
                    }
                    sightings.extend(is_long.then_some(Sighting { robot, since, root }));
                    root
                }
                (Some(root), _) => root,
                (_, Aim::Admission { station: node }) if starved.contains_key(&node) => starved[&node],
                (_, Aim::Admission { station: node } | Aim::Lift { stop: node })
                    if self.outages.closes(node, &self.setup) =>
                {
                    Root::new(Cause::Closure, node, now)
                }
                (_, Aim::Charger | Aim::OutOfRange { .. }) if body.root.cause == Cause::Charger => body.root,
                (_, aim) => Root::of_aim(aim, body.node, now, &self.setup.floor, &self.chargers).unwrap_or(body.root),
            };
            self.bodies[robot.index()].root = root;
            self.book_stand(robot, now, self.setup.type_of(robot).fleet.turn_time * 2);
        }
        let span = now - std::mem::replace(&mut self.last_look, now);
        let head = |node: NodeId| self.places[node.index()].holder;
        self.jams.see(sightings, [now - span, now], self.move_time, head, &self.setup);
        let is_pressed = fleet.idle == 0 || work_waits(self.bodies.len() - fleet.idle);
        fleet.held_back_by = (is_pressed && fleet.idle > 0).then(|| self.holds_back()).flatten();
        self.output.note_pressure(now, self.history.is_pressed);
        self.history.note_work(&mut self.work, span);
        self.history.advance(now, span, fleet, starved.into_keys(), is_pressed, &self.setup.floor);
    }

    /// Robots get no task that their batteries would not last through, or that a closure cuts off.
    fn holds_back(&self) -> Option<Cause> {
        let wants_charger = |body: &&Body| match body.aim {
            Aim::Reach { node, .. } => self.chargers.binary_search(&node).is_ok(),
            aim => aim == Aim::Charger || body.standing.stop.is_some_and(|it| it.0 == StopKind::Charge),
        };
        let is_closed = || {
            self.outages.on.keys().any(|kind| {
                matches!(kind, FaultKind::NodeBlocked(_) | FaultKind::RobotStops(_) | FaultKind::AreaDown(_))
            })
        };
        if self.setup.has_batteries() && self.bodies.iter().filter(wants_charger).count() * 5 >= self.chargers.len() * 4
        {
            Some(Cause::Charger)
        } else {
            is_closed().then_some(Cause::Closure)
        }
    }

    /// A robot that stands before a door or a lift, and that nobody has refused, waits for that.
    fn root_on_the_road(&self, robot: RobotId, now: Time, known: &mut FxHashMap<RobotId, Option<Root>>) -> Root {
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
