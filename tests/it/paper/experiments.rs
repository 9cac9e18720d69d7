//! The files in `scenarios/`, and the paper's experiments among them (section 4).

use std::fs;
use std::path::{Path, PathBuf};

use giveway::{Engine, Outcome, Run, RunResult, Scenario};

use crate::support::in_repository;

fn run(path: &Path, settings: &[&str]) -> RunResult {
    let settings: Vec<_> = settings.iter().map(|&setting| setting.to_owned()).collect();
    let scenario = Scenario::load(path, &settings).unwrap_or_else(|error| panic!("{error}"));
    Run::new().engine(Engine::Inline).run(&scenario).unwrap()
}

fn finish(name: &str, settings: &[&str]) -> RunResult {
    let result = run(&in_repository(&format!("scenarios/{name}.toml")), settings);
    assert_eq!(result.summary.outcome, Outcome::Finished, "{name} {settings:?}");
    result
}

fn scenario_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { scenario_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "toml")).collect()
}

#[test]
fn every_scenario_says_what_it_shows_and_runs() {
    let files = scenario_files(&in_repository("scenarios"));
    assert!(files.len() > 10);
    for path in files {
        assert!(fs::read_to_string(&path).unwrap().starts_with("# "), "{}", path.display());
        let summary = run(&path, &["duration=200"]).summary;
        assert!(summary.failure.is_none() && summary.moves > 0, "{}", path.display());
    }
}

#[test]
fn the_lessons_show_what_their_comments_promise() {
    let fired = |name, settings, strategy| finish(name, settings).summary.strategies[strategy];
    assert_eq!(fired("lessons/swap", &[], "swap"), 1);
    assert_eq!(fired("lessons/passing-bay", &[], "step_aside"), 1);
    assert!(fired("lessons/parked-in-line", &[], "step_aside") >= 3);
    assert_eq!(fired("lessons/picking-priority", &[], "conflict_replan"), 1);
    assert_eq!(fired("lessons/picking-priority", &["orders.pick_time=9"], "conflict_wait"), 1);
    let metres = finish("lessons/closed-aisle", &[]).summary.distance;
    assert!(8.0 * 6.0 < metres && metres < 8.0 * 10.0, "{metres}");
    let jam = run(&in_repository("scenarios/lessons/passing-bay.toml"), &["traffic.policy=first-come"]);
    assert_eq!(jam.summary.outcome, Outcome::Deadlock);
}

#[test]
fn the_head_on_experiment_gives_the_figures_that_follow_from_the_paper() {
    for (setting, expected) in [
        ("traffic.on_conflict=cheaper", "142.55 m, 152.55 s"),
        ("traffic.on_conflict=wait", "126.39 m, 166.41 s"),
        ("robot.0=none", "126.39 m, 132.39 s"),
    ] {
        let result = finish("paper/head-on", &[setting]);
        let h2 = result.robot("h2").unwrap();
        assert_eq!(format!("{:.2} m, {:.2} s", h2.distance, h2.finish_time.unwrap()), expected);
        assert!(result.robot("h1").is_none_or(|h1| h1.wait_time == 0.0));
    }
}

#[test]
fn all_trips_finish_and_heat_routing_turns_less() {
    for trips in [4, 8, 12] {
        let name = format!("paper/trips-{trips}");
        let [plain, heat] = ["traffic.routing=shortest", "traffic.routing=heat"].map(|it| finish(&name, &[it]).summary);
        assert_eq!((plain.tasks_done, heat.tasks_done), (trips, trips));
        assert!(heat.turn_time < plain.turn_time, "{trips} trips");
    }
}

#[test]
fn a_shift_in_two_way_aisles_finishes_with_every_strategy_at_work() {
    for seed in ["seed=1", "seed=2", "seed=3"] {
        let summary = finish("paper/two-way-shift", &[seed]).summary;
        assert!(summary.tasks_done == 600 && summary.charges > 0);
        for strategy in ["swap", "wait_for_node", "conflict_wait", "conflict_replan", "step_aside", "picking_priority"]
        {
            assert!(summary.strategies[strategy] > 0, "{seed}: no {strategy}");
        }
    }
}
