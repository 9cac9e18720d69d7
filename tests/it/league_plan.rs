//! `giveway export`, and a checker of the League's rules that reads nothing but the export.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use crate::support::{Desk, assert_has, floor};

type Cell = (i64, i64);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Plan {
    action_model: String,
    start: Vec<(i64, i64, String)>,
    makespan: usize,
    num_task_finished: u64,
    actual_paths: Vec<String>,
    actual_schedule: Vec<String>,
    events: Vec<[usize; 4]>,
    tasks: Vec<(usize, usize, Vec<i64>)>,
}

fn require(holds: bool, otherwise: impl Fn() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise()) }
}

/// Replays a plan step by step. Returns how many tasks it finishes, or the first rule that it breaks.
pub fn check(map: &str, plan: &str) -> Result<u64, String> {
    let plan: Plan = serde_json::from_str(plan).unwrap();
    let places = replay(map, &plan)?;
    let tasks: BTreeMap<_, _> = plan.tasks.iter().map(|(task, release, goals)| (*task, (*release, goals))).collect();
    let (mut progress, mut busy, mut finished) = (BTreeMap::new(), BTreeSet::new(), 0);
    for &[step, robot, task, done] in &plan.events {
        let (release, goals) = tasks[&task];
        let entries = plan.actual_schedule[robot].split(',').map(|entry| entry.split_once(':').unwrap());
        let mut given = entries.filter(|entry| entry.1 == task.to_string()).map(|entry| entry.0.parse().unwrap());
        require(given.any(|at: usize| (release..=step).contains(&at)), || {
            format!("task {task} is not robot {robot}'s")
        })?;
        require(progress.insert(task, done).unwrap_or(0) + 1 == done, || format!("task {task} is out of order"))?;
        require(busy.insert((step, robot)), || format!("robot {robot} reaches two goals in step {step}"))?;
        let goal = (goals[2 * done - 2], goals[2 * done - 1]);
        require(places[step][robot] == goal, || format!("robot {robot} is not at its goal in step {step}"))?;
        finished += u64::from(2 * done == goals.len());
    }
    require(finished == plan.num_task_finished, || format!("{finished} tasks are finished"))?;
    Ok(finished)
}

/// Each robot's row and column after each step.
fn replay(map: &str, plan: &Plan) -> Result<Vec<Vec<Cell>>, String> {
    const AHEAD: [Cell; 4] = [(0, 1), (1, 0), (0, -1), (-1, 0)];
    let rows = map.lines().skip(4).zip(0..);
    let cells = rows.flat_map(|(line, row)| line.chars().zip(0..).map(move |(symbol, column)| (symbol, (row, column))));
    let open: BTreeSet<Cell> = cells.filter(|it| it.0 != '@').map(|it| it.1).collect();
    let paths: Vec<Vec<&str>> = plan.actual_paths.iter().map(|path| path.split(',').collect()).collect();
    require(paths.iter().all(|path| path.len() == plan.makespan), || "a path has the wrong length".into())?;
    let mut headings: Vec<usize> = plan.start.iter().map(|start| "ESWN".find(&start.2).unwrap_or(0)).collect();
    let mut places = vec![plan.start.iter().map(|start| (start.0, start.1)).collect::<Vec<Cell>>()];
    for step in 0..plan.makespan {
        let (mut after, mut taken, mut driven) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        for ((path, heading), &from) in paths.iter().zip(&mut headings).zip(&places[step]) {
            let (down, right) = match (plan.action_model.as_str(), path[step]) {
                (_, "W") => (0, 0),
                ("MAPF_T", "F") => AHEAD[*heading],
                ("MAPF_T", turn @ ("R" | "C")) => {
                    *heading = (*heading + if turn == "R" { 1 } else { 3 }) % 4;
                    (0, 0)
                }
                ("MAPF", way) => AHEAD["RULD".find(way).ok_or("an unknown action")?],
                _ => return Err("an unknown action".into()),
            };
            let to = (from.0 + down, from.1 + right);
            require(open.contains(&to), || format!("a robot hits a wall in step {step}"))?;
            require(taken.insert(to), || format!("two robots share a cell in step {step}"))?;
            require(!driven.contains(&(to, from)), || format!("two robots swap cells in step {step}"))?;
            driven.insert((from, to));
            after.push(to);
        }
        places.push(after);
    }
    Ok(places)
}

fn exported(desk: &Desk, options: &str) -> Result<u64, String> {
    let done = desk.giveway(&format!("run {options} --out run --json"), 0).json()["tasks_done"].as_u64();
    assert_has(&desk.giveway("export run", 0).out, "--plan");
    let checked = check(&desk.read("run/planviz/floor.map"), &desk.read("run/planviz/plan.json"));
    checked.inspect(|&finished| assert_eq!(Some(finished), done))
}

#[test]
fn the_checker_finds_each_kind_of_fault() {
    let check = |paths: [&str; 2], events: &[[u8; 4]]| {
        let plan = serde_json::json!({
            "actionModel": "MAPF_T", "start": [[0, 0, "E"], [0, 2, "W"]], "makespan": 2, "actualPaths": paths,
            "actualSchedule": ["0:0", "0:-1"], "tasks": [[0, 0, [0, 1]]], "events": events, "numTaskFinished": 1,
        });
        check("type octile\nheight 1\nwidth 3\nmap\n...\n", &plan.to_string())
    };
    assert_eq!(check(["F,W", "W,R"], &[[1, 0, 0, 1]]), Ok(1));
    assert_has(&check(["F,W", "F,W"], &[]).unwrap_err(), "share a cell");
    assert_has(&check(["F,F", "W,F"], &[]).unwrap_err(), "swap");
    assert_has(&check(["C,F", "W,W"], &[]).unwrap_err(), "wall");
    assert_has(&check(["W,F", "W,W"], &[[1, 0, 0, 1]]).unwrap_err(), "not at its goal");
    assert_has(&check(["W,W", "F,W"], &[[1, 1, 0, 1]]).unwrap_err(), "is not robot 1's");
    assert_has(&check(["W,W", "W,W"], &[]).unwrap_err(), "0 tasks");
}

#[test]
fn a_crowded_run_on_a_slow_radio_is_a_legal_plan_with_turns_or_without() {
    let room = floor("Ab..c. .#d.#. e...f. .g#..h").with("[errands]").set("duration=120").set("network.latency=0.13");
    for turn_time in ["1", "0"] {
        let finished = exported(&room.desk(), &format!("scenario.toml --set fleet.turn_time={turn_time}"));
        assert!(finished.clone().is_ok_and(|tasks| tasks > 20), "{finished:?}");
    }
}

#[test]
fn a_pool_of_tasks_with_several_goals_keeps_them_all() {
    let desk = Desk::new();
    desk.write("a.map", "type octile\nheight 3\nwidth 4\nmap\n....\n.@..\n....\n");
    desk.write("a.agents", "2\n0\n11\n");
    desk.write("a.tasks", "3\n3,8\n10,1,7\n4,4\n");
    desk.write(
        "a.json",
        r#"{"mapFile":"a.map","agentFile":"a.agents","taskFile":"a.tasks","teamSize":2,"numTasksReveal":2}"#,
    );
    let finished = exported(&desk, "a.json --set duration=60");
    assert!(finished.clone().is_ok_and(|tasks| tasks > 5), "{finished:?}");
    assert_has(&desk.read("run/planviz/plan.json"), "[1,0,[2,2,0,1,1,3]]");
}

#[test]
fn an_export_overwrites_nothing_and_needs_square_cells() {
    let desk = floor("A.. ...").send('A', (2, 1)).desk();
    assert_eq!(exported(&desk, "scenario.toml"), Ok(1));
    assert_has(&desk.giveway("export run", 2).err, "exists already");
    desk.giveway("run scenario.toml --set floor.pitch=[1,2] --out long", 0);
    assert_has(&desk.giveway("export long", 2).err, "square cells");
}

#[test]
fn an_export_says_what_a_plan_cannot_express_and_is_legal_all_the_same() {
    let room = floor("....... .#..#.. ....... ..#....").with("[errands]").set("duration=120").set("fleet.count=6");
    let types = "[[robot_type]]\nname = 'slow'\nspeed = 0.7\n[[robot_type]]\nname = 'fast'\nspeed = 1.5";
    for (room, omitted) in [
        (room.clone().set("fleet.acceleration=4").set("fleet.speed=1.5"), "no acceleration"),
        (room.clone().with(types), "no types of different speed"),
        (room.clone().with(types).set("fleet.acceleration=1").set("fleet.bend=90"), "it has no turns"),
        (room.clone().with("[[door]]\nnodes = [[3, 2]]"), "no doors"),
        (room.clone().with("[[block]]\nnodes = [[2, 1], [3, 1]]"), "no blocks"),
    ] {
        let desk = room.desk();
        let finished = exported(&desk, "scenario.toml");
        assert!(finished.clone().is_ok_and(|tasks| tasks > 10), "{omitted}: {finished:?}");
        assert_has(&desk.giveway("export run --out again", 0).err, omitted);
    }
    let desk = room.desk();
    desk.giveway("run scenario.toml --out run", 0);
    assert_eq!(desk.giveway("export run", 0).err, "");
}

#[test]
fn a_ride_in_a_lift_is_not_exported() {
    let desk = crate::explain::two_for_a_lift();
    assert_has(&desk.giveway("export r", 2).err, "no lifts");
    assert!(!desk.path("r/planviz").exists());
}
