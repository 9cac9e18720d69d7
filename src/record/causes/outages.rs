//! Which of the setup's faults are in force, as the run goes on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::floor::NodeId;
use crate::setup::{AreaId, FaultKind, Setup};
use crate::time::Time;

/// The faults that are in force.
#[derive(Default)]
pub struct Outages {
    /// How many of the setup's faults have begun.
    begun: usize,
    /// When each that is in force ends, with its place among the setup's faults.
    ends: BinaryHeap<Reverse<(Time, usize)>>,
    /// How many of each kind are in force.
    on: FxHashMap<FaultKind, u32>,
}

impl Outages {
    pub fn advance(&mut self, now: Time, setup: &Setup) {
        while let Some(fault) = setup.faults.get(self.begun).filter(|fault| fault.at <= now) {
            *self.on.entry(fault.kind).or_default() += 1;
            self.ends.extend(fault.until.map(|until| Reverse((until, self.begun))));
            self.begun += 1;
        }
        while let Some(&Reverse((_, place))) = self.ends.peek().filter(|it| it.0.0 < now) {
            self.ends.pop();
            let kind = setup.faults[place].kind;
            if let Some(more) = self.on.remove(&kind).filter(|&count| count > 1) {
                self.on.insert(kind, more - 1);
            }
        }
    }

    pub fn has_any(&self) -> bool {
        !self.on.is_empty()
    }

    pub fn has(&self, kind: FaultKind) -> bool {
        self.has_any() && self.on.contains_key(&kind)
    }

    pub fn stops_area_of(&self, node: NodeId, setup: &Setup) -> bool {
        self.has(FaultKind::AreaDown(AreaId(setup.areas.part_of(node))))
    }

    /// Whether the node is blocked, or its own controller or that of its area is down.
    pub fn closes(&self, node: NodeId, setup: &Setup) -> bool {
        self.has(FaultKind::NodeBlocked(node))
            || self.has(FaultKind::ArbiterDown(Some(node)))
            || self.stops_area_of(node, setup)
    }

    /// Whether a closed node, a broken robot or a controller that is down takes any part of the floor away.
    pub fn closes_any(&self) -> bool {
        self.on.keys().any(|kind| !matches!(kind, FaultKind::RadioGap(_) | FaultKind::ArbiterDown(None)))
    }
}
