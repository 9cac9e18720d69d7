//! What `sweep` advises, and what `compare` says first.

use super::hall::{HALL, Hall};
use crate::support::{assert_has, floor};

#[test]
fn the_headline_names_the_smallest_fleet_that_does_as_much_as_the_best() {
    let desk = Hall { stations: 1, pick_time: 20.0, ..HALL }.desk("");
    let command = "sweep hall.toml --vary fleet.count=2,8,16 --engine inline --warm-up 200";
    let answer = desk.giveway(&format!("{command} --json"), 0).json();
    assert!(answer["fleet_size"][0]["enough"] == 8 && answer["target"].is_null(), "{answer}");
    assert_has(&desk.giveway(command, 0).out, "With 16 robots the limit is stations");
}

#[test]
fn where_demand_is_the_limit_a_target_gives_the_size_and_its_confidence() {
    let desk = Hall { rate: 0.06, duration: 2400, ..HALL }.desk("");
    let command = "sweep hall.toml --vary fleet.count=2,8,16 --engine inline --out s";
    assert_has(&desk.giveway(command, 0).out, "Demand is the limit: from 8 robots on");
    let said = desk.giveway(&format!("{command} --target 'task_time_p95<150' --json"), 0);
    assert_has(&said.err, "9 stored, 0 to do");
    let target = &said.json()["target"];
    assert!(target["fleet.count"] == 8 && target["confidence"].as_f64() > Some(0.95), "{target}");
    assert_has(&desk.read("s/report.html"), "The smallest fleet that meets");

    let both = format!("{command} --target 'task_time_p95<150' --target 'waiting<0.01%' --json");
    assert!(desk.giveway(&both, 0).json()["target"]["fleet.count"].is_null());
    assert_has(&desk.giveway(&format!("{command} --target 'p95<1'"), 2).err, "task_time_p95");
    assert_has(&desk.giveway(&format!("{command} --target 'waiting<30'"), 2).err, "30%");
    assert_has(&desk.giveway("sweep hall.toml --target 'throughput>1'", 2).err, "--vary fleet.count");
}

#[test]
fn layouts_in_files_are_compared_on_paired_seeds() {
    let desk = Hall { gap: 1, robots: 30, duration: 600, ..HALL }.desk("");
    desk.write("wide one.toml", &Hall { gap: 5, robots: 30, duration: 600, ..HALL }.text());
    let command = "compare hall.toml 'wide one.toml' --seeds 3 --engine inline --out c";
    let answer = desk.giveway(&format!("{command} --json"), 0).json();
    assert_eq!(answer["variants"][1]["differences"]["throughput"]["verdict"], "higher");
    assert_has(&desk.giveway(command, 0).out, "wide one.toml finishes");
    assert_has(&desk.read("c/results.csv"), "giveway run 'wide one.toml' --set seed=2");
    assert_has(&desk.giveway("compare hall.toml none.toml", 2).err, "none.toml");
}

#[test]
fn a_headline_gives_numbers_their_key_and_goes_across() {
    let desk = Hall { duration: 300, ..HALL }.desk("");
    let command = "compare hall.toml --vary fleet.count=4,12 --seeds 3 --engine inline";
    assert_has(&desk.giveway(command, 0).out, "fleet.count=12 finishes");
    let across = desk.giveway(&format!("{command} --across orders.pick_time=2,4"), 0).out;
    assert_has(&across, "Tasks an hour of fleet.count=12 against fleet.count=4, by orders.pick_time: more at 2 and 4.");
}

#[test]
fn a_headline_says_first_who_got_stuck_and_no_share_passes_the_whole() {
    let desk = floor("......... .#######. .........").with("[errands]").set("fleet.count=2").set("duration=500").desk();
    let command = "compare scenario.toml --vary traffic.policy=inherit,first-come --seeds 6 --engine inline --json";
    let answer = desk.giveway(command, 0).json();
    let headline = answer["headline"].to_string();
    assert!(headline.starts_with("[\"first-come got stuck in") && !headline.contains("within noise"), "{headline}");
    let stuck = &answer["variants"][1]["figures"]["stuck"];
    assert!(stuck["low"].as_f64() >= Some(0.0) && stuck["high"].as_f64() <= Some(1.0), "{stuck}");
}
