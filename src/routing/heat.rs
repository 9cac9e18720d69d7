//! Lane heat, the paper's equations 13 and 14.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Site;
use crate::floor::LaneId;
use crate::setup::RobotId;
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
    pub fn weights(&mut self, site: &Site, now: Time) -> Arc<[f32]> {
        let traffic = &site.setup.traffic;
        let mut counts = vec![(0u32, 0u32); site.floor.lanes().len()];
        self.routes.retain(|_, (reported, lanes)| {
            let mut driven = Time::ZERO;
            for &lane in lanes.iter() {
                let (b, h) = &mut counts[lane.index()];
                *h += u32::from(driven < traffic.heat_period);
                driven += site.travel(lane);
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
