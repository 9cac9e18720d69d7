//! Agents do not know the future: a fault changes nothing before it begins.

use crate::sensible::{SETUPS, run};

const SHIFT: &str = "duration = 120\nfloor.generate = { shelves = 48, stations = 2, aisles = 'two-way' }\n\
                     fleet.count = 8\norders.pick_time = 3\n";

#[test]
fn a_fault_to_come_changes_no_move_and_no_message() {
    let faults = ["'radio-gap'\nrobot = 'r0'", "'robot-stops'\nrobot = 'r0'", "'arbiter-down'\nrate = 1\nuntil = 130"];
    for (setup, network) in SETUPS.iter().flat_map(|setup| ["ideal", "bad-wifi"].map(|network| (setup, network))) {
        let outcome = |fault: &str| {
            let summary = run(&format!("{SHIFT}{fault}"), &format!("{setup} network.preset={network}"));
            (summary.digest, summary.messages_by_kind)
        };
        let without = outcome("");
        for fault in faults {
            assert_eq!(
                outcome(&format!("[[fault]]\nat = 121\nkind = {fault}")),
                without,
                "{setup}, {network}: {fault}"
            );
        }
    }
}

#[test]
fn agents_are_not_told_that_the_radio_could_lose_a_message() {
    for setup in SETUPS {
        let messages = |more: &str| run(SHIFT, &format!("{setup} {more}")).messages_by_kind;
        assert_eq!(messages("network.loss=1e-15"), messages(""), "{setup}");
    }
}

#[test]
fn a_robot_measures_the_round_trip_and_asks_that_much_earlier() {
    // The delay is a dead spot's, which no setting for the whole radio shows. Two nodes ahead hide a round trip of 1.2 s.
    let text = format!(
        "floor.grid = '{}'\nrobot = [{{ at = [0, 0], goals = [[59, 0]] }}]\ntraffic.lookahead = 2\n\
         [[network.dead_spot]]\nfrom = [0, 0]\nto = [59, 0]\nlatency = 0.6",
        ".".repeat(60)
    );
    assert!(run(&text, "").sim_time < 65.0 && run(&text, "traffic.edition=2").sim_time > 70.0);
}
