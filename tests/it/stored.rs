//! What an earlier release stored still opens. The folders in `tests/stored` were written by the release of their
//! scenario format, and are cut to the files that the commands read. Never write them again.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Desk, assert_has, in_repository};
use crate::sweep::sheet;

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        fs::create_dir_all(to).unwrap();
        fs::read_dir(from)
            .unwrap()
            .map(|it| it.unwrap().file_name())
            .for_each(|it| copy(&from.join(&it), &to.join(&it)));
    } else {
        fs::copy(from, to).unwrap();
    }
}

fn format_1() -> Desk {
    let desk = Desk::new();
    copy(&in_repository("tests/stored/format-1"), &desk.path(""));
    desk
}

#[test]
fn runs_of_format_1_repeat_to_the_message() {
    let desk = format_1();
    for run in ["shift", "two-stage-shift", "large-floor", "tight-places", "two-stage-tight-places"] {
        let stored: Value = serde_json::from_str(&desk.read(&format!("{run}/summary.json"))).unwrap();
        let command = format!("run {run}/scenario.toml --json --engine inline --no-report");
        let again = desk.giveway(&format!("{command} --out again-{run}"), 0).json();
        assert_eq!((&again["digest"], &again["messages"]), (&stored["digest"], &stored["messages"]), "{run}");
        assert_has(&desk.read(&format!("again-{run}/scenario.toml")), "edition = 1");
    }
}

#[test]
fn a_run_of_format_1_can_be_brought_to_the_newest_edition() {
    let desk = format_1();
    let digest = |arguments: &str| desk.giveway(&format!("run {arguments} --json"), 0).json()["digest"].clone();
    let newest = digest("--set duration=200");
    assert_eq!(digest("shift/scenario.toml --set traffic.edition=2"), newest);
    assert_ne!(digest("shift/scenario.toml"), newest);
}

#[test]
fn runs_of_format_1_are_traced_explained_shrunk_and_shown() {
    let desk = format_1();
    assert_has(&desk.giveway("trace shift --to 5", 0).out, "grant");
    assert_eq!(desk.giveway("explain deadlock --json", 0).json()["stuck"].as_array().unwrap().len(), 2);
    desk.giveway("shrink deadlock --out small.toml", 0);
    desk.giveway("run small.toml", 3);
    assert_has(&desk.giveway("report tight-places", 0).out, "the whole run");
}

#[test]
fn a_sweep_of_format_1_goes_on_under_its_own_edition() {
    let desk = format_1();
    assert_has(&desk.giveway("sweep sweep.toml --vary fleet.count=2,4 --seeds 2 --out sweep", 0).err, "2 stored");
    let rows = sheet(&desk, "sweep/results.csv");
    // As the release of format 1 gives them.
    let digests = ["ff6993d2f967619e", "f94c6e64df7b2cc7", "a2d636385a505701", "4fcb58d69a30dbd9"];
    assert_eq!(rows.iter().map(|row| row["digest"].as_str()).collect::<Vec<_>>(), digests);
    let command = rows[3]["command"].strip_prefix("giveway ").unwrap();
    assert_eq!(desk.giveway(&format!("{command} --json"), 0).json()["digest"], digests[3]);
}
