//! Lane heat, the paper's equations 13 and 14.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::floor::LaneId;
use crate::setup::{RobotId, Traffic};
use crate::site::Roads;
use crate::time::Time;

/// The routes that robots have reported, each with the time of its report.
#[derive(Clone, Debug, Default)]
pub struct Heat {
    routes: BTreeMap<RobotId, (Time, Arc<[LaneId]>)>,
}

impl Heat {
    pub fn report(&mut self, robot: RobotId, now: Time, lanes: Arc<[LaneId]>) {
        self.routes.insert(robot, (now, lanes));
    }

    /// Each lane's weight, 1 + gain × (b + 1) h / (Σb × Σh).
    ///
    /// h counts the planned uses within the period δ from the start of each route, and b the robots that by
    /// their plans have yet to pass.
    pub fn weights(&mut self, roads: &Roads, traffic: &Traffic, now: Time) -> Arc<[f32]> {
        let mut counts = vec![(0u32, 0u32); roads.floor.lanes().len()];
        self.routes.retain(|_, (reported, lanes)| {
            let mut driven = Time::ZERO;
            for &lane in lanes.iter() {
                let (b, h) = &mut counts[lane.index()];
                *h += u32::from(driven < traffic.heat_period);
                driven += roads.travel(lane, false);
                *b += u32::from(*reported + driven > now);
            }
            *reported + driven > now
        });
        let (all_b, all_h) =
            counts.iter().fold((0.0, 0.0), |sum, &(b, h)| (sum.0 + f64::from(b), sum.1 + f64::from(h)));
        let scale = if all_b * all_h > 0.0 { traffic.heat_gain / (all_b * all_h) } else { 0.0 };
        counts.iter().map(|&(b, h)| (1.0 + f64::from(b + 1) * f64::from(h) * scale) as f32).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::floor::{Floor, NodeId};
    use crate::setup::{Fleet, Setup, TypeId};

    /// The weights of a row's three eastward lanes, after one robot has reported all three and one the second.
    fn weights(traffic: Traffic, seconds: f64) -> Vec<f32> {
        let setup = Setup::plain(Floor::picture("...."), Fleet::default(), Vec::new());
        let roads = Roads::new(TypeId(0), &setup.types[0], traffic.rules, false);
        let lanes = [0, 1, 2].map(|x| roads.floor.lane_between(NodeId(x), NodeId(x + 1)).unwrap());
        let mut heat = Heat::default();
        heat.report(RobotId(0), Time::ZERO, lanes.into());
        heat.report(RobotId(1), Time::SECOND, lanes[1..2].into());
        let weights = heat.weights(&roads, &traffic, Time::from_seconds(seconds));
        lanes.iter().map(|lane| weights[lane.index()]).collect()
    }

    #[test]
    fn a_lane_weighs_one_plus_its_heat() {
        // b = h = (1, 2, 1), and both sums are 4.
        assert_eq!(weights(Traffic::default(), 0.5), [1.0 + 2.0 / 16.0, 1.0 + 6.0 / 16.0, 1.0 + 2.0 / 16.0]);
        assert_eq!(weights(Traffic { heat_gain: 8.0, ..Traffic::default() }, 0.5), [2.0, 4.0, 2.0]);
    }

    #[test]
    fn b_drops_as_a_robot_passes_and_without_robots_there_is_no_heat() {
        // b = (0, 2, 1) and h = (1, 2, 1).
        assert_eq!(weights(Traffic { heat_gain: 12.0, ..Traffic::default() }, 1.5), [2.0, 7.0, 3.0]);
        assert_eq!(weights(Traffic::default(), 3.0), [1.0; 3]);
    }

    #[test]
    fn h_counts_only_the_uses_within_the_period() {
        // b = (1, 2, 1) and h = (1, 2, 0).
        let traffic = Traffic { heat_gain: 12.0, heat_period: Time::SECOND * 2, ..Traffic::default() };
        assert_eq!(weights(traffic, 0.5), [3.0, 7.0, 1.0]);
    }
}
