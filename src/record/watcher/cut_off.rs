//! Finds robots that a fault with an end has cut off from their aim.
//!
//! One that knows of a closure need not ask for the closed node, so no refusal shows what it waits for. This takes a
//! search of the floor, and is done only at the end of a run. Until then, such a fault keeps the whole run going.

use rustc_hash::FxHashSet;

use super::Watcher;
use crate::floor::{Load, NodeId, NodeKind};
use crate::protocol::Aim;
use crate::setup::FaultKind;
use crate::time::Time;

impl Watcher {
    /// Excuses robots with no progress since `late` that would have a way to their aim but for a fault with an end. The
    /// fault may be in force, or have ended within the last patience.
    pub(super) fn excuse_cut_off(&mut self, end: Time, late: Time) {
        let (mut for_good, mut all) = (FxHashSet::default(), FxHashSet::default());
        for fault in self.setup.faults.iter().take_while(|fault| fault.at <= end) {
            let nodes = match fault.kind {
                _ if fault.until.is_some_and(|until| until + self.patience <= end) => continue,
                FaultKind::RobotStops(_) | FaultKind::RadioGap(_) if fault.until.is_some_and(|it| it < late) => {
                    continue;
                }
                FaultKind::RobotStops(robot) | FaultKind::RadioGap(robot) => {
                    std::slice::from_ref(&self.tracks[robot.index()].node)
                }
                _ => self.setup.nodes_struck_by(&fault.kind),
            };
            all.extend(nodes.iter().copied());
            for_good.extend(nodes.iter().copied().filter(|_| fault.until.is_none()));
        }
        if all.len() == for_good.len() {
            return;
        }
        for robot in 0..self.tracks.len() {
            let track = &self.tracks[robot];
            let in_a_jam = track.waits && track.refusals().next().is_some_and(|refusal| refusal.holder.is_some());
            if !track.has_work() || track.clock() >= late || in_a_jam {
                continue;
            }
            // The way round a closure may be more than a battery can manage.
            let too_far = matches!(track.aim, Aim::OutOfRange { .. });
            if too_far || (!self.has_way(robot, &all) && self.has_way(robot, &for_good)) {
                self.tracks[robot].excused = end;
            }
        }
    }

    /// Whether the robot can get to its aim without entering any of these nodes.
    fn has_way(&self, robot: usize, shut: &FxHashSet<NodeId>) -> bool {
        let (track, floor) = (&self.tracks[robot], &self.setup.types[self.setup.robots[robot].kind.index()].floor);
        let (goal, load) = match track.aim {
            Aim::Reach { node, load } => (Some(node), load),
            Aim::Admission { station: node } | Aim::Lift { stop: node } => (Some(node), Load::Empty),
            Aim::Charger => (None, Load::Empty),
            _ => return false,
        };
        let (mut reached, mut open) = (FxHashSet::default(), vec![track.node]);
        while let Some(node) = open.pop() {
            if goal.map_or(floor.node(node).kind == NodeKind::Charger, |goal| goal == node) {
                return true;
            }
            let next = floor.lanes_from(node).map(|lane| floor.lane(lane).to);
            open.extend(next.filter(|&to| floor.admits(to, load) && !shut.contains(&to) && reached.insert(to)));
        }
        false
    }
}
