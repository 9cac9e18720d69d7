//! Charging up to a level, while idle, and against the drain of standing.

use giveway::RobotState;

use super::{Row, number, ran, table, under_all};
use crate::support::{Desk, Picture, floor};

/// One load is to be carried at this time.
fn yard(picture: &str, battery: &str, release: u32) -> Picture {
    let work = format!("[[transport]]\nfrom = [4, 0]\nto = [5, 0]\nrelease = {release}");
    floor(picture).with(&format!("{work}\n[battery]\nrange = 10000\ncharge_time = 1000\n{battery}"))
}

fn charges(desk: &Desk) -> Vec<Row> {
    table(desk, "r/stops.csv").into_iter().filter(|stop| stop["kind"] == "charge").collect()
}

#[test]
fn charging_ends_at_its_level() {
    let run = yard("Ca....", "charge = 0.1\ncharge_to = 0.6", 0).run();
    assert!((run.summary.charge_time - 500.0).abs() < 0.2 && (run.robot('a').battery.unwrap() - 0.6).abs() < 1e-3);
}

#[test]
fn an_idle_robot_charges_and_breaks_off_for_work_with_what_it_has_gained() {
    for picture in under_all(&yard("Ca....", "charge = 0.5\ncharge_when_idle = 0.9", 201)) {
        let run = picture.run();
        assert!(
            run.summary.sim_time < 210.0 && (run.robot('a').battery.unwrap() - 0.7).abs() < 2e-3,
            "{:?}",
            run.summary
        );
    }
    assert_eq!(yard("Ca....", "charge = 0.95\ncharge_when_idle = 0.9", 201).run().summary.charges, 0);
}

#[test]
fn work_goes_to_a_robot_that_is_not_charging_even_if_that_is_farther() {
    let far = "[[robot]]\nname = 'b'\nat = [15, 0]\ncharge = 1.0";
    let run = yard("Ca..............", "charge = 0.5\ncharge_when_idle = 0.9", 100).with(far).run();
    assert_eq!((run.robot('b').tasks_done, run.robot('a').state), (1, RobotState::Charging));
}

#[test]
fn a_robot_that_tops_up_leaves_the_charger_to_one_that_is_low() {
    let low = "[[robot]]\nname = 'b'\nat = [5, 1]\ncharge = 0.2001\ngoals = [[2, 1]]\ndwell = 50";
    let desk = ran(&yard("Ca.... ......", "charge = 0.3\ncharge_when_idle = 0.9", 1200).with(low), 0);
    let charges = charges(&desk);
    assert_eq!([&charges[0]["robot"], &charges[1]["robot"]], ["0", "1"]);
    assert!(number(&charges[1], "start") < 70.0);
}

#[test]
fn standing_drains_a_battery_by_the_hour_and_driving_only_by_the_metre() {
    let run = yard("Ca....", "standing_drain = 0.1", 7200).run();
    assert!((run.robot('a').battery.unwrap() - (1.0 - 0.2 - 4.0 / 10000.0)).abs() < 1e-6);
}

#[test]
fn a_robot_that_waits_for_days_keeps_itself_charged_and_runs_flat_only_with_no_charger() {
    let run = yard("Ca....", "standing_drain = 0.1", 3 * 86400).run();
    assert!(run.finished() && run.summary.charges == 8 && run.summary.flat == 0, "{:?}", run.summary);
    assert_eq!(yard(".a....", "standing_drain = 0.1", 86400).run().robot('a').state, RobotState::Flat);
}
