//! `giveway run` and its folder.

use std::fs;

use serde_json::Value;

use crate::support::{Desk, Picture, assert_has, floor};

fn one_trip() -> Picture {
    floor("a.. ##.").send('a', (2, 1))
}

fn without_host(mut summary: Value) -> Value {
    summary.as_object_mut().unwrap().remove("host").unwrap();
    summary
}

#[test]
fn a_robot_drives_turns_and_never_waits_on_an_empty_floor() {
    let run = one_trip().with("[fleet]\nturn_time = 0.5").run();
    assert!(run.finished());
    assert_eq!(run.position('a'), (2, 1));
    let robot = run.robot('a');
    assert_eq!((robot.drive_time, robot.turn_time, robot.wait_time, robot.finish_time), (3.0, 0.5, 0.0, Some(3.5)));
    assert_eq!(run.summary.sim_time, 3.5);
}

#[test]
fn json_is_all_that_is_printed_and_is_the_summary_file() {
    let desk = one_trip().desk();
    let printed = desk.giveway("run scenario.toml --out r --json", 0).json();
    assert_eq!(printed, serde_json::from_str::<Value>(&desk.read("r/summary.json")).unwrap());
    assert_eq!((&printed["format"], &printed["outcome"]), (&1.into(), &"finished".into()));
    assert_eq!(desk.read("r/moves.csv").lines().count(), 1 + 3);
}

#[test]
fn the_saved_scenario_repeats_the_run_on_any_engine_and_at_any_detail() {
    let desk = Desk::new();
    let first = without_host(desk.giveway("run --set duration=120 --set seed=7 --out r --json", 0).json());
    for options in ["--engine inline --record summary --out s", "--threads 2 --record messages --out m"] {
        assert_eq!(without_host(desk.giveway(&format!("run r/scenario.toml --json {options}"), 0).json()), first);
    }
    assert!(!desk.path("s/moves.csv").exists());
    assert_eq!(desk.read("m/moves.csv"), desk.read("r/moves.csv"));
}

#[test]
fn each_run_gets_a_new_folder_by_default() {
    let desk = one_trip().desk();
    assert_has(&desk.giveway("run scenario.toml --set name=../up", 0).out, "up");
    desk.giveway("run scenario.toml --set name=../up", 0);
    assert_eq!(fs::read_dir(desk.path("runs")).unwrap().count(), 2);
}

#[test]
fn only_force_overwrites_and_only_an_earlier_run() {
    let desk = one_trip().desk();
    desk.giveway("run scenario.toml --out r", 0);
    desk.write("r/notes.txt", "mine");
    let before = desk.read("r/summary.json");
    assert_has(&desk.giveway("run scenario.toml --out r", 2).err, "--force");
    assert_eq!(desk.read("r/summary.json"), before);

    desk.giveway("run r/scenario.toml --out r --force --record summary", 0);
    assert!(!desk.path("r/moves.csv").exists(), "nothing stale is left");
    assert_eq!(desk.read("r/notes.txt"), "mine");

    let scenario = desk.read("scenario.toml");
    desk.giveway("run scenario.toml --out . --force --set seed=2", 2);
    desk.giveway("run scenario.toml --out scenario.toml --force", 2);
    assert_eq!(desk.read("scenario.toml"), scenario);
}

#[test]
fn bad_input_exits_with_2_and_leaves_no_folder() {
    let desk = one_trip().desk();
    assert_has(&desk.giveway("run missing.toml", 2).err, "missing.toml");
    assert_has(&desk.giveway("run scenario.toml --set fleet.sped=2", 2).err, "`speed`");
    desk.giveway("run scenario.toml --threads 0", 2);
    assert!(!desk.path("runs").exists());
}

#[test]
fn the_log_goes_to_standard_error_with_simulated_time() {
    let desk = one_trip().desk();
    let output = desk.command("run scenario.toml --json").env("RUST_LOG", "debug").output().unwrap();
    serde_json::from_slice::<Value>(&output.stdout).unwrap();
    assert_has(&String::from_utf8(output.stderr).unwrap(), "time=0.0 actor=");
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_a_folder_that_can_be_read_and_traced() {
    use std::process::{Command, Stdio};

    let desk = floor("a... ....").with("[errands]").set("duration=30000000").desk();
    let child = desk.command("run scenario.toml --out r --json").stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let child = child.unwrap();
    while fs::metadata(desk.path("r/moves.csv")).map_or(0, |file| file.len()) == 0 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    let summary: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &summary["outcome"]), (Some(1), &"interrupted".into()));
    assert_eq!(summary["moves"], desk.read("r/moves.csv").lines().count() - 1);
    assert_has(&desk.giveway("trace r --to 1", 0).out, "request");
}

#[test]
fn a_flood_of_orders_is_refused_before_anything_is_written() {
    let desk = Desk::new();
    desk.write("flood.toml", "floor.grid = 'P.S'\nfleet.count = 1\norders.rate = 1e6");
    let said = desk.giveway("run flood.toml", 2);
    ["flood.toml", "line 3", "3,600,000,000 orders"].iter().for_each(|part| assert_has(&said.err, part));
    assert!(!desk.path("runs").exists());
}
