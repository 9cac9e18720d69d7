//! A robot's rules. It is robot 5, and a lower number is a higher priority. "push b for 1" is a push for node b in
//! robot 1's chain.

use super::bench::Bench;
use crate::protocol::{Manner, Rule};
use crate::time::Time;

const CROSSING: &str = "#a#
                        bcd
                        #e#";
const HALL: &str = "abc
                    def
                    ghi";

fn at(picture: &str, start: char) -> Bench {
    Bench::new(picture, start, Time::ZERO)
}

#[test]
fn it_tries_each_equally_good_neighbour_then_pushes_each_then_rests() {
    let bench = &mut at(HALL, 'a');
    let mut said = bench.send('e', Time::ZERO);
    for rule in [Rule::Occupied, Rule::Occupied, Rule::Refused] {
        said.extend(bench.deny(rule));
    }
    said[..2].sort();
    said[2..].sort();
    assert_eq!(said, ["try b for 5", "try d for 5", "push b for 5", "push d for 5"]);
    assert!(bench.deny(Rule::Refused).is_empty());
    assert!(bench.wait()[0].starts_with("try"));
    assert!((0.3..=0.7).contains(&bench.seconds()));
}

#[test]
fn it_asks_for_its_next_node_seven_tenths_of_a_move_before_it_arrives() {
    let bench = &mut at("abc", 'a');
    bench.send('c', Time::ZERO);
    assert_eq!(bench.grant(), ["release a"]);
    assert_eq!((bench.wait(), bench.seconds()), (vec!["evict c for 5".to_owned()], 0.3));
}

#[test]
fn if_it_has_to_turn_it_asks_a_move_before_the_turn_ends() {
    let bench = &mut Bench::new("ab", 'b', Time::SECOND * 2);
    assert!(bench.send('a', Time::ZERO).is_empty());
    assert_eq!((bench.wait(), bench.seconds()), (vec!["evict a for 5".to_owned()], 3.0));
}

#[test]
fn it_takes_on_a_higher_waiter_s_chain_and_tries_its_own_route_first_and_the_pusher_s_way_last() {
    let bench = &mut at(CROSSING, 'c');
    bench.send('a', Time::ZERO);
    assert_eq!(bench.wanted(bench.claim(1, Manner::Push, "bd")), ["push a for 1"]);
    assert_eq!(bench.deny(Rule::Refused), ["push e for 1"]);
    assert_eq!(bench.deny(Rule::NoWayOut), ["push d for 1"]);
    assert_eq!(bench.deny(Rule::NoWayOut), ["refuse 1: refused"]);
}

#[test]
fn a_rolling_robot_whose_route_is_only_busy_refuses_rather_than_leave_it() {
    let bench = &mut at(HALL, 'd');
    bench.send('f', Time::ZERO);
    bench.grant();
    assert_eq!(bench.wanted(bench.claim(1, Manner::Push, "bh")), ["push f for 1"]);
    assert_eq!(bench.deny(Rule::Refused), ["refuse 1: refused"]);
}

#[test]
fn an_idle_robot_makes_way_for_anybody_but_a_working_one_lets_a_lower_robot_wait() {
    let idle = &mut at("abc", 'b');
    assert_eq!(idle.wanted(idle.claim(9, Manner::Push, "ab")), ["push c for 9"]);
    let working = &mut at("abc", 'b');
    working.send('c', Time::ZERO);
    assert!(working.wanted(working.claim(9, Manner::Push, "ab")).is_empty());
    assert_eq!(working.deny(Rule::Refused), ["refuse 9: refused"]);
}

#[test]
fn it_refuses_at_once_where_it_has_work_and_says_so_if_that_takes_long() {
    for (seconds, answer) in [(3, "refuse 1: refused"), (60, "refuse 1: picking")] {
        let bench = &mut at("abc", 'b');
        bench.send('b', Time::SECOND * seconds);
        assert_eq!(bench.wanted(bench.claim(1, Manner::Push, "ac")), [answer]);
    }
}

#[test]
fn it_refuses_its_own_chain_and_one_that_it_has_failed_already() {
    let bench = &mut at("abc", 'b');
    assert_eq!(bench.wanted(bench.claim(5, Manner::Push, "ab")), ["refuse 5: no-way-out"]);
    let claim = bench.claim(1, Manner::Push, "ab");
    assert_eq!(bench.wanted(claim), ["push c for 1"]);
    assert_eq!(bench.deny(Rule::NoWayOut), ["refuse 1: no-way-out"]);
    assert_eq!(bench.wanted(claim), ["refuse 1: no-way-out"]);
}

#[test]
fn a_cornered_robot_escapes_through_the_pusher_s_node() {
    let bench = &mut at(CROSSING, 'd');
    assert_eq!(bench.wanted(bench.claim(1, Manner::Evict, "cd")), ["refuse 1: no-way-out"]);
    assert_eq!(bench.wait(), ["evict c for 5"]);
    assert_eq!(bench.asked.unwrap().1.chain.priority.lifts(), 1);
}

#[test]
fn it_goes_round_a_node_that_is_blocked() {
    let bench = &mut at("abc d#e fgh", 'a');
    assert_eq!(bench.send('c', Time::ZERO), ["evict b for 5"]);
    bench.deny(Rule::Blocked);
    assert_eq!(bench.wait(), ["evict d for 5"]);
}

#[test]
fn an_escape_outranks_its_cause_but_no_older_task() {
    let bench = &mut at(CROSSING, 'd');
    let [older, cause] = [1, 2].map(|robot| bench.claim(robot, Manner::Evict, "cd"));
    bench.wanted(cause);
    bench.wait();
    let escape = bench.asked.unwrap().1.chain;
    assert!(escape.outranks(&cause.chain) && older.chain.outranks(&escape));
}

#[test]
fn it_escapes_only_if_a_fork_lies_behind_its_pusher() {
    let bench = &mut at("abc", 'c');
    assert_eq!(bench.wanted(bench.claim(1, Manner::Evict, "bc")), ["refuse 1: no-way-out"]);
    assert_eq!(bench.wanted(bench.claim(2, Manner::Push, "bc")), ["refuse 2: no-way-out"]);
    assert!(bench.asked.is_none());
}

#[test]
fn an_escape_takes_the_roomiest_branch_and_goes_on_if_the_pusher_is_still_ahead() {
    let bench = &mut at("a#b## cdefg h####", 'g');
    bench.wanted(bench.claim(1, Manner::Evict, "fg"));
    assert_eq!(bench.wait(), ["push f for 5"]);
    bench.grant();
    assert_eq!(bench.wait(), ["push e for 5"]);
    assert_eq!(bench.asked.unwrap().1.next, bench.node('d'));
    bench.grant();
    assert_eq!(bench.wait(), ["try d for 5"]);
    bench.grant();
    assert_eq!(bench.wanted(bench.claim(1, Manner::Evict, "ce")), ["refuse 1: refused"]);
}

#[test]
fn pushed_onto_a_fork_by_an_escape_that_evicts_it_clears_the_side_branch() {
    let bench = &mut at("abc #d#", 'b');
    let mut escape = bench.claim(1, Manner::Evict, "ac");
    escape.chain.priority = escape.chain.priority.lifted().unwrap();
    assert_eq!(bench.wanted(escape), ["evict d for 1"]);
    assert_eq!(bench.deny(Rule::NoWayOut), ["refuse 1: refused"]);
}

#[test]
fn it_refuses_rather_than_make_way_into_a_bay() {
    let bench = &mut at("#>C>a #^##b cdefg", 'd');
    assert_eq!(bench.wanted(bench.claim(1, Manner::Push, "ce")), ["push e for 1"]);
    assert_eq!(bench.deny(Rule::Refused), ["refuse 1: refused"]);
}

#[test]
fn it_does_not_count_a_short_lane_that_leads_away_as_its_route() {
    let bench = &mut Bench::on_line(&[0.0, 0.25, 2.0, 3.5, 5.0], 'b');
    assert_eq!(bench.send('c', Time::ZERO), ["evict c for 5"]);
}
