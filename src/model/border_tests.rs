//! The timed search over two robots and one border, with losses and with outages of either controller.

use std::sync::Arc;

use super::timed::{Mishap, Search};
use super::timed_tests::{BAY, BRAKING, CROSSING, STRAIGHT, setup};
use crate::floor::Partition;
use crate::protocol::Message;
use crate::setup::{Arbitration, Rates, Traffic};
use crate::time::Time;

/// A floor, its robots, the nodes of the second area, and whether robots have to brake.
pub type Case = (&'static str, &'static str, &'static str, Option<Rates>);

/// Two that meet head-on at the border, a crossing on it, a convoy over it at speed,
/// and one that pushes another over it.
/// With no second area, there is one arbiter and its standby.
pub const CASES: [Case; 5] = [
    (BAY, "ad da", "cd", None),
    (CROSSING, "bd ae", "cde", None),
    (STRAIGHT, "cg bf", "efg", BRAKING),
    (BAY, "ac b", "cde", None),
    (CROSSING, "bd ae", "", BRAKING),
];

fn search(case: Case) -> Search {
    search_under(Traffic::default().policy, case)
}

pub fn search_under(policy: &'static str, (floor, robots, second, rates): Case) -> Search {
    let mut setup = Arc::into_inner(setup((floor, robots), Arbitration::Areas, rates)).unwrap();
    setup.traffic.policy = policy;
    let area_of = floor.chars().filter(char::is_ascii_lowercase).map(|node| u16::from(second.contains(node)));
    let names = ["0", "1"].into_iter().take(1 + usize::from(!second.is_empty())).map(str::to_owned);
    setup.areas = Arc::new(Partition::new(names, area_of.collect()));
    let outages =
        setup.area_ids().flat_map(|area| [false, true].map(|has_standby| Mishap::Outage { area, has_standby }));
    let mut search = Search::new(&Arc::new(setup), |_| {});
    search.mishaps = outages.chain([Mishap::Lost, Mishap::Late(Time::from_micros(2_500_000))]).collect();
    search
}

fn assert_sound(mishaps: usize) {
    for case in CASES {
        let tally = search(case).check(mishaps).unwrap_or_else(|story| panic!("{case:?}: {story}"));
        println!("{case:?}: {tally:?}");
        assert!(tally.with_takeover > 0);
        assert_eq!(tally.with_hand_over, if case.2.is_empty() { 0 } else { tally.runs });
    }
}

#[test]
fn a_hand_over_survives_any_one_loss_or_outage() {
    assert_sound(1);
}

#[test]
#[ignore = "takes a while, so `.ci/run` runs it"]
fn a_hand_over_survives_any_two_losses_or_outages() {
    assert_sound(2);
}

#[test]
fn it_catches_a_robot_that_is_handed_over_twice() {
    let mut search = search(CASES[1]);
    search.repeats = |message| matches!(message, Message::HandOver { .. });
    let story = search.check(0).unwrap_err();
    assert!(story.contains("has two masters"), "{story}");
}
