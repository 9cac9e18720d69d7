//! Lane weights, from a file and from a list.

use giveway::{Run, Scenario};

use crate::support::{Desk, Picture, assert_has, floor, quoted};

const POLICIES: [&str; 4] = ["inherit", "two-stage", "first-come", "reserve"];

/// The way along the top is 4 m, and the way round is 8 m.
fn ring() -> Picture {
    floor("a.... .###. .....").send('a', (4, 0)).set("fleet.turn_time=0").set("traffic.arbitration=centralized")
}

/// With this weight on the lanes into the top row, and that on all others.
fn weighted(scenario: &Scenario, top: f64, others: f64) -> Scenario {
    let floor = scenario.floor();
    let weights: Vec<f64> =
        floor.lanes().map(|it| if floor.position(it.to)[1] == 0.0 { top } else { others }).collect();
    scenario.with_lane_weights(&weights).unwrap()
}

#[test]
fn every_policy_takes_the_route_that_weighs_least_and_drives_it_no_slower() {
    for policy in POLICIES {
        let scenario = ring().set(&format!("traffic.policy={policy}")).scenario();
        for (top, others, metres) in [(2.0, 1.0, 4.0), (3.0, 1.0, 8.0), (1.0, 0.5, 4.0), (1.0, 0.3, 8.0)] {
            let summary = Run::new().run(&weighted(&scenario, top, others)).unwrap().summary;
            assert_eq!((summary.distance, summary.drive_time), (metres, metres), "{policy}, {top} and {others}");
        }
    }
}

#[test]
fn weights_of_1_change_nothing() {
    for policy in POLICIES {
        let set = [&format!("traffic.policy={policy}"), "traffic.arbitration=centralized", "duration=100"];
        let plain = Scenario::built_in(&set.map(String::from)).unwrap();
        let digest = |scenario: &Scenario| Run::new().run(scenario).unwrap().summary.digest;
        assert_eq!(digest(&weighted(&plain, 1.0, 1.0)), digest(&plain), "{policy}");
    }
}

#[test]
fn a_robot_with_no_charge_to_spare_takes_the_shortest_way() {
    for policy in POLICIES {
        let picture = floor("a...C .###. .....").send('a', (4, 0)).set("traffic.arbitration=centralized");
        let picture = picture.with("[battery]\nrange = 6.0\nthreshold = 0.0").set(&format!("traffic.policy={policy}"));
        let summary = Run::new().run(&weighted(&picture.scenario(), 100.0, 0.1)).unwrap().summary;
        assert_eq!((summary.distance, summary.flat), (4.0, 0), "{policy}");
    }
}

#[test]
fn the_folder_keeps_the_weights_and_the_plain_command_repeats_it() {
    let desk = Desk::new();
    let twice = weighted(&weighted(&ring().scenario(), 1.0, 1.0), 3.0, 1.0).with(&["seed=2".to_owned()]).unwrap();
    let summary = Run::new().out(desk.path("run")).run(&twice).unwrap().summary;
    assert_eq!(summary.distance, 8.0);
    assert_eq!(desk.giveway("run run/scenario.toml --json", 0).json()["digest"], *summary.digest);
    assert_has(&desk.giveway("trace run --kind grant", 0).out, "2,2");
    assert_eq!(desk.giveway("check run/scenario.toml --json", 0).json()["weighted_lanes"], 10);
}

#[test]
fn a_file_names_lanes_by_their_ends_also_across_waypoints() {
    let desk = Desk::new();
    let nodes = "[{ name = 'a', x = 0, y = 0 }, { name = 'b', x = 10, y = 0 }, { name = 'c', x = 5, y = 12 }]";
    let lanes =
        ["ab", "ac", "cb"].map(|it| format!("{{ from = '{}', to = '{}', two_way = true }}", &it[..1], &it[1..]));
    let robot = "robot = [{ at = 'a', goals = ['b', 'a'] }]";
    desk.write("site.toml", &format!("{robot}\n[floor]\nnodes = {nodes}\nlanes = [{}]", lanes.join(", ")));
    desk.write("w.csv", "From;To;Weight\na;b;2,7\n");
    let run = desk.giveway("run site.toml --set traffic.lane_weights_file=w.csv --set fleet.turn_time=0 --json", 0);
    // Out by way of `c`, and straight back.
    assert!((run.json()["distance"].as_f64().unwrap() - 36.0).abs() < 1e-6, "{}", run.out);
}

#[test]
fn a_bad_file_or_list_is_refused_with_its_place() {
    let desk = ring().desk();
    for (rows, cause) in [
        ("from_x,from_y,to_x,to_y,weight\n0,0,2,0,3", "w.csv, line 2: no lane leads from"),
        ("from,to,weight\n\"0,0\",\"1,0\",0", "line 2: a weight has to be from 0.1 to 100, found 0"),
        ("from,to,weight\n\"0,0\",\"1,0\",much", "line 2: the weight is not a number"),
        ("from,to,weight\n\"0,0\",\"1,0\",2\n\"0,0\",\"1,0\",3", "has another weight in line 2"),
        ("from,weight\n\"0,0\",2", "the header has no column `to`"),
        ("weight\n1\n2", "expected a weight for each of 24 lanes, found 2"),
    ] {
        desk.write("w.csv", rows);
        let set = format!("traffic.lane_weights_file={}", quoted(&desk.path("w.csv")));
        assert_has(&desk.giveway(&format!("check scenario.toml --set {set}"), 2).err, cause);
    }
    let refusal = ring().scenario().with_lane_weights(&[f64::NAN; 24]).unwrap_err();
    assert_has(&refusal.to_string(), "lane weights: lane 0, from");
}

#[test]
fn a_jam_on_weighted_lanes_is_shrunk() {
    let desk = Desk::new();
    let stuck = floor("a..b").send('a', (3, 0)).send('b', (0, 0)).scenario();
    Run::new().out(desk.path("run")).run(&weighted(&stuck, 2.0, 2.0)).unwrap();
    desk.giveway("shrink run --out small.toml", 0);
    desk.giveway("run small.toml", 3);
}
