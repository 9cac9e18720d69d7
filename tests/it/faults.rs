//! The radio, and what breaks.

use giveway::Outcome;

use crate::support::{Picture, floor};

fn under_both(picture: Picture) -> [Picture; 2] {
    ["distributed", "centralized"].map(|it| picture.clone().set(&format!("traffic.arbitration={it}")))
}

fn fault(kind: &str, more: &str) -> String {
    format!("[[fault]]\nkind = '{kind}'\n{}", more.replace(", ", "\n").replace(";", ", "))
}

const ORDER: &str = "[[order]]\nshelf = [4, 0]\nstations = [[0, 2]]";

#[test]
fn others_go_round_a_robot_that_has_stopped_or_is_silent_and_its_node_is_never_given_away() {
    for kind in ["robot-stops", "radio-gap"] {
        for picture in under_both(floor("A.b... .####. ......").send('A', (5, 0)).with(&fault(kind, "robot = 'b'"))) {
            let run = picture.run();
            assert!(run.finished(), "{kind}");
            assert_eq!(run.position('b'), (2, 0), "{kind}");
        }
    }
}

#[test]
fn with_no_way_round_a_robot_goes_on_soon_after_the_fault_ends() {
    for broken in [
        fault("node-blocked", "node = [2;0], for = 500"),
        fault("arbiter-down", "node = [2;0], for = 500"),
        fault("radio-gap", "robot = 'a', for = 500"),
    ] {
        for picture in under_both(floor("a....").send('a', (4, 0)).with(&broken)) {
            let done = picture.run().robot('a').finish_time.unwrap();
            assert!((500.0..530.0).contains(&done), "{broken}: {done}");
        }
    }
}

#[test]
fn a_task_not_yet_begun_goes_to_another_robot() {
    // By 1.5 s, b has been granted the shelf's node. It gives that back if it stops, but cannot if it is silent.
    for (kind, when) in [("robot-stops", "robot = 'b', at = 1.5"), ("radio-gap", "robot = 'b', at = 0.2")] {
        for picture in under_both(floor("ab..S ..... P....").with(ORDER).with(&fault(kind, when))) {
            let run = picture.run();
            assert!(run.finished() && run.robot('a').finish_time.is_some(), "{kind}");
        }
    }
}

#[test]
fn a_shelf_stays_with_its_robot_through_a_fault() {
    for kind in ["robot-stops", "radio-gap"] {
        for picture in
            under_both(floor("a.b.S ..... P....").with(ORDER).with(&fault(kind, "robot = 'b', at = 7, for = 200")))
        {
            assert!(picture.run().robot('b').finish_time.unwrap() > 207.0, "{kind}");
        }
    }
}

#[test]
fn while_the_arbiter_is_down_a_robot_drives_to_the_end_of_what_was_released() {
    for lookahead in [1, 3] {
        let picture = floor("a.........").send('a', (9, 0)).with(&fault("arbiter-down", "at = 2.5"));
        let run = picture.set("traffic.arbitration=centralized").set(&format!("traffic.lookahead={lookahead}")).run();
        assert_eq!((run.summary.outcome, run.position('a')), (Outcome::Deadlock, (3 + lookahead, 0)));
    }
}

#[test]
fn look_ahead_hides_a_round_trip_that_is_longer_than_a_move() {
    for picture in under_both(floor("a....................").send('a', (20, 0)).set("network.latency=1.0")) {
        let done = |lookahead| {
            picture.clone().set(&format!("traffic.lookahead={lookahead}")).run().robot('a').finish_time.unwrap()
        };
        assert!(done(1) >= 40.0 && done(3) < 26.0, "{} and {}", done(1), done(3));
    }
}

#[test]
fn a_dead_spot_holds_a_robot_up_for_its_gap() {
    let spot = "[[network.dead_spot]]\nfrom = [3, 0]\nto = [5, 0]\ngap = 4.0";
    for picture in under_both(floor("a.........").send('a', (9, 0)).with(spot)) {
        let done = picture.run().robot('a').finish_time.unwrap();
        assert!((12.0..16.0).contains(&done), "{done}");
    }
}

#[test]
fn neither_a_slow_radio_nor_a_busy_arbiter_causes_a_storm_of_resends() {
    let fleet = floor("a.b.d.e. ........ f.g.h.i. ........ j.k.l.m.").with("[errands]").set("duration=400");
    for picture in under_both(fleet.set("network.loss=0.001")) {
        let per_move = |key: &str| {
            let summary = picture.clone().set(key).run().summary;
            summary.radio_messages as f64 / summary.moves as f64
        };
        let usual = per_move("network.latency=0.05");
        for key in ["network.latency=1.5", "network.service_time=0.2"] {
            assert!(per_move(key) < 2.0 * usual, "{key}: {} against {usual}", per_move(key));
        }
    }
}
