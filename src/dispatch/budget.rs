//! Whether a battery will last.

use crate::floor::{Load, NodeId, NodeKind};
use crate::protocol::Task;
use crate::site::Site;

/// Traffic makes routes longer than the shortest. A robot keeps this much in hand for each metre.
const MARGIN: f64 = 1.5;
/// And this many typical lanes, for being nudged about.
const SPARE_LANES: f64 = 20.0;

/// One robot's charge, where it stands.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub site: &'a Site,
    pub at: NodeId,
    /// Metres.
    pub range: f64,
    /// Whether it has done no task since its last charge.
    pub fresh: bool,
}

impl Budget<'_> {
    pub fn is_low(&self) -> bool {
        self.site.battery().is_some_and(|battery| self.range < battery.range * battery.threshold)
    }

    /// Whether a trip to a charger would give it more range than it has.
    pub fn can_gain(&self) -> bool {
        let full = self.site.battery().is_none_or(|battery| self.range >= battery.range);
        if full || (self.fresh && !self.is_low()) {
            return false;
        }
        // One that is low straight after charging gains only if it has driven off since.
        self.metres_to_charger(self.at).is_some_and(|metres| metres <= self.range && (!self.fresh || metres > 0.0))
    }

    /// Whether the charge lasts through the task and on to a charger, with a margin.
    /// A robot that charging would not help does without the margin.
    pub fn covers(&self, task: &Task) -> bool {
        if self.site.battery().is_none() {
            return true;
        }
        let (mut from, mut load, mut metres) = (self.at, Load::Empty, 0.0);
        for stop in &task.stops {
            metres += self.site.floor.distance(from, stop.node, load).unwrap_or(f64::INFINITY);
            (from, load) = (stop.node, stop.load_after);
        }
        metres += self.metres_to_charger(from).unwrap_or(0.0);
        self.is_ample_for(metres) || (metres <= self.range + 1e-3 && !self.can_gain())
    }

    pub fn is_ample_for(&self, metres: f64) -> bool {
        let spare = SPARE_LANES * self.site.move_time.seconds() * self.site.typical_roads().fleet.speed;
        metres * MARGIN + spare <= self.range
    }

    fn metres_to_charger(&self, from: NodeId) -> Option<f64> {
        let floor = &self.site.floor;
        let is_charger = |node| floor.node(node).kind == NodeKind::Charger;
        self.site.has_chargers.then(|| floor.nearest_from(from, is_charger)).flatten().map(|(_, metres)| metres)
    }
}
