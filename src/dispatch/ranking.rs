//! What it costs a robot to take a task, for the rules that weigh one pair against another.

use super::board::Candidate;
use super::orders::Turn;
use crate::floor::Load;
use crate::protocol::Task;

/// A rule chooses among this many open tasks, the oldest.
pub const MOST_TASKS: usize = 4096;
/// A way is searched for only so many pairs of each robot or task: those that look best by the straight line.
pub const MOST_SEARCHES: usize = 8;
/// A task counts as a second quicker for each 10 s that it has waited, so none is passed over for ever.
const AGEING: f64 = 0.1;

/// The seconds that are added to a task's cost: the later it began to wait, the more.
pub fn recency_cost((since, _): Turn) -> f64 {
    since.seconds() * AGEING
}

/// The robot's way to the task takes no fewer seconds. There are none if the task is for another type.
pub fn least_approach(robot: &Candidate, task: &Task) -> Option<f64> {
    let roads = &robot.closures.roads;
    let suits = task.only.is_none_or(|kind| kind == roads.kind);
    suits.then(|| roads.floor.least_distance(robot.at, task.stops[0].node) / roads.fleet.speed)
}

/// The seconds of that way, if the robot can get there and through the task.
pub fn approach(robot: &Candidate, task: &Task) -> Option<f64> {
    task.suits(robot.closures).then(|| robot.closures.seconds(robot.at, task.stops[0].node, Load::Empty))?
}

/// The places of the least few values, the least first.
pub fn least_few(values: impl Iterator<Item = Option<f64>>, most: usize) -> Vec<(f64, usize)> {
    let mut all: Vec<(f64, usize)> = values.zip(0..).filter_map(|(value, place)| Some((value?, place))).collect();
    let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    if all.len() > most {
        all.select_nth_unstable_by(most, order);
        all.truncate(most);
    }
    all.sort_unstable_by(order);
    all
}
