//! Runs of `two-stage`, checked by a program that shares nothing with the simulator.

use std::path::Path;

use serde_json::Value;

use crate::support::{Desk, audit, in_repository, quoted, shared};

/// Runs on the actors with one and two threads, and inline. Claims one digest, and that the audit passes.
fn checked(scenario: &Path, settings: &str) -> Value {
    let desk = Desk::new();
    let run = |out: &str, how: &str| {
        let (scenario, policy) = (quoted(scenario), "--set traffic.policy=two-stage");
        desk.giveway(&format!("run {scenario} {policy} {settings} {how} --out {out} --json"), 0).json()
    };
    let summary = run("run", "--engine actors --threads 1");
    audit(&desk.path("run"), scenario.extension().is_some_and(|it| it == "json").then_some(scenario));
    for (engine, threads) in [("actors", 2), ("inline", 1)] {
        let other =
            run(&format!("{engine}{threads}"), &format!("--engine {engine} --threads {threads} --record summary"));
        assert_eq!(other["digest"], summary["digest"], "{} {settings}: {engine}, {threads}", scenario.display());
    }
    summary
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn fifty_robots_finish_750_tasks_on_the_small_league_warehouse() {
    let summary = checked(&shared("data/lorr-2023/warehouse_small_50.json"), "--set duration=1000");
    assert!(summary["tasks_done"].as_u64().unwrap() >= 750 && summary["stuck"] == 0, "{summary}");
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_experiments_and_the_two_way_shift_pass_the_audit() {
    for setting in ["traffic.on_conflict=cheaper", "traffic.on_conflict=wait", "robot.0=none"] {
        let summary = checked(&shared("cases/paper-head-on.toml"), &format!("--set {setting}"));
        let ours = checked(&in_repository("scenarios/paper/head-on.toml"), &format!("--set {setting}"));
        assert_eq!(summary["digest"], ours["digest"]);
    }
    for trips in [4, 8, 12] {
        for routing in ["shortest", "heat"] {
            checked(
                &in_repository(&format!("scenarios/paper/trips-{trips}.toml")),
                &format!("--set traffic.routing={routing}"),
            );
        }
    }
    assert_eq!(checked(&in_repository("scenarios/paper/two-way-shift.toml"), "")["outcome"], "finished");
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn every_small_case_with_a_solution_finishes() {
    let cases = "bad-radio closed-node convoy crossing dead-end-station goal-twice idle-in-the-way same-goal side-bay \
                 two-ways-round";
    for case in cases.split(' ') {
        assert_eq!(checked(&shared(&format!("cases/{case}.toml")), "")["outcome"], "finished", "{case}");
    }
}
