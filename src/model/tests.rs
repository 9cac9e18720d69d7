//! The cases. Their state counts are pinned in the table of `docs/model-checking.md`.

use std::{env, fs};

use super::case::Case;
use super::search::{Finding, Flaw, check};
use crate::protocol::{Manner, Message, Ticket, Timer};

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/model-checking.md");
const HEAD: &str = "| floor | robots | wary | backlog | states, no fault | up to one | up to two |\n\
                    |---|---|---|--:|--:|--:|--:|\n";

const CROSSING: &str = "#a#
                        bcd
                        #e#";
const BAY: &str = "abcd
                   #e##";
const DEAD_END: &str = "abcgh
                        def##";
const FORK: &str = "abc
                    #d#";
const FLOORS: [(&str, &str); 4] = [("crossing", CROSSING), ("fork", FORK), ("bay", BAY), ("dead end", DEAD_END)];

/// Small enough for every test run.
fn pinned_cases() -> Vec<Case> {
    let lossy = |floor, robots, backlog, faults| Case { backlog, faults, ..Case::new(floor, robots) };
    let trusting = |floor, robots, backlog, faults| Case { wary: false, ..lossy(floor, robots, backlog, faults) };
    vec![
        lossy(CROSSING, "bd ae", 1, 2),
        lossy(CROSSING, "bd db", 0, 2),
        trusting(CROSSING, "bd db", 1, 0),
        trusting(CROSSING, "bd ae", 0, 2),
        trusting(BAY, "ad da", 0, 1),
        lossy(CROSSING, "bd ae d", 0, 2),
        // The notice of a new waiter can overtake that of the one that it has ousted.
        trusting(CROSSING, "bd db ae", 0, 0),
        lossy(FORK, "ab cb db", 0, 2),
        lossy(BAY, "ad da", 0, 2),
        Case { dwells: true, ..lossy(BAY, "ad da", 0, 1) },
        lossy(BAY, "ac c d", 0, 2),
        lossy(DEAD_END, "gh hc", 0, 2),
        lossy(DEAD_END, "ch g h", 0, 2),
    ]
}

fn name(floor: &str) -> &str {
    FLOORS.iter().find(|(_, picture)| *picture == floor).unwrap().0
}

/// Checks a case that has to be sound.
fn counts(case: &Case) -> Vec<usize> {
    assert!(case.is_solvable(), "{case:?}");
    check(case).unwrap_or_else(|finding| panic!("{case:?}\n{finding}"))
}

/// The same, as a row of the table.
fn row(case: &Case) -> String {
    let (floor, counts) = (name(case.floor), counts(case));
    let count = |faults: usize| counts.get(faults).map_or(String::new(), usize::to_string);
    let dwells = if case.dwells { ", with stops" } else { "" };
    let lookahead = if case.lookahead > 1 { format!(", look-ahead {}", case.lookahead) } else { String::new() };
    let (robots, wary) = (format!("`{}`{dwells}{lookahead}", case.robots), if case.wary { "yes" } else { "no" });
    format!("| {floor} | {robots} | {wary} | {} | {} | {} | {} |\n", case.backlog, count(0), count(1), count(2))
}

#[test]
fn no_two_robots_hold_one_node_and_the_work_can_always_finish() {
    let rows: String = pinned_cases().iter().map(row).collect();
    let page = fs::read_to_string(PAGE).unwrap().replace('\r', "");
    let (before, rest) = page.split_once(HEAD).expect("the page has the table");
    let (pinned, after) = rest.split_at(rest.find("\n\n").expect("text follows the table") + 1);
    if env::var_os("GIVEWAY_REPIN").is_some() {
        return fs::write(PAGE, [before, HEAD, &rows, after].concat()).unwrap();
    }
    assert!(
        rows == pinned,
        "All cases are sound, but their state counts have changed from\n{pinned}to\n{rows}\
         If the agents were meant to change, run: GIVEWAY_REPIN=1 cargo test --lib model"
    );
}

#[test]
#[ignore = "takes a minute, so `.ci/run` runs it"]
fn every_solvable_start_is_sound() {
    for (floor, robots, faults) in [(CROSSING, 2, 1), (BAY, 2, 1), (DEAD_END, 2, 0)] {
        let cases = Case { backlog: 0, faults, ..Case::new(floor, "") }.every_start(robots);
        let states: usize = cases.iter().map(|case| counts(case)[faults]).sum();
        println!("{}, {robots} robots, faults {faults}: {} starts, {states} states", name(floor), cases.len());
    }
}

#[test]
fn a_start_is_solvable_only_if_the_robots_can_pass() {
    assert!(Case::new(BAY, "ad da").is_solvable());
    assert!(!Case::new("abcd", "ad da").is_solvable());
    let starts: Vec<_> = Case::new("ab", "").every_start(1).into_iter().map(|case| case.robots).collect();
    assert_eq!(starts, ["ab", "ba"]);
    assert!(Case::new("ab", "").every_start(2).is_empty());
}

/// What the search finds once a bug is planted in a case that is sound without it.
fn planted(case: Case, tamper: fn(&mut Message)) -> Finding {
    let finding = check(&Case { tamper, ..case.clone() }).expect_err("the bug went unseen");
    assert!(check(&Case { faults: finding.faults, ..case }).is_ok());
    finding
}

#[test]
fn it_catches_a_node_that_takes_any_release_for_the_newest() {
    let finding = planted(Case::new(BAY, "ad da"), |message| {
        if let Message::Release { ticket, .. } = message {
            *ticket = Ticket(u32::MAX);
        }
    });
    assert_eq!(finding.flaw, Flaw::Collision, "{finding}");
}

#[test]
fn it_catches_a_livelock_when_a_cornered_robot_is_not_told_so() {
    let finding = planted(Case::new(DEAD_END, "gh h"), |message| {
        if let Message::Wanted { by, .. } = message
            && by.manner == Manner::Evict
        {
            by.manner = Manner::Push;
        }
    });
    assert_eq!(finding.flaw, Flaw::Stuck, "{finding}");
    assert!(!finding.trace.contains("Nothing is left to happen"), "{finding}");
}

#[test]
fn it_takes_a_loss_to_catch_a_robot_that_never_resends() {
    let finding = planted(Case::new(CROSSING, "bd ae"), |message| {
        if let Message::Timer(timer @ Timer::Resend) = message {
            *timer = Timer::Drive;
        }
    });
    assert_eq!((&finding.flaw, finding.faults), (&Flaw::Stuck, 1), "{finding}");
    assert!(finding.trace.contains("LOST"), "{finding}");
}
