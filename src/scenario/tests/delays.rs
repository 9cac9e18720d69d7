//! The League's delays.

use super::*;
use crate::scenario::import::delays::{Delay, draw};
use crate::setup::{FaultKind, RobotId};

const CONFIG: &str = r#""agentCounter": 3, "agentSize": 1.0, "delayConfig": {"seed": 0, "minDelay": 10, "maxDelay": 30,
    "eventModel": "bernoulli", "pDelay": 0.01, "durationModel": "uniform", "gaussMeanRatio": 0.25, "gaussStdRatio": 0.1},
    "teamSize""#;

fn instance(old: &str, new: &str, overrides: &str) -> Result<Scenario, InputError> {
    instances::league("\"teamSize\"", &CONFIG.replace(old, new), overrides)
}

/// The delays of 100 robots in 100,000 ticks.
fn drawn(old: &str, new: &str) -> Vec<Delay> {
    let delays = draw(&instance(old, new, "duration=1").unwrap().used.league.unwrap().delays.unwrap(), 100, 100_000, 1);
    let mut free_from = [0; 100];
    for delay in &delays {
        assert!(delay.start >= free_from[delay.robot] && (10..=30).contains(&delay.length));
        free_from[delay.robot] = delay.start + delay.length;
    }
    delays
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 0.015, "{found} is not near {expected}");
}

fn mean_and_deviation(delays: &[Delay]) -> (f64, f64) {
    let moment = |power| delays.iter().map(|it| it.length.pow(power) as f64).sum::<f64>() / delays.len() as f64;
    (moment(1), (moment(2) - moment(1) * moment(1)).sqrt())
}

#[test]
fn delays_come_at_the_rate_of_their_model() {
    // A robot is free for 99 ticks on average, and then stands for 20.
    assert_near(drawn("", "").len() as f64, 1e7 / 119.0);
    assert_near(drawn("bernoulli", "poisson").len() as f64, 1e7 * 0.01);
    assert_eq!(drawn("0.01", "0").len(), 0);
    for model in ["\"bernoulli\", \"pDelay\": 1", "\"poisson\", \"pDelay\": 1"] {
        assert_near(drawn("\"bernoulli\", \"pDelay\": 0.01", model).len() as f64, 1e7 / 20.0);
    }
}

#[test]
fn delays_have_the_lengths_of_their_model() {
    // Rounding to whole ticks adds a twelfth to the variance.
    for (model, mean, variance) in [("uniform", 20.0, (21.0 * 21.0 - 1.0) / 12.0), ("gaussian", 15.0, 4.0 + 1.0 / 12.0)]
    {
        let found = mean_and_deviation(&drawn("uniform", model));
        assert_near(found.0, mean);
        assert_near(found.1, f64::sqrt(variance));
    }
}

#[test]
fn stops_of_whole_seconds_add_up_to_the_ticks_that_were_drawn() {
    let scenario = instance("10, \"maxDelay\": 30", "1, \"maxDelay\": 4", "league.delays.chance=0.2").unwrap();
    let delays = draw(scenario.used.league.as_ref().unwrap().delays.as_ref().unwrap(), 2, 3 * 3600, 1);
    for robot in 0..2 {
        let (mut seconds, mut free_from) = (0.0, -1.0);
        for stop in scenario.setup.faults.iter().filter(|it| it.kind == FaultKind::RobotStops(RobotId(robot))) {
            let (at, until) = (stop.at.seconds(), stop.until.unwrap().seconds());
            assert!(at > free_from && until > at && at.fract() == 0.0 && until.fract() == 0.0, "{stop:?}");
            (seconds, free_from) = (seconds + until - at, until);
        }
        let ticks: u64 = delays.iter().filter(|it| it.robot == robot as usize).map(|it| it.length).sum();
        assert!(ticks > 3000 && (seconds - ticks as f64 / 3.0).abs() <= 0.5, "{seconds} s for {ticks} ticks");
    }
}

#[test]
fn a_lone_robot_loses_the_time_of_its_delays_though_most_are_shorter_than_a_move() {
    let set = "fleet.count=1 duration=3000 league.delays.shortest=1 league.delays.longest=2 league.delays.chance=0.1";
    let scenario = instance("", "", set).unwrap();
    let lost: f64 = scenario.setup.faults.iter().map(|stop| (stop.until.unwrap() - stop.at).seconds()).sum();
    let undisturbed = scenario.with(&typed(&format!("league.delays=none duration={}", 3000.0 - lost))).unwrap();
    let [delayed, expected] = [scenario, undisturbed].map(|it| crate::Run::new().run(&it).unwrap().summary.tasks_done);
    assert!(lost > 350.0 && expected > 300 && delayed.abs_diff(expected) <= 1, "{lost} s: {delayed}, not {expected}");
}

#[test]
fn the_seeds_decide_the_delays_and_a_longer_run_keeps_the_first() {
    for model in ["bernoulli", "poisson"] {
        let starts = |overrides| {
            let faults = instance("bernoulli", model, overrides).unwrap().setup.faults.clone();
            Vec::from_iter(faults.iter().take(20).map(|fault| (fault.kind, fault.at)))
        };
        assert_eq!(starts(""), starts("duration=9000"));
        assert_ne!(starts(""), starts("seed=2"));
        assert_ne!(starts(""), starts("league.delays.seed=2"));
        assert_eq!(starts("league.delays=none"), []);
    }
}

#[test]
fn delays_that_the_league_refuses_are_refused() {
    assert_refused(instance("30", "5", ""), &["small.json", "less than the shortest"]);
    assert_refused(instance("10", "0", ""), &["small.json", "shortest", "from 1"]);
    assert_refused(instance("0.01", "1.5", ""), &["small.json", "chance", "1.5"]);
    assert_refused(instance("uniform", "normal", ""), &["small.json", "uniform, gaussian"]);
    assert_refused(instance("\"pDelay\": 0.01,", "", ""), &["small.json, line 3", "pDelay"]);
    assert_refused(instance("0.01", "1", "duration=31000000"), &["limit of 1000000 delays"]);
}
