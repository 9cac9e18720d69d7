//! What the record makes of a scripted run.

use std::fs;

use super::script::Script;
use super::{Detail, Folder, Outcome};
use crate::protocol::{Aim, StopKind};
use crate::setup::Work;
use crate::time::Time;

/// Robot `a` has two goals of its own, and reaches the first.
fn first_of_two_goals() -> Script {
    let mut script = Script::new("#..C", &[(1, 0)]);
    script.setup.work = Work::None;
    script.setup.robots[0].goals = vec![script.node((2, 0)); 2];
    script.sends(0.0, 'a', (2, 0)).drives(0.05, 'a', [(2, 0)]).finishes([1.05, 3.0], 'a');
    script
}

#[test]
fn the_tables_hold_moves_stops_and_goals_never_started() {
    let mut script = first_of_two_goals();
    script.setup.duration = Some(Time::SECOND * 3);
    script.setup.robots[0].name = "=1+1".to_owned();
    let directory = tempfile::tempdir().unwrap();
    let folder = Folder::new(directory.path(), Detail::Moves);
    let result = script.play_into(Some(&folder), true);
    folder.write_result(&result).unwrap();
    let rows = |name| {
        let text = fs::read_to_string(directory.path().join(name)).unwrap();
        text.lines().skip(1).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(rows("moves.csv"), ["0,1,2,0.05,1.05,0"]);
    assert_eq!(rows("stops.csv"), ["0,0,goal,2,1.05,3"], "a fact at exactly the duration counts");
    assert_eq!(rows("tasks.csv"), ["0,0,0,0,3,", "1,0,0,,,"]);
    assert_eq!(rows("robots.csv"), ["0,'=1+1,1,,1.0,1.0,0.0,0.05,3.0,idle,2,1,,"]);
    let summary = result.summary;
    assert_eq!((summary.outcome, summary.tasks_open, summary.task_time_p50), (Outcome::TimeUp, 1, Some(3.0)));
}

#[test]
fn a_finished_run_ends_with_its_last_task_even_if_a_robot_still_charges() {
    let mut script = first_of_two_goals();
    script.setup.robots[0].goals.pop();
    let summary = script.play().summary;
    assert_eq!((summary.outcome, summary.sim_time), (Outcome::Finished, 3.0));

    let mut script = Script::new(".C", &[(0, 0), (1, 0)]);
    script.setup.work = Work::None;
    script.setup.robots[0].goals = vec![script.node((0, 0))];
    script.sends(0.0, 'a', (0, 0)).finishes([0.0, 3.0], 'a').stops([1.0, 60.0], 'b', StopKind::Charge);
    let summary = script.play().summary;
    assert_eq!((summary.outcome, summary.sim_time, summary.charges), (Outcome::Finished, 3.0, 0));
}

#[test]
fn only_a_robot_with_work_waits() {
    let mut script = Script::new("...", &[(0, 0)]);
    script.setup.duration = Some(Time::SECOND * 100);
    script.sends(10.0, 'a', (2, 0)).drives(12.0, 'a', [(1, 0)]).drives(16.0, 'a', [(2, 0)]).finishes([17.0, 30.0], 'a');
    let summary = script.aims(93.0, 'a', Aim::Charger).play().summary;
    assert_eq!((summary.wait_time, summary.drive_time, summary.work_time), (2.0 + 3.0 + 7.0, 2.0, 13.0));
}

#[test]
fn the_digest_changes_with_a_microsecond() {
    let digest = |depart| Script::new("..", &[(0, 0)]).drives(depart, 'a', [(1, 0)]).play().summary.digest;
    assert_eq!(digest(1.0), digest(1.0));
    assert_ne!(digest(1.0), digest(1.000001));
}
