//! Where idle robots go.

use super::under_all;
use crate::support::{Picture, floor};

/// Its robots are idle until a load appears after 300 s. The run ends before that.
fn lot(picture: &str, places: &str) -> Picture {
    let work = "[[transport]]\nfrom = [0, 0]\nto = [1, 0]\nrelease = 300";
    floor(picture).with(work).set(&format!("floor.parking={places}")).set("duration=290")
}

#[test]
fn each_idle_robot_gets_a_place_of_its_own_and_one_that_is_on_a_place_keeps_it() {
    for picture in under_all(&lot("a...... ##b#.#.", "[[2, 1], [4, 1], [6, 1]]")) {
        let run = picture.run();
        assert_eq!([run.position('a'), run.position('b')], [(4, 1), (2, 1)]);
        assert_eq!(run.summary.wait_time, 0.0);
    }
}

#[test]
fn a_robot_takes_the_next_best_place_if_its_own_is_cut_off_on_the_way() {
    let fault = "[[fault]]\nkind = 'node-blocked'\nnode = [8, 1]\nat = 2";
    for picture in under_all(&lot("a........... ########.##.", "[[8, 1], [11, 1]]").with(fault)) {
        assert_eq!(picture.run().position('a'), (11, 1));
    }
}

#[test]
fn a_robot_turns_round_for_work_on_its_way_to_park_and_its_place_goes_to_another() {
    let picture = lot("a...........b ######.######", "[[6, 1]]").set("transport.0.release=2");
    let run = picture.with("[[transport]]\nfrom = [0, 0]\nto = [1, 0]\nrelease = 300").run();
    assert_eq!([run.position('a'), run.position('b')], [(1, 0), (6, 1)]);
    assert!(run.robot('a').finish_time < Some(12.0));
}
