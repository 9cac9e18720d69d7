//! The beginning and the end of each fault, as events. They are read off the scenario, since no message tells of a
//! radio gap or of an arbiter that is down.

use std::cmp::Reverse;

use super::spans::Spans;
use crate::protocol::Address;
use crate::setup::{AreaId, FaultKind, Setup};
use crate::time::Time;

/// What is still to be logged, the latest first: the time, the fault, and whether it begins or ends.
pub struct Faults(Vec<(Time, FaultKind, &'static str)>);

impl Faults {
    pub fn new(setup: &Setup) -> Faults {
        let mut changes = Vec::new();
        for fault in setup.faults.iter().rev() {
            changes.extend(fault.until.map(|until| (until, fault.kind, "ends")));
            changes.push((fault.at, fault.kind, "begins"));
        }
        changes.sort_by_key(|change| Reverse(change.0));
        Faults(changes)
    }

    pub fn log_until(&mut self, now: Time, spans: &Spans) {
        while let Some((time, kind, change)) = self.0.pop_if(|change| change.0 <= now) {
            let (victim, kind) = match kind {
                FaultKind::RobotStops(robot) => (Address::Robot(robot), "robot-stops"),
                FaultKind::RadioGap(robot) => (Address::Robot(robot), "radio-gap"),
                FaultKind::NodeBlocked(node) => (Address::Node(node), "node-blocked"),
                FaultKind::ArbiterDown(node) => {
                    (node.map_or(Address::Arbiter(AreaId::FIRST), Address::Node), "arbiter-down")
                }
                FaultKind::AreaDown(area) => (Address::Arbiter(area), "arbiter-down"),
            };
            let (time, actor) = (time.seconds(), victim.name(&spans.setup));
            spans.within(victim, || tracing::info!(target: "giveway::fault", time, actor, kind, "fault {change}"));
        }
    }
}
