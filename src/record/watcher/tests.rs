//! Who counts as stuck in a scripted run, and who has an excuse.

use crate::floor::Load;
use crate::protocol::{Aim, Fact, StopKind, TaskId, Unserved};
use crate::record::script::Script;
use crate::record::{Halt, Outcome, RunResult};
use crate::setup::{Errands, Fault, FaultKind, RobotId, Work};
use crate::time::Time;

fn stuck(result: &RunResult) -> Vec<(&str, Halt, Option<&str>, bool)> {
    let robots = result.evidence.iter().flat_map(|evidence| &evidence.stuck);
    robots.map(|robot| (robot.robot.as_str(), robot.halt, robot.held_by.as_deref(), robot.queued)).collect()
}

/// Plays until `duration`, and claims that nobody is stuck then.
#[track_caller]
fn assert_no_alarm(script: &mut Script, duration: u64) {
    script.setup.duration = Some(Time::SECOND * duration);
    let result = script.play();
    assert_eq!((result.summary.outcome, stuck(&result)), (Outcome::TimeUp, vec![]));
}

/// Keeps a robot at work between two cells until `end`.
fn shuttle(script: &mut Script, robot: char, cells: [(i64, i64); 2], end: u32) {
    for time in 0..end {
        let (goal, time) = (cells[(time as usize + 1) % 2], f64::from(time));
        script.sends(time, robot, goal).drives(time, robot, [goal]).finishes([time + 1.0; 2], robot);
    }
}

#[test]
fn a_cycle_is_a_deadlock_and_whoever_waits_behind_it_is_queued() {
    let mut script = Script::new("....", &[(1, 0), (2, 0), (0, 0)]);
    script.sends(0.0, 'a', (3, 0)).sends(0.0, 'b', (0, 0)).sends(0.0, 'c', (3, 0));
    script.waits(1.0, 'a', (2, 0)).waits(1.0, 'b', (1, 0)).waits(1.0, 'c', (1, 0));
    for (timers, end) in [(true, 300.0), (false, 1.0)] {
        let result = script.play_into(None, timers);
        assert_eq!((result.summary.outcome, result.summary.sim_time), (Outcome::Deadlock, end));
        let standing = |robot, holder, queued| (robot, Halt::Standing, Some(holder), queued);
        assert_eq!(stuck(&result), [standing("a", "b", false), standing("b", "a", false), standing("c", "a", true)]);
    }
}

#[test]
fn a_robot_too_hemmed_in_to_ask_waits_for_the_next_node_on_its_way() {
    let mut script = Script::new("...", &[(1, 0), (2, 0)]);
    script.sends(0.0, 'a', (2, 0)).sends(0.0, 'b', (0, 0)).waits(0.0, 'a', (2, 0));
    assert_eq!(stuck(&script.play())[1], ("b", Halt::Standing, Some("a"), false));
}

#[test]
fn moving_to_no_end_is_a_livelock_that_ends_the_run() {
    let mut script = Script::new("....", &[(0, 0)]);
    script.sends(0.0, 'a', (3, 0)).drives(0.0, 'a', [(1, 0), (0, 0)].repeat(4000));
    let result = script.play();
    assert_eq!((result.summary.outcome, stuck(&result)[0].1), (Outcome::Livelock, Halt::Circling));
    assert!(result.summary.sim_time < 600.0, "{}", result.summary.sim_time);
}

#[test]
fn changing_its_aim_for_ever_is_no_progress() {
    let mut script = Script::new("..P", &[(0, 0)]);
    script.sends(0.0, 'a', (2, 0));
    for turn in 1..900 {
        let aim = if turn % 2 == 0 { Aim::Charger } else { Aim::Admission { station: script.node((2, 0)) } };
        script.aims(f64::from(turn * 10), 'a', aim);
    }
    assert!(script.play().summary.sim_time < 600.0);
}

#[test]
fn a_robot_that_is_passed_over_for_ever_starves_while_the_rest_works() {
    let mut script = Script::new("...", &[(0, 0), (1, 0)]);
    script.setup.duration = Some(Time::SECOND * 1500);
    script.sends(0.0, 'a', (2, 0)).waits(0.0, 'a', (1, 0));
    shuttle(&mut script, 'b', [(1, 0), (2, 0)], 1600);
    let result = script.play();
    assert_eq!((result.summary.outcome, result.summary.sim_time), (Outcome::Livelock, 1500.0));
    assert_eq!(stuck(&result), [("a", Halt::PassedOver, Some("b"), false)]);
}

#[test]
fn a_stop_of_an_hour_excuses_the_whole_line_behind_it_idle_robots_included() {
    let mut script = Script::new(".....", &[(3, 0), (2, 0), (1, 0), (0, 0)]);
    script.sends(0.0, 'b', (4, 0)).sends(0.0, 'd', (4, 0)).waits(0.0, 'b', (3, 0)).waits(0.0, 'd', (1, 0));
    script.sends(1.0, 'a', (3, 0)).finishes([1.0, 3601.0], 'a');
    assert_no_alarm(&mut script, 3000);
    assert_no_alarm(&mut script, 3800);
    script.setup.duration = Some(Time::SECOND * 9000);
    assert_eq!(script.play().summary.stuck, 2, "the excuse ends with the stop");
}

#[test]
fn a_queue_for_a_charger_is_excused_while_it_advances() {
    let mut script = Script::new("C#.#C#C", &[(0, 0), (2, 0), (4, 0), (6, 0)]);
    script.aims(0.0, 'b', Aim::Charger);
    for (turn, robot) in (0..).zip(['a', 'c', 'd']) {
        script.stops([f64::from(turn) * 1800.0, f64::from(turn + 1) * 1800.0], robot, StopKind::Charge);
    }
    assert_no_alarm(&mut script, 5000);
    script.setup.duration = Some(Time::SECOND * 9000);
    assert_eq!(stuck(&script.play()), [("b", Halt::NoCharger, None, false)]);
}

#[test]
fn a_fault_excuses_only_if_it_has_an_end() {
    for kind in [FaultKind::RobotStops(RobotId(1)), FaultKind::NodeBlocked(crate::floor::NodeId(1))] {
        let mut script = Script::new("...", &[(0, 0), (1, 0)]);
        script.sends(0.0, 'a', (2, 0)).waits(0.0, 'a', (1, 0));
        script.setup.faults = vec![Fault { kind, at: Time::ZERO, until: Some(Time::SECOND * 5000) }];
        assert_no_alarm(&mut script, 4000);
        script.setup.faults[0].until = None;
        assert_eq!(stuck(&script.play()), [("a", Halt::Standing, Some("b"), false)]);
    }
}

#[test]
fn a_long_detour_away_from_the_goal_is_no_livelock() {
    let mut script = Script::new(&".".repeat(1000), &[(1, 0)]);
    script.sends(0.0, 'a', (0, 0)).drives(0.0, 'a', (2..1000).chain((0..999).rev()).map(|x| (x, 0)));
    assert_no_alarm(&mut script, 1900);
}

#[test]
fn young_work_may_be_pushed_about_while_older_work_is_finished() {
    let mut script = Script::new(".#.#.#...", &[(0, 0), (2, 0), (4, 0), (6, 0)]);
    for (robot, x, end) in [('a', 0, 250.0), ('b', 2, 500.0), ('c', 4, 750.0)] {
        script.sends(0.0, robot, (x, 0)).finishes([0.0, end], robot);
    }
    script.sends(1.0, 'd', (8, 0)).drives(1.0, 'd', [(7, 0), (6, 0)].repeat(1000));
    assert_no_alarm(&mut script, 1000);
}

#[test]
fn older_work_elsewhere_excuses_no_robot_that_stands() {
    let mut script = Script::new(".#....", &[(0, 0), (3, 0), (4, 0)]);
    script.sends(0.0, 'a', (0, 0)).finishes([0.0, 250.0], 'a');
    script.sends(1.0, 'b', (5, 0)).drives(1.0, 'b', [(2, 0), (3, 0)]).waits(3.0, 'b', (4, 0));
    script.sends(1.0, 'c', (2, 0)).waits(3.0, 'c', (3, 0));
    script.setup.duration = Some(Time::SECOND * 310);
    assert_eq!(script.play().summary.stuck, 2);
}

#[test]
fn a_task_that_nobody_can_take_ends_the_run_as_stuck() {
    let mut script = Script::new("..", &[(0, 0)]);
    script.fact(0.0, Fact::Released { task: TaskId(0), at: Time::ZERO });
    let summary = script.fact(0.0, Fact::Unserved { task: TaskId(0), why: Unserved::Unreachable }).play().summary;
    assert_eq!((summary.outcome, summary.stuck, summary.tasks_unserved), (Outcome::Deadlock, 0, 1));
    assert!(summary.sim_time <= 600.0);
}

/// One order, which the dispatcher gives out.
fn with_an_order(picture: &str, starts: &[(i64, i64)]) -> Script {
    let mut script = Script::new(picture, starts);
    script.setup.work = Work::Errands(Errands::Pool { tasks: [Vec::new()].into(), open: 1, endless: false });
    script.fact(0.0, Fact::Released { task: TaskId(0), at: Time::ZERO });
    script
}

#[test]
fn a_round_of_taking_a_task_driving_giving_it_back_and_charging_is_no_progress() {
    let mut script = with_an_order("C....", &[(0, 0)]);
    let reach = |script: &Script, x| Aim::Reach { node: script.node((x, 0)), load: Load::Empty };
    let (goal, charger) = (reach(&script, 4), reach(&script, 0));
    for start in (0..200).map(|round| f64::from(round) * 50.0) {
        script.fact(start, Fact::Assigned { task: TaskId(0), robot: RobotId(0) }).aims(start, 'a', goal);
        script.drives(start, 'a', [(1, 0), (2, 0)]).aims(start + 2.0, 'a', Aim::Idle).aims(start + 3.0, 'a', charger);
        script.drives(start + 3.0, 'a', [(1, 0), (0, 0)]).stops([start + 5.0, start + 25.0], 'a', StopKind::Charge);
        script.aims(start + 25.0, 'a', Aim::Idle);
    }
    let summary = script.play().summary;
    assert!(summary.outcome.is_stuck() && summary.sim_time < 900.0, "{} {}", summary.outcome, summary.sim_time);
}

#[test]
fn a_robot_may_charge_for_long_many_times_on_its_way_to_one_goal() {
    let mut script = Script::new(".CCCCCC.", &[(0, 0)]);
    script.sends(0.0, 'a', (7, 0));
    for x in 1..=6 {
        let start = (x - 1) as f64 * 1500.0;
        script.drives(start, 'a', [(x, 0)]).stops([start + 1.0, start + 1500.0], 'a', StopKind::Charge);
    }
    assert_no_alarm(&mut script, 8900);
}

#[test]
fn a_robot_that_knows_of_a_closure_and_waits_for_its_end_without_asking_is_not_stuck() {
    let mut script = Script::new(".....", &[(0, 0)]);
    let kind = FaultKind::NodeBlocked(script.node((3, 0)));
    script.setup.faults = vec![Fault { kind, at: Time::ZERO, until: Some(Time::SECOND * 5000) }];
    assert_no_alarm(script.sends(0.0, 'a', (4, 0)), 4000);
}
