//! Random floors, vehicles, work, policies, networks and faults. `GIVEWAY_SEEDS=10000 cargo test --release chaos` tries more.

use std::fmt::Write;

use giveway::Outcome;

use crate::drawn::{Dice, Layout, run_safely, seeds};
use crate::drawn_plants::{plant, vehicle};
use crate::drawn_work::{battery, dispatch, lines};

/// A scenario in two parts: all but the faults, and the faults, each of which ends.
pub fn draw(seed: u64) -> (String, String) {
    let dice = &mut Dice::new(seed);
    let policy = dice.pick(&["inherit", "inherit", "inherit", "two-stage", "first-come", "reserve"]);
    let (arbitration, lookahead) =
        (dice.pick(&["distributed", "centralized", "areas", "areas"]), dice.pick(&[1, 1, 2, 3]));
    let arbitration = if policy == "reserve" { "centralized" } else { arbitration };
    let mut calm = format!(
        "seed = {seed}\n[traffic]\npolicy = '{policy}'\narbitration = '{arbitration}'\nlookahead = {lookahead}\n"
    );
    writeln!(calm, "areas = {}\n[network]", dice.pick(&[2, 3, 5, 9])).unwrap();
    for (key, values) in [
        ("latency", [0.0, 0.01, 0.05, 0.2]),
        ("jitter", [0.0, 0.0, 0.05, 0.3]),
        ("loss", [0.0, 0.05, 0.15, 0.3]),
        ("duplication", [0.0, 0.0, 0.05, 0.2]),
        ("service_time", [0.0, 0.0, 0.001, 0.01]),
        ("decision_time", [0.0, 0.0, 0.0, 0.02]),
        ("wire_latency", [0.0, 0.001, 0.001, 0.1]),
        ("workers", [1.0, 1.0, 1.0, 3.0]),
    ] {
        writeln!(calm, "{key} = {:?}", dice.pick(&values)).unwrap();
    }
    if dice.percent(50) {
        writeln!(calm, "standby_after = {:?}", dice.pick(&[0.2, 2.0, 10.0])).unwrap();
    }
    if dice.percent(35) {
        let (points, bit_rate, buffer) = (dice.roll(1..=4), dice.pick(&[2e4, 1e5, 1e6]), dice.pick(&[4, 30, 1000]));
        writeln!(calm, "access_points = {points}\nbit_rate = {bit_rate:?}\nbuffer = {buffer}").unwrap();
    }
    if dice.percent(25) {
        calm += "[[network.dead_spot]]\nfrom = [0, 0]\nto = [4, 4]\nloss = 0.1\ngap = 3.0\n";
    }
    calm += &match dice.roll(0..=99) {
        0..28 => warehouse(dice),
        28..32 => rooms(dice),
        32..65 => goals(dice),
        _ => plant(dice),
    };
    if !calm.contains("[[robot_type]]") && !calm.contains("[fleet]") && dice.percent(50) {
        write!(calm, "[fleet]\n{}", vehicle(dice, 1.0)).unwrap();
    }
    let devices = [("[[lift]]", "lift-fails"), ("[[door]]", "door-fails")];
    let devices = devices.into_iter().filter(|(table, _)| calm.contains(table)).map(|(_, kind)| kind);
    let mut faults = String::new();
    for kind in ["robot-stops", "radio-gap", "node-blocked", "arbiter-down"].into_iter().chain(devices) {
        if dice.percent(60) {
            let (rate, lasts) = (dice.pick(&[0.01, 0.03, 0.1]), dice.pick(&[0.5, 5.0, 20.0, 60.0]));
            writeln!(faults, "[[fault]]\nkind = '{kind}'\nrate = {rate}\nfor = {lasts}\nuntil = 100").unwrap();
        }
    }
    (calm, faults)
}

fn goals(dice: &mut Dice) -> String {
    let (walls, one_way) = (dice.roll(0..=15), dice.pick(&[0, 0, 5]));
    let layout = Layout::draw(dice, 6..=10, walls, one_way);
    let robots = layout.open().len() * dice.roll(5..=20) / 100;
    layout.with_robots(dice, robots, 3).tables()
}

/// Rooms in a row, joined by doorways. The larger fleets promise their releases even on a radio with no delay.
fn rooms(dice: &mut Dice) -> String {
    let (rooms, side) = (dice.roll(2..=3), dice.roll(10..=13));
    let doors: Vec<usize> = (0..rooms).map(|_| dice.roll(0..=side - 1)).collect();
    let cell = |x: usize, y: usize| if x % (side + 1) == side && y != doors[x / (side + 1)] { '#' } else { '.' };
    let rows: Vec<String> = (0..side).map(|y| (0..rooms * (side + 1) - 1).map(|x| cell(x, y)).collect()).collect();
    let robots = dice.pick(&[12, 25, 40, 60]);
    Layout::of(&rows).with_robots(dice, robots, 2).tables()
}

fn warehouse(dice: &mut Dice) -> String {
    let (shelves, stations, aisles) = (dice.roll(16..=64), dice.roll(1..=3), dice.pick(&["one-way", "two-way"]));
    let (robots, orders) = (dice.roll(2..=10), dice.roll(5..=15));
    let mut text = format!(
        "[floor.generate]\nshelves = {shelves}\nstations = {stations}\nchargers = 2\nempty_slots = 0.2\naisles = '{aisles}'\n"
    );
    write!(text, "[fleet]\ncount = {robots}\n[orders]\ncount = {orders}\ntwo_stations = 0.3\npick_time = 3.0\n")
        .unwrap();
    if dice.percent(50) {
        text += &lines(dice);
    }
    text += &dispatch(dice);
    for name in ["a", "b"].into_iter().take(dice.roll(0..=2)) {
        write!(text, "[[robot_type]]\nname = '{name}'\n{}", vehicle(dice, 1.0)).unwrap();
    }
    if dice.percent(50) {
        text += &battery(dice);
    }
    text
}

#[test]
fn no_rule_is_broken_and_inherit_finishes_once_the_faults_end() {
    for (calm, faults) in seeds(200).map(draw) {
        let text = calm.clone() + &faults;
        if run_safely(&text).outcome != Outcome::Finished && calm.contains("'inherit'") {
            assert_ne!(
                run_safely(&calm).outcome,
                Outcome::Finished,
                "only the faults keep this from finishing:\n{text}"
            );
        }
    }
}
