//! The baseline.

use giveway::Outcome;

use super::{fired, trip};
use crate::support::{Picture, floor};

fn first_come(picture: &str) -> Picture {
    floor(picture).set("traffic.policy=first-come")
}

#[test]
fn a_node_serves_the_robot_that_asked_first_though_it_is_lower() {
    let crossing = first_come(
        "##.b#
         A..d.
         ###.#
         ###.#",
    );
    let crossing = crossing.send('A', (4, 1)).send('b', (3, 2)).send('d', (3, 1)).send('d', (3, 3));
    let run = crossing.set("robot.2.dwell=3").set("traffic.wait_for_node=60").run();
    assert!(trip(&run, 'b').1 < trip(&run, 'A').1);
    assert_eq!(fired(&run), "wait_for_node 2");
}

#[test]
fn a_robot_times_out_and_goes_round() {
    let ring = first_come("A.d.. .###. .....").send('A', (4, 0)).send('d', (2, 0)).set("robot.1.dwell=60");
    let run = ring.run();
    assert_eq!((run.robot('A').distance, &*fired(&run)), (10.0, "timeout_replan 1, wait_for_node 1"));
}

#[test]
fn robots_with_work_never_give_way_so_they_jam_beside_a_bay() {
    let run = first_come("A...b ###.#").send('A', (4, 0)).send('b', (0, 0)).run();
    assert_eq!((run.summary.outcome, run.summary.stuck), (Outcome::Deadlock, 2));
}
