//! Puts the dispatcher's choice to a user's rule, and carries out the answer.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::dispatch::{DispatchRule, IdleRobot, OpenTask, check_answer};
use super::failure::{guard, mistake};
use crate::dispatch::{Board, Dispatch, MOST_TASKS};

/// A user's rule, in the place of a built-in one.
#[derive(Clone)]
pub struct Choosing<R> {
    /// As a failure names it.
    pub title: String,
    pub rule: R,
}

impl<R: DispatchRule> Dispatch for Choosing<R> {
    fn assign(&mut self, board: &mut Board) {
        // A rule that named the same pair again would otherwise never be done.
        let mut declined = BTreeSet::new();
        while board.has_choice() {
            let robots = board.idlers().filter(|(robot, ..)| !declined.contains(robot));
            let robots: Vec<IdleRobot> = robots
                .map(|(robot, idle, closures)| IdleRobot { robot, idle, closures: Arc::clone(closures) })
                .collect();
            let tasks: Vec<OpenTask> = board.feasible_tasks(MOST_TASKS).into_iter().map(OpenTask).collect();
            if tasks.is_empty() || robots.is_empty() {
                break;
            }
            let ask = || {
                let pairs = self.rule.assign(board.now().seconds(), &tasks, &robots);
                check_answer(&pairs, &tasks, &robots).unwrap_or_else(|cause| mistake(cause))
            };
            let pairs = guard(|| self.title.clone(), ask);
            if pairs.is_empty() {
                break;
            }
            for (task, robot) in pairs.into_iter().map(|(task, robot)| (&tasks[task], &robots[robot])) {
                if !(robot.can_do(task) && board.pair(&task.0, robot.robot)) {
                    declined.insert(robot.robot);
                }
            }
        }
        board.leave_all_open(MOST_TASKS);
    }
}

impl<R> fmt::Debug for Choosing<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.title)
    }
}
