//! Benchmark instances.

use super::*;
use crate::setup::{Errands, Work};
use crate::time::Time;

/// The sample instance, with one piece of text replaced.
pub fn league(old: &str, new: &str, overrides: &str) -> Result<Scenario, InputError> {
    let files: Vec<_> = samples::LEAGUE.iter().map(|(name, content)| (*name, content.replace(old, new))).collect();
    load(&files, overrides)
}

fn work(scenario: Result<Scenario, InputError>) -> String {
    let scenario = scenario.unwrap();
    match &scenario.setup.work {
        Work::Errands(Errands::RoundRobin { goals, endless }) => {
            format!("in turn {} {endless}", scenario.names(goals.to_vec()))
        }
        Work::Errands(Errands::Pool { tasks, open, endless }) => {
            format!("{open} of {} {endless}", scenario.names(tasks.concat()))
        }
        Work::Errands(Errands::Drawn { goals_of }) => scenario.names(goals_of[0].to_vec()),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_league_team_starts_facing_east_and_can_be_cut() {
    let scenario = load(samples::LEAGUE, "").unwrap();
    assert_eq!((scenario.starts().as_str(), scenario.name()), ("0,1 3,1", "small"));
    assert!(scenario.setup.robots.iter().all(|robot| robot.heading.unwrap().degrees() == 0.0));
    assert_eq!(scenario.with(&typed("fleet.count=1")).unwrap().starts(), "0,1");
    assert_refused(scenario.with(&typed("fleet.count=4")), &["--set fleet.count=4", "has only 3"]);
}

#[test]
fn a_team_size_is_a_whole_number_and_broken_json_is_called_so() {
    assert_eq!(league("\"teamSize\": 2", "\"teamSize\": 2.0", "").unwrap().starts(), "0,1 3,1");
    assert_refused(league("\"teamSize\": 2", "\"teamSize\": 2.5", ""), &["whole number", "2.5"]);
    assert_refused(league("1.5", "NaN", ""), &["not valid JSON", "at `NaN, "]);
}

#[test]
fn each_assignment_strategy_becomes_its_kind_of_errands() {
    assert_eq!(work(load(samples::LEAGUE, "")), "in turn 0,0 2,1 2,0 true");
    for spelling in ["roundrobin_fixed", "roundrobin-fixed"] {
        assert_eq!(work(league("roundrobin", spelling, "")), "in turn 0,0 2,1 2,0 false");
    }
    assert_eq!(work(league("roundrobin", "greedy", "")), "2 of 0,0 2,1 2,0 false");
    assert_eq!(work(league("taskAssignmentStrategy", "version", "")), "3 of 0,0 2,1 2,0 true");
    assert_eq!(work(league("\n6\n", "\n6,7\n", "league.assignment=pool")), "3 of 0,0 2,1 3,1 2,0 true");
}

#[test]
fn what_is_not_simulated_is_reported() {
    let scenario = league("\"teamSize\"", "\"agentSize\": 0.8, \"wind\": 3, \"teamSize\"", "").unwrap();
    assert_says(&scenario.warnings()[0], &["not simulated: `wind`, `agentSize`"]);
    assert_says(&league("roundrobin", "greedy", "").unwrap().warnings().concat(), &["nearest idle robot"]);
}

#[test]
fn a_broken_instance_is_refused_with_the_line() {
    assert_refused(league("\n6\n", "\n5\n", ""), &["tasks", "line 3", "[1, 1] is a wall", "location 5"]);
    assert_refused(league("3\n0", "99999999999\n0", ""), &["line 1", "3 entries follow"]);
    assert_refused(league("\n7\n", "\n4\n", ""), &["agents", "line 4", "both start at [0, 1]"]);
    assert_refused(league("E..@", "E@.@", ""), &["no way leads"]);
}

#[test]
fn a_scen_finds_its_map_in_a_nearby_folder_and_needs_no_time_to_turn() {
    let scenario = load(samples::SCEN, "").unwrap();
    assert_eq!((scenario.starts().as_str(), scenario.setup.defaults.turn_time), ("0,1 1,0", Time::ZERO));
    let first = scenario.with(&typed("fleet.count=1")).unwrap();
    assert_eq!((first.names(first.setup.robots[0].goals.clone()).as_str(), first.setup.task_count()), ("3,1", Some(1)));
    assert_refused(load(&samples::SCEN[..1], ""), &["floor.file", "cannot read", "small.map"]);
}

#[test]
fn a_map_alone_gets_errands() {
    assert_eq!(work(load(&samples::LEAGUE[1..2], "")), "0,0 1,0 2,0 0,1 2,1 3,1");
    assert_eq!(work(load(&samples::LEAGUE[1..2], "errands.goals=endpoints")), "0,0 2,1");
}

#[test]
fn every_format_reads_the_same_however_windows_saved_it() {
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let content = |scenario: Scenario| {
        format!("{:?} {:?} {}", scenario.setup.floor.lanes(), scenario.setup.work, scenario.starts())
    };
    for sample in samples::ALL {
        for form in 0..4 {
            let save = |text: &str| match form {
                0 => format!("\u{feff}{}\r\n\r\n", text.replace('\n', "\r\n")).into_bytes(),
                1 => utf16(format!("\u{feff}{}", text.replace('\n', "\r\n"))),
                2 => utf16(text.to_owned()),
                _ => text.replace('\n', " \r").into_bytes(),
            };
            let files: Vec<_> = sample.iter().map(|(name, text)| (*name, save(text))).collect();
            assert_eq!(content(load(&files, "").unwrap()), content(load(sample, "").unwrap()), "{}", sample[0].0);
        }
    }
}
