//! The quickest task first: where tasks wait for robots, each idle robot takes one that is near and short.

use rustc_hash::{FxHashMap, FxHashSet};

use super::board::{Board, Candidate, Dispatch};
use super::nearest::Nearest;
use super::ranking::{MOST_SEARCHES, MOST_TASKS, approach, least_approach, least_few, recency_cost};
use crate::protocol::{Task, TaskId};
use crate::setup::TypeId;

/// What is known of tasks that have gone is dropped once there are this many entries.
const MOST_KEPT: usize = MOST_TASKS * 128;

/// The way through a task counts for this share of its time. Some robot has to drive that in the end, while the way to
/// the task is lost.
const THROUGH: f64 = 1.0 / 3.0;

#[derive(Clone, Debug, Default)]
pub struct Shortest {
    /// The seconds from a task's first stop to its end, as they were when a type first looked at it.
    through: FxHashMap<(TaskId, TypeId), f64>,
}

impl Dispatch for Shortest {
    fn assign(&mut self, board: &mut Board) {
        if !board.has_choice() {
            return;
        }
        let (mut tasks, robots) = (board.open_tasks(MOST_TASKS), board.idle_robots());
        // With a robot for each task, the order makes no difference, and the choice of robot does.
        let tasks_wait = tasks.len() > robots.len() || tasks.len() == MOST_TASKS;
        for robot in robots.iter().filter(|_| tasks_wait) {
            let rest: Vec<Option<f64>> = tasks
                .iter()
                .map(|(turn, task)| Some(self.through(task, robot)? * THROUGH + recency_cost(*turn)))
                .collect();
            let bounds = tasks.iter().zip(&rest).map(|((_, task), rest)| Some(least_approach(robot, task)? + (*rest)?));
            let mut best = None::<(f64, usize)>;
            for (bound, place) in least_few(bounds, MOST_SEARCHES) {
                if best.is_none_or(|best| bound < best.0)
                    && let Some((way, rest)) = approach(robot, &tasks[place].1).zip(rest[place])
                    && best.is_none_or(|best| way + rest < best.0)
                {
                    best = Some((way + rest, place));
                }
            }
            if let Some((_, place)) = best.filter(|best| board.pair(&tasks[best.1].1, robot.robot)) {
                tasks.remove(place);
            }
        }
        if self.through.len() > MOST_KEPT {
            let open: FxHashSet<TaskId> = tasks.iter().map(|it| it.1.id).collect();
            self.through.retain(|key, _| open.contains(&key.0));
        }
        Nearest.assign(board);
    }
}

impl Shortest {
    fn through(&mut self, task: &Task, robot: &Candidate) -> Option<f64> {
        let (closures, key) = (robot.closures, (task.id, robot.closures.roads.kind));
        if !closures.is_empty() && !task.suits(closures) {
            return None;
        }
        if let Some(&known) = self.through.get(&key) {
            return Some(known);
        }
        let legs = task.stops.windows(2).map(|leg| closures.seconds(leg[0].node, leg[1].node, leg[0].load_after));
        let seconds = legs.sum::<Option<f64>>()? + task.stops.iter().map(|stop| stop.duration.seconds()).sum::<f64>();
        self.through.insert(key, seconds);
        Some(seconds)
    }
}
