//! The start and the end of a run as events, and the robots that are stuck at its end.

use std::sync::Arc;

use tracing::{info, warn};

use super::spans::Spans;
use crate::protocol::Address;
use crate::record::{RunResult, word};
use crate::setup::{RobotId, Setup};

const TARGET: &str = "giveway::run";

pub fn log_start(setup: &Setup) {
    info!(
        target: TARGET,
        robots = setup.robots.len(),
        nodes = setup.floor.node_count(),
        policy = word(setup.traffic.policy),
        arbitration = word(setup.traffic.arbitration),
        seed = setup.seed,
        "run starts",
    );
}

pub fn log_end(setup: &Arc<Setup>, result: &RunResult) {
    let (summary, time, spans) = (&result.summary, result.summary.sim_time, Spans::new(setup));
    let stuck = result.evidence.iter().flat_map(|evidence| &evidence.stuck);
    for robot in stuck {
        let address = Address::Robot(RobotId(robot.number));
        spans.within(address, || {
            warn!(
                target: TARGET,
                time,
                actor = address.name(setup),
                since = robot.since,
                halt = word(robot.halt),
                held_by = robot.held_by,
                rule = robot.rule,
                "is stuck",
            );
        });
    }
    info!(
        target: TARGET,
        time,
        outcome = word(summary.outcome),
        tasks_done = summary.tasks_done,
        stuck = summary.stuck,
        messages = summary.messages,
        lost_messages = summary.lost_messages,
        failure = summary.failure,
        "run ends",
    );
}
