//! What the default policy achieves on the public instances, and how nodes and a centre compare there.

use serde_json::Value;

use crate::support::{Desk, assert_within_two_percent, audit, in_repository, published, quoted, shared};
use crate::work::{number, table};

/// Runs a League instance into the folder `run`, and audits it.
pub fn league(desk: &Desk, name: &str, seconds: u64, more: &str) -> Value {
    let instance = shared(&format!("data/lorr-2023/{name}.json"));
    let command = format!(
        "run {} --engine inline --json --out run --force --no-report --set duration={seconds} {more}",
        quoted(&instance)
    );
    let summary = desk.giveway(&command, 0).json();
    audit(&desk.path("run"), Some(&instance));
    summary
}

pub fn tasks(name: &str, seconds: u64, more: &str) -> f64 {
    league(&Desk::new(), name, seconds, more)["tasks_done"].as_f64().unwrap()
}

pub const CENTRAL: &str = "--set traffic.arbitration=centralized";

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_default_policy_does_what_the_benchmarks_page_says() {
    for name in ["50", "100", "200", "400", "800"]
        .map(|robots| format!("warehouse_small_{robots}"))
        .into_iter()
        .chain(["MR23-I-04".into()])
    {
        let row = published("benchmarks", &name);
        assert_within_two_percent(tasks(&name, row[1] as u64, ""), row[2], &name);
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn crowds_and_slow_radios_do_what_the_benchmarks_page_says() {
    for (name, seconds) in [("MR23-I-03", 500), ("MR23-I-05", 1000), ("MR23-I-07", 1000)] {
        assert_within_two_percent(
            tasks(name, seconds, ""),
            published("benchmarks", &format!("{name} | Random"))[2],
            name,
        );
    }
    for (label, more) in [("latency 0.2", "--set network.latency=0.2"), ("bad-wifi", "--set network.preset=bad-wifi")] {
        let row = published("benchmarks", &format!("warehouse_small_400, 500 s, {label}"));
        assert_within_two_percent(tasks("warehouse_small_400", 500, more), row[0], label);
    }
    let (desk, map) = (Desk::new(), quoted(&shared("data/movingai/room-64-64-8.map")));
    let command =
        format!("run {map} --engine inline --json --out run --no-report --set duration=1000 --set fleet.count=200");
    let done = desk.giveway(&command, 0).json()["tasks_done"].as_f64().unwrap();
    audit(&desk.path("run"), None);
    assert_within_two_percent(done, published("benchmarks", "room-64-64-8, 1,000 s, 200 robots")[0], "rooms");
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn acceleration_costs_what_the_page_on_vehicles_says() {
    let published = published("vehicles", "warehouse_small_200, 1,000 s");
    for (more, published) in ["", "--set fleet.acceleration=1", "--set fleet.acceleration=1000"].iter().zip(published) {
        assert_within_two_percent(tasks("warehouse_small_200", 1000, more), published, more);
    }
}

#[test]
#[ignore = "takes a minute"]
fn a_large_warehouse_does_what_the_benchmarks_page_says() {
    let (desk, scenario) = (Desk::new(), quoted(&in_repository("scenarios/large-warehouse.toml")));
    for (robots, label) in [(800, "800 robots"), (1600, "1,600 robots")] {
        let command = format!("run {scenario} --engine inline --json --record summary --set fleet.count={robots}");
        let (summary, row) = (desk.giveway(&command, 0).json(), published("benchmarks", label));
        assert_within_two_percent(summary["tasks_done"].as_f64().unwrap(), row[0], label);
        assert_within_two_percent(summary["station_use"].as_f64().unwrap() * 100.0, row[1], label);
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn on_an_ideal_network_the_arbitrations_are_level() {
    let total = |more: &str| {
        (1..=5).map(|seed| tasks("warehouse_small_200", 200, &format!("--set seed={seed} {more}"))).sum::<f64>()
    };
    let ratio = total(CENTRAL) / total("");
    assert!((0.97..=1.03).contains(&ratio), "{ratio}");
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn latency_favours_the_centre_and_service_time_the_nodes() {
    let lead_of_centre = |key: &str| {
        let done = |more| tasks("warehouse_small_400", 300, &format!("--set network.{key} {more}"));
        done(CENTRAL) / done("")
    };
    assert!(lead_of_centre("latency=0.4") > 1.1);
    assert!(lead_of_centre("service_time=0.01") < 0.9);
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn a_tenth_of_messages_lost_costs_little() {
    for arbitration in ["", CENTRAL] {
        let done = |loss| {
            tasks(
                "warehouse_small_200",
                300,
                &format!("--set network.latency=0.02 --set network.loss={loss} {arbitration}"),
            )
        };
        assert!(done(0.1) >= 0.85 * done(0.0), "{arbitration}");
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn an_outage_stops_a_central_fleet_but_not_a_distributed_one_and_both_recover() {
    for (arbitration, kept) in [("", 0.85..2.0), (CENTRAL, 0.0..0.001)] {
        let desk = Desk::new();
        let outage = "--set 'fault=[{ kind = \"arbiter-down\", node = [27, 16], at = 200, for = 60 }]'";
        let finished_between = |spans: [(f64, f64); 2]| {
            let stops = table(&desk, "run/stops.csv");
            spans.map(|(from, to)| stops.iter().filter(|stop| (from..to).contains(&number(stop, "end"))).count() as f64)
        };
        let spans = [(205.0, 260.0), (320.0, 380.0)];
        league(&desk, "warehouse_small_200", 380, arbitration);
        let usual = finished_between(spans);
        league(&desk, "warehouse_small_200", 380, &format!("{arbitration} {outage}"));
        let [during, after] = finished_between(spans);
        println!("{arbitration}: {during} and {after} against {usual:?}");
        assert!(
            kept.contains(&(during / usual[0])) && after >= 0.9 * usual[1],
            "{during} and {after} against {usual:?}"
        );
    }
}
