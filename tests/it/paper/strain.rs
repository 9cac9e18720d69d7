//! `two-stage` and `first-come` among idle robots, in crowds, and over a bad radio.

use giveway::{Engine, Outcome, Run, Scenario};

use crate::support::{floor, in_repository};

const CONDITIONS: [&str; 4] =
    ["network.preset=ideal", "network.preset=bad-wifi", "traffic.arbitration=centralized", "traffic.lookahead=3"];

#[test]
fn idle_robots_make_way_also_out_of_a_dead_end() {
    let cases = [
        ("A.b.. ##.##", (4, 0)),
        ("A.bc... ####..# ####..#", (6, 0)),
        ("A.. #b#", (1, 1)),
        ("A...... ..####b ..#####", (6, 1)),
    ];
    for policy in ["two-stage", "first-come"] {
        for (picture, goal) in cases {
            for condition in CONDITIONS {
                let run = floor(picture).send('A', goal).set(&format!("traffic.policy={policy}")).set(condition).run();
                assert!(run.finished(), "{policy}, {condition}: {picture}");
            }
        }
    }
}

#[test]
fn robots_that_meet_head_on_get_past_each_other_whoever_is_higher() {
    let cases = [("A...b ###.#", 0), ("A...b #.###", 0), ("..... A###b .....", 1)];
    for (picture, row) in cases {
        for condition in CONDITIONS {
            let meeting = floor(picture).send('A', (4, row)).send('b', (0, row));
            assert!(meeting.set("traffic.policy=two-stage").set(condition).run().finished(), "{condition}: {picture}");
        }
    }
}

#[test]
fn two_way_shifts_finish_under_every_condition() {
    let path = in_repository("scenarios/paper/two-way-shift.toml");
    for (seed, condition) in (1..).zip(CONDITIONS) {
        for (shelves, robots) in [(48, 6), (200, 24)] {
            let sizes = [format!("floor.generate.shelves={shelves}"), format!("fleet.count={robots}")];
            let settings = [sizes, [format!("seed={seed}"), condition.to_owned()]].concat();
            let scenario = Scenario::load(&path, &settings).unwrap().with(&["orders.count=60".to_owned()]).unwrap();
            let summary = Run::new().engine(Engine::Inline).run(&scenario).unwrap().summary;
            assert_eq!(summary.outcome, Outcome::Finished, "{settings:?}");
        }
    }
}

#[test]
fn a_crowd_may_jam_but_breaks_no_rule() {
    let room = floor("....#... .##...#. ...#.... .#...##. ...#....").with("[errands]").set("duration=150");
    for policy in ["two-stage", "first-come"] {
        for (seed, condition) in (1..).zip(CONDITIONS) {
            for robots in [8, 20] {
                let crowd = room.clone().set(&format!("fleet.count={robots}")).set(&format!("seed={seed}"));
                // A broken rule, a panic or an endless instant fails in `run`.
                assert!(crowd.set(&format!("traffic.policy={policy}")).set(condition).run().summary.moves > 0);
            }
        }
    }
}
