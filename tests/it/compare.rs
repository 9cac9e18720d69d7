//! `giveway compare`, and the figures that only experiments take.

use serde_json::Value;

use crate::support::{Desk, assert_has, floor};
use crate::sweep::{hall, sheet};

/// One robot alone in a corridor, which drives 20 m and finishes a task after 2, 4 and 20 of them.
fn corridor() -> Desk {
    floor(&format!("a{}", ".".repeat(20))).send('a', (2, 0)).send('a', (4, 0)).send('a', (20, 0)).desk()
}

fn mean(result: &Value, variant: usize, figure: &str) -> f64 {
    result["variants"][variant]["figures"][figure]["mean"].as_f64().unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found} is not {expected}");
}

#[test]
fn a_variant_does_not_differ_from_itself() {
    let desk = hall();
    let command =
        "compare hall.toml --vary traffic.policy=inherit,inherit --set network.preset=bad-wifi --seeds 3 --out c";
    let table = desk.giveway(command, 0).out;
    assert_eq!(table.matches("no difference").count(), 12, "{table}");
    let digests: Vec<_> = sheet(&desk, "c/results.csv").into_iter().map(|row| row["digest"].clone()).collect();
    assert_eq!(digests[..3], digests[3..]);
    assert_ne!(digests[0], digests[1]);
}

#[test]
fn the_arbitrations_are_compared_by_default_and_a_difference_is_paired_by_seed() {
    let desk = hall();
    let result = desk.giveway("compare hall.toml --set network.latency=0.2 --seeds 2 --out c --json", 0).json();
    assert_eq!([&result["variants"][0]["name"], &result["variants"][1]["name"]], ["distributed", "centralized"]);
    let rows = sheet(&desk, "c/results.csv");
    let radio: Vec<f64> = rows.iter().map(|row| row["measured_radio_per_move"].parse().unwrap()).collect();
    let (first, second) = (radio[2] - radio[0], radio[3] - radio[1]);
    let difference = &result["variants"][1]["differences"]["radio_per_move"];
    // With two values, the standard error is half their distance, and t is 12.7062.
    let high = (first + second) / 2.0 + 12.7062 * (first - second).abs() / 2.0;
    assert_near(difference["high"].as_f64().unwrap(), high, 1e-4);
    let kept = std::fs::read_dir(desk.path("c/runs")).unwrap();
    assert_eq!(kept.filter(|run| run.as_ref().unwrap().path().join("moves.csv").is_file()).count(), 2);
}

#[test]
fn a_free_node_takes_one_radio_trip_and_one_service_under_either_arbitration() {
    let across = "--across network.service_time=0,0.02 --set network.latency=0.1";
    let result = corridor().giveway(&format!("compare scenario.toml --seeds 1 --json {across}"), 0).json();
    for (variant, expected) in [0.2, 0.2, 0.22, 0.22].into_iter().enumerate() {
        assert_near(mean(&result, variant, "grant_time"), expected, 0.015);
    }
    assert_near(mean(&result, 3, "arbiter_load"), mean(&result, 3, "arbiter_messages") * 0.02, 0.005);
    assert!(
        mean(&result, 3, "arbiter_load") > 5.0 * mean(&result, 2, "arbiter_load"),
        "one server does 20 nodes' work"
    );
}

#[test]
fn requests_that_overlap_are_each_timed_from_their_own_start() {
    let set = "--set network.latency=0.9 --set traffic.lookahead=4";
    let result = corridor().giveway(&format!("compare scenario.toml --seeds 1 --json {set}"), 0).json();
    for variant in [0, 1] {
        assert_near(mean(&result, variant, "grant_time"), 1.8, 0.1);
    }
}

#[test]
fn a_slow_central_arbiter_shows_as_saturated_and_its_queue_delays_grants() {
    let desk = hall();
    let command = "compare hall.toml --set fleet.count=12 --set network.service_time=0.3 --warm-up 10 --seeds 2";
    assert_has(&desk.giveway(command, 0).out, "centralized: the busiest arbiter is saturated");
    let result = desk.giveway(&format!("{command} --json"), 0).json();
    assert_eq!(result["variants"][0]["saturated"], false);
    assert!(mean(&result, 1, "grant_time") > 0.6, "{}", mean(&result, 1, "grant_time"));
}

#[test]
fn the_warm_up_is_left_out_of_the_measured_figures_only() {
    let desk = corridor();
    let result = desk.giveway("compare scenario.toml --seeds 1 --warm-up 10 --out c --json", 0).json();
    assert_eq!((mean(&result, 0, "throughput"), mean(&result, 0, "task_time_p50")), (360.0, 20.0));
    assert_eq!(sheet(&desk, "c/results.csv")[0]["throughput"], "540.0");
    assert_has(&desk.giveway("compare scenario.toml --warm-up 10 --set duration=10", 2).err, "leaves nothing");
}

#[test]
fn a_stuck_run_is_a_result() {
    let desk = floor("a..b").send('a', (3, 0)).send('b', (0, 0)).desk();
    let table = desk.giveway("compare scenario.toml --seeds 2", 0).out;
    assert_eq!(table.matches("2 of 2").count(), 4, "{table}");
    assert_has(&table, "giveway run scenario.toml --set traffic.arbitration=centralized --set seed=2");
}

#[test]
fn without_a_folder_an_edited_scenario_gets_a_new_one() {
    let desk = corridor();
    let folder =
        |set: &str| desk.giveway(&format!("compare scenario.toml --seeds 1 --json {set}"), 0).json()["folder"].clone();
    let first = folder("");
    assert_ne!(folder("--set fleet.speed=2"), first);
    assert_eq!(folder(""), first);
    assert_has(&desk.giveway("compare scenario.toml --vary fleet.speed=2", 2).err, "needs two variants");
}
