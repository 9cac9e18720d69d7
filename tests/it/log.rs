//! What `RUST_LOG` shows.

use std::fs;

use crate::support::{Desk, assert_has, in_repository};

fn log(desk: &Desk, filter: &str, command: &str) -> String {
    let said = String::from_utf8(desk.command(command).env("RUST_LOG", filter).output().unwrap().stderr).unwrap();
    said.lines().filter(|line| line.contains(" giveway::")).flat_map(|line| [line, "\n"]).collect()
}

/// Whether a line is as a page shows it, where `...` stands for anything.
fn is_like(line: &str, shown: &str) -> bool {
    shown.split("...").try_fold(line, |rest, part| Some(rest.split_once(part.trim())?.1)).is_some()
}

#[test]
fn the_filters_of_the_debugging_page_print_what_it_shows() {
    let desk = Desk::new();
    desk.write("scenarios/jam.toml", &fs::read_to_string(in_repository("scenarios/jam.toml")).unwrap());
    let page = fs::read_to_string(in_repository("docs/debugging.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with("The log")).unwrap();
    let examples: Vec<_> = section.split("```").nth(1).unwrap().split("$ RUST_LOG=").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (typed, shown) = example.split_once('\n').unwrap();
        let (filter, command) = typed.split_once(" giveway ").unwrap();
        let log = log(&desk, filter.trim_matches('\''), command);
        for shown in shown.lines() {
            assert!(log.lines().any(|line| is_like(line, shown)), "{filter} does not print: {shown}");
        }
    }
}

#[test]
fn a_filter_shows_one_actor_alike_under_each_engine_and_arbitration() {
    let desk = Desk::new();
    let robots = "[{ name = '7', at = [0, 0], goals = [[3, 0]] }, { name = '77', at = [3, 1], goals = [[0, 1]] }]";
    desk.write("two.toml", &format!("floor.grid = '''\n....\n....'''\nrobot = {robots}"));
    for arbitration in ["distributed", "centralized"] {
        for (filter, names) in [("robot{name=7}", ["robot 7\"", "for 7\""]), ("node{name=1,0}", ["node 1,0\""; 2])] {
            let [inline, actors] = ["--engine inline", "--threads 2"].map(|engine| {
                let command = format!("run two.toml --set traffic.arbitration={arbitration} {engine}");
                log(&desk, &format!("[{filter}]=debug"), &command)
            });
            assert_eq!(inline, actors);
            ["request time=", "grant time=", " ticket=1 "].iter().for_each(|part| assert_has(&inline, part));
            assert!(inline.lines().all(|line| names.iter().any(|name| line.contains(name))), "{inline}");
        }
    }
}

#[test]
fn info_tells_of_faults_lost_messages_and_escapes_but_not_of_each_message() {
    let desk = Desk::new();
    let robots = "[{ name = 'a', at = [2, 0], goals = [[0, 0]] }, { name = 'b', at = [0, 0] }]";
    let fault = "[{ kind = 'radio-gap', robot = 'a', at = 0, for = 3 }]";
    desk.write("gap.toml", &format!("floor.grid = '''\n.....\n###.#'''\nrobot = {robots}\nfault = {fault}"));
    let log = log(&desk, "info", "run gap.toml");
    for part in [
        "robot{name=a}: giveway::fault: fault begins time=0.0 actor=\"robot a\" kind=\"radio-gap\"",
        "fault ends time=3.0",
        "giveway::message: lost request time=0.0",
        "robot{name=b}: giveway::agent: escapes",
        "outcome=\"finished\"",
    ] {
        assert_has(&log, part);
    }
    assert!(!log.contains("giveway::message: grant"), "{log}");
}
