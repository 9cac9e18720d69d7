//! The method of Wang (2019), rule by rule, and the baseline that it is measured against. `docs/paper.md` has the map.

mod experiments;
mod first_come;
mod head_on;
mod passage;
mod routes;
mod strain;

use crate::support::{Picture, Ran, floor};

fn two_stage(picture: &str) -> Picture {
    floor(picture).set("traffic.policy=two-stage")
}

/// The strategies that fired, and how often, as in "swap 1, wait_for_node 2".
fn fired(run: &Ran) -> String {
    let fired = run.summary.strategies.iter().filter(|&(_, &times)| times > 0);
    fired.map(|(name, times)| format!("{name} {times}")).collect::<Vec<_>>().join(", ")
}

/// A robot's metres, and the time at which it was done.
fn trip(run: &Ran, robot: char) -> (f64, f64) {
    (run.robot(robot).distance, run.robot(robot).finish_time.expect("the robot finished"))
}
