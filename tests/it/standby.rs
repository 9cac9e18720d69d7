//! A standby that takes over from the central arbiter, or from an area's controller.

use crate::areas::{halves, shift};
use crate::support::{Desk, floor};

const FOR_GOOD: &str = "[[fault]]\nkind = 'arbiter-down'\nnode = [0, 0]\nat = 2.5";

#[test]
fn a_standby_ends_an_outage_that_would_last_for_good() {
    for policy in ["inherit", "two-stage", "first-come", "reserve"] {
        let site = floor("a....... b.......").send('a', (7, 0)).send('b', (7, 1)).with(FOR_GOOD);
        let site = site.set("traffic.arbitration=centralized").set(&format!("traffic.policy={policy}"));
        assert!(!site.run().finished());
        let run = site.set("network.standby_after=10").run();
        assert!(run.finished() && (15.0..19.0).contains(&run.summary.sim_time), "{policy}: {}", run.summary.sim_time);
        assert_eq!((run.summary.controllers[0].takeovers, run.summary.messages_by_kind["position"]), (1, 2));
    }
}

#[test]
fn an_outage_that_is_over_before_the_standby_starts_loses_no_state() {
    let run = halves("a.......")
        .send('a', (7, 0))
        .with(&format!("{FOR_GOOD}\nfor = 3"))
        .set("network.standby_after=10")
        .run();
    assert!(run.finished() && run.summary.controllers.iter().all(|it| it.takeovers == 0));
}

#[test]
fn a_standby_grants_nothing_while_one_of_its_robots_has_not_answered() {
    let site = halves("a....... .b......")
        .send('a', (7, 0))
        .with(&FOR_GOOD.replace("2.5", "0.5"))
        .set("network.standby_after=1");
    let run = site.with("[[fault]]\nkind = 'radio-gap'\nrobot = 'b'\nat = 1\nfor = 31").run();
    assert!(run.finished() && run.robot('a').finish_time.unwrap() > 32.0);
    assert!(run.summary.controllers[0].takeover_time.unwrap() > 28.0);
}

#[test]
fn a_standby_saves_most_of_what_a_long_outage_costs() {
    for arbitration in ["traffic.arbitration=centralized", "traffic.arbitration=areas"] {
        let outage = "fault=[{ kind = 'arbiter-down', from = [0, 0], to = [999, 999], at = 60, for = 200 }]";
        let moves = |more: &[&str]| shift(&[&[arbitration, "network.preset=good-wifi"], more].concat()).moves as f64;
        let (calm, down, with_standby) = (moves(&[]), moves(&[outage]), moves(&[outage, "network.standby_after=5"]));
        assert!(down < 0.5 * calm && with_standby > 0.9 * calm, "{calm}, {down}, {with_standby}");
    }
}

#[test]
fn the_time_from_request_to_grant_is_as_before_once_a_standby_has_taken_over() {
    let keys = "--set traffic.arbitration=centralized --set network.latency=0.05 --set network.standby_after=10";
    let outage = "--set 'fault=[{ kind = \"arbiter-down\", at = 20 }]' --vary fault.0.for=0,30";
    let command = format!("compare {keys} {outage} --set duration=200 --warm-up 60 --seeds 2 --engine inline --json");
    let result = Desk::new().giveway(&command, 0).json();
    let [calm, after] = [0, 1].map(|side| result["variants"][side]["figures"]["grant_time"]["mean"].as_f64().unwrap());
    assert!(after < 2.0 * calm, "{after} against {calm}");
}
