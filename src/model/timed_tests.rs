//! The cases of the timed search.

use std::sync::Arc;

use super::case::Case;
use super::timed::Search;
use crate::protocol::{Envelope, Message};
use crate::setup::{Arbitration, Fleet, Rates, Setup};
use crate::time::Time;

const CORNER: &str = "abc
                      ##d
                      ##e";
pub const CROSSING: &str = "#a#
                        bcd
                        #e#";
pub const BAY: &str = "abcd
                   #e##";

/// A convoy round a corner, a crossing, two that have to pass,
/// and one that turns back to the node that it has promised.
pub const CASES: [(&str, &str); 4] =
    [(CORNER, "ce bd ac"), (CROSSING, "bd ae"), (BAY, "ad da"), (CROSSING, "bcdcb ae")];

/// At these rates a robot needs more than one lane to stop, so it commits to a course of two.
pub const BRAKING: Option<Rates> = Some(Rates { acceleration: 1.0, braking: 0.4 });
pub const STRAIGHT: &str = "##a###
                        bcdefg
                        ##h###";
/// A convoy at speed, one that crosses before it, and two that meet head-on at speed.
pub const BRAKING_CASES: [(&str, &str); 4] = [(STRAIGHT, "cg bf"), (STRAIGHT, "bg ah"), (STRAIGHT, "bg gb"), CASES[0]];

/// Robots take their time to turn here, which is when a promise reaches furthest.
pub fn setup((floor, robots): (&'static str, &str), arbitration: Arbitration, rates: Option<Rates>) -> Arc<Setup> {
    let mut setup = Arc::into_inner(Case::new(floor, robots).setup()).unwrap();
    (setup.types[0].fleet, setup.traffic.arbitration) = (Fleet { rates, ..Fleet::default() }, arbitration);
    Arc::new(setup)
}

fn assert_sound(mishaps: usize) {
    let arbitrations = [Arbitration::Distributed, Arbitration::Centralized];
    for (arbitration, (cases, rates)) in
        arbitrations.into_iter().flat_map(|it| [(it, (CASES, None)), (it, (BRAKING_CASES, BRAKING))])
    {
        let check = |case| Search::new(&setup(case, arbitration, rates), |_| {}).check(mishaps);
        let tallies = cases
            .map(|case| check(case).unwrap_or_else(|story| panic!("{case:?}, {arbitration:?}, {rates:?}: {story}")));
        println!("{arbitration:?}, {rates:?}: {tallies:?}");
        assert!(tallies.iter().any(|tally| tally.bound_by_promise > 0), "no promise was put to the test");
    }
}

#[test]
fn promises_are_safe_through_any_one_mishap() {
    assert_sound(1);
}

#[test]
#[ignore = "takes a while, so `.ci/run` runs it"]
fn promises_are_safe_through_any_two_mishaps() {
    assert_sound(2);
}

#[test]
fn it_catches_a_node_that_takes_a_promise_for_a_departure() {
    let at_once = |envelope: &mut Envelope| {
        if let Message::Release { left, .. } = &mut envelope.message {
            *left = envelope.sent.min(*left);
        }
    };
    let story = Search::new(&setup(CASES[0], Arbitration::Distributed, None), at_once).check(1).unwrap_err();
    assert!(story.contains("rule 2 of the floor is broken"), "{story}");
}

#[test]
fn it_catches_a_grant_that_bounds_only_the_arrival_of_a_robot_that_brakes() {
    let arrival_only = |envelope: &mut Envelope| {
        if let Message::Release { left, clearance: Some(clearance), .. } = &mut envelope.message {
            (clearance.clear_at, clearance.enter_at) = (*left + Time::SECOND, Time::ZERO);
        }
    };
    // One robot comes at speed while the other sets off from a corner.
    let (case, slow) = (("######a# bcdefghi", "ai bh"), Some(Rates { acceleration: 0.2, braking: 2.0 }));
    assert!(Search::new(&setup(case, Arbitration::Distributed, slow), |_| {}).check(1).is_ok());
    let search = Search::new(&setup(case, Arbitration::Distributed, slow), arrival_only);
    let story = search.check(1).unwrap_err();
    assert!(story.contains("rule 2 of the floor is broken"), "{story}");
}
