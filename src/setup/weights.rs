//! The user's weights on lanes, which make routes seek or shun them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::floor::LaneId;

/// To a route, each lane costs its time multiplied by its weight. No weight changes how fast a robot drives.
#[derive(Clone, Debug)]
pub struct LaneWeights {
    /// By lane. It is empty if every weight is 1.
    weights: Arc<[f64]>,
    least: f64,
}

impl LaneWeights {
    /// `inherit` counts in sixteenths of a move and up to 500 moves a lane,
    /// and could not tell weights beyond these apart.
    pub const RANGE: RangeInclusive<f64> = 0.1..=100.0;

    pub fn new(weights: Vec<f64>) -> LaneWeights {
        let least = weights.iter().copied().reduce(f64::min).unwrap_or(1.0);
        LaneWeights { weights: weights.into(), least }
    }

    #[inline]
    pub fn of(&self, lane: LaneId) -> f64 {
        self.weights.get(lane.index()).copied().unwrap_or(1.0)
    }

    pub fn least(&self) -> f64 {
        self.least
    }

    /// How many lanes have another weight than 1.
    pub fn weighted_count(&self) -> usize {
        self.weights.iter().filter(|&&weight| weight != 1.0).count()
    }
}

impl Default for LaneWeights {
    fn default() -> LaneWeights {
        LaneWeights::new(Vec::new())
    }
}
