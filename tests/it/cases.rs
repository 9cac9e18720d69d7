//! The small hard cases in `tests/cases`, under the default policy. Each file's first line says what has to happen.

use std::fs;
use std::path::Path;

use giveway::{Engine, Outcome, Run, RunResult, Scenario};
use toml::{Table, Value};

use crate::support::in_repository;

fn read(case: &str) -> Table {
    fs::read_to_string(in_repository(&format!("tests/cases/{case}.toml"))).unwrap().parse().unwrap()
}

fn run(case: &Table, overrides: &[String]) -> RunResult {
    let scenario = Scenario::from_text(&case.to_string(), Path::new(""), overrides).unwrap();
    Run::new().engine(Engine::Inline).run(&scenario).unwrap()
}

/// The case with its grid turned by one of the square's eight symmetries.
fn turned(case: &Table, symmetry: usize) -> Table {
    let rows: Vec<Vec<char>> =
        case["floor"]["grid"].as_str().unwrap().lines().map(|row| row.chars().collect()).collect();
    let (width, height) = (rows[0].len() as i64, rows.len() as i64);
    let turn = |x: i64, y: i64| {
        let (x, y) =
            (if symmetry & 1 > 0 { width - 1 - x } else { x }, if symmetry & 2 > 0 { height - 1 - y } else { y });
        if symmetry & 4 > 0 { (y, x) } else { (x, y) }
    };
    let arrows = [('>', (1, 0)), ('<', (-1, 0)), ('v', (0, 1)), ('^', (0, -1))];
    let (columns, lines) = if symmetry & 4 > 0 { (height, width) } else { (width, height) };
    let mut grid = vec![vec!['#'; columns as usize]; lines as usize];
    for (y, row) in (0..).zip(&rows) {
        for (x, &symbol) in (0..).zip(row) {
            let here = turn(x, y);
            let points_to = arrows.iter().find(|arrow| arrow.0 == symbol).map(|&(_, (dx, dy))| turn(x + dx, y + dy));
            let arrow = arrows.iter().find(|(_, (dx, dy))| Some((here.0 + dx, here.1 + dy)) == points_to);
            grid[here.1 as usize][here.0 as usize] = arrow.map_or(symbol, |arrow| arrow.0);
        }
    }
    let mut case = case.clone();
    case["floor"]["grid"] = grid.iter().map(|row| String::from_iter(row) + "\n").collect::<String>().into();
    let turn_cell = |cell: &mut Value| {
        let (x, y) = turn(cell[0].as_integer().unwrap(), cell[1].as_integer().unwrap());
        *cell = vec![x, y].into();
    };
    for robot in case["robot"].as_array_mut().unwrap() {
        turn_cell(&mut robot["at"]);
        robot.get_mut("goals").and_then(Value::as_array_mut).into_iter().flatten().for_each(turn_cell);
    }
    case
}

/// The case mirrored and transposed in every way, and each with every robot first in priority.
fn in_all_forms(case: &str) -> Vec<RunResult> {
    let mut results = Vec::new();
    for mut form in (0..8).map(|symmetry| turned(&read(case), symmetry)) {
        for _ in 0..form["robot"].as_array().unwrap().len() {
            form["robot"].as_array_mut().unwrap().rotate_left(1);
            results.push(run(&form, &[]));
        }
    }
    results
}

#[test]
fn the_cases_with_a_solution_finish() {
    let cases = [
        ("dead-end-station", 4),
        ("goal-twice", 2),
        ("idle-in-the-way", 1),
        ("same-goal", 2),
        ("side-bay", 2),
        ("two-ways-round", 2),
    ];
    for (case, tasks) in cases {
        for RunResult { summary, .. } in in_all_forms(case) {
            assert_eq!((case, summary.outcome, summary.tasks_done), (case, Outcome::Finished, tasks));
        }
    }
}

#[test]
fn nobody_waits_in_a_convoy() {
    for result in in_all_forms("convoy") {
        assert!(result.robots.iter().all(|robot| robot.finish_time == Some(4.0)));
    }
}

#[test]
fn the_higher_robot_crosses_first() {
    for result in in_all_forms("crossing") {
        assert_eq!([0, 1].map(|robot| result.robots[robot].finish_time), [Some(2.0), Some(3.0)]);
    }
}

#[test]
fn the_cases_without_a_solution_end_by_themselves_and_name_all_their_robots() {
    for RunResult { summary, .. } in ["bare-corridor", "full-loop"].into_iter().flat_map(in_all_forms) {
        assert_eq!((summary.outcome, summary.stuck), (Outcome::Deadlock, summary.robots));
        assert!(summary.sim_time <= 600.0);
    }
}

#[test]
fn a_loop_with_one_free_node_turns() {
    for (symmetry, gone) in (0..8).flat_map(|symmetry| (0..4).map(move |gone| (symmetry, gone))) {
        let mut case = turned(&read("full-loop"), symmetry);
        case["robot"].as_array_mut().unwrap().remove(gone);
        assert_eq!(run(&case, &[]).summary.outcome, Outcome::Finished);
    }
}

#[test]
fn a_bad_radio_and_a_closed_node_stop_neither_arbitration() {
    for case in ["bad-radio", "closed-node"] {
        for (arbitration, seed) in
            ["distributed", "centralized"].into_iter().flat_map(|it| (1..=50).map(move |seed| (it, seed)))
        {
            let overrides = [format!("traffic.arbitration={arbitration}"), format!("seed={seed}")];
            assert_eq!(run(&read(case), &overrides).summary.outcome, Outcome::Finished, "{case} {overrides:?}");
        }
    }
}

#[test]
fn a_robot_that_has_to_turn_first_lets_a_lower_one_cross_meanwhile() {
    let picture = crate::support::floor("#b# A.. #.#").send('A', (2, 1)).send('b', (1, 2));
    let run = picture.set("robot.0.heading=west").run();
    assert_eq!(['A', 'b'].map(|robot| run.robot(robot).finish_time), [Some(4.0), Some(2.0)]);
}
