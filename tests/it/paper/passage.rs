//! The order at a node (section 3.2). A robot `d` that dwells on its start, and then leaves for a bay, holds others up.

use super::{fired, trip, two_stage};
use crate::support::Picture;

#[test]
fn the_first_in_the_order_passes_whatever_its_priority() {
    let crossing = two_stage(
        "####b#
         A.....
         ####.#",
    );
    let run = crossing.send('A', (5, 1)).send('b', (4, 2)).run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(5.0, 5.0), (2.0, 2.0)]);
    assert_eq!(fired(&run), "");
}

#[test]
fn a_robot_swaps_with_a_late_one_that_crosses_its_way() {
    let crossing = two_stage(
        "###b#
         ###.#
         ###.#
         #.#.#
         Ad...
         ###.#",
    );
    let run =
        crossing.send('A', (4, 4)).send('b', (3, 5)).send('d', (1, 4)).send('d', (1, 3)).set("robot.2.dwell=4").run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(4.0, 8.0), (5.0, 5.0)]);
    assert_eq!(fired(&run), "swap 1, wait_for_node 1");
}

#[test]
fn a_robot_swaps_with_an_oncoming_one_that_is_outside_the_stretch() {
    let aisle = two_stage(
        "Ad.............b
         #.#.##.#########",
    );
    let aisle = aisle.send('A', (6, 1)).send('b', (3, 1)).send('d', (1, 0)).send('d', (1, 1));
    let run = aisle.set("robot.2.dwell=30").set("traffic.wait_for_node=60").run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(7.0, 38.0), (13.0, 14.0)]);
    assert_eq!(fired(&run), "swap 3, wait_for_node 1");
}

/// `A` is held up within the stretch from (0,0) to (6,0), which `b` is to drive the other way after it.
fn oncoming_inside(picture: &str, dwell: u32) -> Picture {
    let aisle = two_stage(picture).send('A', (6, 1)).send('b', (0, 0)).send('d', (3, 0)).send('d', (3, 1));
    aisle.set(&format!("robot.2.dwell={dwell}")).set("traffic.wait_for_node=60")
}

const WITH_A_WAY_ROUND: &str = "A..d.........b
                                .##.##.#.#####
                                .#######.#####
                                .........#####";

#[test]
fn a_robot_waits_for_an_oncoming_one_that_is_inside_the_stretch() {
    let run = oncoming_inside(WITH_A_WAY_ROUND, 12).set("traffic.wait_for_turn=30").run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(7.0, 18.0), (13.0, 24.0)]);
    assert_eq!((run.summary.strategies["wait_for_turn"], run.summary.strategies["step_aside"]), (1, 0));
}

#[test]
fn after_t_w1_it_replans() {
    let run = oncoming_inside(WITH_A_WAY_ROUND, 40).set("traffic.wait_for_turn=5").run();
    assert_eq!(trip(&run, 'b'), (21.0, 31.3));
    assert_eq!((run.summary.strategies["wait_for_turn"], run.summary.strategies["timeout_replan"]), (1, 1));
}

#[test]
fn after_t_w1_with_no_other_route_it_keeps_waiting_and_shows_no_fault() {
    let run = oncoming_inside("A..d.........b ###.##.#######", 40).set("traffic.wait_for_turn=5").run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(7.0, 46.0), (13.0, 52.0)]);
    assert_eq!((run.summary.strategies["wait_for_turn"], run.summary.strategies["fault"]), (1, 0));
}

fn occupied(picture: &str, dwell: u32) -> Picture {
    two_stage(picture).send('A', (4, 0)).send('d', (2, 0)).send('d', (2, 1)).set(&format!("robot.1.dwell={dwell}"))
}

const RING: &str = "A.d..
                    .#.#.
                    .###.
                    .....";

#[test]
fn a_robot_waits_at_an_occupied_node() {
    let run = occupied(RING, 4).run();
    assert_eq!((trip(&run, 'A'), &*fired(&run)), ((4.0, 7.0), "wait_for_node 1"));
}

#[test]
fn after_t_w2_it_replans() {
    let run = occupied(RING, 30).run();
    assert_eq!((trip(&run, 'A'), &*fired(&run)), ((12.0, 22.0), "timeout_replan 1, wait_for_node 1"));
    assert_eq!(trip(&occupied(RING, 30).set("traffic.wait_for_node=8").run(), 'A'), (12.0, 25.0));
}

#[test]
fn after_t_w2_with_no_other_route_it_shows_a_fault_and_goes_on_once_the_node_is_free() {
    let run = occupied("A.d.. ##.##", 30).run();
    assert_eq!((trip(&run, 'A'), &*fired(&run)), ((4.0, 33.0), "fault 1, wait_for_node 1"));
}

#[test]
fn a_convoy_that_never_stands_counts_no_wait() {
    for policy in ["two-stage", "first-come"] {
        let convoy = two_stage("cba.....").send('a', (7, 0)).send('b', (6, 0)).send('c', (5, 0));
        let run = convoy.set(&format!("traffic.policy={policy}")).run();
        assert_eq!((run.summary.sim_time, &*fired(&run)), (5.0, ""), "{policy}");
    }
}

#[test]
fn a_queue_at_a_station_shows_no_fault() {
    let queue = two_stage(
        "SSSS####
         abcd>>>v
         ^######v
         ^<<<<<P<",
    );
    let orders: String = (0..4).map(|x| format!("[[order]]\nshelf = [{x}, 0]\nstations = [[6, 3]]\n")).collect();
    let run = queue.with(&orders).set("orders.pick_time=30").run();
    assert!(run.finished() && run.summary.wait_time > 100.0);
    assert_eq!(run.summary.strategies["fault"], 0);
}
