//! Types the commands of the walk-throughs in the docs, in order.

use std::fs;

use giveway::Summary;

use crate::support::{Desk, assert_has, in_repository};

#[test]
fn the_jam_is_explained_traced_shrunk_and_cured() {
    let desk = Desk::new();
    desk.write("scenarios/jam.toml", &fs::read_to_string(in_repository("scenarios/jam.toml")).unwrap());
    let walk = fs::read_to_string(in_repository("docs/guide-deadlock.md")).unwrap();
    let mut said = String::new();
    for command in walk.lines().filter_map(|line| line.strip_prefix("$ giveway ")) {
        let is_stuck = command.starts_with("run") && !command.contains("--set");
        said += &desk.giveway(command, if is_stuck { 3 } else { 0 }).out;
    }
    assert_has(&said, "wait for each other");

    let summary = |run| serde_json::from_str::<Summary>(&desk.read(&format!("runs/{run}/summary.json"))).unwrap();
    let (jam, small) = (summary("jam"), summary("small"));
    assert!(jam.robots >= 200 && jam.stuck >= 2);
    assert!(small.robots <= 8 && small.outcome == jam.outcome);
    for cured in ["inherit", "one-way"].map(summary) {
        assert!(cured.stuck == 0 && cured.tasks_done > 2 * jam.tasks_done);
    }

    let suggested = said.lines().find_map(|line| line.strip_prefix("Its messages:  giveway ")).unwrap();
    assert_has(&desk.giveway(suggested, 0).out, "rule=occupied");
}

#[test]
fn the_order_export_leads_to_the_fleet_size_with_the_figures_that_are_shown() {
    type_commands("orders", &["shop/site.toml", "shop/orders.csv", "shop/stock.csv", "shop/places.csv"], 3);
}

#[test]
fn the_slow_shift_is_explained_with_the_figures_that_are_shown() {
    type_commands("slowdowns", &["warehouse.toml"], 2);
}

#[test]
fn the_floor_is_stressed_with_the_figures_that_are_shown() {
    type_commands("guide-stress", &["stress.toml"], 3);
}

#[test]
fn the_arbitrations_are_compared_with_the_figures_that_are_shown() {
    type_commands("guide-arbitration", &["warehouse.toml"], 1);
}

/// Claims that a page has so many commands, and that each prints the lines below it.
fn type_commands(page: &str, scenarios: &[&str], commands: usize) {
    let desk = Desk::new();
    for name in scenarios.iter().map(|name| format!("scenarios/{name}")) {
        desk.write(&name, &fs::read_to_string(in_repository(&name)).unwrap());
    }
    let page = fs::read_to_string(in_repository(&format!("docs/{page}.md"))).unwrap();
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let blocks: Vec<&str> =
        page.split("```console\n$ giveway ").skip(1).map(|it| it.split("```").next().unwrap()).collect();
    assert_eq!(blocks.len(), commands);
    for (command, shown) in blocks.iter().map(|block| block.split_once('\n').unwrap()) {
        let said = words(&desk.giveway(command, 0).out);
        shown.lines().for_each(|line| assert_has(&said, &words(line)));
    }
}
