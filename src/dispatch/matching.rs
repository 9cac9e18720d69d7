//! The least empty travel in all: idle robots and open tasks are paired by the Hungarian method.

use indexmap::IndexSet;
use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

use super::board::{Board, Dispatch};
use super::nearest::Nearest;
use super::ranking::{MOST_SEARCHES, MOST_TASKS, approach, least_approach, least_few, recency_cost};

/// The solver's time grows with the cube, so it pairs this many at a time.
const MOST_ROWS: usize = 128;
/// Up to this many pairs, the way of each is searched.
const FEW_PAIRS: usize = 1024;
/// The milliseconds that stand for a pair which cannot be, or was not looked at.
const BARRED: i64 = 1 << 48;

#[derive(Clone, Debug)]
pub struct Matching;

impl Dispatch for Matching {
    fn assign(&mut self, board: &mut Board) {
        while board.has_choice() && pair_some(board) {}
        Nearest.assign(board);
    }
}

/// Solves one problem, and returns whether any task was given out.
fn pair_some(board: &mut Board) -> bool {
    let (tasks, robots) = (board.open_tasks(MOST_TASKS), board.idle_robots());
    // The rows are whichever there are fewer of. Each of them gets a column.
    let tasks_wait = tasks.len() > robots.len();
    let (rows, columns) = (tasks.len().min(robots.len()).min(MOST_ROWS), tasks.len().max(robots.len()));
    let pair = |row: usize, column: usize| {
        if tasks_wait { (&robots[row], &tasks[column]) } else { (&robots[column], &tasks[row]) }
    };
    let searches = if rows > 1 { (FEW_PAIRS / rows).max(MOST_SEARCHES) } else { MOST_SEARCHES };
    let (mut used, mut costs) = (IndexSet::new(), Vec::new());
    for row in 0..rows {
        let bound = |column| {
            let (robot, (turn, task)) = pair(row, column);
            Some(least_approach(robot, task)? + recency_cost(*turn))
        };
        for (_, column) in least_few((0..columns).map(bound), searches) {
            let (robot, (turn, task)) = pair(row, column);
            let millis = approach(robot, task).map(|way| ((way + recency_cost(*turn)) * 1e3) as i64);
            costs.extend(millis.map(|millis| ((row, used.insert_full(column).0), millis)));
        }
    }
    let mut matrix = Matrix::new(rows, used.len().max(rows), BARRED);
    costs.into_iter().for_each(|(cell, millis)| matrix[cell] = millis);
    let chosen = kuhn_munkres_min(&matrix).1.into_iter().enumerate().filter(|&cell| matrix[cell] < BARRED);
    let given =
        chosen.map(|(row, column)| pair(row, used[column])).filter(|(robot, (_, task))| board.pair(task, robot.robot));
    given.count() > 0
}
