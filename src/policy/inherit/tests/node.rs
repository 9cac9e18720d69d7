//! A node's rules. Robot 5 holds the node at the start, and a lower number is a higher priority.

use super::bench::{Bench, OWN};
use crate::protocol::{Claim, Manner, Message, Rule, Ticket};
use crate::setup::RobotId;
use crate::time::Time;

const RELEASE: Message = Message::Release { ticket: Ticket(0), left: Time::ZERO, clearance: None };

fn bench() -> Bench {
    Bench::new("abc", 'b', Time::ZERO)
}

fn ask(bench: &mut Bench, robot: u32, manner: Manner) -> Vec<String> {
    bench.tell_node(RobotId(robot), Message::Request(bench.claim(robot, manner, "ac")))
}

#[test]
fn a_held_node_denies_a_try_and_a_free_one_grants_it() {
    let bench = &mut bench();
    assert_eq!(ask(bench, 1, Manner::Try), ["deny 1: occupied"]);
    bench.tell_node(OWN, RELEASE);
    assert_eq!(ask(bench, 9, Manner::Try), ["grant 9"]);
}

#[test]
fn of_two_pushes_the_higher_waits_and_gets_the_node_on_release() {
    let bench = &mut bench();
    assert_eq!(ask(bench, 3, Manner::Push), ["tell 5 of 3"]);
    assert_eq!(ask(bench, 2, Manner::Push), ["deny 3: outranked", "tell 5 of 2"]);
    assert_eq!(ask(bench, 4, Manner::Push), ["deny 4: outranked"]);
    assert_eq!(bench.tell_node(OWN, RELEASE), ["grant 2"]);
}

#[test]
fn for_a_robot_that_suspects_a_loss_the_holder_is_told_of_the_waiter_again_in_case_both_have_gone() {
    let bench = &mut bench();
    ask(bench, 2, Manner::Push);
    let wary = Claim { wants_receipt: true, ..bench.claim(4, Manner::Push, "ca") };
    assert_eq!(bench.tell_node(RobotId(4), Message::Request(wary)), ["deny 4: outranked", "tell 5 of 2"]);
}

#[test]
fn a_push_from_the_waiter_s_own_chain_has_no_way_out() {
    let bench = &mut bench();
    ask(bench, 2, Manner::Push);
    let round_again = Claim { robot: RobotId(7), ..bench.claim(2, Manner::Push, "ca") };
    assert_eq!(bench.tell_node(RobotId(7), Message::Request(round_again))[0], "deny 7: no-way-out");
}

#[test]
fn only_the_holder_s_refusal_denies_the_waiter() {
    let bench = &mut bench();
    ask(bench, 2, Manner::Push);
    let refusal = || Message::Refuse { robot: RobotId(2), ticket: Ticket(1), rule: Rule::Refused };
    assert!(bench.tell_node(RobotId(7), refusal()).is_empty());
    assert_eq!(bench.tell_node(OWN, refusal()), ["deny 2: refused"]);
}
