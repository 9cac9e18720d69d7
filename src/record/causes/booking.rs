//! Books each robot's waiting to a root, as the robot sets off, begins a stop or changes its aim.
//!
//! A robot that stands may be waiting or turning, and only its next move says how long it turned. So a long stand is
//! booked as it goes on, and set right at its end.

use super::roots::Root;
use super::{Body, Cause, Causes, LONG_STAND, MOVES_TO_FADE};
use crate::floor::{LaneId, NodeId};
use crate::protocol::Aim;
use crate::setup::RobotId;
use crate::time::Time;

impl Causes {
    /// The robot has a new aim. Unless it only changes from one goal to another, its stand ends here, since the old aim
    /// was the reason for it.
    pub(super) fn aim(&mut self, now: Time, robot: RobotId, aim: Aim) {
        if !matches!(self.bodies[robot.index()].aim, Aim::Reach { .. }) || !matches!(aim, Aim::Reach { .. }) {
            self.book_stand(robot, now, Time::ZERO);
            self.end_stand(robot, now);
            self.bodies[robot.index()].since = self.bodies[robot.index()].since.max(now);
        }
        let body = &mut self.bodies[robot.index()];
        body.standing.aim(now, aim);
        body.aim = aim;
        body.root = Root::of_aim(aim, body.node, now, &self.setup.floor, &self.chargers).unwrap_or(body.root);
    }

    /// Books the robot's stand so far to its root. It holds back the `reserve`, which may yet turn out to be turning.
    pub(super) fn book_stand(&mut self, robot: RobotId, now: Time, reserve: Time) {
        let body = &mut self.bodies[robot.index()];
        let (span, root) = (body.standing.settle(now) - reserve - body.booked, body.root);
        body.booked += span;
        self.book(robot, root, span);
    }

    /// Books a span of waiting, less whatever was booked in excess for this robot before.
    fn book(&mut self, robot: RobotId, root: Root, span: Time) {
        let excess = &mut self.bodies[robot.index()].excess;
        let due = span - *excess;
        *excess = *excess - span;
        if due > Time::ZERO {
            self.history.book(root, due);
        }
    }

    /// Notes a long stand in the history, and as the robot's longest if it is.
    pub(super) fn end_stand(&mut self, robot: RobotId, now: Time) {
        let body = &mut self.bodies[robot.index()];
        let length = now - body.since;
        if length >= self.move_time * LONG_STAND && body.standing.waits() {
            body.longest = body.longest.filter(|it| it.1 >= length).or(Some((body.since, length, body.root.cause)));
            self.history.note_stand(robot, body.node, [body.since, now], body.root, &self.setup.floor);
        }
    }

    pub(super) fn depart(&mut self, now: Time, robot: RobotId, lane: LaneId, arrive: Time, turned: Time) {
        self.end_stand(robot, now);
        let (lane, body) = (*self.setup.floor.lane(lane), &mut self.bodies[robot.index()]);
        let (waited, booked) = (body.standing.depart(now, arrive, turned), std::mem::take(&mut body.booked));
        body.excess += booked - waited;
        if waited > booked {
            self.book_rest(robot, lane.to, waited - booked, now);
        }
        let (body, fleet) = (&mut self.bodies[robot.index()], &self.setup.type_of(robot).fleet);
        let left = &mut self.places[lane.from.index()];
        left.holder.take_if(|holder| *holder == robot);
        left.clear_at =
            now + Time::from_seconds(fleet.size().spacing / fleet.speed) - (arrive - now).min(self.move_time);
        left.root = if now <= body.root.seen + self.move_time * MOVES_TO_FADE {
            body.root
        } else {
            Root::traffic(lane.from, now)
        };
        let entered = &mut self.places[lane.to.index()];
        (entered.holder, entered.arrivals) = (Some(robot), entered.arrivals.saturating_add(1));
        (body.node, body.since, body.refusal) = (lane.to, arrive, None);
        self.output.count_move(now);
    }

    /// Books the `rest` of a wait, as the robot sets off for a node.
    ///
    /// Until that node was clear, the robot waited for whatever was ahead. From then on it waited for a door or a lift,
    /// or for the radio as far as the delays of its messages can explain that.
    fn book_rest(&mut self, robot: RobotId, to: NodeId, rest: Time, now: Time) {
        let (body, place) = (&self.bodies[robot.index()], self.places[to.index()]);
        let clear_at = if place.holder.is_some_and(|it| it != robot) { now } else { place.clear_at };
        let free = rest.min(now - clear_at.max(body.refusal.map_or(Time::ZERO, |it| it.2)));
        let ahead = match body.aim {
            Aim::Reach { .. } if body.refusal.is_none() && clear_at > body.since => place.root,
            Aim::Reach { .. } if body.refusal.is_none() => Root::traffic(to, now),
            _ => body.root,
        };
        let (own, span) = match self.own_fault(robot, now) {
            _ if !matches!(body.aim, Aim::Reach { .. }) => (ahead, Time::ZERO),
            Some(root) => (root, rest),
            None if self.setup.floor.device_at(to).is_some() => (Root::new(Cause::Device, to, now), free),
            None if self.has_lost_message(body) => (Root::new(Cause::Radio, body.node, now), free),
            None => (Root::new(Cause::Radio, body.node, now), free.min(body.delays.explain([body.since, now]))),
        };
        self.book(robot, ahead, rest - span);
        self.book(robot, own, span);
        self.bodies[robot.index()].root = if span > rest - span { own } else { ahead };
    }

    /// Whether a message was lost during this stand, or on the way to it.
    pub(super) fn has_lost_message(&self, body: &Body) -> bool {
        body.delays.lost_at.is_some_and(|at| at + self.move_time * 2 >= body.since)
    }
}
