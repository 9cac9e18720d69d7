//! Dijkstra over (node, heading), through free time windows. The cost is the paper's equation 3.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Site, Windows};
use crate::floor::{Bearing, LaneId, Load, NodeId};
use crate::protocol::Visit;
use crate::time::Time;

/// Where a robot is, or will be, and from when on it can leave.
#[derive(Clone, Copy, Debug)]
pub struct Pose {
    pub node: NodeId,
    pub heading: Option<Bearing>,
    pub ready: Time,
}

/// Where a route may end.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Node(NodeId),
    /// The nearest node that passes this test.
    Any(&'a dyn Fn(NodeId) -> bool),
}

/// One question for the router. [`Search::new`] asks for the shortest route on an empty floor.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub site: &'a Site,
    pub from: Pose,
    pub target: Target<'a>,
    /// How long the target must stay free.
    pub stay: Time,
    pub load: Load,
    pub counts_turns: bool,
    /// Each lane's length is multiplied by its weight, which is at least 1.
    pub weights: Option<&'a [f32]>,
    pub windows: Option<&'a Windows>,
    /// What a second of waiting costs, in seconds.
    pub wait_weight: u64,
    /// Which steps from node to node may be driven.
    pub allows: &'a dyn Fn(NodeId, NodeId) -> bool,
}

/// The cheapest known way to be on one lane's end within one free window.
#[derive(Clone, Copy)]
struct Label {
    visit: Visit,
    heading: Option<Bearing>,
    /// The robot has to be gone by then.
    closes: Time,
    cost: Time,
    before: usize,
    outdone: bool,
}

impl<'a> Search<'a> {
    pub fn new(site: &'a Site, from: Pose, target: Target<'a>, load: Load) -> Search<'a> {
        let allows = &|_, _| true;
        let stay = Time::ZERO;
        Search {
            site,
            from,
            target,
            stay,
            load,
            counts_turns: false,
            weights: None,
            windows: None,
            wait_weight: 1,
            allows,
        }
    }

    /// The cheapest route, with its times. Its first visit is where the robot is.
    pub fn run(&self, now: Time) -> Option<Vec<Visit>> {
        let no_windows = Windows::default();
        let windows = self.windows.unwrap_or(&no_windows);
        let Pose { node, heading, ready } = self.from;
        // The robot holds its node already. It has until the next window there that has not yet ended.
        let closes = windows.free(node).take_while(|free| free.0 <= now).last().map_or(Time::NEVER, |free| free.1);
        let visit = Visit { node, enter: now, arrive: ready, leave: ready, held_back: false };
        let mut labels = vec![Label { visit, heading, closes, cost: Time::ZERO, before: 0, outdone: false }];
        let mut best: FxHashMap<(LaneId, usize), usize> = FxHashMap::default();
        let mut open = BinaryHeap::from([(Reverse(Time::ZERO), Time::ZERO, Reverse(0))]);
        while let Some((_, _, Reverse(index))) = open.pop() {
            let label = labels[index];
            if label.outdone {
                continue;
            }
            if self.ends_at(label.visit.node) && label.visit.arrive + self.stay <= label.closes {
                return Some(self.route_to(&labels, index));
            }
            for lane in self.site.floor.lanes_from(label.visit.node) {
                let to = self.site.floor.lane(lane).to;
                if !self.site.floor.admits(to, self.load) || !(self.allows)(label.visit.node, to) {
                    continue;
                }
                for (window, free) in windows.free(to).enumerate() {
                    let Some(next) = self.drive(&label, index, lane, free) else { continue };
                    let known = best.entry((lane, window)).or_insert(labels.len());
                    if let Some(rival) = labels.get_mut(*known) {
                        if rival.cost <= next.cost {
                            continue;
                        }
                        rival.outdone = true;
                    }
                    *known = labels.len();
                    open.push((Reverse(next.cost + self.estimate(to)), next.cost, Reverse(labels.len())));
                    labels.push(next);
                }
            }
        }
        None
    }

    fn ends_at(&self, node: NodeId) -> bool {
        match self.target {
            Target::Node(goal) => node == goal,
            Target::Any(accepts) => accepts(node),
        }
    }

    /// A lower bound on the cost still to come. It steers the search and leaves the result's cost as it is.
    fn estimate(&self, node: NodeId) -> Time {
        match self.target {
            Target::Node(goal) => self.site.drive_time(self.site.floor.least_distance(node, goal)),
            Target::Any(_) => Time::ZERO,
        }
    }

    /// The earliest way along a lane into one free window of its end.
    fn drive(&self, label: &Label, before: usize, lane: LaneId, (opens, closes): (Time, Time)) -> Option<Label> {
        let (bearing, node) = (self.site.floor.lane(lane).bearing, self.site.floor.lane(lane).to);
        let (turn, travel) = (self.site.turn(label.heading, bearing), self.site.travel(lane));
        let earliest = label.visit.arrive + turn;
        let enter = earliest.max(opens);
        if enter > label.closes || enter + travel > closes || enter == Time::NEVER {
            return None;
        }
        let driving = self.weights.map_or(travel, |weights| travel.scaled(f64::from(weights[lane.index()])));
        let turning = if self.counts_turns { turn } else { Time::ZERO };
        let cost = label.cost + driving + turning + (enter - earliest) * self.wait_weight;
        let visit = Visit { node, enter, arrive: enter + travel, leave: enter + travel, held_back: enter > earliest };
        Some(Label { visit, heading: Some(bearing), closes, cost, before, outdone: false })
    }

    fn route_to(&self, labels: &[Label], mut index: usize) -> Vec<Visit> {
        let mut visits = Vec::new();
        let mut leave = labels[index].visit.arrive + self.stay;
        loop {
            visits.push(Visit { leave, ..labels[index].visit });
            if index == 0 {
                visits.reverse();
                return visits;
            }
            (leave, index) = (labels[index].visit.enter, labels[index].before);
        }
    }
}
