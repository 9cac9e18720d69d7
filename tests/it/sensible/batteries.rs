//! With a working charger in reach, no robot runs flat.

use giveway::Outcome::{Finished, TimeUp};
use giveway::{Engine, Run, Scenario};

use super::{CAPABLE, Grid, SETUPS, assert_case, assert_of, motion, run};
use crate::drawn::{Dice, Layout, seeds};

#[test]
fn a_robot_takes_a_route_that_its_charge_lasts_for() {
    assert_case("battery-on-the-fast-route", &SETUPS, |it| it.outcome == Finished && it.distance == 10.0);
}

#[test]
fn a_robot_charges_on_the_way_of_a_long_trip_also_with_a_shelf() {
    assert_case("charge-on-the-way", &SETUPS, |it| it.outcome == Finished && it.distance == 30.0 && it.charges > 0);
    let order = "floor.grid = '''\nS..C.........C.........C.........C..P\n.....................................\n'''\n\
                 battery = { range = 25, charge_time = 10 }\nrobot = [{ at = [3, 0] }]\norders.count = 1";
    assert_of(order, &SETUPS, |it| it.outcome == Finished && it.distance <= 76.0);
}

#[test]
fn a_task_that_no_battery_lasts_for_stays_open_and_the_rest_get_done() {
    let text = "floor.grid = '''\nS..P..C...................................S\n...........................................\n'''\n\
                battery = { range = 40, charge_time = 10 }\nrobot = [{ at = [6, 0] }]\n\
                order = [{ shelf = [42, 0], stations = [[3, 0]] }, { shelf = [0, 0], stations = [[3, 0]] }]";
    assert_of(text, &SETUPS, |it| (it.tasks_done, it.tasks_unserved, it.flat) == (1, 1, 0));
}

#[test]
fn a_short_range_calls_no_task_impossible_that_can_be_done() {
    let set = ["fleet.count=100", "battery.range=500", "duration=900"].map(str::to_owned);
    let summary = Run::new().engine(Engine::Inline).run(&Scenario::built_in(&set).unwrap()).unwrap().summary;
    assert!((summary.tasks_unserved, summary.flat) == (0, 0) && summary.tasks_done > 100, "{summary:?}");
}

#[test]
fn no_robot_runs_flat_however_it_is_pushed_about_and_the_work_goes_on() {
    for seed in seeds(70) {
        let dice = &mut Dice::new(seed);
        let (floor, work, robots) = if dice.percent(50) {
            (Grid::hall(dice).table(), "[orders]\npick_time = 2", dice.roll(4..=20))
        } else {
            let (walls, one_way) = (dice.roll(0..=15), dice.pick(&[0, 0, 10]));
            let layout = Layout::draw(dice, 7..=12, walls, one_way);
            let chargers: Vec<_> = (0..dice.roll(1..=3)).map(|_| layout.place(dice.pick(&layout.open()))).collect();
            (
                format!("{}chargers = {chargers:?}\n", layout.tables()),
                "[errands]",
                layout.open().len() * dice.roll(5..=20) / 100,
            )
        };
        let (fleet, speed, turn_time) = motion(dice);
        let (range, threshold, charge_time) =
            (dice.pick(&[120, 200, 400]), dice.pick(&[0.05, 0.2]), dice.pick(&[10, 60]));
        let battery =
            format!("range = {range}\nthreshold = {threshold}\ncharge_time = {charge_time}\ncharge = [0.5, 1]");
        let duration = 1200.0 / speed + 300.0 * turn_time;
        let text = format!(
            "seed = {seed}\nduration = {duration:?}\n{floor}[fleet]\n{fleet}count = {}\n[battery]\n{battery}\n{work}",
            robots.max(1)
        );
        let setup = SETUPS[seed as usize % SETUPS.len()];
        let summary = run(&text, setup);
        assert_eq!(summary.flat, 0, "seed {seed}, {setup}:\n{text}");
        let goes_on = summary.outcome == TimeUp && summary.charges > 0;
        assert!(goes_on || !CAPABLE.contains(&setup), "seed {seed}, {setup}: {summary:?}\n{text}");
    }
}
