//! `reserve` on the small League warehouse.

use serde_json::Value;

use crate::support::{Desk, assert_within_two_percent, audit, published, quoted, shared};

const RESERVE: &str = "--set traffic.policy=reserve --set traffic.arbitration=centralized";

/// An audited run that ends with nobody stuck.
fn league(robots: u32, settings: &str) -> Value {
    let (desk, instance) = (Desk::new(), shared(&format!("data/lorr-2023/warehouse_small_{robots}.json")));
    let summary =
        desk.giveway(&format!("run {} --set duration=1000 {settings} --out run --json", quoted(&instance)), 0).json();
    audit(&desk.path("run"), Some(&instance));
    assert_eq!(summary["stuck"], 0, "{settings}");
    summary
}

fn tasks(summary: &Value) -> f64 {
    summary["tasks_done"].as_f64().unwrap()
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn it_does_what_its_page_says_with_one_digest_on_both_engines() {
    for robots in [50, 100] {
        let (reserve, inherit) = (league(robots, RESERVE), league(robots, "--set traffic.policy=inherit"));
        let row = published("reserve", &robots.to_string());
        assert_within_two_percent(tasks(&reserve), row[0], "tasks");
        assert_within_two_percent(tasks(&reserve) / tasks(&inherit) * 100.0, row[1], "the share of inherit's");
        assert_eq!(league(robots, &format!("{RESERVE} --engine inline"))["digest"], reserve["digest"]);
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn it_is_never_stuck_under_latency_and_loss() {
    for (seed, (robots, latency, loss)) in (1..).zip([(50, 0.02, 0.1), (100, 0.2, 0.1), (100, 0.1, 0.3)]) {
        let radio = format!("--set network.latency={latency} --set network.jitter={latency} --set network.loss={loss}");
        let summary = league(robots, &format!("{RESERVE} {radio} --set seed={seed}"));
        assert!(tasks(&summary) > 5.0 * f64::from(robots), "{radio}: {}", tasks(&summary));
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn a_whole_shift_passes_the_audit() {
    let desk = Desk::new();
    desk.giveway(&format!("run {RESERVE} --set network.preset=good-wifi --out shift"), 0);
    audit(&desk.path("shift"), None);
}
