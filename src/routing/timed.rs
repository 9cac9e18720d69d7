//! Dijkstra over (node, heading), through free time windows. The cost is the paper's equation 3.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::windows::{Timetable, Visit, Window, Windows};
use crate::floor::{Bearing, Lane, LaneId, Load, NodeId, NodeKind};
use crate::site::{Pose, Roads};
use crate::time::Time;

/// To a robot with no charge to spare, a second of driving at top speed weighs as much as this many of anything else.
const THRIFT: u64 = 1000;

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
    pub roads: &'a Roads,
    pub from: Pose,
    pub target: Target<'a>,
    /// How long the target must stay free.
    pub stay: Time,
    pub load: Load,
    pub counts_turns: bool,
    /// Each lane's length is multiplied by its weight, which is at least 1.
    pub weights: Option<&'a [f32]>,
    pub windows: Option<&'a dyn Timetable>,
    /// The robot must have left its node by then, whatever the windows say.
    pub leaves_by: Time,
    /// Whether the route may end so, after the stay, in a window that closes then.
    pub may_end: &'a dyn Fn(Pose, Time) -> bool,
    /// Each lane counts as this much quicker than it is.
    pub haste: Time,
    /// What a second of waiting costs, in seconds.
    pub wait_weight: u64,
    /// If the cheapest route is longer than this, the shortest is taken instead.
    pub most_metres: f64,
    /// What it costs to board a lift at a stop. Without it, a route enters a lift only to end there.
    pub lift_price: Option<&'a dyn Fn(NodeId) -> Time>,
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
    pub fn new(roads: &'a Roads, from: Pose, target: Target<'a>, load: Load) -> Search<'a> {
        let allows = &|_, _| true;
        let stay = Time::ZERO;
        Search {
            roads,
            from,
            target,
            stay,
            load,
            counts_turns: false,
            weights: None,
            windows: None,
            leaves_by: Time::NEVER,
            may_end: &|_, _| true,
            haste: Time::ZERO,
            wait_weight: 1,
            most_metres: f64::INFINITY,
            lift_price: None,
            allows,
        }
    }

    /// The cheapest route, with its times. Its first visit is where the robot is.
    pub fn run(&self, now: Time) -> Option<Vec<Visit>> {
        let cheapest = self.find(now, false)?;
        if self.is_affordable(&cheapest) { Some(cheapest) } else { self.find(now, true) }
    }

    /// The same, but only if it is no longer than `most_metres`. A robot can do without a detour.
    pub fn run_if_affordable(&self, now: Time) -> Option<Vec<Visit>> {
        self.run(now).filter(|visits| self.is_affordable(visits))
    }

    pub fn is_affordable(&self, visits: &[Visit]) -> bool {
        let floor = &self.roads.floor;
        let lanes = visits.windows(2).filter_map(|pair| floor.lane_between(pair[0].node, pair[1].node));
        self.most_metres == f64::INFINITY || lanes.map(|lane| floor.lane(lane).length).sum::<f64>() <= self.most_metres
    }

    fn find(&self, now: Time, by_length: bool) -> Option<Vec<Visit>> {
        let per_second = if by_length { THRIFT } else { 1 };
        // The user's weights are for the way to a goal.
        // A robot that makes way, or has no charge to spare, ignores them.
        let is_weighted = !by_length && matches!(self.target, Target::Node(_));
        let user_weight = |lane| if is_weighted { self.roads.weights.of(lane) } else { 1.0 };
        let least_weight = if is_weighted { self.roads.weights.least() } else { 1.0 };
        let no_windows = Windows::default();
        let windows = self.windows.unwrap_or(&no_windows);
        let mut labels = vec![self.start(now, windows)];
        let mut best: FxHashMap<(LaneId, usize), usize> = FxHashMap::default();
        let mut open = BinaryHeap::from([(Reverse(Time::ZERO), Time::ZERO, Reverse(0))]);
        while let Some((_, _, Reverse(index))) = open.pop() {
            let label = labels[index];
            if label.outdone {
                continue;
            }
            if self.is_finished(&label) {
                return Some(self.route_to(&labels, index));
            }
            // A lane with waypoints carries one direction at a time, so no route turns back within it.
            let within_lane = index > 0 && self.roads.floor.node(label.visit.node).kind == NodeKind::Waypoint;
            let behind = within_lane.then(|| labels[label.before].visit.node);
            for lane in self.roads.floor.lanes_from(label.visit.node) {
                let to = self.roads.floor.lane(lane).to;
                if behind == Some(to) || !self.admits(to) || !(self.allows)(label.visit.node, to) {
                    continue;
                }
                for (window, free) in windows.free(to).into_iter().enumerate() {
                    let Some(mut next) = self.drive(&label, index, lane, free, user_weight(lane)) else { continue };
                    if by_length {
                        next.cost += self.roads.drive_time(self.roads.floor.lane(lane).length) * THRIFT;
                    }
                    let known = best.entry((lane, window)).or_insert(labels.len());
                    if let Some(rival) = labels.get_mut(*known) {
                        if rival.cost <= next.cost {
                            continue;
                        }
                        rival.outdone = true;
                    }
                    *known = labels.len();
                    let to_come = weighted(self.estimate(to), least_weight) * per_second;
                    open.push((Reverse(next.cost + to_come), next.cost, Reverse(labels.len())));
                    labels.push(next);
                }
            }
        }
        None
    }

    /// The label of where the robot is.
    #[inline]
    fn start(&self, now: Time, windows: &dyn Timetable) -> Label {
        let Pose { node, heading, ready } = self.from;
        let closes = windows.held_until(node, now).min(self.leaves_by);
        let visit = Visit { node, enter: now, arrive: ready, leave: ready, held_back: false };
        Label { visit, heading, closes, cost: Time::ZERO, before: 0, outdone: false }
    }

    /// Whether the route may end with this label.
    #[inline]
    fn is_finished(&self, label: &Label) -> bool {
        let end = Pose { node: label.visit.node, heading: label.heading, ready: label.visit.arrive + self.stay };
        self.ends_at(end.node) && end.ready <= label.closes && (self.may_end)(end, label.closes)
    }

    fn admits(&self, node: NodeId) -> bool {
        let may_board = || self.lift_price.is_some() || matches!(self.target, Target::Node(goal) if goal == node);
        self.roads.floor.admits(node, self.load) && (self.roads.floor.lift_at(node).is_none() || may_board())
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
            Target::Node(goal) => self.roads.drive_time(self.roads.floor.least_distance(node, goal)),
            Target::Any(_) => Time::ZERO,
        }
    }

    /// The earliest way along a lane into one free window of its end.
    fn drive(
        &self,
        label: &Label,
        before: usize,
        lane: LaneId,
        Window { opens, closes, toll }: Window,
        user_weight: f64,
    ) -> Option<Label> {
        let (roads, ends @ &Lane { bearing, to: node, is_ride, .. }) = (self.roads, self.roads.floor.lane(lane));
        let turn = roads.corner(label.heading, bearing);
        let travel = roads.travel(lane, self.load != Load::Empty) - self.haste;
        let boarding = self.lift_price.filter(|_| !is_ride && roads.floor.lift_at(node).is_some());
        let toll = toll + roads.door_time(ends) + boarding.map_or(Time::ZERO, |price| price(node));
        let earliest = label.visit.arrive + turn + roads.door_time(ends);
        let enter = earliest.max(opens);
        if enter > label.closes || enter + travel > closes || enter == Time::NEVER {
            return None;
        }
        let driving = weighted(travel, user_weight * self.weights.map_or(1.0, |heat| f64::from(heat[lane.index()])));
        let turning = if self.counts_turns { turn } else { Time::ZERO };
        let cost = label.cost + driving + turning + toll + (enter - earliest) * self.wait_weight;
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

/// Most weights are 1, and a search is quicker without rounding those.
#[inline]
fn weighted(time: Time, weight: f64) -> Time {
    if weight == 1.0 { time } else { time.scaled(weight) }
}
