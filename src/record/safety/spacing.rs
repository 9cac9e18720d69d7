//! Rules 2, 3 and 6: robots keep apart at nodes and on lanes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::driving::{CLOSE, Driving, least_gap};
use super::overlap::Overlaps;
use super::{SLACK, Verdict};
use crate::floor::{Lane, NodeId};
use crate::setup::{Fleet, RobotId, Setup};
use crate::time::Time;

/// Who is on one node, and who was.
#[derive(Clone, Default)]
struct Visits {
    /// Who stands on the node or is driving to it.
    visitors: SmallVec<[RobotId; 2]>,
    /// Who left it last, and when.
    left: Option<(RobotId, Time)>,
}

/// A robot's latest move.
#[derive(Clone, Copy)]
struct Leg {
    from: NodeId,
    arrive: Time,
}

pub struct Spacing {
    setup: Arc<Setup>,
    /// Safety distance / speed, by the leader's type and the follower's.
    gaps: Vec<Vec<Time>>,
    /// By node, what the robot that left it last had driven by then. It is empty if no robot accelerates.
    left_at: Vec<f64>,
    visits: Vec<Visits>,
    legs: Vec<Leg>,
    /// Arrivals at nodes that had another visitor, which is fine if that one leaves in time.
    contested: BinaryHeap<Reverse<(Time, NodeId)>>,
    overlaps: Option<Overlaps>,
}

impl Spacing {
    pub fn new(setup: &Arc<Setup>) -> Spacing {
        let gap = |leader: &Fleet, follower: &Fleet| {
            Time::from_seconds(leader.length.midpoint(follower.length) / leader.speed)
                + leader.headway.min(follower.headway)
        };
        let mut spacing = Spacing {
            setup: Arc::clone(setup),
            gaps: setup
                .types
                .iter()
                .map(|it| setup.types.iter().map(|next| gap(&it.fleet, &next.fleet)).collect())
                .collect(),
            left_at: vec![0.0; if setup.accelerates() { setup.floor.node_count() } else { 0 }],
            visits: vec![Visits::default(); setup.floor.node_count()],
            legs: setup.robots.iter().map(|robot| Leg { from: robot.start, arrive: Time::ZERO }).collect(),
            contested: BinaryHeap::new(),
            overlaps: Overlaps::new(&setup.floor),
        };
        for (robot, id) in setup.robots.iter().zip(0..) {
            spacing.visit(RobotId(id), robot.start);
        }
        spacing
    }

    pub fn depart(
        &mut self,
        now: Time,
        robot: RobotId,
        lane: &Lane,
        arrive: Time,
        driving: &[Option<Driving>],
    ) -> Verdict {
        if let Some(Some(own)) = driving.get(robot.index()) {
            self.left_at[lane.from.index()] = own.metres_at_node - lane.length;
        }
        let origin = &mut self.visits[lane.from.index()];
        origin.visitors.retain(|visitor| *visitor != robot);
        origin.left = Some((robot, now));
        self.legs[robot.index()] = Leg { from: lane.from, arrive };
        let on_lane_from = |other: RobotId, from| {
            let leg = self.legs[other.index()];
            leg.from == from && leg.arrive > now + SLACK
        };
        for &other in &self.visits[lane.from.index()].visitors {
            if on_lane_from(other, lane.to) {
                return self.broken(3, [other, robot], "meet head-on on the lane to", lane.to);
            }
            self.check_following(now, other, lane.from, driving)?;
        }
        let (target, mut on_lane) = (&self.visits[lane.to.index()], 1);
        for &other in target.visitors.iter().filter(|&&other| on_lane_from(other, lane.from)) {
            on_lane += 1;
            if arrive <= self.legs[other.index()].arrive {
                return self.broken(3, [other, robot], "change their order on the lane to", lane.to);
            }
            if f64::from(on_lane) > lane.length / self.room([other, robot]) + 1e-9 {
                return self.broken(3, [other, robot], "do not both fit on the lane to", lane.to);
            }
        }
        self.check_following(now, robot, lane.to, driving)?;
        if let Some(overlaps) = &self.overlaps {
            self.check_overlaps(overlaps, now, robot, lane, arrive)?;
        }
        self.visit(robot, lane.to);
        Ok(())
    }

    /// The robot will reach its node sooner than it had said.
    pub fn hasten(
        &mut self,
        now: Time,
        robot: RobotId,
        node: NodeId,
        arrive: Time,
        driving: &[Option<Driving>],
    ) -> Verdict {
        self.legs[robot.index()].arrive = arrive;
        self.note_rivals(robot, node);
        self.check_following(now, robot, node, driving)
    }

    /// Rule 2, for a robot on its way to a node and the one that has left it last.
    #[inline]
    fn check_following(&self, now: Time, robot: RobotId, node: NodeId, driving: &[Option<Driving>]) -> Verdict {
        let Some((leader, left)) = self.visits[node.index()].left.filter(|left| left.0 != robot) else { return Ok(()) };
        let (arrive, pair) = (self.legs[robot.index()].arrive, [leader, robot]);
        let comes_too_near = || {
            let [Some(Some(ahead)), Some(Some(behind))] = pair.map(|it| driving.get(it.index())) else { return false };
            let (room, left_at) = (self.room(pair) - 2.0 * CLOSE, self.left_at[node.index()]);
            // A robot that has left a stop by lift is out of the way without driving.
            ahead.trajectory.at(now.seconds()).0 - left_at < room
                && self.setup.floor.lift_at(node).is_none()
                && least_gap(ahead, left_at, behind, [now.seconds(), arrive.seconds()]) < room
        };
        if arrive + SLACK < left + self.gap(pair) || comes_too_near() {
            return self.broken(2, pair, "come too close at", node);
        }
        Ok(())
    }

    /// How long after a leader has left a node a follower may reach it.
    #[inline]
    fn gap(&self, pair: [RobotId; 2]) -> Time {
        let kind =
            |robot: RobotId| if self.gaps.len() == 1 { 0 } else { self.setup.robots[robot.index()].kind.index() };
        self.gaps[kind(pair[0])][kind(pair[1])]
    }

    /// Half of both their lengths.
    fn room(&self, [first, second]: [RobotId; 2]) -> f64 {
        self.setup.type_of(first).fleet.length.midpoint(self.setup.type_of(second).fleet.length)
    }

    fn check_overlaps(&self, overlaps: &Overlaps, now: Time, robot: RobotId, lane: &Lane, arrive: Time) -> Verdict {
        let floor = &*self.setup.floor;
        let others = |node: NodeId| self.visits[node.index()].visitors.iter().copied().filter(|&other| other != robot);
        let longest = self.setup.types.iter().map(|it| it.fleet.length).fold(0.0, f64::max);
        for (node, apart) in overlaps.near(floor, lane.to, longest) {
            let just_left = self.visits[node.index()]
                .left
                .filter(|&(by, at)| by != robot && arrive + SLACK < at + self.gap([by, robot]));
            let mut near = others(node).chain(just_left.map(|left| left.0));
            if let Some(other) = near.find(|&other| apart < self.room([other, robot])) {
                return self.broken(6, [other, robot], "overlap next to", node);
            }
        }
        for node in overlaps.under(floor, lane) {
            if let Some(other) = others(node).next() {
                return self.broken(6, [other, robot], "overlap on a lane that runs over", node);
            }
        }
        for [from, to] in overlaps.crossing(floor, lane) {
            let on_it =
                |other: &RobotId| self.legs[other.index()].from == from && self.legs[other.index()].arrive > now;
            if let Some(other) = others(to).find(on_it) {
                return self.broken(6, [other, robot], "are on lanes that cross before", lane.to);
            }
        }
        Ok(())
    }

    fn visit(&mut self, robot: RobotId, node: NodeId) {
        self.note_rivals(robot, node);
        self.visits[node.index()].visitors.push(robot);
    }

    /// Sets a check for the time at which this robot and each other visitor would both be on the node.
    fn note_rivals(&mut self, robot: RobotId, node: NodeId) {
        for other in self.visits[node.index()].visitors.iter().filter(|&&other| other != robot) {
            let both_there = self.legs[robot.index()].arrive.max(self.legs[other.index()].arrive);
            self.contested.push(Reverse((both_there, node)));
        }
    }

    /// Catches a robot that drives into one that never leaves.
    pub fn advance(&mut self, time: Time) -> Verdict {
        while let Some(&Reverse((arrive, node))) = self.contested.peek().filter(|first| first.0.0 <= time) {
            self.contested.pop();
            let visitors = self.visits[node.index()].visitors.iter();
            let mut there = visitors.filter(|robot| self.legs[robot.index()].arrive <= arrive);
            if let (Some(&first), Some(&second)) = (there.next(), there.next()) {
                return self.broken(2, [first, second], "collide at", node);
            }
        }
        Ok(())
    }

    #[cold]
    fn broken(&self, rule: u8, robots: [RobotId; 2], what: &str, node: NodeId) -> Verdict {
        let [first, second] = robots.map(|robot| &self.setup.robots[robot.index()].name);
        let node = self.setup.floor.name(node);
        Err(format!("rule {rule} of the floor is broken: robots {first} and {second} {what} node {node}"))
    }
}
