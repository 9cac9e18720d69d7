//! The look over the whole fleet that is taken every few moves.

use rustc_hash::FxHashMap;

use super::history::Headcount;
use super::jams::Sighting;
use super::roots::Root;
use super::{Body, Cause, Causes, LONG_STAND};
use crate::floor::{NodeId, NodeKind};
use crate::protocol::{Aim, StopKind};
use crate::setup::RobotId;
use crate::time::Time;

/// What one look has found so far.
#[derive(Default)]
struct Seen {
    /// The root of each robot whose line has been followed.
    roots: FxHashMap<RobotId, Option<Root>>,
    /// The stations that stand empty, each with the root that holds up a robot on its way there.
    starved: FxHashMap<NodeId, Root>,
    sightings: Vec<Sighting>,
}

impl Causes {
    /// Finds the root of each robot that has stood for a while, and books its wait so far.
    pub(super) fn look(&mut self, now: Time, work_waits: impl Fn(usize) -> bool) {
        self.outages.advance(now, &self.setup);
        let (mut fleet, mut waiting) = (Headcount::default(), Vec::new());
        for (robot, body) in (0..).map(RobotId).zip(&self.bodies) {
            fleet.add(body.aim, body.standing.stop.map(|it| it.0));
            waiting.extend((body.standing.waits() && body.since + self.move_time < now).then_some(robot));
        }
        // Robots on the road come first. If a station stands empty because one of them is held up, those that wait for
        // admission to it get the same root.
        waiting.sort_by_key(|robot| {
            (!matches!(self.bodies[robot.index()].aim, Aim::Reach { .. }), self.bodies[robot.index()].since)
        });
        let mut seen = Seen::default();
        for robot in waiting {
            if let Some(root) = self.find_root(robot, now, &mut seen) {
                self.bodies[robot.index()].root = root;
                self.book_stand(robot, now, self.setup.type_of(robot).fleet.turn_time * 2);
            }
        }
        let span = now - std::mem::replace(&mut self.last_look, now);
        let head = |node: NodeId| self.places[node.index()].holder;
        self.jams.see(seen.sightings, [now - span, now], self.move_time, head, &self.setup);
        let is_pressed = fleet.idle == 0 || work_waits(self.bodies.len() - fleet.idle);
        fleet.held_back_by = (is_pressed && fleet.idle > 0).then(|| self.cause_of_idling()).flatten();
        self.output.note_pressure(now, self.history.is_pressed);
        self.history.note_work(&mut self.work, span);
        self.history.advance(now, span, fleet, seen.starved.into_keys(), is_pressed, &self.setup.floor);
    }

    /// The root of a robot that waits. One on the road has none yet if nobody has refused it and its stand is short.
    fn find_root(&self, robot: RobotId, now: Time, seen: &mut Seen) -> Option<Root> {
        let body = &self.bodies[robot.index()];
        let (since, is_long) = (body.since, body.since + self.move_time * LONG_STAND <= now);
        let is_empty_station = |node: NodeId| {
            self.setup.floor.node(node).kind == NodeKind::Station && self.places[node.index()].holder.is_none()
        };
        Some(match (self.own_fault(robot, now), body.aim) {
            (None, Aim::Reach { .. }) if body.refusal.is_none() && !is_long => return None,
            (_, Aim::Reach { node, .. }) => {
                let root = self.root_on_the_road(robot, now, &mut seen.roots);
                if is_empty_station(node) && root.cause != Cause::Station {
                    seen.starved.entry(node).or_insert(root);
                }
                seen.sightings.extend(is_long.then_some(Sighting { robot, since, root }));
                root
            }
            (Some(root), _) => root,
            (_, Aim::Admission { station: node }) if seen.starved.contains_key(&node) => seen.starved[&node],
            (_, Aim::Admission { station: node } | Aim::Lift { stop: node })
                if self.outages.closes(node, &self.setup) =>
            {
                Root::new(Cause::Closure, node, now)
            }
            (_, Aim::Charger | Aim::OutOfRange { .. }) if body.root.cause == Cause::Charger => body.root,
            (_, aim) => Root::of_aim(aim, body.node, now, &self.setup.floor, &self.chargers).unwrap_or(body.root),
        })
    }

    /// Why robots are idle though work waits, if a cause of waiting explains it. A robot gets no task that its battery
    /// would not last through, or that a closure cuts off. The chargers are to blame once there are four robots at
    /// them, or in want of one, for every five. Beside a closure it takes more robots than chargers.
    fn cause_of_idling(&self) -> Option<Cause> {
        let wants_charger = |body: &&Body| match body.aim {
            Aim::Reach { node, .. } => self.chargers.binary_search(&node).is_ok(),
            aim => aim == Aim::Charger || body.standing.stop.is_some_and(|it| it.0 == StopKind::Charge),
        };
        let is_free_to_go = |body: &&Body| !body.standing.waits() || body.root.cause != Cause::Closure;
        let wanted = || self.bodies.iter().filter(wants_charger).filter(is_free_to_go).count();
        let (chargers, is_closed) = (self.chargers.len(), self.outages.closes_any());
        if self.setup.has_batteries() && if is_closed { wanted() > chargers } else { wanted() * 5 >= chargers * 4 } {
            Some(Cause::Charger)
        } else {
            is_closed.then_some(Cause::Closure)
        }
    }
}
