//! Work drawn from a seed: order lines, transports, dispatch rules and ways of charging.

use std::fmt::Write;

use crate::drawn::Dice;

/// Further keys of `[orders]`, and the tables that go with them.
pub fn lines(dice: &mut Dice) -> String {
    let mut text = format!("combine = {}\nopen_orders = {}\n", dice.percent(75), dice.pick(&[1, 3, 12]));
    writeln!(text, "backlog = {}\nlines = {:?}", dice.pick(&[1, 5, 50]), dice.pick(&[1.0, 1.55, 3.0])).unwrap();
    writeln!(text, "return_to = '{}'", dice.pick(&["same", "nearest"])).unwrap();
    if dice.percent(40) {
        text += "rate = 0.1\n";
    }
    if dice.percent(60) {
        writeln!(text, "[stock]\nskus = {}\nskus_per_shelf = 4", dice.roll(1..=12)).unwrap();
    }
    text
}

/// Single transports between some of these places, which are written as in a scenario.
pub fn transports(dice: &mut Dice, places: &[String]) -> String {
    let transport = |_| {
        let [from, to] = [(); 2].map(|()| &places[dice.roll(0..=places.len() - 1)]);
        let (release, time) = (dice.roll(0..=90), dice.pick(&[0, 4]));
        format!("[[transport]]\nfrom = {from}\nto = {to}\nrelease = {release}\nload_time = {time}\nunload_time = 2\n")
    };
    (0..6).map(transport).collect()
}

pub fn dispatch(dice: &mut Dice) -> String {
    format!("[dispatch]\nrule = '{}'\n", dice.pick(&["nearest", "matching", "shortest"]))
}

/// Some robots start low.
pub fn battery(dice: &mut Dice) -> String {
    let mut text = "[battery]\nrange = 3000.0\nthreshold = 0.5\ncharge_time = 40.0\ncharge = [0.45, 0.6]\n".to_owned();
    if dice.percent(60) {
        let (to, idle, drain) = (dice.pick(&[0.7, 1.0]), dice.pick(&[0.0, 0.8, 1.0]), dice.pick(&[0.0, 0.5]));
        writeln!(text, "charge_to = {to:?}\ncharge_when_idle = {idle:?}\nstanding_drain = {drain:?}").unwrap();
    }
    text
}
