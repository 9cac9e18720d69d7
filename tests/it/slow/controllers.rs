//! What slow or failed controllers and access points do to a fleet is put down to them, and not to traffic.

use giveway::{Cause, Limit, Run, Scenario, Summary};

use super::hall::{HALL, Hall};
use crate::areas::{halves, shift};
use crate::drawn::run_safely;
use crate::support::{Desk, assert_has, floor, in_repository};

fn share(summary: &Summary, cause: Cause) -> f64 {
    summary.wait_by_cause[&cause] / summary.wait_time
}

fn node_fails(node: &str, keys: &str) -> String {
    format!("fault=[{{kind='arbiter-down',node='{node}',{keys}}}]")
}

/// An hour in the factory, whose one-way ring road has stations in dead ends.
fn factory(fault: String) -> Summary {
    let scenario = Scenario::load(&in_repository("scenarios/factory.toml"), &["duration=3600".to_owned(), fault]);
    Run::new().run(&scenario.unwrap()).unwrap().summary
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
