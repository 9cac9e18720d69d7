//! All plans, and each node's order of passage.
//!
//! No two windows of one node overlap, and each opens strictly after the one before it has closed. So whatever a robot
//! waits for was planned for an earlier time, and no ring of waiting robots can form.

use super::track::{Reservation, Track};
use crate::floor::{NodeId, ZoneKind};
use crate::motion::Motion;
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// One step of one robot, by its number among all of that robot's steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub robot: RobotId,
    number: u32,
}

/// Who will be where, and in what order.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub tracks: Vec<Track>,
    /// By node. The nodes of a tight place share the first one's order.
    orders: Vec<Vec<Turn>>,
    /// How many faults close each node.
    pub faults: Vec<u16>,
    /// From one robot's setting off from a node to the next one's setting off for it.
    pub margin: Time,
    /// Robots that may be able to go on now.
    pub to_wake: Vec<RobotId>,
}

/// The nodes that have one order of passage between them, if this one is among such. A one-way block is planned for
/// one robot at a time, as its own turns could contradict the planned order.
pub fn sharing_order(node: NodeId, site: &Site) -> &[NodeId] {
    let zone = site.floor.zone(node).map(|zone| site.floor.zone_by_id(zone));
    zone.filter(|zone| !matches!(zone.kind, ZoneKind::TwoWayLane { .. })).map_or(&[], |zone| &zone.members)
}

fn place(node: NodeId, site: &Site) -> usize {
    sharing_order(node, site).first().unwrap_or(&node).index()
}

impl Schedule {
    pub fn new(site: &Site) -> Schedule {
        let nodes = site.floor.node_count();
        let mut orders = vec![Vec::new(); nodes];
        for (robot, setup) in (0..).map(RobotId).zip(site.robots()) {
            orders[place(setup.start, site)].push(Turn { robot, number: 0 });
        }
        let track = |(robot, setup)| Track::new(setup, site.roads(RobotId(robot)));
        Schedule {
            tracks: (0..).zip(site.robots()).map(track).collect(),
            orders,
            faults: vec![0; nodes],
            margin: Schedule::margin(Time::ZERO, site),
            to_wake: Vec::new(),
        }
    }

    /// Puts each robot of a new schedule where it is, with the course that it has been granted.
    pub fn start_from(&mut self, motions: &[&Motion], site: &Site) {
        self.orders.iter_mut().for_each(Vec::clear);
        for ((robot, track), motion) in (0..).map(RobotId).zip(&mut self.tracks).zip(motions) {
            let start = Reservation { node: motion.node, ..track.steps[0] };
            let ahead = motion.course.iter().map(|leg| Reservation {
                node: site.floor.lane(leg.lane).to,
                lane: Some(leg.lane),
                ..start
            });
            track.steps = [start].into_iter().chain(ahead).collect();
            (track.moves, track.fixed) = (motion.moves, track.steps.len());
            for (number, step) in (motion.moves..).zip(&track.steps) {
                self.orders[place(step.node, site)].push(Turn { robot, number });
            }
        }
    }

    /// The margin for a radio with this round trip: the arbiter hears of a departure, and the next robot of its grant.
    pub fn margin(round_trip: Time, site: &Site) -> Time {
        let handover = site.radio.handover.unwrap_or(round_trip);
        handover.max(site.typical_roads().gap - site.move_time) + Time::from_micros(1)
    }

    pub fn track(&self, robot: RobotId) -> &Track {
        &self.tracks[robot.index()]
    }

    pub fn order(&self, node: NodeId, site: &Site) -> &[Turn] {
        &self.orders[place(node, site)]
    }

    /// A turn's track, and its step's place in that.
    pub fn find(&self, turn: Turn) -> (&Track, usize) {
        let track = self.track(turn.robot);
        (track, (turn.number - track.moves) as usize)
    }

    /// The last other robot to pass the node of this step before it.
    pub fn turn_before(&self, robot: RobotId, index: usize, site: &Site) -> Option<Turn> {
        let track = self.track(robot);
        let own = Turn { robot, number: track.moves + index as u32 };
        let earlier = self.order(track.steps[index].node, site).iter().take_while(|&&turn| turn != own);
        earlier.filter(|turn| turn.robot != robot).last().copied()
    }

    /// The robot whose plan ends on this node.
    pub fn parked_on(&self, node: NodeId, site: &Site) -> Option<RobotId> {
        let &turn = self.order(node, site).last()?;
        let (track, index) = self.find(turn);
        (index == track.last()).then_some(turn.robot)
    }

    /// Whether the node is closed, or held by a robot that will not move.
    pub fn is_wall(&self, node: NodeId, site: &Site) -> bool {
        let frozen = |turn: &Turn| self.track(turn.robot).frozen;
        self.faults[node.index()] > 0 || self.order(node, site).first().is_some_and(frozen)
    }

    /// Adds steps to a plan. They must lie in free windows.
    pub fn extend(&mut self, robot: RobotId, steps: impl IntoIterator<Item = Reservation>, site: &Site) {
        for step in steps {
            let rank = self.order(step.node, site).partition_point(|&turn| {
                let (track, index) = self.find(turn);
                index < track.fixed || track.steps[index].enter < step.enter
            });
            let track = &mut self.tracks[robot.index()];
            let number = track.moves + track.steps.len() as u32;
            self.orders[place(step.node, site)].insert(rank, Turn { robot, number });
            track.steps.push_back(step);
        }
        self.to_wake.push(robot);
    }

    /// Shortens a plan to this many steps. The caller sees to it that the robot can stay at the last, or goes on.
    pub fn truncate(&mut self, robot: RobotId, length: usize, site: &Site) {
        while self.track(robot).steps.len() > length {
            self.strike(robot, self.track(robot).last(), site);
            self.tracks[robot.index()].steps.pop_back();
        }
    }

    /// The robot has left its first step.
    pub fn advance(&mut self, robot: RobotId, site: &Site) {
        self.strike(robot, 0, site);
        let track = &mut self.tracks[robot.index()];
        track.steps.pop_front();
        track.moves += 1;
    }

    fn strike(&mut self, robot: RobotId, index: usize, site: &Site) {
        let track = &self.tracks[robot.index()];
        let order = &mut self.orders[place(track.steps[index].node, site)];
        let own = Turn { robot, number: track.moves + index as u32 };
        if order.first() == Some(&own) {
            self.to_wake.extend(order.get(1).map(|next| next.robot));
        }
        order.retain(|&turn| turn != own);
    }

    /// Who has planned to pass this node, and could still do otherwise.
    pub fn bound_for(&self, node: NodeId, site: &Site) -> impl Iterator<Item = RobotId> {
        let open = self
            .order(node, site)
            .iter()
            .filter(|&&turn| matches!(self.find(turn), (track, index) if index >= track.fixed));
        open.map(|turn| turn.robot)
    }

    /// Stops these robots at what they have been granted, and all who counted on their leaving. Returns them all.
    pub fn cancel(&mut self, mut robots: Vec<RobotId>, site: &Site) -> Vec<RobotId> {
        let mut cancelled = Vec::new();
        while let Some(robot) = robots.pop() {
            let (fixed, tip) = (self.track(robot).fixed, self.track(robot).tip());
            if self.track(robot).steps.len() > fixed {
                self.truncate(robot, fixed, site);
                robots.extend(self.bound_for(tip, site));
                cancelled.push(robot);
            }
        }
        cancelled
    }

    /// Moves every window to when it can now be expected. All orders stay as they are.
    pub fn retime(&mut self, now: Time, site: &Site) {
        let mut steps = Vec::new();
        for (robot, track) in (0..).map(RobotId).zip(&self.tracks) {
            steps.extend(track.steps.iter().enumerate().skip(1).map(|(index, step)| (step.enter, robot, index)));
        }
        // Each step waits only for earlier ones, so one pass in the order of the old times will do.
        steps.sort_unstable();
        for (_, robot, index) in steps {
            let track = self.track(robot);
            let from = track.pose(index - 1);
            let turning =
                track.steps[index].lane.map(|lane| track.roads.corner(from.heading, site.floor.lane(lane).bearing));
            let free = self.turn_before(robot, index, site).map(|turn| {
                let (other, index) = self.find(turn);
                other.leave(index) + self.margin
            });
            let enter = (from.ready + turning.unwrap_or_default()).max(free.unwrap_or_default()).max(now);
            self.tracks[robot.index()].steps[index].enter = enter;
        }
    }
}
