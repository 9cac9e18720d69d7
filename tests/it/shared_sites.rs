//! An hour of errands on other people's plants, and the export of a League instance.

use crate::graphs::every_policy;
use crate::league_plan::check;
use crate::support::{Desk, audit, quoted, shared};

fn run_an_hour(layout: &str, robots: u32, options: &str, least_tasks: u64) {
    let (desk, layout) = (Desk::new(), quoted(&shared(&format!("data/layouts/{layout}"))));
    let summary =
        desk.giveway(&format!("run {layout} --set fleet.count={robots} --out run --json {options}"), 0).json();
    assert!(summary["sim_time"] == 3600.0 && summary["stuck"] == 0, "{options}: {summary}");
    assert!(summary["tasks_done"].as_u64() >= Some(least_tasks), "{options}: {summary}");
    audit(&desk.path("run"), None);
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_opentcs_demo_runs_under_every_policy() {
    for policy in every_policy() {
        run_an_hour("opentcs-v7-Demo-01.xml", 4, &policy, 120);
        run_an_hour("opentcs-v7-Demo-01.xml", 12, &policy, 400);
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_rmf_office_runs_on_any_seed() {
    for seed in 1..=5 {
        run_an_hour("rmf-office_nav.yaml", 2, &format!("--set seed={seed}"), 400);
    }
    run_an_hour("rmf-office_nav.yaml", 2, "--set traffic.arbitration=centralized", 400);
    run_an_hour("rmf-office_nav.yaml", 2, "--set network.preset=bad-wifi", 300);
    for seed in [10, 41] {
        run_an_hour("rmf-office_nav.yaml", 5, &format!("--set seed={seed} --set traffic.policy=two-stage"), 900);
    }
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn exported_instances_are_legal_by_the_rules_of_the_league() {
    for (instance, steps) in [("lorr-2023/MR23-I-04.json", 500), ("lorr-2023/warehouse_small_200.json", 200)] {
        let (desk, instance) = (Desk::new(), quoted(&shared(&format!("data/{instance}"))));
        let run = format!("run {instance} --set duration={steps} --record summary --engine inline --out run --json");
        let done = desk.giveway(&run, 0).json()["tasks_done"].as_u64().unwrap();
        desk.giveway("export run --out plan --engine inline", 0);
        assert!(done > steps);
        assert_eq!(check(&desk.read("plan/floor.map"), &desk.read("plan/plan.json")), Ok(done));
    }
}

/// `moves.csv` shows a few robots standing here and there for 100 s, and a mass on the northern ring road by 150 s.
#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_jam_on_bad_wifi_is_dated_and_placed() {
    let (desk, site) = (Desk::new(), quoted(&shared("cases/sites/large-bad-wifi.toml")));
    let options = "--set traffic.edition=2 --engine inline --record summary --no-report --out run --json";
    let summary = desk.giveway(&format!("run {site} {options}"), 0).json();
    assert!(summary["collapse"].is_number() && summary["limit"] == "radio", "{summary}");
    let jam = desk.giveway("explain run --json", 0).json()["jams"][0].take();
    let nodes = desk.read("run/nodes.csv");
    let row = nodes.lines().find(|row| row.starts_with(&format!("{},", jam["node"]))).unwrap();
    let y: u32 = row.split(['"', ',']).nth(3).unwrap().parse().unwrap();
    assert!((100.0..180.0).contains(&jam["since"].as_f64().unwrap()) && y <= 12, "{jam} at {row}");
}
