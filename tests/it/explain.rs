//! `giveway explain`

use serde_json::{Value, json};

use crate::support::{Desk, Picture, assert_has, floor};

pub fn corridor() -> Picture {
    floor("a......b").send('a', (7, 0)).send('b', (0, 0))
}

/// Claims that exactly these robots are stuck, and that each waits for a node that the next one holds.
#[track_caller]
pub fn assert_cycle(desk: &Desk, run: &str, names: &[&str]) {
    let explained = desk.giveway(&format!("explain {run} --json"), 0).json();
    let stuck = explained["stuck"].as_array().unwrap();
    assert_eq!(stuck.iter().map(|robot| robot["robot"].as_str().unwrap()).collect::<Vec<_>>(), names);
    for (robot, next) in stuck.iter().zip(stuck.iter().cycle().skip(1)) {
        assert_eq!(robot["held_by"], next["robot"], "{explained:#}");
        assert!(robot["waits_for"].is_u64() && robot["reason"].is_string());
        assert!(explained["outcome"] == "livelock" || robot["waits_for"] == next["at"], "{explained:#}");
    }
}

#[test]
fn a_bare_corridor_ends_by_itself_and_names_both_robots_under_every_policy() {
    for policy in ["inherit", "two-stage", "first-come"] {
        let desk = corridor().set(&format!("traffic.policy={policy}")).desk();
        let said = desk.giveway("run scenario.toml --out 'my run'", 3);
        assert!(said.out.ends_with("To see why: giveway explain 'my run'\n"), "{}", said.out);
        let summary: Value = serde_json::from_str(&desk.read("my run/summary.json")).unwrap();
        assert!(summary["sim_time"].as_f64().unwrap() <= 600.0);
        assert_cycle(&desk, "'my run'", &["a", "b"]);
    }
}

#[test]
fn the_text_tells_the_cycle_counts_the_queue_and_draws_the_spot() {
    let desk = floor("ca.bd").send('a', (4, 0)).send('b', (0, 0)).send('c', (4, 0)).send('d', (0, 0));
    let desk = desk.set("traffic.policy=first-come").desk();
    desk.giveway("run scenario.toml --out r", 3);
    let text = desk.giveway("explain r", 0).out;
    for part in
        ["robots a and b wait for each other", "rule `occupied`", "behind: 2 more robots", "1 2", "1 = a, 2 = b"]
    {
        assert_has(&text, part);
    }
}

#[test]
fn a_broken_robot_is_named_as_the_root() {
    let desk = floor("a.b.").send('a', (3, 0)).with("[[fault]]\nkind = 'robot-stops'\nrobot = 'b'").desk();
    desk.giveway("run scenario.toml --out r", 3);
    assert_has(&desk.giveway("explain r", 0).out, "robot b, which is out of action for good");
}

#[test]
fn any_run_tells_why_a_robot_stood_at_a_moment() {
    let picture =
        floor("a... ##.#").send('a', (3, 0)).with("[[robot]]\nname = 'b'\nat = [2, 0]\ngoals = [[2, 0]]\ndwell = 30");
    let desk = picture.set("traffic.policy=first-come").desk();
    desk.giveway("run scenario.toml --out r", 0);
    assert_has(&desk.giveway("explain r", 0).out, "Nobody is stuck");
    let chain = &desk.giveway("explain r --robot a --at 20 --json", 0).json()["moment"]["chain"];
    assert_eq!([&chain[0]["at"], &chain[0]["waits_for"], &chain[0]["held_by"]], [&json!(1), &json!(2), &json!("b")]);
    assert_has(chain[1]["reason"].as_str().unwrap(), "goal stop, until 30 s");
    assert_has(&desk.giveway("explain r --robot a --at 0.5", 0).out, "was driving to node 1,0");
    assert_has(&desk.giveway("explain r --robot z --at 1", 2).err, "It has a and b");
    assert_has(&desk.giveway("explain r --robot a --at 999", 2).err, "the run ended at");
}

#[test]
fn a_folder_that_is_no_whole_run_gets_a_clear_error() {
    let desk = corridor().desk();
    assert_has(&desk.giveway("explain nowhere", 2).err, "does not exist");
    assert_has(&desk.giveway("explain scenario.toml", 2).err, "it is a file");
    desk.giveway("run scenario.toml --out r", 3);
    desk.write("r/stuck.json", &desk.read("r/stuck.json").replace("\"at\": ", "\"at\": 99"));
    assert_has(&desk.giveway("explain r", 2).err, "stuck.json names robots or nodes");
    desk.write("r/summary.json", "{\"format\": 2}");
    assert_has(&desk.giveway("explain r", 2).err, "has format 2");
}
