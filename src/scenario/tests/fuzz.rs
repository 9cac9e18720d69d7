//! Damaged inputs are read or refused, and never crash a reader. `GIVEWAY_FUZZ_ROUNDS` sets how many are tried.

use std::panic::catch_unwind;

use super::*;
use crate::chance::{Chance, Purpose};

const PIECES: [&str; 36] = [
    "",
    "0",
    "1",
    "-1",
    "0.001",
    "1e308",
    "1e-320",
    "nan",
    "inf",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "\n",
    "\r",
    "\t",
    " ",
    ",",
    ";",
    ":",
    ".",
    "\"",
    "'",
    "[",
    "]",
    "[]",
    "{}",
    "null",
    "#",
    "é",
    "\u{feff}",
    "\0",
    "23:59:59",
    "2025-03-01T08:00+é",
    "01/02/03",
    "true",
];

fn damage(text: &str, chance: &mut Chance) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..=chance.below(3) {
        let at = chance.below(bytes.len());
        let in_value = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
        let start = at + bytes[at..].iter().position(in_value).unwrap_or(0);
        let number = start..start + bytes[start..].iter().take_while(|byte| in_value(byte)).count();
        let span = at..bytes.len().min(at + chance.below(30));
        let (place, new) = match chance.below(10) {
            0 => (at..bytes.len(), Vec::new()),
            1 => (span, Vec::new()),
            2 => (at..at, bytes[span].to_vec()),
            3 => (at..at, vec![chance.below(256) as u8]),
            4 => (at..at, chance.pick(&PIECES).into()),
            5..=7 => (number, chance.pick(&PIECES[..13]).into()),
            _ => (number, chance.pick(&PIECES).into()),
        };
        bytes.splice(place, new);
    }
    bytes
}

/// Writing over a file makes some file systems wait for the disk.
fn replace(path: &Path, content: &[u8]) {
    std::fs::remove_file(path).unwrap();
    std::fs::write(path, content).unwrap();
}

#[test]
fn no_damaged_file_crashes_a_reader() {
    let rounds = std::env::var("GIVEWAY_FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    for sample in samples::ALL {
        let (dir, mut accepted) = (folder(sample), 0);
        for round in 0..rounds {
            let mut chance = Chance::new(round, Purpose::Faults, 0);
            let (name, clean) = chance.pick(sample);
            let damaged = damage(clean, &mut chance);
            replace(&dir.path().join(name), &damaged);
            let read = || Scenario::load(&dir.path().join(sample[0].0), &[]).map(|scenario| scenario.survey());
            match catch_unwind(read) {
                Ok(Ok(_)) => accepted += 1,
                Ok(Err(error)) => assert!(error.to_string().starts_with(dir.path().to_str().unwrap()), "{error}"),
                Err(_) => panic!("round {round} crashed on {name}:\n{}", String::from_utf8_lossy(&damaged)),
            }
            replace(&dir.path().join(name), clean.as_bytes());
        }
        assert!((1..rounds).contains(&accepted), "{} of {rounds} from {} were accepted", accepted, sample[0].0);
    }
}

#[test]
fn no_override_crashes_a_reader() {
    let scenarios = [samples::EVERY_KEY, samples::ORDERS].map(|sample| load(sample, "").unwrap());
    for key in crate::scenario::settings::all_keys() {
        let key =
            ["robot.", "fault.", "dead_spot."].iter().fold(key, |key, list| key.replace(list, &format!("{list}0.")));
        for value in ["0", "-1", "0.001", "1e308", "nan", "9223372036854775807", "[]", "{}", "é", "none"] {
            for scenario in &scenarios {
                let set = || scenario.with(&[format!("{key}={value}")]).map(|scenario| scenario.survey());
                assert!(catch_unwind(std::panic::AssertUnwindSafe(set)).is_ok(), "{key}={value}");
            }
        }
    }
}
