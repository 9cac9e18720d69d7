//! The root causes of waiting, in the summary, in `explain` and in `shrink`.

use std::fs;

use giveway::{Cause, Limit};

use super::hall::{HALL, Hall, MIDDLE, WALL};
use crate::support::{Picture, assert_has, floor};

const CLOSURE: &str = "fault = [{ kind = 'node-blocked', from = [14, 8], to = [14, 10], at = 600, for = 300 }]";

#[test]
fn each_shortage_is_named_and_has_much_of_the_waiting() {
    let cases = [
        (Hall { stations: 1, pick_time: 20.0, ..HALL }, Limit::Stations, Cause::Station),
        (Hall { chargers: 1, ..HALL }, Limit::Chargers, Cause::Charger),
        (Hall { latency: 1.5, ..HALL }, Limit::Radio, Cause::Radio),
        (Hall { service_time: 0.15, ..HALL }, Limit::Arbiter, Cause::Radio),
        (Hall { gap: 3, door: 60.0, robots: 16, ..HALL }, Limit::Device, Cause::Device),
    ];
    for (hall, limit, cause) in cases {
        let summary = hall.run();
        assert_eq!(summary.limit, Some(limit), "{:?}", summary.limit_reason);
        assert!(summary.wait_by_cause[&cause] > summary.wait_time * 0.4, "{limit:?}: {:?}", summary.wait_by_cause);
    }
    assert_eq!(Hall { robots: 4, ..HALL }.run().limit, Some(Limit::Robots));
    assert_eq!(Hall { rate: 0.03, ..HALL }.run().limit, Some(Limit::Demand));
}

#[test]
fn no_work_waits_once_the_last_of_a_count_of_orders_is_given_out() {
    let desk = Hall { robots: 12, ..HALL }.desk("orders.count = 13");
    let summary = desk.giveway("run hall.toml --json --no-report", 0).json();
    assert_eq!(summary["limit"], "demand", "{}", summary["limit_reason"]);
}

#[test]
fn a_hall_with_one_narrow_door_names_that_door() {
    for setting in ["traffic.policy=inherit", "traffic.arbitration=centralized", "traffic.policy=reserve"] {
        let desk = Hall { gap: 1, robots: 36, ..HALL }.desk("");
        let central = if setting.ends_with("reserve") { "--set traffic.arbitration=centralized" } else { "" };
        let said = desk.giveway(&format!("run hall.toml --set {setting} {central} --no-report"), 0).out;
        assert_has(&said, &format!("The limit is traffic at the narrow passage at node {WALL},{MIDDLE}"));
    }
}

#[test]
fn a_station_is_starved_only_if_it_has_picking_to_do() {
    let starved = |picture: Picture| {
        let breakdown = "[[fault]]\nkind = 'robot-stops'\nrobot = 'a'\nat = 4\nfor = 60";
        let desk = picture.with(breakdown).desk();
        desk.giveway("run scenario.toml --out r --no-report", 0);
        desk.giveway("explain r --json", 0).json()["starved"].as_array().unwrap().len()
    };
    assert_eq!(starved(floor("aS.....P").with("[[order]]\nshelf = [1, 0]\nstations = [[7, 0]]")), 1);
    assert_eq!(starved(floor("aS.....P").send('a', (7, 0))), 0);
}

#[test]
fn a_closure_is_found_by_time_and_place_and_every_suggested_command_runs() {
    let desk = Hall { gap: 3, robots: 16, ..HALL }.desk(CLOSURE);
    assert_has(&desk.giveway("run hall.toml --out r --no-report", 0).out, "Throughput collapsed from");
    let during = desk.giveway("explain r --from 650 --to 880 --json", 0).json();
    let waited = |answer: &serde_json::Value, cause: &str| answer["wait_by_cause"][cause].as_f64().unwrap();
    assert!(waited(&during, "closure") > 5.0 * waited(&during, "traffic"), "{during}");
    assert_eq!(waited(&desk.giveway("explain r --to 550 --json", 0).json(), "closure"), 0.0);

    let said = desk.giveway("explain r --from 650 --to 880", 0).out;
    assert_has(&said, "The limit is a closure");
    let commands = said.lines().filter_map(|line| line.trim().strip_prefix("giveway "));
    let answers: String = commands.map(|command| desk.giveway(command, 0).out).collect();
    assert_has(&answers, "it is closed (rule `blocked`)");

    assert_has(&desk.giveway("explain r --from 5000", 2).err, "ended at 1200 s");
    assert_has(&desk.giveway("explain r --from 20 --to 10", 2).err, "before --from");
}

#[test]
fn a_folder_with_no_waits_is_repeated_and_gives_the_same_answer() {
    let desk = Hall { gap: 1, robots: 24, duration: 300, ..HALL }.desk("");
    desk.giveway("run hall.toml --out r --no-report", 0);
    let stored = desk.giveway("explain r", 0).out;
    assert_has(&stored, "The worst jams:");
    desk.write("r/waits.json", &desk.read("r/waits.json").replace("\"node\":", "\"node\":99999"));
    assert_has(&desk.giveway("explain r", 2).err, "waits.json names robots or nodes");
    fs::remove_file(desk.path("r/waits.json")).unwrap();
    assert_eq!(desk.giveway("explain r", 0).out, stored);
}

#[test]
fn a_blocked_node_is_told_as_closed_broken_or_silent() {
    let cases = [
        ("kind = 'node-blocked'\nnode = [1, 0]", "it is closed"),
        ("kind = 'robot-stops'\nrobot = 'b'", "its holder is broken"),
        ("kind = 'radio-gap'\nrobot = 'b'", "its holder is silent"),
    ];
    for (fault, words) in cases {
        let desk = floor("A.b.. ###.#").send('A', (4, 0)).with(&format!("[[fault]]\n{fault}\nfor = 200")).desk();
        desk.giveway("run scenario.toml --out r --no-report", 0);
        let said = desk.giveway("explain r --robot A --at 150", 0).out;
        assert_has(&said, words);
        assert_eq!(said.contains("! = closed"), fault.contains("node-blocked"), "{said}");
    }
}

#[test]
fn shrink_keeps_one_robots_long_stand() {
    let desk = Hall { gap: 3, robots: 16, duration: 1000, ..HALL }.desk(CLOSURE);
    desk.giveway("run hall.toml --out r --no-report", 0);
    assert_has(&desk.giveway("shrink r --out small.toml", 2).err, "--robot NAME");
    let longest = |run: &str| desk.giveway(&format!("explain {run} --json"), 0).json()["stands"][0].clone();
    let length = |stand: &serde_json::Value| stand["until"].as_f64().unwrap() - stand["since"].as_f64().unwrap();
    let said = desk.giveway("explain r", 0).out;
    desk.giveway(said.lines().find_map(|line| line.strip_prefix("  A small case: giveway ")).unwrap(), 0);
    assert!(desk.giveway("run small.toml --out s --json", 0).json()["robots"].as_u64() <= Some(2));
    assert!(length(&longest("s")) >= length(&longest("r")) / 2.0 && longest("s")["cause"] == "closure");
}

#[test]
fn the_saved_waits_do_not_grow_with_the_run() {
    let stretches = |duration| {
        let desk = Hall { robots: 3, duration, ..HALL }.desk("");
        desk.giveway("run hall.toml --out r --no-report --record summary --engine inline", 0);
        serde_json::from_str::<serde_json::Value>(&desk.read("r/waits.json")).unwrap()["stretches"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(stretches(1200), stretches(1200 * 16));
}
