//! A run's faults as its user wrote them.
//!
//! A setup holds the failure of a lift or a door as one closure for each of its nodes. Here they are joined into one
//! incident again.

use crate::floor::{DeviceId, NodeId};
use crate::setup::{Fault, FaultKind, Setup};
use crate::time::Time;

#[derive(Clone, Copy)]
pub struct Incident {
    pub fault: Fault,
    /// The lift or door that fails. Then `fault` is the closure of its first node.
    pub device: Option<DeviceId>,
}

impl Incident {
    pub fn is_on(&self, time: Time) -> bool {
        self.fault.is_on(time)
    }
}

/// All incidents, in the order in which they begin.
pub fn incidents(setup: &Setup) -> impl Iterator<Item = Incident> {
    let floor = &setup.floor;
    setup.faults.chunk_by(|a, b| a.at == b.at).flat_map(move |together| {
        together.iter().filter_map(move |&fault| {
            let FaultKind::NodeBlocked(node) = fault.kind else { return Some(Incident { fault, device: None }) };
            let closes_too =
                |&other: &NodeId| together.contains(&Fault { kind: FaultKind::NodeBlocked(other), ..fault });
            let device = floor.device_at(node).filter(|&it| floor.plant().device(it).nodes().iter().all(closes_too));
            device.is_none_or(|it| floor.plant().device(it).nodes()[0] == node).then_some(Incident { fault, device })
        })
    })
}
