//! The watcher, on real runs.

use giveway::{Outcome, RobotState};

use crate::support::floor;

#[test]
fn two_robots_in_a_closed_corridor_are_reported_and_fifty_that_work_are_not() {
    let hall = vec![".".repeat(24); 12].join(" ");
    let picture = format!("a......b{} {} {hall}", "#".repeat(16), "#".repeat(24));
    let mut picture = floor(&picture).send('a', (7, 0)).send('b', (0, 0)).with("[errands]").set("duration=700");
    for robot in 0..50 {
        picture = picture.with(&format!("[[robot]]\nat = [{}, {}]", robot % 10 * 2, 2 + robot / 10 * 2));
    }
    let run = picture.run();
    assert!(run.summary.outcome.is_stuck());
    assert_eq!((run.summary.stuck, run.summary.sim_time), (2, 700.0));
    assert_eq!([run.robot('a').state, run.robot('b').state], [RobotState::Stuck; 2]);
}

#[test]
fn picks_of_an_hour_and_the_queue_for_them_raise_no_alarm() {
    let shift = floor(
        "a.b.c.d.
         .S.S.S..
         ........
         .S.S.S..
         ......P.
         e.f.....",
    );
    for policy in ["inherit", "two-stage"] {
        let shift =
            shift.clone().with("[orders]\ncount = 6\npick_time = 3600").set(&format!("traffic.policy={policy}"));
        for duration in [3000, 9000, 16000] {
            assert_eq!(shift.clone().set(&format!("duration={duration}")).run().summary.outcome, Outcome::TimeUp);
        }
        assert!(shift.run().finished());
    }
}

#[test]
fn a_long_queue_for_one_goal_raises_no_alarm_while_it_advances() {
    let mut picture = floor(&vec![".".repeat(12); 6].join(" ")).set("duration=1900");
    for robot in 0..20 {
        picture =
            picture.with(&format!("[[robot]]\nat = [{}, {}]\ngoals = [[6, 4]]\ndwell = 100", robot % 10, robot / 10));
    }
    let summary = picture.run().summary;
    assert_eq!((summary.outcome, summary.stuck), (Outcome::TimeUp, 0));
    assert!(summary.tasks_done > 10);
}

#[test]
fn a_fault_with_an_end_is_waited_out_and_one_without_is_not() {
    for fault in
        ["kind = 'node-blocked'\nnode = [3, 0]", "kind = 'robot-stops'\nrobot = 'a'", "kind = 'radio-gap'\nrobot = 'a'"]
    {
        let corridor = floor("a....").send('a', (4, 0)).with(&format!("[[fault]]\nat = 0.5\n{fault}"));
        assert_eq!(corridor.run().summary.outcome, Outcome::Deadlock, "{fault}");
        let mended = corridor.with("for = 5000");
        assert!(mended.run().finished(), "{fault}");
        assert_eq!(mended.set("duration=4000").run().summary.outcome, Outcome::TimeUp, "{fault}");
    }
}

#[test]
fn an_order_far_in_the_future_keeps_the_run_going() {
    let run = floor("aS.P ....").with("[[order]]\nrelease = 90000\nshelf = [1, 0]\nstations = [[3, 0]]").run();
    assert!(run.finished() && run.summary.sim_time > 90000.0);
}
