//! What a user's policy gets without asking, and what becomes of its mistakes.

use std::cmp::Ordering;

use giveway::plugin::{
    self, Ask, Controls, NameError, Node, NodeKind, NodeRule, Policy, Queue, Request, RobotRule, Verdict,
};
use giveway::{Engine, Outcome, Run, Scenario};

use crate::support::{Desk, Picture, assert_has, floor};

const ARBITRATIONS: [&str; 3] = ["distributed", "areas", "centralized"];

/// A policy that is put together from plain functions.
#[derive(Clone, Copy)]
struct Parts {
    steer: fn(&mut Controls),
    on_request: fn(&Request, &Queue) -> Verdict,
    order: fn(&Request, &Request) -> Ordering,
}

/// Drives the quickest route, with its robot's number as the tag.
const PLAIN: Parts = Parts {
    steer: |controls| {
        if let Some(&next) = controls.route(&[]).as_ref().and_then(|route| route.first()) {
            controls.ask(Ask::to(next).tag(controls.robot()));
        }
    },
    on_request: |_, _| Verdict::Queue,
    order: |_, _| Ordering::Equal,
};

impl Policy for Parts {
    type Node = Parts;
    type Robot = Parts;

    fn node(&self, _: Node) -> Parts {
        *self
    }

    fn robot(&self, _: u32) -> Parts {
        *self
    }
}

impl NodeRule for Parts {
    fn on_request(&self, request: &Request, queue: &Queue) -> Verdict {
        (self.on_request)(request, queue)
    }

    fn order(&self, a: &Request, b: &Request) -> Ordering {
        (self.order)(a, b)
    }
}

impl RobotRule for Parts {
    fn steer(&mut self, controls: &mut Controls) {
        (self.steer)(controls)
    }
}

fn under(name: &str, parts: Parts, picture: Picture) -> Picture {
    plugin::add_policy(name, move |_| parts).unwrap();
    picture.set(&format!("traffic.policy={name}"))
}

/// `a` stands on the crossing for 10 s. `b` asks for it at once, and `c` a move later.
fn crossing() -> Picture {
    floor("#b## .a.c #.## #.##")
        .send('a', (1, 1))
        .send('a', (0, 1))
        .send('b', (1, 2))
        .send('c', (1, 3))
        .set("robot.0.dwell=10")
}

fn corridor() -> Picture {
    floor("a....").send('a', (4, 0))
}

/// The failure under each arbitration and engine.
fn failures(picture: &Picture) -> Vec<String> {
    let run = |arbitration, engine| {
        let scenario = picture.clone().set(&format!("traffic.arbitration={arbitration}")).scenario();
        let summary = Run::new().engine(engine).run(&scenario).unwrap().summary;
        assert_eq!(summary.outcome, Outcome::Failed);
        summary.failure.unwrap()
    };
    ARBITRATIONS.iter().flat_map(|it| [run(it, Engine::Actors), run(it, Engine::Inline)]).collect()
}

#[test]
fn its_nodes_decide_under_every_arbitration_on_a_lossy_radio_and_with_braking() {
    let by_tag = under("highest-tag", Parts { order: |a, b| b.tag().cmp(&a.tag()), ..PLAIN }, crossing());
    let by_arrival = under("by-arrival", PLAIN, crossing());
    for arbitration in ARBITRATIONS.map(|it| format!("traffic.arbitration={it}")) {
        for set in ["seed=1", "network.preset=good-wifi", "fleet.acceleration=0.5"] {
            assert!(by_tag.clone().set(&arbitration).set(set).run().finished(), "{arbitration}, {set}");
            // If `b` goes first, it stays in the way of `c` for good.
            let outcome = by_arrival.clone().set(&arbitration).set(set).run().summary.outcome;
            assert_eq!(outcome, Outcome::Deadlock, "{arbitration}, {set}");
        }
    }
}

#[test]
fn a_lone_robot_loses_no_time_to_the_radio_or_to_braking() {
    let long =
        floor("a...................").send('a', (19, 0)).set("fleet.acceleration=0.5").set("network.latency=0.1");
    let finish = |picture: Picture| picture.run().robot('a').finish_time.unwrap();
    let (built_in, own) = (finish(long.clone()), finish(under("lone", PLAIN, long)));
    assert!((own - built_in).abs() < 0.3, "{own} s against {built_in} s");
}

#[test]
fn a_node_can_keep_a_free_node_shut_and_the_robot_asks_again() {
    let opens_late = |_: &Request, queue: &Queue| if queue.now() < 7.0 { Verdict::Deny } else { Verdict::Queue };
    let run = under("red-light", Parts { on_request: opens_late, ..PLAIN }, corridor()).run();
    assert_eq!(run.robot('a').finish_time, Some(11.0));
}

#[test]
fn a_tag_that_changes_faster_than_the_radio_answers_loses_no_grant_and_shows_in_messages() {
    let steer = |controls: &mut Controls| {
        let Some(&next) = controls.route(&[]).as_ref().and_then(|route| route.first()) else { return };
        controls.ask(Ask::to(next).tag(7 + controls.now() as u32));
        controls.steer_at(controls.now().floor() + 1.0);
    };
    let (site, desk) = (under("retag", Parts { steer, ..PLAIN }, corridor()).set("network.latency=0.6"), Desk::new());
    let result = Run::new().out(desk.path("r")).record(giveway::Detail::Messages).run(&site.scenario()).unwrap();
    assert_eq!(result.summary.outcome, Outcome::Finished);
    assert_has(&desk.giveway("trace r --kind request --to 0.5", 0).out, "tag=7");
}

#[test]
fn a_loaded_robot_is_offered_no_way_under_a_shelf() {
    let steer = |controls: &mut Controls| {
        let (floor, tip) = (controls.floor(), controls.tip());
        if floor.name(tip) == "1,0" && controls.goal().is_some_and(|goal| floor.kind(goal) == NodeKind::Station) {
            let names: Vec<String> = controls.next_nodes().into_iter().map(|node| floor.name(node)).collect();
            assert_eq!((controls.is_loaded(), names), (true, vec!["0,0".to_owned(), "1,1".to_owned()]));
            assert_eq!((controls.seconds_to_goal(tip), controls.is_blocked(tip)), (Some(4.0), false));
            panic!("all as expected");
        }
        (PLAIN.steer)(controls)
    };
    let order = "[[order]]\nshelf = [0, 0]\nstations = [[3, 0]]";
    for failure in failures(&under("looks", Parts { steer, ..PLAIN }, floor("SaSP #...").with(order))) {
        assert_has(&failure, "all as expected");
    }
}

#[test]
fn a_robot_that_never_asks_is_named_as_stuck() {
    let run = under("asleep", Parts { steer: |_| {}, ..PLAIN }, corridor()).run();
    assert_eq!((run.summary.outcome, run.summary.stuck), (Outcome::Deadlock, 1));
}

#[test]
fn rules_that_answer_each_other_at_once_do_not_stop_the_clock() {
    let steer = |controls: &mut Controls| {
        let (next, tag) = (controls.next_nodes()[0], (controls.random() * 1e6) as u32);
        controls.ask(Ask::to(next).tag(tag));
    };
    let run = under("restless", Parts { steer, ..PLAIN }, floor("ab").send('a', (1, 0)).send('b', (0, 0))).run();
    assert!(run.summary.outcome.is_stuck());
}

#[test]
fn a_panic_names_the_policy_and_the_robot_or_the_node() {
    let steer = |controls: &mut Controls| {
        assert!(controls.now() < 2.0, "out of ideas");
        controls.steer_at(2.0);
    };
    for failure in failures(&under("bad-robot", Parts { steer, ..PLAIN }, corridor())) {
        assert_has(&failure, "the policy `bad-robot` of robot a panicked: out of ideas");
    }
    for failure in failures(&under("bad-node", Parts { on_request: |_, _| panic!("no {}", 1), ..PLAIN }, corridor())) {
        assert_has(&failure, " s, the policy `bad-node` of node 1,0 panicked: no 1");
    }
    plugin::add_policy("bad-start", |_| -> Parts { panic!("no floor") }).unwrap();
    for failure in failures(&corridor().set("traffic.policy=bad-start")) {
        assert_has(&failure, "the making of the policy `bad-start` panicked: no floor");
    }
}

#[test]
fn an_answer_that_cannot_be_carried_out_is_named_too() {
    let jumps = Parts { steer: |controls| controls.ask(Ask::to(controls.goal().unwrap_or(controls.tip()))), ..PLAIN };
    for failure in failures(&under("jumps", jumps, corridor())) {
        assert_has(
            &failure,
            "the policy `jumps` of robot a failed: it asked for node 4,0, which the robot may not drive",
        );
    }
    for failure in failures(&under("ousts", Parts { on_request: |_, _| Verdict::Replace(0), ..PLAIN }, corridor())) {
        assert_has(&failure, "of node 1,0 failed: it named waiter 0, counted from 0, in a queue of 0");
    }
}

#[test]
fn a_name_has_to_be_new_and_a_plain_word_and_then_the_schema_has_it() {
    let add = |name| plugin::add_policy(name, |_| PLAIN);
    assert_eq!(add("inherit"), Err(NameError::Taken("inherit".to_owned())));
    for name in ["", "two words", "none", "1st", "<b>"] {
        assert_eq!(add(name), Err(NameError::Unfit(name.to_owned())));
    }
    assert_eq!((add("wait-2.5"), add("wait-2.5")), (Ok(()), Err(NameError::Taken("wait-2.5".to_owned()))));
    assert_has(&Scenario::schema(), "\"wait-2.5\"");
    let refusal = Scenario::built_in(&["traffic.policy=wait-2.6".to_owned()]).unwrap_err();
    assert_has(&refusal.to_string(), "Did you mean `wait-2.5`?");
}

#[test]
fn the_plain_command_opens_its_folder_and_says_what_a_repeat_needs() {
    let (desk, scenario) = (Desk::new(), under("elsewhere", PLAIN, crossing()).scenario());
    Run::new().out(desk.path("run")).record(giveway::Detail::Messages).run(&scenario).unwrap();
    assert_has(&desk.read("run/report.html"), "</html>");
    let explained = desk.giveway("explain run --json", 0);
    assert_eq!(explained.json()["stuck"][0]["held_by"], "b");
    assert_has(&explained.err, "takes the policy \"elsewhere\", which this program lacks");
    assert_has(&desk.giveway("trace run --kind grant", 0).out, "grant");
    for command in ["report run", "explain run --robot c", "shrink run --out small.toml", "export run"] {
        assert_has(&desk.giveway(command, 2).err, "takes the policy \"elsewhere\"");
    }
    assert_has(&desk.giveway("run run/scenario.toml", 2).err, "use the program that adds it");
}
