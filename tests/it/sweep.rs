//! `giveway sweep`: what it runs and what it writes.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::{Desk, assert_has, floor};

pub const HALL: &str = "duration = 40\nfloor.file = 'hall.map'\nfleet.count = 4\n[errands]\n";
pub const MAP: &str = "type octile\nheight 5\nwidth 6\nmap\n......\n......\n..@...\n......\n......\n";

/// A directory with `hall.toml`: endless errands on a small floor, which is in a file of its own.
pub fn hall() -> Desk {
    let desk = Desk::new();
    desk.write("hall.toml", HALL);
    desk.write("hall.map", MAP);
    desk
}

pub fn sheet(desk: &Desk, name: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(desk.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn repeat(desk: &Desk, row: &BTreeMap<String, String>, status: i32) -> Value {
    desk.giveway(&format!("{} --json", row["command"].strip_prefix("giveway ").unwrap()), status).json()
}

#[test]
fn a_row_has_every_plain_figure_of_the_same_run() {
    let desk = Desk::new();
    // The number of stations follows from the shelves, so each combination must be read afresh.
    desk.write("site.toml", "seed = 7\nduration = 60\nfleet.count = 3\n[floor.generate]\n[orders]\n");
    desk.giveway("sweep site.toml --vary floor.generate.shelves=250,16 --set network.loss=0.1 --seeds 2 --out s", 0);
    let rows = sheet(&desk, "s/results.csv");
    let order: Vec<_> = rows.iter().map(|row| format!("{} {}", row["floor.generate.shelves"], row["seed"])).collect();
    assert_eq!(order, ["16 7", "16 8", "250 7", "250 8"]);
    for row in &rows {
        for (field, value) in repeat(&desk, row, 0).as_object().unwrap() {
            match value {
                Value::Object(_) | Value::Array(_) => assert!(!row.contains_key(field)),
                Value::Null => assert_eq!(row[field], ""),
                Value::String(text) => assert_eq!(&row[field], text),
                number => assert_eq!(row[field], number.to_string(), "{field}"),
            }
        }
    }
}

#[test]
fn every_combination_is_checked_before_any_runs() {
    let desk = hall();
    let said = desk.giveway("sweep hall.toml --vary fleet.count=2,500 --out s", 2).err;
    assert_has(&said, "with fleet.count=500");
    assert_has(&desk.giveway("sweep hall.toml --vary fleet.cuont=2 --out s", 2).err, "count");
    assert_has(&desk.giveway("sweep hall.toml --vary fleet.count=1..9999 --seeds 9999 --out s", 2).err, "at most");
    let counted = desk.giveway("sweep hall.toml --vary fleet.count=2..8:2 --vary fleet.speed=1,2 --dry-run --out s", 0);
    assert_has(&counted.out, "8 combinations × 3 seeds = 24 runs");
    assert!(!desk.path("s").exists());
}

#[test]
fn a_file_gives_the_same_sweep_as_the_command_line() {
    let desk = hall();
    let file = "scenario = '../hall.toml'\nseeds = 1\nwarm_up = 5\n[set]\ntraffic.policy = 'first-come'\n\
                [vary]\nnetwork.latency = [0, 0.1]\n\"fleet.count\" = '2..3'\n";
    desk.write("plans/night.toml", &format!("\u{feff}{}", file.replace('\n', "\r\n")));
    desk.giveway("sweep plans/night.toml --out a", 0);
    let typed = "--set traffic.policy=first-come --vary network.latency=0,0.1 --vary fleet.count=2,3";
    desk.giveway(&format!("sweep plans/../hall.toml --seeds 1 --warm-up 5 {typed} --out b"), 0);
    assert_eq!(desk.read("a/results.csv"), desk.read("b/results.csv"));
    desk.write("plans/night.toml", &file.replace("2..3", "3..2"));
    assert_has(&desk.giveway("sweep plans/night.toml", 2).err, "night.toml, line 8: fleet.count");
}

#[test]
fn the_first_stuck_size_is_named_and_its_command_gets_stuck_too() {
    // A one-way loop of six nodes, which six robots fill.
    let desk = Desk::new();
    let nodes = (0..6).map(|at| format!("{{ name = 'n{at}', x = {}, y = {} }},", [0, 1, 2, 2, 1, 0][at], at / 3));
    let lanes = (0..6).map(|at| format!("{{ from = 'n{at}', to = 'n{}' }},", (at + 1) % 6));
    let (nodes, lanes) = (nodes.collect::<String>(), lanes.collect::<String>());
    desk.write("loop.toml", &format!("duration = 900\nfloor.nodes = [{nodes}]\nfloor.lanes = [{lanes}]\n[errands]"));
    let command = "sweep loop.toml --vary fleet.count=1,2,6 --seeds 1 --out s";
    assert_has(&desk.giveway(command, 0).out, "knee 2 robots; best 2 robots; first stuck 6 robots");
    let stuck = &sheet(&desk, "s/results.csv")[2];
    assert_eq!(repeat(&desk, stuck, 3)["digest"], *stuck["digest"]);
}

#[test]
fn names_stay_text_in_sheets_and_commands() {
    let desk = floor("a...").send('a', (3, 0)).desk();
    let mut command = desk.command("sweep scenario.toml --seeds 1 --out 'my $(touch x) sweep' --vary");
    let names = ["=1+1", "it's $(touch x), \"b\""];
    assert!(command.arg(r#"robot.0.name==1+1,"it's $(touch x), \"b\"""#).output().unwrap().status.success());
    for name in ["results.csv", "timings.csv", "means.csv"] {
        let rows = sheet(&desk, &format!("my $(touch x) sweep/{name}"));
        assert_eq!([&*rows[0]["robot.0.name"], &*rows[1]["robot.0.name"]], ["'=1+1", names[1]]);
    }
    let row = &sheet(&desk, "my $(touch x) sweep/results.csv")[1];
    desk.giveway(&format!("{} --out r", row["command"].strip_prefix("giveway ").unwrap()), 0);
    assert_eq!(sheet(&desk, "r/robots.csv")[0]["name"], names[1]);
    assert!(!desk.path("x").exists());
}

#[test]
fn three_shards_merge_into_the_whole_and_gaps_and_doubles_are_named() {
    let desk = hall();
    let sweep = "sweep hall.toml --vary fleet.count=2,3 --seeds 4";
    desk.giveway(&format!("{sweep} --out whole"), 0);
    for part in 1..=3 {
        desk.giveway(&format!("{sweep} --shard {part}/3 --out p{part}"), 0);
    }
    let said = desk.giveway("merge p1 p3 p3 --out merged", 1).err;
    assert_has(&said, "part 2/3 is missing");
    assert_has(&said, "part 3/3 is doubled");
    assert!(!said.contains("1/3"), "{said}");
    desk.giveway("merge p1 p2 p3 --out merged", 0);
    assert_eq!(desk.read("merged/results.csv"), desk.read("whole/results.csv"));

    desk.giveway(&format!("{sweep} --shard 2/3 --set fleet.speed=2 --out other"), 0);
    assert_has(&desk.giveway("merge p1 other p3 --out mixed", 2).err, "fleet.speed was 1.0, and is now 2.0");
    assert!(!desk.path("mixed").exists());
}

#[test]
fn report_writes_the_page_and_the_sheets_again() {
    let desk = hall();
    for (command, folder) in [("sweep hall.toml --vary fleet.count=2,3", "s"), ("compare hall.toml", "c")] {
        desk.giveway(&format!("{command} --seeds 2 --out {folder}"), 0);
        let files = ["report.html", "results.csv"].map(|name| format!("{folder}/{name}"));
        let before = files.each_ref().map(|file| desk.read(file));
        files.iter().for_each(|file| std::fs::remove_file(desk.path(file)).unwrap());
        desk.giveway(&format!("report {folder}"), 0);
        assert!(files.map(|file| desk.read(&file)) == before);
    }
}

#[test]
fn shards_that_run_at_once_can_share_a_folder() {
    let desk = hall();
    let shard = |part| {
        let mut command = desk.command(&format!("sweep hall.toml --seeds 6 --shard {part}/3 --out s"));
        command.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::piped()).spawn().unwrap()
    };
    for shard in [1, 2, 3].map(shard) {
        let output = shard.wait_with_output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    desk.giveway("merge s", 0);
    assert_eq!(sheet(&desk, "s/results.csv").len(), 6);
}
