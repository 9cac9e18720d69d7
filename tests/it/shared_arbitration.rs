//! Areas and full servers on a public instance, with 400 robots and 0.2 s of latency. Each run is audited.

use crate::shared_throughput::{CENTRAL, league, tasks};
use crate::support::Desk;
use crate::work::{number, table};

const INSTANCE: &str = "warehouse_small_400";
const SIXTEEN: &str = "--set traffic.arbitration=areas --set traffic.areas=16";
const SLOW: &str = "--set network.service_time=0.01";

fn done(more: &str) -> f64 {
    tasks(INSTANCE, 300, &format!("--set network.latency=0.2 {more}"))
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn sixteen_slow_controllers_do_what_one_slow_centre_cannot() {
    let (free, full, areas) = (done(CENTRAL), done(&format!("{CENTRAL} {SLOW}")), done(&format!("{SIXTEEN} {SLOW}")));
    let lossy = done(&format!("{CENTRAL} {SLOW} --set network.loss=0.01"));
    println!("free {free}, full {full}, with loss {lossy}, areas {areas}");
    assert!(areas >= 0.85 * free && areas >= 2.0 * full && lossy >= 0.9 * full);
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_fleet_is_back_within_two_minutes_of_an_areas_outage() {
    let desk = Desk::new();
    let finished_after = |more: &str| {
        league(&desk, INSTANCE, 380, &format!("--set network.latency=0.2 {SIXTEEN} {SLOW} {more}"));
        table(&desk, "run/stops.csv").iter().filter(|stop| number(stop, "end") >= 320.0).count() as f64
    };
    let usual = finished_after("");
    let after = finished_after("--set 'fault=[{ kind = \"arbiter-down\", node = [27, 16], at = 200, for = 60 }]'");
    println!("{after} against {usual}");
    assert!(after >= 0.9 * usual, "{after} against {usual}");
}
