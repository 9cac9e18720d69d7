//! What slow or failed controllers and access points do to a fleet is put down to them, and not to traffic.

use giveway::{Cause, Limit, Run, Scenario, Summary};

use super::hall::{HALL, Hall};
use crate::areas::{halves, shift};
use crate::drawn::run_safely;
use crate::support::{Desk, assert_has, floor, in_repository};
use crate::sweep::sheet;

fn share(summary: &Summary, cause: Cause) -> f64 {
    summary.wait_by_cause[&cause] / summary.wait_time
}

fn node_fails(node: &str, keys: &str) -> String {
    format!("fault=[{{kind='arbiter-down',node='{node}',{keys}}}]")
}

fn bundled(name: &str, keys: &[&str]) -> Summary {
    let keys: Vec<String> = keys.iter().map(|&key| key.to_owned()).collect();
    let scenario = Scenario::load(&in_repository(&format!("scenarios/{name}.toml")), &keys).unwrap();
    Run::new().run(&scenario).unwrap().summary
}

/// An hour in the factory, whose one-way ring road has stations in dead ends.
fn factory(fault: String) -> Summary {
    bundled("factory", &["duration=3600", &fault])
}

/// A small factory with loads that come at a rate, and a radio that loses a message now and then.
fn flows(keys: &[&str]) -> Summary {
    bundled("factory-flows", &[&["network.preset=good-wifi"], keys].concat())
}

#[test]
fn a_robot_that_is_alone_waits_only_for_its_messages() {
    let points = "network.access_points=[{ at = [0, 0] }, { at = [7, 0] }]";
    for seconds in [1.5, 3.0, 10.0, 30.0] {
        let gap = format!("network.roaming_gap={seconds}");
        let sites = [
            floor("a.......").set(points).set(&gap),
            halves("a.......").set(points).set(&gap),
            halves("a.......").set(&format!("network.wire_latency={seconds}")),
        ];
        for site in sites {
            let run = site.send('a', (7, 0)).send('a', (0, 0)).run();
            assert!(run.finished() && share(&run.summary, Cause::Radio) > 0.95, "{seconds}: {:?}", run.summary);
        }
    }
}

#[test]
fn a_server_whose_many_workers_are_slow_is_not_full() {
    let summary = shift(&["traffic.arbitration=centralized", "network.service_time=5", "network.workers=1024"]);
    assert_eq!(summary.limit, Some(Limit::Arbiter));
    assert!(!summary.limit_reason.as_ref().unwrap().contains("full"), "{:?}", summary.limit_reason);
}

#[test]
fn robots_that_cannot_make_way_for_a_line_behind_a_dead_node_wait_for_that_node() {
    let summary = factory(node_fails("south 1", "at=1200,for=1800"));
    assert!(share(&summary, Cause::Closure) > 0.75, "{:?}", summary.wait_by_cause);
    let reason = summary.limit_reason.unwrap();
    assert_has(&reason, "The limit is a closure");
    assert!(!reason.contains("shelf"), "{reason}");
}

#[test]
fn an_idle_robot_that_a_breakdown_down_the_road_has_shut_in_is_neither_traffic_nor_the_radio() {
    for arbitration in ["distributed", "areas", "centralized"] {
        let fault = "fault=[{ kind = 'robot-stops', robot = 'r5', at = 100, for = 1500 }]";
        let summary = flows(&["duration=2400", fault, &format!("traffic.arbitration={arbitration}")]);
        assert!(share(&summary, Cause::Closure) > 0.8, "{arbitration}: {:?}", summary.wait_by_cause);
        assert_has(&summary.limit_reason.unwrap(), "The limit is a closure");
    }
}

#[test]
fn a_fault_among_loads_that_come_by_the_clock_costs_no_more_than_is_left_open() {
    let blink = [
        "duration=2400",
        "traffic.arbitration=centralized",
        "fault=[{ kind = 'arbiter-down', at = 1200, for = 0.01 }]",
    ];
    assert_eq!(flows(&blink).fault_costs[0].recovery_time, Some(0.0));
    let long =
        flows(&["duration=3600", "seed=2", "fault=[{ kind = 'arbiter-down', node = [8, 1], at = 1200, for = 1200 }]"]);
    assert!(long.fault_costs[0].work_lost.is_some_and(|lost| (12.0..30.0).contains(&lost)), "{:?}", long.fault_costs);
}

#[test]
fn a_comparison_gives_no_recovery_time_that_its_runs_have_not_seen() {
    let desk = Hall { duration: 900, ..HALL }
        .desk("traffic.arbitration = 'centralized'\nfault = [{ kind = 'arbiter-down', at = 600 }]");
    desk.giveway("compare hall.toml --vary fault.0.for=10,290 --seeds 2 --out c", 0);
    let rows = sheet(&desk, "c/results.csv");
    let known: Vec<bool> = rows.iter().map(|row| !row["measured_recovery_time"].is_empty()).collect();
    assert_eq!(known, [true, true, false, false]);
}

#[test]
fn a_collapse_is_dated_to_its_outage_though_few_tasks_are_done_before() {
    for seed in 1..=6 {
        let outage = "traffic.arbitration = 'centralized'\nfault = [{ kind = 'arbiter-down', at = 400, for = 150 }]";
        let summary = run_safely(&(Hall { seed, duration: 600, robots: 20, ..HALL }.text() + outage));
        assert!(summary.collapse.is_some_and(|at| (380.0..410.0).contains(&at)), "{seed}: {:?}", summary.collapse);
    }
}

#[test]
fn an_outage_that_shuts_a_robot_in_with_short_errands_is_said_to_have_changed_the_work() {
    let [sound, shut_in] = ["at=300,for=0", "at=300,for=3000"].map(|keys| factory(node_fails("east 2", keys)));
    assert!(sound.redrawn == 0 && !sound.limit_reason.unwrap().contains("changed the work"));
    assert!(shut_in.redrawn * 4 > shut_in.tasks_done, "{} of {}", shut_in.redrawn, shut_in.tasks_done);
    assert_has(&shut_in.limit_reason.unwrap(), "Closures changed the work");
}

#[test]
fn each_kind_of_endless_work_counts_what_it_draws_anew_and_experiments_warn_of_it() {
    for (name, work) in [("errands", "[errands]"), ("trips", "[orders]"), ("lines", "[orders]\n[stock]\nskus = 40")] {
        let site = "duration = 400\nrobot = [{ at = [0, 0] }]\nfloor.grid = \".SS.#.SS.\\nP........\"";
        let fault = "fault = [{ kind = 'node-blocked', node = [4, 1], at = 0, for = 0 }]";
        let desk = Desk::new();
        desk.write("site.toml", &format!("{site}\n{fault}\n{work}"));
        let run = |span: u32| format!("run site.toml --set fault.0.for={span} --json --no-report");
        let [open, closed] = [0, 400].map(|span| desk.giveway(&run(span), 0).json()["redrawn"].as_u64().unwrap());
        assert!(open == 0 && closed > 0, "{name}: {open} and {closed}");
        for (command, whom) in [("compare", "400"), ("sweep", "1 combination")] {
            let said = desk.giveway(&format!("{command} site.toml --vary fault.0.for=0,400 --seeds 2"), 0).out;
            assert_has(&said, &format!("{whom}: other tasks, which may be shorter, stood in"));
        }
    }
}
