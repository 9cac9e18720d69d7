//! Everything that decides a run, checked and in the simulator's own terms. Plain data.
//!
//! `scenario` makes a [`Setup`] from the user's files. This module imports only `time` and `floor`.

mod editions;
mod fleet;
mod lines;
mod network;
mod traffic;
mod transports;
mod weights;
mod work;

use std::sync::Arc;

use serde::Serialize;

pub use editions::{NEWEST_EDITION, Rules};
pub use fleet::{Battery, Fleet, Rates, RobotSetup, RobotType, TypeId};
pub use lines::{DrawnLines, Item, LineOrders, Lines, ListedOrder, ShelfId, Stock};
pub use network::{AccessPoints, DeadSpot, Fault, FaultKind, Network};
pub use traffic::{Arbitration, OnConflict, Routing, Traffic};
pub use transports::{Transport, Transports};
pub use weights::LaneWeights;
pub use work::{Answer, DispatchRule, DrawnOrders, Errands, Order, Orders, Skew, Work};

use crate::floor::{Floor, NodeId, Partition};
use crate::time::Time;

/// A robot's place in the fleet, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct RobotId(pub u32);

impl RobotId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An area's place in the list of areas, from 0. Under centralized arbitration the whole floor is the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AreaId(pub u16);

impl AreaId {
    pub const FIRST: AreaId = AreaId(0);

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// One run's floor, fleet, work and rules.
#[derive(Clone, Debug)]
pub struct Setup {
    pub seed: u64,
    /// When the run ends at the latest. Endless work always has one.
    pub duration: Option<Time>,
    pub floor: Arc<Floor>,
    /// What `[fleet]` says. It only gives the types their defaults.
    pub defaults: Fleet,
    /// There is at least one.
    pub types: Vec<RobotType>,
    pub robots: Vec<RobotSetup>,
    pub work: Work,
    /// They come on top of orders, or of no other work.
    pub transports: Transports,
    pub dispatch: DispatchRule,
    pub traffic: Traffic,
    pub lane_weights: LaneWeights,
    /// It has parts only under arbitration by areas.
    pub areas: Arc<Partition>,
    pub network: Network,
    /// Sorted by their start.
    pub faults: Vec<Fault>,
    /// When a standby takes over from which controller. The outage ends then.
    pub takeovers: Vec<(Time, AreaId)>,
    /// The `[[fault]]` tables that are no series: each one's place among all, its start and its end.
    pub timed_faults: Vec<(usize, Time, Option<Time>)>,
    /// The time of day at which the run starts, if the work has such times.
    pub starts_at: Option<Time>,
}

impl Setup {
    #[inline]
    pub fn type_of(&self, robot: RobotId) -> &RobotType {
        // Most fleets have one type, and then the robot's own entry need not be fetched.
        if let [only] = &self.types[..] { only } else { &self.types[self.robots[robot.index()].kind.index()] }
    }

    pub fn has_batteries(&self) -> bool {
        self.types.iter().any(|it| it.battery.is_some())
    }

    /// Whether any type takes time to gain and lose speed.
    pub fn accelerates(&self) -> bool {
        self.types.iter().any(|it| it.fleet.rates.is_some())
    }

    /// The controllers that decide for robots: those of the areas, the central arbiter, or none.
    pub fn area_ids(&self) -> impl ExactSizeIterator<Item = AreaId> + Clone + use<> {
        let count = self.areas.parts.len().max(usize::from(self.traffic.arbitration == Arbitration::Centralized));
        (0..count as u16).map(AreaId)
    }

    /// The nodes that a fault takes out of use. An outage of the central arbiter names none, as it stops all.
    pub fn nodes_struck_by<'a>(&'a self, kind: &'a FaultKind) -> &'a [NodeId] {
        match kind {
            FaultKind::NodeBlocked(node) | FaultKind::ArbiterDown(Some(node)) => std::slice::from_ref(node),
            FaultKind::AreaDown(area) => &self.areas.parts[area.index()].nodes,
            FaultKind::RobotStops(_) | FaultKind::RadioGap(_) | FaultKind::ArbiterDown(None) => &[],
        }
    }

    /// Whether any radio message of the run can fail to arrive.
    pub fn loses_messages(&self) -> bool {
        let silences = |fault: &Fault| !matches!(fault.kind, FaultKind::RobotStops(_) | FaultKind::NodeBlocked(_));
        let network = &self.network;
        network.loss > 0.0
            || !network.dead_spots.is_empty()
            || network.access_points.is_some()
            || self.faults.iter().any(silences)
    }

    /// Whether any can overtake another, or arrive twice. A loss leads to both, by the resend. A message that follows a
    /// robot to another area can be overtaken too.
    pub fn reorders_messages(&self) -> bool {
        let network = &self.network;
        self.loses_messages() || network.jitter > Time::ZERO || network.duplication > 0.0 || self.areas.parts.len() > 1
    }

    /// Whether any message can take time, or fail to arrive.
    pub fn delays_messages(&self) -> bool {
        let network = &self.network;
        self.reorders_messages() || network.latency + network.service_time + network.decision_time > Time::ZERO
    }

    /// How many tasks the run has besides the visits for order lines, unless its work is endless.
    pub fn task_count(&self) -> Option<u64> {
        let goals: usize = self.robots.iter().map(|robot| robot.goals.len()).sum();
        let transports = self.transports.drawn.is_empty().then_some(self.transports.listed.len())?;
        Some((goals + transports) as u64 + self.work.task_count()?)
    }

    /// Whether the dispatcher has tasks to give.
    pub fn dispatches(&self) -> bool {
        self.work.moves_shelves()
            || matches!(self.work, Work::Errands(Errands::Pool { .. }))
            || !self.transports.is_empty()
    }
}

#[cfg(test)]
impl Setup {
    /// Robots of one type, with no batteries, no work and no end, on an ideal radio.
    pub fn plain(floor: Floor, fleet: Fleet, robots: Vec<RobotSetup>) -> Setup {
        let floor = Arc::new(floor);
        Setup {
            seed: 1,
            duration: None,
            defaults: fleet,
            types: vec![RobotType { name: String::new(), fleet, battery: None, floor: Arc::clone(&floor) }],
            floor,
            robots,
            work: Work::None,
            transports: Transports::default(),
            dispatch: DispatchRule::default(),
            traffic: Traffic::default(),
            lane_weights: LaneWeights::default(),
            areas: Arc::default(),
            network: Network::default(),
            faults: Vec::new(),
            takeovers: Vec::new(),
            timed_faults: Vec::new(),
            starts_at: None,
        }
    }
}
