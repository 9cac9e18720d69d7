//! The work cycle: who gets a task, shelves, stations and batteries.

use std::collections::HashMap;

use giveway::{Outcome, RobotState};

use crate::support::{Desk, Picture, floor};

type Row = HashMap<String, String>;

pub fn table(desk: &Desk, file: &str) -> Vec<Row> {
    csv::Reader::from_path(desk.path(file)).unwrap().deserialize().map(Result::unwrap).collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The stops of a run that finishes, in the order in which they ended.
fn stops(picture: &Picture) -> Vec<Row> {
    let desk = picture.desk();
    desk.giveway("run scenario.toml --out run", 0);
    table(&desk, "run/stops.csv")
}

fn order(shelf: [u64; 2], stations: &[[u64; 2]], more: &str) -> String {
    format!("[[order]]\nshelf = {shelf:?}\nstations = {stations:?}\n{more}")
}

fn battery(range: f64, more: &str) -> String {
    format!("[battery]\nrange = {range:?}\ncharge_time = 100.0\n{more}")
}

#[test]
fn a_shelf_visits_its_stations_in_turn_and_goes_to_the_named_slot() {
    let picture = floor("aS.P ...P .s..").with(&order([1, 0], &[[3, 1], [3, 0]], "return_to = [1, 2]"));
    let made: Vec<_> = stops(&picture).iter().map(|stop| format!("{} {}", stop["kind"], stop["node"])).collect();
    assert_eq!(made, ["lift 1", "pick 7", "pick 3", "drop 9"]);
}

#[test]
fn the_task_goes_to_the_robot_with_the_shortest_way_not_the_one_behind_the_wall() {
    let run = floor("a#S..b .#...P ......").with(&order([2, 0], &[[5, 1]], "")).run();
    assert!(run.finished());
    assert_eq!((run.robot('a').finish_time, run.robot('b').finish_time.is_some()), (None, true));
}

#[test]
fn the_earlier_order_has_priority_whichever_robot_carries_it() {
    for (first, second) in [([0, 1], [1, 0]), ([1, 0], [0, 1])] {
        let starts = "[[robot]]\nat = [0, 1]\n[[robot]]\nat = [1, 0]";
        let picture = floor("#S.. S..P ....").with(starts).set("fleet.turn_time=0");
        let stops = stops(&picture.with(&order(first, &[[3, 1]], "")).with(&order(second, &[[3, 1]], "")));
        assert_eq!(stops.iter().find(|stop| stop["kind"] == "pick").unwrap()["task"], "0");
    }
}

#[test]
fn two_orders_for_one_shelf_take_turns() {
    let picture = floor("aSb ... P.P").with(&order([1, 0], &[[0, 2]], "")).with(&order([1, 0], &[[2, 2]], ""));
    let made: Vec<_> = stops(&picture).iter().map(|stop| format!("{} {}", stop["kind"], stop["task"])).collect();
    assert_eq!(made, ["lift 0", "pick 0", "drop 0", "lift 1", "pick 1", "drop 1"]);
}

#[test]
fn idle_robots_leave_the_shelf_the_station_and_the_slot_to_the_one_that_needs_them() {
    let parked = "[[robot]]\nat = [1, 0]\n[[robot]]\nat = [4, 1]\n[[robot]]\nat = [2, 2]";
    let picture = floor(".S... ....P ..s..").with(parked).with(&order([1, 0], &[[4, 1]], "return_to = [2, 2]"));
    for policy in ["inherit", "two-stage", "first-come"] {
        assert!(picture.clone().set(&format!("traffic.policy={policy}")).run().finished(), "{policy}");
    }
}

#[test]
fn more_low_robots_than_chargers_all_charge_before_they_work() {
    let picture =
        floor("a.b.d. ...... .SS..C ...... ..P...").with(&battery(1000.0, "charge = 0.1")).with("[orders]\ncount = 30");
    let stops = stops(&picture);
    for robot in ["0", "1", "2"] {
        assert_eq!(stops.iter().find(|stop| stop["robot"] == robot).unwrap()["kind"], "charge");
    }
}

#[test]
fn a_robot_above_the_threshold_still_charges_before_a_task_that_it_could_not_finish() {
    let picture = floor("CaS...........P").with(&battery(100.0, "charge = 0.25")).with(&order([2, 0], &[[14, 0]], ""));
    let kinds: Vec<_> = stops(&picture).iter().map(|stop| stop["kind"].clone()).collect();
    assert_eq!(kinds, ["charge", "lift", "pick", "drop"]);
}

#[test]
fn a_task_beyond_a_full_battery_is_reported_and_never_begun() {
    let run = floor("CaS...........P").with(&battery(20.0, "")).with(&order([2, 0], &[[14, 0]], "")).run();
    assert_eq!((run.summary.outcome, run.summary.tasks_unserved, run.summary.moves), (Outcome::Deadlock, 1, 0));
}

#[test]
fn a_robot_that_a_detour_runs_flat_stops_and_is_reported() {
    let closed = "[[fault]]\nkind = 'node-blocked'\nnode = [3, 0]";
    let run = floor("a.... .###. .....").send('a', (4, 0)).with(&battery(6.0, "")).with(closed).run();
    assert_eq!((run.robot('a').state, run.robot('a').distance, run.summary.flat), (RobotState::Flat, 6.0, 1));
    assert_eq!((run.summary.outcome, run.summary.stuck), (Outcome::Deadlock, 1));
}

#[test]
fn a_fleet_far_too_large_for_its_station_waits_under_its_shelves_and_keeps_the_picker_busy() {
    let desk = Desk::new();
    desk.write(
        "crowd.toml",
        "duration = 900\nfloor.generate = { shelves = 200, stations = 1 }\nfleet.count = 120\n[orders]",
    );
    let summary = desk.giveway("run crowd.toml --json", 0).json();
    assert!(summary["station_use"].as_f64().unwrap() > 0.8, "{summary}");
}

#[test]
fn two_policies_with_one_seed_face_the_same_errands() {
    let goals = |policy: &str| -> Vec<String> {
        let picture = floor("a..... ...... .....b").with("[errands]").set("duration=200").set(policy);
        stops(&picture).iter().filter(|stop| stop["robot"] == "1").map(|stop| stop["node"].clone()).take(15).collect()
    };
    assert_eq!(goals("traffic.policy=inherit").len(), 15);
    assert_eq!(goals("traffic.policy=inherit"), goals("traffic.policy=two-stage"));
}
