//! Head-on conflicts (section 3.3). `A` is higher than `b`.

use super::{fired, trip, two_stage};
use crate::support::Picture;

/// `A` soon leaves the shared aisle, and the way round is long.
fn short_wait() -> Picture {
    let aisles = two_stage(
        "A......b
         .###.#.#
         .#####.#
         .#####.#
         .......#",
    );
    aisles.send('A', (4, 1)).send('b', (1, 0))
}

#[test]
fn case_1_the_lower_robot_waits_where_that_is_cheaper() {
    let run = short_wait().run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(5.0, 6.0), (6.0, 9.0)]);
    assert_eq!((run.summary.strategies["conflict_wait"], run.summary.strategies["conflict_replan"]), (1, 0));
}

#[test]
fn case_1_the_lower_robot_replans_where_that_is_cheaper() {
    let aisles = two_stage(
        "A............b
         ##.#######.#.#
         ##.........###",
    );
    let aisles = aisles.send('A', (12, 1)).send('b', (0, 0));
    let run = aisles.run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(13.0, 14.0), (17.0, 21.0)]);
    assert_eq!(fired(&run), "conflict_replan 1");
    assert_eq!(trip(&aisles.set("traffic.on_conflict=wait").run(), 'b'), (13.0, 26.0));
}

#[test]
fn on_conflict_replan_goes_round_though_waiting_is_cheaper() {
    let run = short_wait().set("traffic.on_conflict=replan").run();
    assert_eq!((trip(&run, 'b'), &*fired(&run)), ((16.0, 20.0), "conflict_replan 1"));
}

/// One robot dwells at (3,0) while the other comes to wait in front of it. Then it sets off towards the waiting one.
fn face_to_face(picture: &str, waiting: char, moving: char) -> Picture {
    let dwell = format!("robot.{}.dwell=4", u8::from(moving == 'b'));
    two_stage(picture).send(waiting, (5, 0)).send(moving, (3, 0)).send(moving, (0, 0)).set(&dwell)
}

#[test]
fn case_2a_a_waiting_higher_robot_stays_and_the_other_replans_where_that_is_cheaper() {
    let run = face_to_face("A..b.. #.##.# #....#", 'A', 'b').run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(5.0, 8.0), (9.0, 21.0)]);
    assert_eq!((run.summary.strategies["step_aside"], run.summary.strategies["conflict_replan"]), (0, 1));
}

#[test]
fn case_2a_a_waiting_higher_robot_stays_and_the_other_waits_aside_where_that_is_cheaper() {
    let run = face_to_face("A..b.. #.##.# #.##.# #.##.# #....#", 'A', 'b').run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(5.0, 8.0), (7.0, 22.0)]);
    assert_eq!((run.summary.strategies["step_aside"], run.summary.strategies["conflict_replan"]), (1, 0));
}

#[test]
fn case_2b_a_waiting_lower_robot_steps_to_the_next_free_node() {
    let run = face_to_face("b..A.. #.#.## #...##", 'b', 'A').run();
    assert_eq!([trip(&run, 'A'), trip(&run, 'b')], [(3.0, 14.0), (9.0, 20.0)]);
    assert_eq!((run.summary.strategies["step_aside"], run.summary.strategies["timeout_replan"]), (1, 0));
}

/// `A`'s shortest way leads over the station, where `b` begins to pick after 3 s.
fn over_the_station(pick_time: u32) -> Picture {
    let station = two_stage(
        "###S#########
         ...P........A
         .#######.####
         .........####",
    );
    let order = "[[robot]]\nname = 'b'\nat = [3, 0]\n[[order]]\nshelf = [3, 0]\nstations = [[3, 1]]";
    station.send('A', (1, 1)).with(order).set(&format!("orders.pick_time={pick_time}"))
}

#[test]
fn case_3_the_mark_of_a_station_sends_a_higher_robot_round_before_it_gets_there() {
    let run = over_the_station(60).run();
    assert_eq!((trip(&run, 'A'), run.robot('A').wait_time), ((17.0, 21.0), 0.0));
    assert_eq!(fired(&run), "conflict_replan 1, picking_priority 1");
}

#[test]
fn case_3_a_higher_robot_waits_out_a_short_pick_without_timing_out() {
    let run = over_the_station(9).set("traffic.wait_for_node=3").run();
    assert_eq!(trip(&run, 'A'), (11.0, 17.0));
    assert_eq!(fired(&run), "conflict_wait 1, picking_priority 1, wait_for_node 1");
}
