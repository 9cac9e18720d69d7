//! A user's dispatch rule: what it decides, and what becomes of its mistakes.

use std::path::Path;

use giveway::plugin::{self, DispatchRule, IdleRobot, NameError, OpenTask};
use giveway::{Limit, Outcome, Run, RunResult, Scenario};

use crate::chaos::draw;
use crate::drawn::{run_safely, seeds};
use crate::support::{Desk, assert_has};

type Assign = fn(f64, &[OpenTask], &[IdleRobot]) -> Vec<(u64, u32)>;

#[derive(Clone)]
struct Rule(Assign);

impl DispatchRule for Rule {
    fn assign(&mut self, now: f64, tasks: &[OpenTask], robots: &[IdleRobot]) -> Vec<(u64, u32)> {
        self.0(now, tasks, robots)
    }
}

/// Two loads, at 0 s and at 20 s, both next to `near`.
const HALL: &str = r#"
    floor.grid = "........\n........"
    robot_type = [{ name = "cart" }, { name = "fork" }]
    robot = [{ name = "near", at = [0, 0], type = "cart" }, { name = "far", at = [7, 1], type = "fork" }]
    transport = [{ from = [1, 0], to = [2, 0], release = 0 }, { from = [1, 0], to = [2, 0], release = 20 }]
"#;

fn scenario(name: &str, assign: Assign, set: &[&str]) -> Scenario {
    plugin::add_dispatch_rule(name, move |_| Rule(assign)).unwrap();
    let set: Vec<String> = set.iter().map(|&it| it.to_owned()).chain([format!("dispatch.rule={name}")]).collect();
    Scenario::from_text(HALL, Path::new(""), &set).unwrap()
}

fn run(name: &str, assign: Assign, set: &[&str]) -> RunResult {
    Run::new().run(&scenario(name, assign, set)).unwrap()
}

#[test]
fn the_rule_chooses_the_robot() {
    let farthest: Assign = |_, tasks, robots| {
        let way = |robot: &&IdleRobot| (robot.seconds_to(&tasks[0]).unwrap() * 1e3) as u64;
        vec![(tasks[0].id(), robots.iter().max_by_key(way).unwrap().id())]
    };
    let result = run("farthest", farthest, &["transport.1=none"]);
    assert_eq!(result.robots.iter().map(|robot| robot.tasks_done).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn it_may_wait_for_more_tasks_and_is_asked_again_about_what_is_left() {
    let in_pairs: Assign = |now, tasks, robots| {
        if now < 20.0 { Vec::new() } else { vec![(tasks[0].id(), robots[0].id())] }
    };
    let result = run("in-pairs", in_pairs, &[]);
    assert_eq!((result.summary.outcome, result.summary.tasks_unserved), (Outcome::Finished, 0));
    assert!(result.robots.iter().all(|robot| robot.tasks_done == 1 && robot.finish_time > Some(20.0)));
}

#[test]
fn a_rule_that_gives_a_task_to_nobody_is_named_as_the_cause() {
    let desk = Desk::new();
    let result = Run::new().out(desk.path("run")).run(&scenario("nobody", |_, _, _| Vec::new(), &[])).unwrap();
    assert_eq!((result.summary.outcome, result.summary.tasks_unserved), (Outcome::Deadlock, 2));
    let said = desk.giveway("explain run", 0);
    assert_has(&said.out, "No free robot is chosen by your dispatch rule for 2 tasks");
    assert_has(&said.err, "takes the dispatch rule \"nobody\"");
}

#[test]
fn a_rule_that_leaves_robots_idle_is_the_limit() {
    let only_one: Assign = |_, tasks, robots| Vec::from_iter((robots[0].id() == 0).then(|| (tasks[0].id(), 0)));
    let keys = ["duration=600", "transport=[{ from = [1, 0], to = [6, 1], per_hour = 900 }]"];
    let summary = run("only-one", only_one, &keys).summary;
    assert_eq!(summary.limit, Some(Limit::Dispatch), "{:?}", summary.limit_reason);
    let all: Assign = |_, tasks, robots| vec![(tasks[0].id(), robots[0].id())];
    assert_ne!(run("all", all, &keys).summary.limit, Some(Limit::Dispatch));
}

#[test]
fn an_illegal_answer_or_a_panic_ends_the_run_and_names_the_rule() {
    let cases: [(Assign, &str); 6] = [
        (|_, _, _| vec![(7, 0)], "failed: task 7 cannot go to robot 0, as that task is not open"),
        (|_, _, _| vec![(0, 9)], "failed: task 0 cannot go to robot 9, as that robot is not idle"),
        (
            |_, _, _| vec![(0, 0), (0, 1)],
            "failed: task 0 cannot go to robot 1, as the answer gives that task out twice",
        ),
        (
            |_, _, _| vec![(0, 0), (1, 0)],
            "failed: task 1 cannot go to robot 0, as the answer gives that robot two tasks",
        ),
        (|_, _, _| vec![(1, 0)], "failed: task 1 cannot go to robot 0, as that task is for another type of robot"),
        (|_, _, _| panic!("no idea"), "panicked: no idea"),
    ];
    for (number, (assign, cause)) in cases.into_iter().enumerate() {
        let name = format!("wrong-{number}");
        let failure = run(&name, assign, &["transport.1.release=0", "transport.1.type=fork"]).summary.failure;
        assert_eq!(failure, Some(format!("at 0 s, the dispatch rule `{name}` {cause}")));
    }
}

#[test]
fn a_built_in_name_is_refused() {
    let refusal = plugin::add_dispatch_rule("matching", |_| Rule(|_, _, _| Vec::new()));
    assert_eq!(refusal, Err(NameError::Taken("matching".to_owned())));
}

#[test]
fn a_simple_rule_finishes_whatever_drawn_work_the_default_one_does() {
    let first_fit: Assign = |_, tasks, robots| {
        let fit = |task: &OpenTask| Some((task.id(), robots.iter().find(|robot| robot.can_do(task))?.id()));
        Vec::from_iter(tasks.iter().find_map(fit))
    };
    plugin::add_dispatch_rule("first-fit", move |_| Rule(first_fit)).unwrap();
    let texts = seeds(200).map(draw).map(|(calm, faults)| calm + &faults);
    let texts: Vec<String> = texts.filter(|text| text.contains("'inherit'") && text.contains("\nrule = ")).collect();
    assert!(texts.len() > 10);
    for text in texts {
        let lines = text.lines().map(|line| if line.starts_with("rule = ") { "rule = 'first-fit'" } else { line });
        let own = lines.collect::<Vec<_>>().join("\n");
        if run_safely(&own).outcome != Outcome::Finished {
            assert_ne!(run_safely(&text).outcome, Outcome::Finished, "only the rule keeps this from finishing:\n{own}");
        }
    }
}
