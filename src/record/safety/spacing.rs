//! Rules 2, 3 and 6: robots keep apart at nodes and on lanes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::overlap::Overlaps;
use super::{SLACK, Verdict};
use crate::floor::{Lane, NodeId};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

#[derive(Clone, Default)]
struct Spot {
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
    /// Safety distance / speed.
    gap: Time,
    spots: Vec<Spot>,
    legs: Vec<Leg>,
    /// Arrivals at nodes that had another visitor, which is fine if that one leaves in time.
    contested: BinaryHeap<Reverse<(Time, NodeId)>>,
    overlaps: Option<Overlaps>,
}

impl Spacing {
    pub fn new(setup: &Arc<Setup>) -> Spacing {
        let mut spacing = Spacing {
            setup: Arc::clone(setup),
            gap: Time::from_seconds(setup.fleet.length / setup.fleet.speed) + setup.fleet.headway,
            spots: vec![Spot::default(); setup.floor.node_count()],
            legs: setup.robots.iter().map(|robot| Leg { from: robot.start, arrive: Time::ZERO }).collect(),
            contested: BinaryHeap::new(),
            overlaps: Overlaps::new(&setup.floor),
        };
        for (robot, id) in setup.robots.iter().zip(0..) {
            spacing.visit(RobotId(id), robot.start);
        }
        spacing
    }

    pub fn depart(&mut self, now: Time, robot: RobotId, lane: &Lane, arrive: Time) -> Verdict {
        let origin = &mut self.spots[lane.from.index()];
        origin.visitors.retain(|visitor| *visitor != robot);
        origin.left = Some((robot, now));
        self.legs[robot.index()] = Leg { from: lane.from, arrive };
        let on_lane_from = |other: RobotId, from| {
            let leg = self.legs[other.index()];
            leg.from == from && leg.arrive > now + SLACK
        };
        for &other in &self.spots[lane.from.index()].visitors {
            if on_lane_from(other, lane.to) {
                return self.broken(3, [other, robot], "meet head-on on the lane to", lane.to);
            }
            if self.legs[other.index()].arrive + SLACK < now + self.gap {
                return self.broken(2, [robot, other], "come too close at", lane.from);
            }
        }
        let (target, mut on_lane) = (&self.spots[lane.to.index()], 1);
        for &other in target.visitors.iter().filter(|&&other| on_lane_from(other, lane.from)) {
            on_lane += 1;
            if arrive <= self.legs[other.index()].arrive {
                return self.broken(3, [other, robot], "change their order on the lane to", lane.to);
            }
            if f64::from(on_lane) > lane.length / self.setup.fleet.length + 1e-9 {
                return self.broken(3, [other, robot], "do not both fit on the lane to", lane.to);
            }
        }
        if let Some((other, _)) = target.left.filter(|&(by, at)| by != robot && arrive + SLACK < at + self.gap) {
            return self.broken(2, [other, robot], "come too close at", lane.to);
        }
        if let Some(overlaps) = &self.overlaps {
            self.check_overlaps(overlaps, now, robot, lane, arrive)?;
        }
        self.visit(robot, lane.to);
        Ok(())
    }

    fn check_overlaps(&self, overlaps: &Overlaps, now: Time, robot: RobotId, lane: &Lane, arrive: Time) -> Verdict {
        let floor = &*self.setup.floor;
        let others = |node: NodeId| self.spots[node.index()].visitors.iter().copied().filter(|&other| other != robot);
        for node in overlaps.near(floor, lane.to, self.setup.fleet.length) {
            let just_left =
                self.spots[node.index()].left.filter(|&(by, at)| by != robot && arrive + SLACK < at + self.gap);
            if let Some(other) = others(node).next().or(just_left.map(|left| left.0)) {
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
        let visitors = &mut self.spots[node.index()].visitors;
        for other in visitors.iter() {
            let both_there = self.legs[robot.index()].arrive.max(self.legs[other.index()].arrive);
            self.contested.push(Reverse((both_there, node)));
        }
        visitors.push(robot);
    }

    /// Catches a robot that drives into one that never leaves.
    pub fn advance(&mut self, time: Time) -> Verdict {
        while let Some(&Reverse((arrive, node))) = self.contested.peek().filter(|first| first.0.0 <= time) {
            self.contested.pop();
            let visitors = self.spots[node.index()].visitors.iter();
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
