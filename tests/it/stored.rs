//! What an earlier release stored still opens. The folders in `tests/stored` were written by the release of their
//! scenario format, and are cut to the files that the commands read. Never write them again.
//!
//! From format 2 on, a run also has `messages.hash`: the FNV-1a hash of `trace --timers --format jsonl` under that release.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Desk, assert_has, in_repository};
use crate::sweep::sheet;

const RELEASED_COLUMNS: &str = "fleet.count,seed,outcome,format,version,sim_time,robots,tasks_done,tasks_open,\
    tasks_unserved,throughput,task_time_p50,task_time_p95,task_time_p99,stuck,distance,drive_time,turn_time,wait_time,\
    work_time,charge_time,moves,station_use,charges,flat,messages,radio_messages,lost_messages,digest,\
    measured_throughput,measured_task_time_p50,measured_task_time_p95,measured_task_time_p99,measured_waiting,\
    measured_radio_per_move,measured_grant_time,measured_grant_time_p95,measured_arbiter_messages,\
    measured_arbiter_load,failure,command,";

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

fn stored(format: u32) -> Desk {
    let desk = Desk::new();
    copy(&in_repository(&format!("tests/stored/format-{format}")), &desk.path(""));
    desk
}

fn runs_in(desk: &Desk) -> Vec<String> {
    let names = fs::read_dir(desk.path("")).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    names.filter(|name| desk.path(name).join("summary.json").exists()).collect()
}

fn fnv(text: &str) -> String {
    let hash =
        text.bytes().fold(0xcbf2_9ce4_8422_2325u64, |hash, it| (hash ^ u64::from(it)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}

#[test]
fn runs_of_format_1_repeat_to_the_message() {
    let desk = stored(1);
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
    let desk = stored(1);
    let digest = |arguments: &str| desk.giveway(&format!("run {arguments} --json"), 0).json()["digest"].clone();
    let newest = digest("--set duration=200 --set fleet.acceleration=none");
    assert_eq!(digest("shift/scenario.toml --set traffic.edition=3"), newest);
    assert_ne!(digest("shift/scenario.toml"), newest);
}

#[test]
fn runs_of_format_1_are_traced_explained_shrunk_and_shown() {
    let desk = stored(1);
    assert_has(&desk.giveway("trace shift --to 5", 0).out, "grant");
    assert_eq!(desk.giveway("explain deadlock --json", 0).json()["stuck"].as_array().unwrap().len(), 2);
    desk.giveway("shrink deadlock --out small.toml", 0);
    desk.giveway("run small.toml", 3);
    assert_has(&desk.giveway("report tight-places", 0).out, "the whole run");
}

#[test]
fn runs_of_format_2_repeat_to_the_message_and_the_timer() {
    assert_repeated(2, 31);
}

#[test]
fn runs_of_format_3_repeat_to_the_message_and_the_timer() {
    assert_repeated(3, 22);
}

fn assert_repeated(format: u32, count: usize) {
    let desk = stored(format);
    let runs = runs_in(&desk);
    assert_eq!(runs.len(), count);
    for run in runs {
        // `trace` fails if the digest of the repeat is not the stored one.
        let messages = desk.giveway(&format!("trace {run} --timers --format jsonl"), 0).out;
        assert_eq!(fnv(&messages), desk.read(&format!("{run}/messages.hash")).trim(), "{run}");
    }
}

#[test]
fn runs_of_format_2_are_explained_and_shown_and_a_stuck_one_is_shrunk() {
    assert_explained_shown_and_shrunk(2);
}

#[test]
fn runs_of_format_3_are_explained_and_shown_and_a_stuck_one_is_shrunk() {
    assert_explained_shown_and_shrunk(3);
}

fn assert_explained_shown_and_shrunk(format: u32) {
    let desk = stored(format);
    for run in runs_in(&desk) {
        assert_has(&desk.giveway(&format!("report {run}"), 0).out, "the whole run");
        let stuck = desk.giveway(&format!("explain {run} --json"), 0).json()["stuck"].as_array().unwrap().len();
        assert_eq!(stuck, if run == "stuck" { 2 } else { 0 }, "{run}");
    }
    desk.giveway("shrink stuck --out small.toml", 0);
    desk.giveway("run small.toml", 3);
}

#[test]
fn a_stored_sweep_goes_on_under_its_own_edition() {
    // As the release of each format gives them.
    let released = [
        ["ff6993d2f967619e", "f94c6e64df7b2cc7", "a2d636385a505701", "4fcb58d69a30dbd9"],
        ["eff3fdcc4b210423", "f94c6e64df7b2cc7", "d982e003aa493ffe", "4678690c6adef49e"],
        ["eff3fdcc4b210423", "b1260330e49b0472", "08d67a0de4aa3e67", "4a34fbbcfd5770fe"],
    ];
    for (format, digests) in (1..).zip(released) {
        let desk = stored(format);
        let said = desk.giveway("sweep sweep.toml --vary fleet.count=2,4 --seeds 2 --out sweep", 0);
        assert_has(&said.err, "2 stored");
        let rows = sheet(&desk, "sweep/results.csv");
        assert_eq!(rows.iter().map(|row| row["digest"].as_str()).collect::<Vec<_>>(), digests);
        assert!(desk.read("sweep/results.csv").contains(RELEASED_COLUMNS));
        let command = rows[3]["command"].strip_prefix("giveway ").unwrap();
        assert_eq!(desk.giveway(&format!("{command} --json"), 0).json()["digest"], digests[3]);
    }
}
