//! The paper's rule: the earliest open task goes to the nearest idle robot whose charge can finish it, and so on.

use super::board::{Board, Dispatch};

#[derive(Clone, Debug)]
pub struct Nearest;

impl Dispatch for Nearest {
    fn assign(&mut self, board: &mut Board) {
        let mut after = None;
        'tasks: while let Some((turn, task)) = board.next_task(after) {
            after = Some(turn);
            while let Some(robot) = board.nearest_robot(&task) {
                if board.offer(&task, robot) {
                    continue 'tasks;
                }
            }
            board.leave_open(&task);
        }
    }
}
