//! The cases of the timed search.

use std::sync::Arc;

use super::case::Case;
use super::timed::Search;
use crate::protocol::{Envelope, Message};
use crate::setup::{Arbitration, Fleet, Setup};

const CORNER: &str = "abc
                      ##d
                      ##e";
const CROSSING: &str = "#a#
                        bcd
                        #e#";
const BAY: &str = "abcd
                   #e##";

/// A convoy round a corner, a crossing, two that have to pass, and one that turns back to the node that it has promised.
const CASES: [(&str, &str); 4] = [(CORNER, "ce bd ac"), (CROSSING, "bd ae"), (BAY, "ad da"), (CROSSING, "bcdcb ae")];

/// Robots take their time to turn here, which is when a promise reaches furthest.
fn setup((floor, robots): (&'static str, &str), arbitration: Arbitration) -> Arc<Setup> {
    let mut setup = Arc::into_inner(Case::new(floor, robots).setup()).unwrap();
    (setup.types[0].fleet, setup.traffic.arbitration) = (Fleet::default(), arbitration);
    Arc::new(setup)
}

fn assert_sound(mishaps: usize) {
    for arbitration in [Arbitration::Distributed, Arbitration::Centralized] {
        let check = |case| Search::new(&setup(case, arbitration), |_| {}).check(mishaps);
        let tallies =
            CASES.map(|case| check(case).unwrap_or_else(|story| panic!("{case:?}, {arbitration:?}: {story}")));
        println!("{arbitration:?}: {tallies:?}");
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
    let story = Search::new(&setup(CASES[0], Arbitration::Distributed), at_once).check(1).unwrap_err();
    assert!(story.contains("rule 2 of the floor is broken"), "{story}");
}
