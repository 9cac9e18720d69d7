//! Arbitration by areas: how the floor is cut, and how robots cross the borders.

use std::path::Path;

use giveway::{Outcome, Run, Scenario, Summary};

use crate::support::{Desk, Picture, assert_has, floor};

/// The built-in warehouse for five minutes.
pub fn shift(keys: &[&str]) -> Summary {
    let keys: Vec<String> = ["duration=300"].iter().chain(keys).map(|&key| key.to_owned()).collect();
    let summary = Run::new().run(&Scenario::built_in(&keys).unwrap()).unwrap().summary;
    assert_eq!((summary.outcome, &summary.failure), (Outcome::TimeUp, &None), "{keys:?}");
    summary
}

/// A corridor with a bay, whose western and eastern halves are areas.
pub fn halves(picture: &str) -> Picture {
    floor(picture)
        .set("traffic.arbitration=areas")
        .set("traffic.areas=[{ name = 'west', from = [0, 0], to = [3, 1] }, { name = 'east' }]")
}

fn refusal(tables: &str) -> String {
    let text = format!("floor.grid = '....'\nrobot = [{{ at = [0, 0] }}]\ntraffic.arbitration = 'areas'\n{tables}");
    Scenario::from_text(&text, Path::new(""), &[]).unwrap_err().to_string()
}

#[test]
fn a_robot_is_handed_over_once_each_time_that_it_crosses() {
    let run = halves("a.......").send('a', (7, 0)).send('a', (0, 0)).send('a', (5, 0)).run();
    assert!(run.finished());
    let figures: Vec<_> = run.summary.controllers.iter().map(|it| (&*it.name, it.nodes, it.hand_overs)).collect();
    assert_eq!(figures, [("area west", 4, 1), ("area east", 4, 2)]);
    assert_eq!(run.summary.messages_by_kind["hand-over"], 3);
}

#[test]
fn a_slow_wire_costs_a_request_a_grant_and_a_hand_over() {
    let time = |latency: u32| {
        let crossing = halves("a.......").send('a', (7, 0)).set(&format!("network.wire_latency={latency}"));
        crossing.run().summary.sim_time
    };
    assert_eq!(time(0), 7.0);
    assert_eq!(time(2) - time(1), 3.0);
    // A wire that is slower than all of a robot's resends does not make the node count as silent.
    assert_eq!(time(20) - time(19), 3.0);
}

#[test]
fn two_robots_pass_each_other_at_a_border_under_each_policy_and_edition() {
    for (policy, edition) in [("inherit", 1), ("inherit", 2), ("inherit", 3), ("two-stage", 3)] {
        let run = halves("a......b ...##...")
            .set(&format!("traffic.policy={policy}"))
            .set(&format!("traffic.edition={edition}"));
        assert!(
            run.send('a', (7, 1)).send('b', (0, 1)).set("network.loss=0.1").run().finished(),
            "{policy}, {edition}"
        );
    }
}

#[test]
fn one_area_is_the_central_arbiter() {
    let digest =
        |keys: &[&str]| shift(&[keys, &["network.preset=bad-wifi", "network.service_time=0.005"]].concat()).digest;
    assert_eq!(digest(&["traffic.arbitration=areas", "traffic.areas=1"]), digest(&["traffic.arbitration=centralized"]));
}

#[test]
fn areas_that_are_cut_automatically_share_the_load() {
    let summary =
        shift(&["traffic.arbitration=areas", "traffic.areas=4", "network.service_time=0.005", "duration=900"]);
    let loads: Vec<f64> = summary.controllers.iter().map(|it| it.load).collect();
    let mean = loads.iter().sum::<f64>() / 4.0;
    assert!(loads.iter().all(|load| (0.5 * mean..1.5 * mean).contains(load)), "{loads:?}");
}

#[test]
fn an_outage_stops_the_robots_of_one_area_and_no_others() {
    let run = halves("a...b... ........").send('a', (3, 0)).send('b', (7, 0));
    let run = run.with("[[fault]]\nkind = 'arbiter-down'\nnode = [0, 1]\nfor = 20").run();
    assert!(run.finished());
    assert_eq!(run.robot('b').finish_time, Some(3.0));
    assert!((23.0..35.0).contains(&run.robot('a').finish_time.unwrap()));
}

#[test]
fn a_rate_for_each_controller_grows_with_their_number() {
    let faults = |keys: &str| {
        let each = "--set 'fault=[{ kind = \"arbiter-down\", rate_each = 0.01, for = 1 }]' --set duration=10000";
        let desk = floor("a....... ........").desk();
        let survey = desk.giveway(&format!("check scenario.toml --json {each} --set traffic.{keys}"), 0).json();
        survey["faults"].as_f64().unwrap() / 100.0
    };
    for (keys, controllers) in
        [("arbitration=centralized", 1.0), ("arbitration=areas", 4.0), ("arbitration=distributed", 16.0)]
    {
        assert!((faults(keys) / controllers - 1.0).abs() < 0.25, "{keys}: {}", faults(keys));
    }
}

#[test]
fn check_shows_the_areas_and_a_run_folder_keeps_them() {
    let desk = Desk::new();
    let keys = "--set traffic.arbitration=areas --set traffic.areas=6 --set network.access_points=2 --set duration=60";
    let first = desk.giveway(&format!("run --json --out a --no-report {keys}"), 0).json();
    assert_eq!(desk.giveway("check --json a/scenario.toml", 0).json()["areas"]["count"], 6);
    let again = desk.giveway("run a/scenario.toml --json --out b --no-report", 0).json();
    assert_eq!((&first["digest"], &first["controllers"]), (&again["digest"], &again["controllers"]));
}

#[test]
fn a_block_goes_whole_to_the_first_area_that_names_a_node_of_it() {
    for node in 1..=3 {
        let site = floor("a....").with("[[block]]\nname = 'hall'\nnodes = [[1, 0], [2, 0], [3, 0]]");
        let areas = format!("traffic.areas=[{{ nodes = [[{node}, 0]] }}, {{ from = [0, 0], to = [4, 0] }}]");
        let summary = site.set("traffic.arbitration=areas").set(&areas).send('a', (4, 0)).run().summary;
        assert_eq!(summary.controllers.iter().map(|it| it.nodes).collect::<Vec<_>>(), [3, 2]);
    }
}

#[test]
fn areas_that_do_not_fit_the_floor_are_refused_with_their_place() {
    for (tables, said) in [
        ("traffic.areas = 5", "only into 4 at most"),
        ("traffic.areas = 0", "a whole number from 1 to 4096"),
        ("traffic.areas = []", "the list has 0 entries"),
        ("traffic.areas = [{ nodes = [[0, 0], [1, 0], [2, 0]] }]", "in no area: [3, 0]"),
        ("traffic.areas = [{}, {}]", "traffic.areas.1: this area names no nodes"),
        ("traffic.areas = [{ name = 'a' }, { name = 'a', nodes = [[0, 0]] }]", "two are named `a`"),
        ("traffic.areas = [{ from = [0, 0], to = [3, 0] }, { nodes = [[0, 0]] }]", "traffic.areas.1: no node is left"),
        ("traffic.areas = [{ form = [0, 0] }]", "unknown key `form`"),
        ("traffic.areas = [{ level = 'top' }]", "no level is named `top`"),
        ("traffic.policy = 'reserve'", "needs centralized arbitration"),
        ("network.access_points = [{ at = [0, 0] }, { at = [0, 0] }]", "hangs in the same place"),
        ("fault = [{ kind = 'arbiter-down', node = [0, 0], rate_each = 0.1 }]", "Use `rate`"),
    ] {
        assert_has(&refusal(tables), said);
    }
}
