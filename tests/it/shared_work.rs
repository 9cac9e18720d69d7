//! Order lines, transports, idle charging and dispatch rules on outside cases, under the outside checker.

use serde_json::Value;

use crate::support::{Desk, audit, in_repository, quoted, shared};

fn audited(scenario: &std::path::Path, options: &str) -> Value {
    let desk = Desk::new();
    let run = format!("run {} --engine inline --no-report --out r --json {options}", quoted(scenario));
    let summary = desk.giveway(&run, 0).json();
    audit(&desk.path("r"), None);
    summary
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn five_lines_for_one_shelf_take_one_visit() {
    let summary = audited(&shared("cases/sites/same-shelf.toml"), "--set orders.combine=true");
    assert_eq!([&summary["tasks_done"], &summary["lines_done"]], [1, 5]);
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn charging_when_idle_shortens_the_slowest_orders_of_a_day() {
    let day = |share: f64| {
        let options = format!("--set fleet.count=50 --set battery.charge_when_idle={share}");
        audited(&shared("cases/sites/hall-day.toml"), &options)["task_time_p95"].as_f64().unwrap()
    };
    assert!(day(0.9) < day(0.0) / 2.0);
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn both_rules_that_choose_the_task_beat_the_oldest_first_on_a_pool() {
    let tasks = |rule: &str| {
        let options = format!("--set duration=600 --set dispatch.rule={rule}");
        audited(&shared("data/lorr-2024/random_32_32_20_100.json"), &options)["tasks_done"].as_f64().unwrap()
    };
    assert!(tasks("shortest").min(tasks("matching")) > tasks("nearest") * 1.2);
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn lines_and_transports_keep_the_rules_of_the_floor() {
    assert!(
        audited(&in_repository("scenarios/pod-lines.toml"), "--set fleet.count=16")["lines_done"].as_u64() > Some(2500)
    );
    assert!(audited(&in_repository("scenarios/factory-flows.toml"), "")["tasks_done"].as_u64() > Some(150));
}
