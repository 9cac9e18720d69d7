//! The timed search under a user's policy that answers at random. It need not finish, but must keep the rules.

use std::ops::Range;
use std::sync::Arc;

use super::border_tests::{self, search_under};
use super::timed::Search;
use super::timed_tests::{BRAKING, BRAKING_CASES, CASES, setup};
use crate::plugin::random_policy;
use crate::protocol::{Envelope, Message, Ticket};
use crate::setup::Arbitration;
use crate::time::Time;

/// The cases of `inherit`'s own timed searches, under the policy with one stream of answers, and cut off after so many
/// seconds.
fn searches(stream: u64, seconds: u64, tamper: fn(&mut Envelope)) -> impl Iterator<Item = Search> {
    let policy: &'static str = random_policy(stream).leak();
    let cases = CASES.map(|case| (case, None)).into_iter().chain(BRAKING_CASES.map(|case| (case, BRAKING)));
    let arbitrations = [Arbitration::Distributed, Arbitration::Centralized];
    let plain = cases.flat_map(move |(case, rates)| {
        arbitrations.map(|arbitration| {
            let mut setup = Arc::into_inner(setup(case, arbitration, rates)).unwrap();
            setup.traffic.policy = policy;
            Search::new(&Arc::new(setup), tamper)
        })
    });
    plain.chain(border_tests::CASES.map(|case| search_under(policy, case))).map(move |mut search| {
        search.horizon = Some(Time::SECOND * seconds);
        search
    })
}

fn assert_safe(streams: Range<u64>, seconds: u64, mishaps: usize) {
    let (mut runs, mut moves) = (0, 0);
    for (stream, search) in
        streams.flat_map(|stream| searches(stream, seconds, |_| {}).map(move |search| (stream, search)))
    {
        let tally = search.check(mishaps).unwrap_or_else(|story| panic!("stream {stream}: {story}"));
        (runs, moves) = (runs + tally.runs, moves + tally.moves);
    }
    println!("up to {mishaps} mishaps: {runs} runs, with {moves} moves");
    assert!(moves > runs, "the robots hardly moved");
}

#[test]
fn random_answers_break_no_rule_through_any_one_mishap() {
    assert_safe(0..3, 16, 1);
}

#[test]
#[ignore = "takes a while, so `.ci/run` runs it"]
fn random_answers_break_no_rule_through_any_two_mishaps() {
    assert_safe(0..2, 5, 2);
    assert_safe(3..20, 16, 1);
}

#[test]
fn they_do_break_one_if_a_node_takes_any_release_for_the_newest() {
    let tamper = |envelope: &mut Envelope| {
        if let Message::Release { ticket, .. } = &mut envelope.message {
            *ticket = Ticket(u32::MAX);
        }
    };
    let story = (0..40).flat_map(|stream| searches(stream, 16, tamper)).find_map(|search| search.check(1).err());
    assert!(story.expect("the bug went unseen").contains("of the floor is broken"));
}
