//! The central planner.

use giveway::{Engine, Outcome, Run, Scenario, Summary};

use crate::support::{Picture, Ran, assert_has, floor};

const RESERVE: [&str; 2] = ["traffic.policy=reserve", "traffic.arbitration=centralized"];

fn reserve(picture: &str) -> Picture {
    floor(picture).set(RESERVE[0]).set(RESERVE[1])
}

/// The built-in shift, made small.
fn shift(settings: &str) -> Summary {
    let small = "floor.generate.shelves=64 floor.generate.stations=2 floor.generate.chargers=1 fleet.count=12 \
                 orders.count=40 battery.range=700 battery.threshold=0.6 battery.charge_time=60";
    let settings: Vec<_> =
        RESERVE.into_iter().chain(small.split(' ')).chain(settings.split(' ')).map(String::from).collect();
    Run::new().engine(Engine::Inline).run(&Scenario::built_in(&settings).unwrap()).unwrap().summary
}

#[test]
fn with_distributed_arbitration_it_is_refused() {
    let said = floor("a..").send('a', (2, 0)).desk().giveway("run scenario.toml --set traffic.policy=reserve", 2);
    assert_has(&said.err, "`reserve`");
    assert_has(&said.err, "Set traffic.arbitration to `centralized`");
}

#[test]
fn the_higher_robot_is_planned_first_and_the_other_through_the_windows_left() {
    for (picture, east, south) in [("#b# A.. #.#", 'A', 'b'), ("#A# b.. #.#", 'b', 'A')] {
        let run = reserve(picture).send(east, (2, 1)).send(south, (1, 2)).run();
        assert_eq!([run.robot('A').finish_time, run.robot('b').finish_time], [Some(2.0), Some(3.0)]);
    }
}

#[test]
fn a_node_keeps_the_planned_order_however_late_a_robot_is() {
    let crossing = reserve(
        "####b#
         ####.#
         A.....
         ####.#",
    );
    let crossing = crossing.send('A', (5, 2)).send('b', (4, 3)).set("floor.pitch=[1,4]");
    let finish = |run: Ran| ['A', 'b'].map(|robot| run.robot(robot).finish_time.unwrap());
    assert_eq!(finish(crossing.run()), [5.0, 12.0]);
    // A slow radio holds A up on each of its short lanes. b stands at the free crossing until A is through, and
    // only then drives its last 8 m.
    let [a, b] = finish(crossing.set("network.latency=1.5").run());
    assert!(a > 15.0 && b >= a + 7.0, "{a}, {b}");
}

#[test]
fn robots_use_a_bay_without_ever_meeting() {
    for picture in ["A...b ###.#", "A...b #.###"] {
        let run = reserve(picture).send('A', (4, 0)).send('b', (0, 0)).run();
        assert!(run.finished(), "{picture}");
        assert_eq!(run.summary.distance, 10.0, "{picture}");
    }
}

#[test]
fn idle_robots_are_moved_on_also_out_of_a_dead_end() {
    for (picture, goal) in
        [("A.bc... ####..# ####..#", (6, 0)), ("A.. #b#", (1, 1)), ("A...... ..####b ..####c", (6, 2))]
    {
        let run = reserve(picture).send('A', goal).run();
        assert!(run.finished() && run.summary.strategies["step_aside"] > 0, "{picture}");
    }
}

#[test]
fn a_ring_turns_only_with_a_free_node() {
    let ring = reserve(">v ^<");
    let corners = [[0, 0], [1, 0], [1, 1], [0, 1]];
    let run = |robots: usize, ahead: usize| {
        let robot =
            |it: usize| format!("[[robot]]\nat = {:?}\ngoals = [{:?}]\n", corners[it], corners[(it + ahead) % 4]);
        ring.clone().with(&(0..robots).map(robot).collect::<String>()).run().summary
    };
    assert_eq!((run(4, 1).outcome, run(4, 1).stuck, run(4, 1).moves), (Outcome::Deadlock, 4, 0));
    for ahead in 1..4 {
        assert_eq!(run(3, ahead).outcome, Outcome::Finished, "{ahead} ahead");
    }
}

#[test]
fn others_are_planned_round_a_fault_that_never_ends() {
    for fault in ["'node-blocked'\nnode = [4, 0]", "'robot-stops'\nrobot = 'A'", "'radio-gap'\nrobot = 'A'"] {
        let ring = reserve("b.A..... .######. ........").send('A', (7, 1)).send('b', (7, 0));
        let run = ring.with(&format!("[[fault]]\nat = 0.5\nkind = {fault}")).run();
        assert!(run.robot('b').finish_time.is_some() && run.robot('b').distance >= 11.0, "{fault}");
    }
}

#[test]
fn a_fault_with_an_end_in_the_only_aisle_is_waited_out() {
    for fault in
        ["'node-blocked'\nnode = [4, 0]", "'robot-stops'\nrobot = 'A'", "'radio-gap'\nrobot = 'A'", "'arbiter-down'"]
    {
        let aisle = reserve("b.A.....").send('A', (7, 0)).send('b', (6, 0));
        let aisle = aisle.with(&format!("[[fault]]\nat = 0.5\nfor = 2000\nkind = {fault}"));
        assert!(aisle.run().finished(), "{fault}");
        assert_eq!(aisle.set("duration=1500").run().summary.outcome, Outcome::TimeUp, "{fault}");
    }
}

#[test]
fn a_whole_shift_finishes_under_latency_loss_and_faults() {
    let faults = |kind| format!("{{kind='{kind}',rate=0.02,for=20,until=300}}");
    let faults = ["robot-stops", "radio-gap", "node-blocked", "arbiter-down"].map(faults).join(",");
    for (seed, condition) in (1..).zip([
        "network.preset=ideal",
        "traffic.lookahead=4 network.preset=bad-wifi",
        "network.latency=0.3 network.jitter=0.3 network.loss=0.3",
        &format!("network.preset=good-wifi fault=[{faults}]"),
    ]) {
        for aisles in ["one-way", "two-way"] {
            let summary = shift(&format!("seed={seed} floor.generate.aisles={aisles} {condition}"));
            assert_eq!((summary.outcome, summary.tasks_done), (Outcome::Finished, 40), "{aisles}, {condition}");
            assert!(summary.charges > 0);
        }
    }
}
