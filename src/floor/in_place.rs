//! Gives a bearing to each lane between two nodes in one place, and to each ride in a lift.
//!
//! Such a lane points nowhere, so driving over it should cost only the turn from the lane before to the lane after.
//! That holds if its bearing is that of either lane, or lies between the two. Where several lanes lead in and several
//! lead out, no one bearing may suit every way through. It then gets the one that adds the least turning over all ways.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::{Bearing, Floor, Lane, LaneId, NodeId};

/// How many lanes one search looks at. It keeps reading fast if all nodes of a floor are in one place.
const MOST_LANES: usize = 256;

#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

impl Floor {
    /// Sets the bearing of every lane whose ends are in one place.
    pub(super) fn orient_lanes_in_place(&mut self) {
        for index in 0..self.lanes.len() {
            let lane = self.lanes[index];
            if self.is_in_place(&lane) {
                self.lanes[index].bearing = self.least_turning(&lane).unwrap_or(lane.bearing);
            }
        }
    }

    fn is_in_place(&self, lane: &Lane) -> bool {
        lane.is_ride || self.node(lane.from).position() == self.node(lane.to).position()
    }

    /// The bearing with the least turning, summed over each pair of a lane before and a lane after.
    fn least_turning(&self, lane: &Lane) -> Option<Bearing> {
        let mut before = self.bearings(Side::Before, lane.from, Some(lane.to));
        let mut after = self.bearings(Side::After, lane.to, Some(lane.from));
        // Among equals a robot keeps its heading, unless fewer lanes lead out than in.
        let turns_early = before.is_empty() || (1..before.len()).contains(&after.len());
        // At a dead end, the only way on is back over this lane.
        if before.is_empty() {
            before = self.bearings(Side::Before, lane.from, None);
        }
        if after.is_empty() {
            after = self.bearings(Side::After, lane.to, None);
        }
        let turning = |bearing: Bearing, side: &IndexSet<Bearing>, ways: usize| {
            side.iter().map(|&other| u64::from(bearing.angle_to(other))).sum::<u64>() * ways.max(1) as u64
        };
        let choices = if turns_early { after.iter().chain(&before) } else { before.iter().chain(&after) };
        choices.copied().min_by_key(|&it| turning(it, &before, after.len()) + turning(it, &after, before.len()))
    }

    /// The bearings of the ordinary lanes that come before or after a node, directly or by way of other nodes in its
    /// place. The search does not pass `barred`.
    fn bearings(&self, side: Side, start: NodeId, barred: Option<NodeId>) -> IndexSet<Bearing> {
        let mut seen = FxHashSet::from_iter(barred.into_iter().chain([start]));
        let (mut open, mut found, mut left) = (VecDeque::from([start]), IndexSet::new(), MOST_LANES);
        while let Some(node) = open.pop_front() {
            let lanes: Vec<LaneId> = match side {
                Side::Before => self.lanes_into(node).iter().copied().take(left).collect(),
                Side::After => self.lanes_from(node).take(left).collect(),
            };
            left -= lanes.len();
            for lane in lanes.into_iter().map(|lane| self.lane(lane)) {
                if self.is_in_place(lane) {
                    open.extend([lane.from, lane.to].into_iter().filter(|&end| seen.insert(end)));
                } else {
                    found.insert(lane.bearing);
                }
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::floor::Node;

    /// Claims how many degrees a robot turns along each route, with the floor in each of four orientations.
    ///
    /// `n`, `e`, `s` and `w` lie round the origin, and the nodes named by digits lie on it. A route such as `s12w`
    /// lists its nodes, and the floor has just the lanes that the routes use.
    #[track_caller]
    fn assert_turns(routes: &[(&str, u32)]) {
        const NAMES: &str = "nesw1234";
        let id = |name| NodeId(NAMES.find(name).unwrap() as u32);
        let steps = |route: &str| Vec::from_iter(route.chars().map(id).zip(route.chars().skip(1).map(id)));
        let lanes: IndexSet<_> = routes.iter().flat_map(|(route, _)| steps(route)).collect();
        let mut points = [[0.0, 5.0], [5.0, 0.0], [0.0, -5.0], [-5.0, 0.0], [0.0; 2], [0.0; 2], [0.0; 2], [0.0; 2]];
        for quarters in 0..4 {
            let nodes = points.map(|[x, y]| Node::at(x, y));
            let floor = Floor::new(nodes.into(), lanes.iter().map(|&(from, to)| (from, to, 1.0)).collect());
            for &(route, degrees) in routes {
                let bearing = |(from, to)| floor.lane(floor.lane_between(from, to).unwrap()).bearing;
                let bearings: Vec<Bearing> = steps(route).into_iter().map(bearing).collect();
                let turned = bearings.windows(2).map(|two| two[0].angle_to(two[1]) / Bearing::QUARTER * 90);
                assert_eq!(turned.sum::<u32>(), degrees, "{route}, rotated {quarters} times");
            }
            points = points.map(|[x, y]| [-y, x]);
        }
    }

    #[test]
    fn a_corner_costs_one_turn_and_a_straight_line_none() {
        assert_turns(&[("s12w", 90), ("s12", 0)]);
        assert_turns(&[("s12n", 0)]);
        assert_turns(&[("12w", 0)]);
    }

    #[test]
    fn a_two_way_pair_is_right_both_ways_and_for_turning_round() {
        assert_turns(&[("s12w", 90), ("w21s", 90), ("s121s", 180)]);
        assert_turns(&[("s12n", 0), ("n21s", 0)]);
    }

    #[test]
    fn so_is_a_chain() {
        assert_turns(&[("s3142w", 90), ("w2413s", 90), ("s31413s", 180)]);
    }

    #[test]
    fn so_is_a_fork_or_a_merge() {
        assert_turns(&[("s12w", 90), ("s12n", 0), ("s123e", 90)]);
        assert_turns(&[("w123n", 90), ("s123n", 0), ("e23n", 90)]);
        assert_turns(&[("s12w", 90), ("s12n", 0), ("s12e", 90), ("w21s", 90), ("n21s", 0), ("e21s", 90)]);
    }

    #[test]
    fn so_is_a_dead_end() {
        assert_turns(&[("s121s", 180), ("s12", 0), ("21s", 0)]);
        assert_turns(&[("w121n", 90), ("s121n", 0)]);
    }

    #[test]
    fn a_crossing_with_one_lane_in_its_middle_suits_three_ways_of_four() {
        // The last way is straight, but its middle lane has the bearing of the other road.
        assert_turns(&[("s12n", 0), ("s12e", 90), ("w12n", 90), ("w12e", 180)]);
    }
}
