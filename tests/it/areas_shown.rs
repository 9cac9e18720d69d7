//! Areas, hand-overs, standbys and access points in `trace` and `explain`.

use serde_json::{Value, json};

use crate::support::{Desk, Picture, assert_has, floor};

/// The east fails at 2 s, for good unless it has a standby.
const EAST_FAILS: &str = "[[fault]]\nkind = 'arbiter-down'\nnode = [11, 0]\nat = 2";

/// The areas meet after column 5, and the access points' cells after column 3.
fn crossing() -> Picture {
    floor(
        "a...........
         ...........b",
    )
    .send('a', (11, 0))
    .send('b', (0, 1))
    .with(
        "[traffic]\narbitration = 'areas'\nareas = [{ name = 'west', from = [0, 0], to = [5, 1] }, { name = 'east' }]",
    )
    .with("[network]\nlatency = 0.05\nservice_time = 0.002")
    .with("access_points = [{ name = 'door', at = [0, 0] }, { name = 'dock', at = [7, 0] }]")
}

/// The east's standby starts at 12 s, and cannot reach robot b until `gap` seconds after 11 s.
fn with_standby(gap: &str) -> Picture {
    let silent = format!("[[fault]]\nkind = 'radio-gap'\nrobot = 'b'\nat = 11\n{gap}");
    crossing().with("standby_after = 10").with(EAST_FAILS).with(&silent)
}

/// `r` is the run, and `m` also has its messages.
fn run(picture: &Picture, status: i32) -> (Desk, Value) {
    let desk = picture.desk();
    desk.giveway("run scenario.toml --out r", status);
    desk.giveway("run scenario.toml --out m --record messages", status);
    let summary = serde_json::from_str(&desk.read("r/summary.json")).unwrap();
    (desk, summary)
}

fn messages(desk: &Desk, arguments: &str) -> Vec<Value> {
    desk.giveway(&format!("trace {arguments} --format jsonl"), 0).json_lines()
}

fn ends(message: &Value) -> [&str; 2] {
    ["from", "to"].map(|end| message[end].as_str().unwrap())
}

fn link(desk: &Desk, robot: &str, at: f64) -> Value {
    desk.giveway(&format!("explain r --robot {robot} --at {at} --json"), 0).json()["moment"]["chain"][0].take()
}

fn reason(link: &Value) -> &str {
    link["reason"].as_str().unwrap()
}

#[test]
fn an_area_stands_for_its_controller_and_its_nodes() {
    let (desk, _) = run(&crossing(), 0);
    let is_west = |agent: &str| match agent.strip_prefix("node ") {
        Some(cell) => cell.split(',').next().unwrap().parse::<u32>().unwrap() <= 5,
        None => agent.starts_with("area west"),
    };
    let (west, others): (Vec<_>, Vec<_>) =
        messages(&desk, "r").into_iter().partition(|it| ends(it).into_iter().any(is_west));
    assert!(west.len() > 50 && others.len() > 50);
    for arguments in ["r --area west", "m --area west", "r --area 'area west'"] {
        assert_eq!(messages(&desk, arguments), west);
    }
    assert_has(&desk.giveway("trace r --area north", 2).err, "no area `north`. It has west and east.");
}

#[test]
fn an_access_point_shows_the_messages_that_the_summary_counts_for_it() {
    let (desk, summary) = run(&crossing(), 0);
    for point in summary["access_points"].as_array().unwrap() {
        let through = messages(&desk, &format!("r --access-point {}", point["name"]));
        assert_eq!(point["messages"], through.len());
        assert_eq!(messages(&desk, &format!("m --access-point {}", point["name"])), through);
    }
    let either = messages(&desk, "r --access-point door --node 9,1 --to 2.5");
    let is_wanted = |it: &Value| ends(it).contains(&"robot a") || ends(it).contains(&"node 9,1");
    assert_eq!(either, Vec::from_iter(messages(&desk, "r --to 2.5").into_iter().filter(is_wanted)));
    assert_has(&desk.giveway("trace r --access-point 7", 2).err, "no access point `7`. It has door and dock.");
}

#[test]
fn a_robot_and_its_causes_are_followed_through_a_hand_over() {
    let (desk, _) = run(&crossing(), 0);
    let commands = messages(&desk, "r --robot a --kind command");
    let first_from_east = commands.iter().position(|it| it["from"] == "area east for a").unwrap();
    assert!(first_from_east > 0 && commands[..first_from_east].iter().all(|it| it["from"] == "area west for a"));
    for run in ["r", "m"] {
        let chain = messages(&desk, &format!("{run} --causes {} --depth 4", commands[first_from_east]["id"]));
        assert_eq!(Vec::from_iter(chain.iter().map(|it| &it["kind"])), ["request", "grant", "hand-over", "command"]);
    }
    let text = desk.giveway("trace r --robot a --kind hand-over", 0).out;
    assert_has(&text, "area west for a area east for a hand-over at=6,0");
    assert_has(&desk.giveway("trace r --robot a --format mermaid", 0).out, " as node 6,0 #40;area east#41;");
}

#[test]
fn a_recall_and_what_is_forwarded_are_named() {
    let (desk, _) = run(&with_standby("for = 9"), 0);
    let text = desk.giveway("trace r --kind recall,position", 0).out;
    assert_has(&text, "area east for b robot b         recall term=1 (lost)");
    assert_has(&text, "robot b         area east for b position term=1 at=8,1");
    let forwarded = &messages(&desk, "r --robot a --kind forward")[0];
    let (cause, inner) = (&forwarded["cause"], forwarded["details"]["message"].as_str().unwrap());
    assert_eq!(messages(&desk, &format!("r --causes {cause} --depth 1"))[0]["kind"], inner);
    assert_has(&desk.giveway("trace r --robot a --format perfetto", 0).out, &format!("\"send forward {inner}\""));
}

#[test]
fn explain_names_the_controller_and_the_access_point_of_the_moment() {
    let (desk, _) = run(&crossing(), 0);
    let hand_over = &messages(&desk, "r --robot a --kind hand-over")[0];
    let [sent, due] = ["sent", "due"].map(|key| hand_over[key].as_f64().unwrap());
    let names = |at| {
        let link = link(&desk, "a", at);
        json!([link["controller"]["name"], link["access_point"]["name"]])
    };
    assert_eq!(names(2.5), json!(["area west", "door"]));
    assert_eq!(names(sent - 0.001), json!(["area west", "dock"]));
    assert_eq!(names(due), json!(["area east", "dock"]));
    assert_has(reason(&link(&desk, "a", sent)), "It was being handed over from area west to area east");
    assert_has(reason(&link(&desk, "a", due)), "that of area east, which had got it from area west at 4.3");
}

#[test]
fn explain_tells_an_outage_from_a_takeover_for_robots_within_and_without() {
    let (desk, summary) = run(&with_standby("for = 9"), 0);
    let end = 12.0 + summary["controllers"][1]["takeover_time"].as_f64().unwrap();
    let states = [1.0, 2.0, 12.0, end - 0.01, end + 0.01].map(|at| link(&desk, "b", at)["controller"]["state"].take());
    assert_eq!(states, ["up", "down", "taking-over", "taking-over", "up"]);
    let down = "was down from 2 s, until 12 s, when a standby started.";
    let finding = format!(
        "was a standby that was still finding its robots, from 12 s until {} s.",
        (end * 100.0).round() / 100.0
    );
    for (at, state) in [(9.0, down), (21.0, &finding)] {
        assert_has(reason(&link(&desk, "b", at)), &format!("Its controller, that of area east, {state}"));
        assert_has(reason(&link(&desk, "a", at)), &format!("Node 6,0 is in area east, whose controller {state}"));
    }
}

#[test]
fn a_run_that_is_stuck_for_want_of_a_controller_says_so_and_blames_no_robot() {
    let text = run(&crossing().with(EAST_FAILS), 3).0.giveway("explain r", 0).out;
    assert_has(&text, "It is in area east, whose controller was down from 2 s, for good.");
    assert_has(&text, "Node 6,0 is in area east, whose controller was down from 2 s, for good.");
    assert_has(&text, "Failed for good: the controller of area east.");
    assert!(!text.contains("broken or silent"), "{text}");

    for (arbitration, dead) in [("centralized", "the arbiter"), ("distributed", "the controller of node 11,0")] {
        let site = crossing().with(EAST_FAILS).set(&format!("traffic.arbitration={arbitration}"));
        assert_has(&run(&site, 3).0.giveway("explain r", 0).out, &format!("Failed for good: {dead}."));
    }

    let (desk, _) = run(&with_standby(""), 3);
    let text = desk.giveway("explain r", 0).out + reason(&link(&desk, "a", 100.0));
    assert_has(&text, "1 standby of area east never granted a node");
    assert_has(&text, "still finding its robots, from 12 s until the end of the run.");
    assert!(!text.contains("broken or silent"), "{text}");
}

#[test]
fn explain_counts_what_a_full_access_point_has_dropped() {
    let (desk, _) = run(&crossing().with("buffer = 1\nbit_rate = 2e4"), 0);
    let dropped =
        messages(&desk, "r --access-point dock --from 3.9 --to 8.9").iter().filter(|it| it["due"].is_null()).count();
    let link = link(&desk, "b", 8.9);
    assert!(dropped > 1);
    assert_eq!(link["access_point"]["overflow"], dropped);
    assert_has(
        reason(&link),
        &format!("dock, which had been full and had dropped {dropped} messages in the last 5 s."),
    );
}

#[test]
fn the_busiest_come_first_with_the_figures_of_the_summary() {
    let (desk, summary) = run(&with_standby("for = 9"), 0);
    let answer = desk.giveway("explain r --json", 0).json();
    for key in ["controllers", "access_points"] {
        let mut expected = summary[key].as_array().unwrap().clone();
        expected.sort_by(|a, b| b["load"].as_f64().unwrap().total_cmp(&a["load"].as_f64().unwrap()));
        assert_eq!(answer[key], json!(expected));
    }
    let (text, dock) = (desk.giveway("explain r", 0).out, &summary["access_points"][1]);
    let load = dock["load"].as_f64().unwrap() * 100.0;
    assert_has(&text, &format!("over the whole run:\n  Access point dock: on the air {load:.1} % of the time"));
    assert_has(&text, "1 hand-over to it, 1 takeover by a standby");
}

#[test]
fn a_run_without_them_has_no_word_of_them() {
    let (desk, _) = run(&floor("a....").send('a', (4, 0)).set("traffic.arbitration=centralized"), 0);
    for arguments in ["", "--json", "--robot a --at 1", "--robot a --at 1 --json"] {
        let text = desk.giveway(&format!("explain r {arguments}"), 0).out;
        assert!(!text.contains("controller") && !text.contains("access"), "{text}");
    }
    assert_has(&desk.giveway("trace r --area 0", 2).err, "no area `0`. It has none.");
}
