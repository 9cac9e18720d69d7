//! What keeps a crowd moving. Each measure has a key, and each test sets it against the same run without.

use std::path::Path;

use giveway::{Engine, Outcome, Run, RunResult, Scenario, Summary};

use super::{Grid, SETUPS, run};

/// The tasks done with a measure, against those without.
fn gain(text: &str, set: &str, key: &str) -> f64 {
    let [on, off] = [true, false].map(|it| run(text, &format!("{set} traffic.{key}={it}")).tasks_done);
    on as f64 / off as f64
}

/// Two square rooms side by side, and a passage of so many nodes through the wall between them.
fn two_rooms(side: usize, passage: usize) -> Grid {
    let is_wall = |x: usize, y: usize| (side..side + passage).contains(&x) && y != side / 2;
    let row = |y| (0..2 * side + passage).map(|x| if is_wall(x, y) { '#' } else { '.' }).collect();
    Grid((0..side).map(row).collect())
}

fn errands(grid: &Grid, robots: usize, seconds: u64) -> String {
    format!("duration = {seconds}\n{}[fleet]\ncount = {robots}\n[errands]", grid.table())
}

const WAREHOUSE: &str = "duration = 400\nfloor.generate.shelves = 300\n[errands]";

#[test]
fn routes_that_see_jams_keep_a_crowd_moving_on_a_slow_radio_and_cost_a_free_floor_nothing() {
    let gain = |set| gain(WAREHOUSE, set, "price_jams");
    let (crowded, free) = (gain("fleet.count=300 network.latency=0.3"), gain("fleet.count=60"));
    assert!(crowded > 1.2 && free > 0.98, "{crowded} and {free}");
}

#[test]
fn promised_releases_hide_some_of_the_radios_delay() {
    for setup in &SETUPS[..2] {
        let gain =
            gain(WAREHOUSE, &format!("{setup} duration=200 fleet.count=200 network.latency=0.3"), "promise_releases");
        assert!(gain > 1.04, "{setup}: {gain}");
    }
}

#[test]
fn a_promise_binds_a_robot_that_breaks_down_and_no_more_than_one_does() {
    let text = "duration = 20\nfloor.grid = '..........'\nnetwork.latency = 0.2\n\
                robot = [{ name = 'a', at = [0, 0], goals = [[9, 0]] }]";
    for setup in SETUPS {
        let driven = |at: f64, promises: bool| {
            let fault = format!("fault=[{{kind='robot-stops',robot='a',at={at}}}]");
            run(text, &format!("{setup} {fault} traffic.promise_releases={promises}")).distance
        };
        let further: Vec<f64> = (0..10)
            .map(|tenths| 4.05 + f64::from(tenths) / 10.0)
            .map(|at| driven(at, true) - driven(at, false))
            .collect();
        assert!(further.contains(&1.0) && further.iter().all(|it| (0.0..=1.0).contains(it)), "{setup}: {further:?}");
    }
}

#[test]
fn turns_at_a_doorway_let_more_through_on_any_radio() {
    for (passage, radio) in [(1, ""), (4, ""), (1, "network.preset=bad-wifi")] {
        for setup in &SETUPS[..2] {
            let gain = gain(&errands(&two_rooms(14, passage), 50, 600), &format!("{setup} {radio}"), "take_turns");
            assert!(gain > 1.25, "{setup} {radio}, {passage} nodes: {gain}");
        }
    }
}

#[test]
fn a_quiet_doorway_costs_nothing() {
    for robots in [2, 5] {
        let text = errands(&two_rooms(14, 1), robots, 6000);
        let gain = gain(&text, "", "take_turns");
        assert!(gain > 0.985, "{robots} robots: {gain}");
    }
}

#[test]
fn a_lone_robot_gets_through_a_doorway_against_a_stream() {
    let mut text = two_rooms(14, 1).table();
    let shuttle = |name: String, [from, to]: [[usize; 2]; 2], times: usize| {
        format!("[[robot]]\nname = '{name}'\nat = {from:?}\ngoals = {:?}\n", [to, from].repeat(times))
    };
    for number in 0..28 {
        let (x, y) = (number / 14, number % 14);
        text += &shuttle(format!("r{number}"), [[x, y], [28 - x, y]], 6);
    }
    text += &shuttle("lone".to_owned(), [[25, 3], [4, 3]], 2);
    for setup in &SETUPS[..2] {
        let set: Vec<String> = setup.split(' ').map(str::to_owned).collect();
        let scenario = Scenario::from_text(&text, Path::new(""), &set).unwrap();
        let RunResult { summary, robots, .. } = Run::new().engine(Engine::Inline).run(&scenario).unwrap();
        let lone = robots.last().unwrap().finish_time.unwrap();
        assert!(
            summary.outcome == Outcome::Finished && lone < summary.sim_time / 2.0,
            "{setup}: {lone} of {}",
            summary.sim_time
        );
    }
}

#[test]
fn a_doorway_whose_robots_break_down_or_fall_silent_serves_the_others() {
    let text = errands(&two_rooms(14, 1), 30, 1500);
    let faults =
        "fault=[{kind='radio-gap',rate=0.02,for=40,until=300},{kind='robot-stops',rate=0.02,for=40,until=300}]";
    let [calm, troubled] = ["", faults].map(|set| run(&text, &format!("network.loss=0.05 {set}")).tasks_done);
    assert!(troubled as f64 > calm as f64 * 0.8, "{troubled} against {calm}");
}

#[test]
fn a_fleet_that_is_five_times_too_large_for_its_floor_keeps_over_half_of_its_work() {
    let hall = super::case("hall-door-walled");
    let run =
        |set: &str| -> Summary { run(&hall, &format!("duration=1500 orders.pick_time=1 network.latency=0.2 {set}")) };
    let fitting = run("fleet.count=50").tasks_done as f64;
    let [held, unheld] =
        [true, false].map(|it| run(&format!("fleet.count=250 traffic.hold_back={it}")).tasks_done as f64);
    assert!(held > fitting * 0.55 && held > unheld * 1.3, "{held} and {unheld} against {fitting}");
}

#[test]
fn nothing_is_held_back_where_the_stations_are_the_limit() {
    for setup in SETUPS {
        let text = "duration = 900\nfloor.generate = { shelves = 200, stations = 2 }\nfleet.count = 16\n[orders]";
        let gain = gain(text, setup, "hold_back");
        assert!(gain > 0.98, "{setup}: {gain}");
    }
}

#[test]
fn the_common_beat_saves_waiting_on_a_large_grid_and_is_dropped_on_a_slow_radio() {
    let is_block = |x: usize, y: usize| !x.is_multiple_of(4) && !y.is_multiple_of(3);
    let grid = Grid((0..118).map(|y| (0..161).map(|x| if is_block(x, y) { '#' } else { '.' }).collect()).collect());
    let text = errands(&grid, 1500, 120);
    let both = |set: &str| [true, false].map(|it| run(&text, &format!("{set} traffic.common_beat={it}")));
    for setup in &SETUPS[..2] {
        let [on, off] = both(setup);
        assert!(on.wait_time < off.wait_time * 0.95, "{setup}: {} against {}", on.wait_time, off.wait_time);
    }
    let [on, off] = both("duration=40 network.latency=0.1");
    assert!((on.distance / off.distance - 1.0).abs() < 0.02, "{} against {}", on.distance, off.distance);
}

#[test]
fn the_common_beat_takes_no_time_from_a_picker() {
    let text = "duration = 600\nfloor.generate = { shelves = 4000, stations = 8 }\nfleet.count = 1000\n[orders]";
    let gain = gain(text, "", "common_beat");
    assert!(gain > 0.985, "{gain}");
}
