//! `check`, `init`, `schema` and `completions`.

use crate::support::{Desk, assert_has, floor};

#[test]
fn check_reports_figures_and_warnings_and_writes_nothing() {
    let desk = floor("a.... ##.## ##P##").send('a', (2, 2)).desk();
    let said = desk.giveway("check scenario.toml", 0);
    assert_has(&said.out, "nodes     7");
    assert_has(&said.out, "dead ends, where a robot that waits blocks the one that leaves: [2, 2]");
    let json = desk.giveway("check scenario.toml --json --set fleet.count=3", 0).json();
    assert_eq!((json["robots"].as_u64(), json["tasks"].as_u64()), (Some(3), Some(1)));
    assert!(!desk.path("runs").exists());
}

#[test]
fn check_and_run_both_refuse_swapped_axes() {
    let desk = Desk::new();
    desk.write("a.toml", "floor.grid = \"....\\n....\"\n[[robot]]\nat = [0, 0]\ngoals = [[1, 3]]");
    for command in ["check", "run"] {
        let said = desk.giveway(&format!("{command} a.toml"), 2);
        assert_has(&said.err, "a.toml, line 4");
        assert_has(&said.err, "swapped: [3, 1]");
    }
    assert!(!desk.path("runs").exists());
}

#[test]
fn a_path_in_an_override_may_be_relative_to_the_working_folder() {
    let desk = Desk::new();
    desk.write("scenarios/a.toml", "floor.grid = \"..\"");
    desk.write("site.map", "type octile\nheight 1\nwidth 3\nmap\n...");
    assert_eq!(desk.giveway("check scenarios/a.toml --set floor.file=site.map --json", 0).json()["nodes"], 3);
}

#[test]
fn the_starter_is_sound_with_and_without_its_suggestions() {
    let desk = Desk::new();
    desk.giveway("init", 0);
    let plain = desk.giveway("check scenario.toml --json", 0).json();
    assert_eq!(plain["warnings"], serde_json::json!([]));
    let starter = desk.read("scenario.toml");
    let is_setting =
        |rest: &&str| rest.starts_with(|first: char| first == '[' || first.is_alphabetic() && rest.contains('='));
    let lines: Vec<&str> =
        starter.lines().map(|line| line.strip_prefix('#').filter(is_setting).unwrap_or(line)).collect();
    desk.write("all.toml", &lines.join("\n"));
    let all = desk.giveway("check all.toml --json", 0).json();
    assert_eq!([&all["faults"], &all["flows"], &all["parking"], &all["picking"]["skus"]], [1, 1, 2, 60]);
}

#[test]
fn init_overwrites_nothing() {
    let desk = Desk::new();
    desk.write("mine.toml", "seed = 5");
    assert_has(&desk.giveway("init mine.toml", 2).err, "exists already");
    assert_eq!(desk.read("mine.toml"), "seed = 5");
}

#[test]
fn the_schema_and_the_completions_are_printed() {
    let desk = Desk::new();
    assert_eq!(desk.giveway("schema", 0).json()["properties"]["fleet"]["additionalProperties"], false);
    assert_has(&desk.giveway("completions bash", 0).out, "--engine");
}
