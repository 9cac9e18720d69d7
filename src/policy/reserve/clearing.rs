//! Planning one route, and moving on the robots whose plans end in its way.
//!
//! Others' plans are only ever made longer, each time through free windows to a node where the robot can stay. So the
//! schedule is sound at every moment, and a failure is undone by cutting them short again.

use rustc_hash::FxHashSet;

use super::schedule::{Schedule, sharing_order};
use super::track::Reservation;
use super::view::View;
use crate::floor::{Load, NodeId, NodeKind};
use crate::routing::{Search, Target, Visit};
use crate::setup::RobotId;
use crate::site::{Pose, Site};
use crate::time::Time;

/// How many ways one route may have cleared, its own included.
const MOST_CLEARINGS: u32 = 48;
/// One way is cleared at most this often. It can take several times, as those who leave it can push others into it.
const MOST_ROUNDS: usize = 3;
/// A new route counts each lane this much shorter. Windows must not touch, so it could not otherwise pass a node just
/// ahead of another robot, as robots really can.
const HASTE: Time = Time::from_micros(20);

/// Where a robot is to go.
#[derive(Clone, Copy)]
enum Destination {
    /// From its tip to this node, and on to one where it can stay. With none, just to one where it can stay.
    Reach(Option<NodeId>),
    /// From the end of its plan, off all ways that are being cleared, or at least off the last of them.
    MakeWay { off_all: bool },
}

/// One attempt to plan a route.
pub struct Clearing<'a> {
    schedule: &'a mut Schedule,
    site: &'a Site,
    now: Time,
    /// The robots whose ways are being cleared, each for the sake of the one before it, and those ways.
    askers: Vec<RobotId>,
    ways: Vec<FxHashSet<NodeId>>,
    /// The plans that have been made longer, and how long they were.
    extended: Vec<(RobotId, usize)>,
    clearings: u32,
}

impl<'a> Clearing<'a> {
    pub fn new(schedule: &'a mut Schedule, site: &'a Site, now: Time) -> Clearing<'a> {
        Clearing { schedule, site, now, askers: Vec::new(), ways: Vec::new(), extended: Vec::new(), clearings: 0 }
    }

    /// Replaces a robot's plan with one to this node. If there is none, all stays as it was.
    pub fn plan(mut self, robot: RobotId, goal: Option<NodeId>) -> bool {
        let Some(steps) = self.clear_way(robot, Destination::Reach(goal)) else { return false };
        self.schedule.truncate(robot, self.schedule.track(robot).fixed, self.site);
        self.schedule.extend(robot, steps, self.site);
        true
    }

    /// A route through free windows, for which others have been moved on as needed.
    fn clear_way(&mut self, robot: RobotId, destination: Destination) -> Option<Vec<Reservation>> {
        let undo_to = self.extended.len();
        for _ in 0..MOST_ROUNDS {
            self.clearings += 1;
            let Some(steps) =
                (self.clearings <= MOST_CLEARINGS).then(|| self.search(robot, destination, true)).flatten()
            else {
                break;
            };
            let parked = self.parked_in(&steps, robot);
            if parked.is_empty() {
                return Some(steps);
            }
            self.askers.push(robot);
            self.ways.push(steps.iter().map(|step| step.node).collect());
            // The farthest goes first, as it may be in the way of the others.
            let cleared = parked.into_iter().rev().all(|(other, node)| self.move_on(other, node));
            self.askers.pop();
            self.ways.pop();
            if !cleared {
                break;
            }
            if let Some(steps) = self.search(robot, destination, false) {
                return Some(steps);
            }
        }
        for (other, length) in self.extended.drain(undo_to..).rev() {
            self.schedule.truncate(other, length, self.site);
        }
        self.search(robot, destination, false)
    }

    fn move_on(&mut self, robot: RobotId, from: NodeId) -> bool {
        if self.schedule.parked_on(from, self.site) != Some(robot) {
            return true;
        }
        let mut choices = [true, false].into_iter().skip(usize::from(self.ways.len() == 1));
        let Some(steps) = choices.find_map(|off_all| self.clear_way(robot, Destination::MakeWay { off_all })) else {
            return false;
        };
        self.extended.push((robot, self.schedule.track(robot).steps.len()));
        self.schedule.extend(robot, steps, self.site);
        true
    }

    /// The robots that would have to leave the ends of their plans for this route.
    fn parked_in(&self, steps: &[Reservation], robot: RobotId) -> Vec<(RobotId, NodeId)> {
        let parked = |step: &Reservation| {
            let other = self.schedule.parked_on(step.node, self.site).filter(|&other| other != robot)?;
            let track = self.schedule.track(other);
            (track.last() < track.fixed || track.steps[track.last()].enter <= step.enter).then_some((other, step.node))
        };
        steps.iter().filter_map(parked).collect()
    }

    /// With `pushes`, the route may lead through the ends of other plans.
    fn search(&self, robot: RobotId, destination: Destination, pushes: bool) -> Option<Vec<Reservation>> {
        let (site, now, track) = (self.site, self.now, self.schedule.track(robot));
        let from_end = matches!(destination, Destination::MakeWay { .. });
        let askers = pushes.then_some(&self.askers[..]);
        let view = View { schedule: self.schedule, site, now, robot, from_end, askers };
        let from = track.pose(if from_end { track.last() } else { track.fixed - 1 });
        let from = Pose { ready: from.ready.max(now), ..from };
        let goal = match destination {
            Destination::Reach(Some(goal)) => goal,
            Destination::Reach(None) => return self.to_rest(view, from, track.mission.load, &|_| true),
            Destination::MakeWay { off_all } => {
                let ways = &self.ways[if off_all { 0 } else { self.ways.len() - 1 }..];
                let clear = |node| ways.iter().all(|way| !way.contains(&node)) && !self.shares_place(node, ways);
                return self.to_rest(view, from, track.last_load(site), &clear);
            }
        };
        let stay = if track.mission.goal == Some(goal) { track.mission.stay } else { Time::ZERO };
        // Where others come after it, the robot needs a way on from its goal. Its next route will replace that.
        let onward = |from, closes| {
            let view = View { from_end: true, askers: None, ..view };
            let rests = |pose: Pose, closes| closes == Time::NEVER && self.is_handy(robot, goal, pose.node);
            let search =
                Search { leaves_by: closes, may_end: &rests, ..self.base(&view, from, track.load_after_goal(site)) };
            self.run(search)
        };
        let closing = std::cell::Cell::new(None);
        let may_end = |pose, closes| {
            let way_on = if closes == Time::NEVER { Some(Vec::new()) } else { onward(pose, closes) };
            let ends = way_on.is_some();
            closing.set(way_on);
            ends
        };
        let search = Search {
            target: Target::Node(goal),
            stay,
            may_end: &may_end,
            most_metres: track.most_metres,
            ..self.base(&view, from, track.mission.load)
        };
        let mut steps = self.run(search)?;
        if let Some(last) = steps.last_mut() {
            last.stay = stay;
        }
        steps.extend(closing.take().map(making_way)?);
        Some(steps)
    }

    /// The way to the nearest node that is `clear`, and where the robot can stay.
    fn to_rest(&self, view: View, from: Pose, load: Load, clear: &dyn Fn(NodeId) -> bool) -> Option<Vec<Reservation>> {
        let search = |accepts: &dyn Fn(NodeId) -> bool| {
            let may_end = |pose: Pose, closes| closes == Time::NEVER && clear(pose.node) && accepts(pose.node);
            self.run(Search { may_end: &may_end, ..self.base(&view, from, load) })
        };
        // A robot with a goal must not strand itself. An idle one may, if there is no other way.
        let is_idle = self.schedule.track(view.robot).mission.goal.is_none();
        let steps = search(&|node| node == from.node || self.is_handy(view.robot, from.node, node))
            .or_else(|| search(&|node| is_idle || self.site.roads(view.robot).shape.can_return(from.node, node)))?;
        Some(making_way(steps))
    }

    fn is_handy(&self, robot: RobotId, from: NodeId, node: NodeId) -> bool {
        let (kind, roads) = (self.site.floor.node(node).kind, self.site.roads(robot));
        let in_bay = roads.shuns_bay(from, node, self.schedule.track(robot).mission.load);
        !kind.is_service() && kind != NodeKind::Waypoint && roads.shape.can_return(from, node) && !in_bay
    }

    /// Whether the node is in one tight place with a node of these ways.
    fn shares_place(&self, node: NodeId, ways: &[FxHashSet<NodeId>]) -> bool {
        sharing_order(node, self.site).iter().any(|member| ways.iter().any(|way| way.contains(member)))
    }

    fn base<'b>(&'b self, view: &'b View, from: Pose, load: Load) -> Search<'b> {
        let anywhere = Search::new(self.site.roads(view.robot), from, Target::Any(&|_| true), load);
        Search { counts_turns: true, windows: Some(view), haste: HASTE, ..anywhere }
    }

    fn run(&self, search: Search) -> Option<Vec<Reservation>> {
        let visits = Search { allows: &|_, to| !self.schedule.is_wall(to, self.site), ..search }.run(self.now)?;
        let step = |pair: &[Visit]| Reservation {
            node: pair[1].node,
            lane: self.site.floor.lane_between(pair[0].node, pair[1].node),
            enter: pair[1].enter,
            stay: Time::ZERO,
            makes_way: false,
        };
        Some(visits.windows(2).map(step).collect())
    }
}

fn making_way(mut steps: Vec<Reservation>) -> Vec<Reservation> {
    if let Some(first) = steps.first_mut() {
        first.makes_way = true;
    }
    steps
}
