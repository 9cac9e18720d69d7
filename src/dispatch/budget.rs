//! Whether a battery will last, and where to charge on the way if it will not.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::floor::{Load, NodeId};
use crate::protocol::{Stop, Task};
use crate::site::{Closures, Site};

/// Traffic makes routes longer than the shortest, so a charge is ample only if it lasts for this many times the
/// distance.
const MARGIN: f64 = 1.5;
/// On top of that it has to last for this many typical lanes, for being pushed about.
const SPARE_LANES: f64 = 20.0;
/// Sums of lengths are not exact, and a robot with just enough must get there.
const ROUNDING: f64 = 1e-3;

/// On a long trip, each hop from charger to charger may use this share of the robot's range. The next share is tried
/// only if there is no way with the one before.
const HOP_SHARES: [f64; 3] = [0.6, 0.8, 1.0];

/// How a robot gets to its next stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WayToStop {
    /// It drives there. The shortest way has so many `metres`, and would leave it `slack` after going on to a charger.
    Direct { metres: f64, slack: f64 },
    /// It charges here `first`, and maybe elsewhere after that. It would reach the stop with this much `left`.
    ByChargers { first: NodeId, left: f64 },
    /// No chain of chargers gets it there.
    OutOfRange,
    /// Closures leave no way.
    CutOff,
}

/// One robot's charge, where it stands.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub site: &'a Site,
    pub closures: &'a Closures,
    pub at: NodeId,
    pub load: Load,
    /// Metres.
    pub range: f64,
    /// Whether it has done no task since its last charge.
    pub fresh: bool,
}

/// The shortest open way from a task's first stop through all the others.
pub fn metres_through(task: &Task, closures: &Closures) -> Option<f64> {
    task.stops.windows(2).map(|pair| closures.distance(pair[0].node, pair[1].node, pair[0].load_after)).sum()
}

impl<'a> Budget<'a> {
    pub fn is_low(&self) -> bool {
        self.closures.roads.battery.is_some_and(|battery| self.range < battery.range * battery.threshold)
    }

    /// Whether a trip to a charger would give it more range than it has.
    pub fn can_gain(&self) -> bool {
        let full = self.closures.roads.battery.is_none_or(|battery| self.range >= battery.charged());
        if full || (self.fresh && !self.is_low()) {
            return false;
        }
        // One that is low straight after charging gains only if it has driven off since.
        let way = self.closures.to_charger(self.at, self.load);
        way.is_some_and(|metres| metres <= self.range && (!self.fresh || metres > 0.0))
    }

    /// Whether the robot can take a task as it is, given the metres `through` its stops.
    ///
    /// Its charge has to last through the task and on to a charger, with a margin. It does without the margin if
    /// charging first would not give it one, and may then count on charging on the way.
    pub fn covers(&self, task: &Task, through: Option<f64>) -> bool {
        let (Some(battery), Some(last)) = (self.closures.roads.battery, task.stops.last()) else { return true };
        let onward = through.map_or(f64::INFINITY, |through| through + self.metres_kept_for(last.node, Load::Empty));
        let metres = self.closures.distance(self.at, task.stops[0].node, Load::Empty).unwrap_or(f64::INFINITY) + onward;
        if self.is_ample_for(metres) {
            return true;
        }
        if !self.site.rules.guards_battery {
            return metres <= self.range + ROUNDING && !self.can_gain();
        }
        let is_too_long_for_any = !Budget { range: battery.charged(), ..*self }.is_ample_for(onward);
        (is_too_long_for_any || !self.can_gain()) && (metres <= self.range + ROUNDING || self.can_relay(task))
    }

    /// Whether the robot can make all of a task's stops, if it charges on the way where it has to.
    pub fn can_relay(&self, task: &Task) -> bool {
        let after = |budget: Budget<'a>, stop: &Stop| {
            let range = match budget.way_to(stop.node, stop.load_after) {
                WayToStop::Direct { metres, .. } => budget.range - metres,
                WayToStop::ByChargers { left, .. } => left,
                WayToStop::OutOfRange | WayToStop::CutOff => return None,
            };
            Some(Budget { at: stop.node, load: stop.load_after, range, ..budget })
        };
        task.stops.iter().try_fold(*self, after).is_some()
    }

    /// The way to a stop, such that the robot can still get from there to a charger with what it then carries.
    pub fn way_to(&self, node: NodeId, load_after: Load) -> WayToStop {
        let Some(metres) = self.closures.distance(self.at, node, self.load) else { return WayToStop::CutOff };
        let kept = self.metres_kept_for(node, load_after);
        if metres + kept <= self.range + ROUNDING {
            return WayToStop::Direct { metres, slack: (self.range - metres - kept).max(0.0) };
        }
        HOP_SHARES.into_iter().find_map(|share| self.by_chargers(node, kept, share)).unwrap_or(WayToStop::OutOfRange)
    }

    /// A* over the chargers, each within this share of the range of the one before it.
    fn by_chargers(&self, goal: NodeId, kept: f64, share: f64) -> Option<WayToStop> {
        let (full, closures) = (self.closures.roads.battery?.charged(), self.closures);
        let entry = |charger, metres: f64, first| {
            let estimate = metres + self.site.floor.least_distance(charger, goal);
            (Reverse((estimate * 1e3) as u64), (metres * 1e3) as u64, charger, first)
        };
        // Charging where it stands is no help to a robot that is full.
        let near = closures.chargers_within(self.at, self.load, self.range * share + ROUNDING);
        let near = near.filter(|it| it.1 > 0.0 || self.range < full);
        let mut open: BinaryHeap<_> = near.map(|(charger, metres)| entry(charger, metres, charger)).collect();
        let mut seen = BTreeSet::new();
        while let Some((_, millimetres, charger, first)) = open.pop() {
            if !seen.insert(charger) {
                continue;
            }
            let rest = closures.distance(charger, goal, self.load);
            if let Some(rest) = rest.filter(|rest| rest + kept <= full * share + ROUNDING) {
                return Some(WayToStop::ByChargers { first, left: full - rest });
            }
            let next = closures.chargers_within(charger, self.load, full * share + ROUNDING);
            open.extend(next.map(|(next, metres)| entry(next, millimetres as f64 / 1e3 + metres, first)));
        }
        None
    }

    pub fn is_ample_for(&self, metres: f64) -> bool {
        metres * MARGIN + self.lanes(SPARE_LANES) <= self.range
    }

    /// What a robot keeps in hand at a node, beyond the way to a charger.
    pub fn usual_spare(&self) -> f64 {
        let most = self.closures.roads.battery.map_or(0.0, |battery| battery.range / 8.0);
        self.lanes(SPARE_LANES / 2.0).min(most)
    }

    /// The metres that a robot needs at a node to get to a charger. If closures bar all of those, it keeps enough for
    /// when they reopen. It needs none if there is no way at all.
    fn metres_kept_for(&self, node: NodeId, load: Load) -> f64 {
        self.closures
            .to_charger(node, load)
            .or_else(|| self.site.all_open[self.closures.roads.kind.index()].to_charger(node, load))
            .unwrap_or(0.0)
    }

    fn lanes(&self, count: f64) -> f64 {
        count * self.closures.roads.move_time.seconds() * self.closures.roads.fleet.speed
    }
}
