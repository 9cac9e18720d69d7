//! `giveway compare` with more than two sides, what it calls saturated, and its map of who wins.

use std::collections::BTreeMap;

use crate::support::{Desk, assert_has, floor};
use crate::sweep::{hall, sheet};

/// One robot drives 20 m alone, so that its speed decides and every seed gives the same.
fn corridor() -> Desk {
    floor(&format!("a{}", ".".repeat(20))).send('a', (20, 0)).desk()
}

/// The line that begins with these words, with single spaces. The last, if there are several.
#[track_caller]
fn line(text: &str, start: &str) -> String {
    let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.rev().find(|line| line.starts_with(start)).unwrap_or_else(|| panic!("no `{start}` in:\n{text}"))
}

/// What each cell of a folder's map says, by the first line of its tip.
fn cells(desk: &Desk, folder: &str) -> BTreeMap<String, String> {
    let svg = desk.read(&format!("{folder}/winners.svg"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    let cell = |cell: roxmltree::Node| {
        let texts: Vec<_> = cell.children().filter_map(|it| it.first_child()?.text()).collect();
        (texts[0].lines().next().unwrap().to_owned(), texts[1..].join(" "))
    };
    document.descendants().filter(|it| it.has_tag_name("g")).map(cell).collect()
}

#[test]
fn of_three_sides_the_best_is_set_against_the_next() {
    let desk = corridor();
    let command = "compare scenario.toml --vary fleet.speed=1,2.5,2 --seeds 2 --out c";
    let said = desk.giveway(command, 0).out;
    let verdict = "fleet.speed=2.5: 25.0 % above fleet.speed=2";
    assert_eq!(line(&said, "throughput"), format!("throughput (tasks/h) 180 450 360 +90.0 +90.0 to +90.0 {verdict}"));
    assert_has(&line(&said, "task time, median"), "fleet.speed=2.5: 20.0 % below fleet.speed=2");
    assert_has(&said, &format!("Ahead in tasks an hour is {verdict} (+90.0 to +90.0)."));
    assert_has(&said, "fleet.speed=2 against 1");

    let places = sheet(&desk, "c/winners.csv").into_iter();
    let places: Vec<_> = places.map(|row| ["place", "against", "difference"].map(|it| &*row[it]).join(" ")).collect();
    assert_eq!(places, ["behind 2.5 -270.0", "ahead 2 90.0", "behind 2.5 -90.0"]);
    let standing = &desk.giveway(&format!("{command} --json"), 0).json()["variants"][1]["standing"];
    assert_eq!([&standing["place"], &standing["against"]], ["ahead", "2"]);
    assert_eq!(standing["difference"]["relative"], 0.25);
}

#[test]
fn two_sides_that_cannot_be_told_apart_share_the_lead() {
    let desk = hall();
    let sides = "--vary fleet.speed=1,0.2,1.01 --set duration=120";
    let said = desk.giveway(&format!("compare hall.toml {sides} --seeds 4 --out c"), 0).out;
    assert_has(&said, "Ahead in tasks an hour are fleet.speed=1 and fleet.speed=1.01 (within noise): ");
    let places: Vec<_> = sheet(&desk, "c/winners.csv").into_iter().map(|row| row["place"].clone()).collect();
    assert_eq!(places, ["tied", "behind", "tied"]);
}

#[test]
fn three_files_are_three_sides() {
    let desk = corridor();
    for (name, speed) in [("slow", 0.5), ("quick", 2.0)] {
        let scenario = floor(&format!("a{}", ".".repeat(20))).send('a', (20, 0)).set(&format!("fleet.speed={speed}"));
        desk.write(&format!("{name}.toml"), &scenario.desk().read("scenario.toml"));
    }
    let said = desk.giveway("compare scenario.toml quick.toml slow.toml --seeds 2", 0).out;
    assert_has(&said, "Ahead in tasks an hour is quick.toml: 2.0 times scenario.toml (+180 to +180).");
    assert_has(&said, "slow.toml finishes 90.0 tasks an hour, against 180 for scenario.toml: lower by 50.0 %.");
}

#[test]
fn each_side_has_its_own_limit_and_saturation() {
    let desk = hall();
    let sides = "--set traffic.arbitration=centralized --vary network.service_time=0,0.001,1";
    let command = format!("compare hall.toml {sides} --set duration=100 --seeds 2 --engine inline");
    let said = desk.giveway(&command, 0).out;
    assert_has(&line(&said, "The limit is"), "; arbiter for network.service_time=1.");
    assert_has(
        &said,
        "service_time=1: the busiest arbiter is saturated. That central server is busy 99 % of the time.",
    );
    assert_eq!(said.matches("saturated").count(), 2, "in its own table and in that of all:\n{said}");
    let variants = &desk.giveway(&format!("{command} --json"), 0).json()["variants"];
    assert_eq!([0, 1, 2].map(|side| variants[side]["saturated"] == true), [false, false, true]);
    assert_eq!(variants[2]["saturation"][0]["what"], "central-server");
}

#[test]
fn one_seed_names_no_winner() {
    let said = corridor().giveway("compare scenario.toml --vary fleet.speed=1,2,4 --seeds 1", 0).out;
    assert_has(&said, "Nobody is ahead in tasks an hour: too few seeds to tell.");
}

#[test]
fn two_sides_alone_get_one_table_and_no_map() {
    let desk = corridor();
    let said = desk.giveway("compare scenario.toml --seeds 2 --out c", 0).out;
    assert_eq!(said.matches("verdict").count(), 1, "{said}");
    assert!(!said.contains("ahead") && !said.contains("access point") && !said.contains("buffer"), "{said}");
    assert!(said.ends_with("Folder: c, with results.csv and report.html\n") && !desk.path("c/winners.svg").exists());
}

#[test]
fn two_keys_span_a_map_in_the_terminal_and_in_a_file() {
    let desk = hall();
    let across = "--across network.service_time=0,0.3 --across fleet.count=1,12";
    let command = format!("compare hall.toml {across} --set duration=100 --seeds 3 --engine inline --out c");
    let said = desk.giveway(&command, 0).out;
    assert_has(&said, "network.service_time down, fleet.count across");
    let row = line(&said, "0.3 D");
    assert!(row.starts_with("0.3 D") && row.ends_with("[C*]") && row.matches('*').count() == 1, "{said}");
    assert_has(&said, "D distributed; C centralized");
    assert_has(&line(&said, "0.3 12"), "arbiter; central server 100 %");
    assert_has(
        &said,
        "Saturated under centralized, by network.service_time/fleet.count: the central server at 0.3/12.",
    );

    let cells = cells(&desk, "c");
    assert_eq!(cells.len(), 4);
    assert_eq!(cells["network.service_time=0, fleet.count=1"], "tie: no difference limit: robots");
    let full = &cells["network.service_time=0.3, fleet.count=12"];
    assert!(full.starts_with("distributed ") && full.ends_with("▲ centralized: central server 100 %"), "{full}");
    let row = &sheet(&desk, "c/winners.csv")[7];
    assert_eq!([&row["limit"], &row["saturated"]], ["arbiter", "central-server"]);

    let drawn = desk.read("c/winners.svg");
    std::fs::remove_file(desk.path("c/winners.svg")).unwrap();
    desk.giveway("report c", 0);
    assert_eq!(desk.read("c/winners.svg"), drawn);
}

#[test]
fn a_side_that_is_too_noisy_to_be_behind_is_not_painted_as_a_winner() {
    let desk = hall();
    let sides = "--set traffic.arbitration=centralized --vary network.service_time=0,0.001,1 --set duration=100";
    desk.giveway(&format!("compare hall.toml {sides} --across fleet.count=1,4 --seeds 2 --engine inline --out c"), 0);
    let svg = desk.read("c/winners.svg");
    let noisy = svg.rsplit("<g>").next().unwrap();
    assert!(noisy.contains("tie: within noise") && noisy.contains("w-nobody") && !noisy.contains("w-tint"), "{noisy}");
}

#[test]
fn one_key_gives_a_strip_and_a_third_key_a_panel_for_each_value() {
    let desk = corridor();
    let compare =
        |more: &str| desk.giveway(&format!("compare scenario.toml --vary fleet.speed=1,2 --seeds 2 {more}"), 0).out;
    assert!(!compare("--across network.latency=0,0.01 --out one").contains(" down, "));
    assert_eq!(
        cells(&desk, "one")["network.latency=0"],
        "fleet.speed=2 2.0 times fleet.speed=1 +180 to +180 limit: robots"
    );

    let said = compare(
        "--across network.latency=0,0.01 --across traffic.lookahead=1,2 --across fleet.turn_time=1,2 --out three",
    );
    assert_has(&said, "network.latency down, traffic.lookahead across, at fleet.turn_time=2");
    assert_eq!(line(&said, "0 B"), "0 B ×2.0 B ×2.0");
    assert_eq!(cells(&desk, "three").len(), 8);
}

#[test]
fn a_map_marks_stuck_runs_and_does_not_outlive_its_comparison() {
    let desk = floor("a..b").send('a', (3, 0)).send('b', (0, 0)).desk();
    desk.giveway("compare scenario.toml --across fleet.speed=1,2 --seeds 2 --out c", 0);
    assert_has(&cells(&desk, "c")["fleet.speed=2"], "! distributed: 2 runs stuck ! centralized: 2 runs stuck");
    desk.giveway("compare scenario.toml --across fleet.speed=1 --seeds 2 --out c", 0);
    assert!(!desk.path("c/winners.svg").exists());
}

#[test]
fn a_side_s_name_stays_text_in_the_map_and_the_sheet() {
    let desk = corridor();
    let names = "--vary 'robot.0.name==1+1,<script>&'";
    desk.giveway(&format!("compare scenario.toml {names} --across fleet.speed=1,2 --seeds 1 --out c"), 0);
    assert_has(&desk.read("c/winners.svg"), ">&lt;script&gt;&amp;</text>");
    assert_eq!(cells(&desk, "c").len(), 2);
    assert_eq!(sheet(&desk, "c/winners.csv")[1]["against"], "'=1+1");
}
