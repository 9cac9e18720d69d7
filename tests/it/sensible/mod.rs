//! Whether a sensible fleet would have done that. A run that is safe and ends can still give a wrong figure.
//!
//! The cases in `tests/cases/behaviour` state their right result in their first line. `GIVEWAY_SEEDS` scales the
//! property tests.

mod batteries;
mod closures;
mod crowds;
mod routes;
mod symmetry;

use std::fs;
use std::path::Path;

use giveway::{Engine, Run, Scenario, Summary};

use crate::drawn::Dice;
use crate::support::in_repository;

/// Each policy under each arbitration that it allows. The first two are the default policy.
pub const SETUPS: [&str; 7] = [
    "traffic.policy=inherit",
    "traffic.policy=inherit traffic.arbitration=centralized",
    "traffic.policy=two-stage",
    "traffic.policy=two-stage traffic.arbitration=centralized",
    "traffic.policy=first-come",
    "traffic.policy=first-come traffic.arbitration=centralized",
    "traffic.policy=reserve traffic.arbitration=centralized",
];

/// The setups whose policies get a crowd through.
const CAPABLE: [&str; 3] = [SETUPS[0], SETUPS[1], SETUPS[6]];

/// Runs a scenario with overrides that are parted by spaces, and claims that no rule was broken.
pub fn run(text: &str, set: &str) -> Summary {
    let set: Vec<String> = set.split_whitespace().map(str::to_owned).collect();
    let scenario = Scenario::from_text(text, Path::new(""), &set).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let summary = Run::new().engine(Engine::Inline).run(&scenario).unwrap().summary;
    assert_eq!(summary.failure, None, "with {set:?} in this scenario:\n{text}");
    summary
}

fn case(name: &str) -> String {
    fs::read_to_string(in_repository(&format!("tests/cases/behaviour/{name}.toml"))).unwrap()
}

/// Claims something of a case under each of these setups.
#[track_caller]
fn assert_case(name: &str, setups: &[&str], claim: impl Fn(&Summary) -> bool) {
    assert_of(&case(name), setups, claim);
}

#[track_caller]
fn assert_of(text: &str, setups: &[&str], claim: impl Fn(&Summary) -> bool) {
    for setup in setups {
        let summary = run(text, setup);
        assert!(claim(&summary), "with {setup}: {summary:?}\n{text}");
    }
}

/// The keys of `[fleet]` for robots of some speed and turn time, and those two.
fn motion(dice: &mut Dice) -> (String, f64, f64) {
    let (speed, turn_time) = (dice.pick(&[0.5, 1.0, 1.3, 1.5, 3.0]), dice.pick(&[0.0, 0.3, 1.0, 1.5, 4.0]));
    (format!("speed = {speed:?}\nturn_time = {turn_time:?}\n"), speed, turn_time)
}

/// A grid that a test can draw on.
#[derive(Clone)]
struct Grid(Vec<Vec<char>>);

impl Grid {
    /// A hall with blocks of shelves, aisles between them, stations in the top wall and chargers in the bottom one.
    fn hall(dice: &mut Dice) -> Grid {
        let (width, height) = (dice.roll(3..=5) * 5 + 3, dice.roll(2..=4) * 3 + 5);
        let cell = |x: usize, y: usize| match y {
            0 => {
                if x % 6 == 2 {
                    'P'
                } else {
                    '#'
                }
            }
            _ if y + 1 == height => {
                if x % 6 == 2 {
                    'C'
                } else {
                    '#'
                }
            }
            _ if (2..width - 2).contains(&x) && (3..height - 3).contains(&y) && x % 5 != 1 && y % 3 != 2 => 'S',
            _ => '.',
        };
        Grid((0..height).map(|y| (0..width).map(|x| cell(x, y)).collect()).collect())
    }

    fn cells(&self, symbol: char) -> Vec<[usize; 2]> {
        let all = (0..self.0.len()).flat_map(|y| (0..self.0[0].len()).map(move |x| [x, y]));
        all.filter(|&[x, y]| self.0[y][x] == symbol).collect()
    }

    fn table(&self) -> String {
        let rows: Vec<String> = self.0.iter().map(String::from_iter).collect();
        format!("[floor]\ngrid = '''\n{}\n'''\n", rows.join("\n"))
    }
}
