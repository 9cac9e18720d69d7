//! Orders of several lines, and visits that serve several.

use std::collections::BTreeSet;

use giveway::{Engine, Outcome, Run, Scenario};

use super::{number, ran, summary, table, under_all};
use crate::support::{Desk, Picture, assert_has, floor, in_repository};

/// Two stations, at [2, 0] and [8, 0], with their queue lanes.
fn hall() -> Picture {
    floor("#>P>v##>P>v# #^##v##^##v# ............ a.SSS..Sss.b ............")
}

fn order(keys: &str) -> String {
    format!("[[order]]\n{keys}\n")
}

#[test]
fn five_lines_for_one_shelf_take_one_visit_if_they_are_combined() {
    let picture = hall().with(&order("shelf = [3, 3]\nstations = [[2, 0]]").repeat(5));
    for combined in under_all(&picture.clone().set("orders.combine=true")) {
        let summary = combined.run().summary;
        assert_eq!((summary.tasks_done, summary.orders_done, summary.lines_per_visit), (1, 5, Some(5.0)));
        assert_eq!(summary.work_time, 5.0 * 10.0 + 2.0 * 2.0);
    }
    let summary = picture.run().summary;
    assert_eq!((summary.tasks_done, summary.lines_done, summary.lines_per_visit), (5, 5, Some(1.0)));
}

#[test]
fn an_order_goes_to_the_station_to_which_its_shelf_is_coming() {
    let picture =
        hall().with(&order("shelf = [2, 3]\nstations = [[8, 0]]")).with(&order("shelf = [2, 3]\nrelease = 3"));
    let desk = ran(&picture.set("orders.combine=true"), 0);
    let lines = table(&desk, "r/lines.csv");
    assert!(lines.len() == 2 && lines.iter().all(|line| line["station"] == "8" && line["task"] == "0"));
    assert_eq!(summary(&desk)["order_time_p95"], number(&lines[1], "picked") - 3.0);
}

#[test]
fn a_station_has_no_more_orders_open_than_it_may() {
    let orders = order("shelves = [[2, 3], [3, 3]]\nstations = [[2, 0]]").repeat(3);
    let desk = ran(&hall().with(&orders).set("orders.combine=true").set("orders.open_orders=1"), 0);
    let picked: Vec<String> = table(&desk, "r/lines.csv").into_iter().map(|line| line["order"].clone()).collect();
    assert_eq!(picked, ["0", "0", "1", "1", "2", "2"]);
}

#[test]
fn a_shelf_goes_to_the_nearest_empty_slot_and_is_found_there_again() {
    let orders =
        order("shelf = [2, 3]\nstations = [[8, 0]]") + &order("shelf = [2, 3]\nstations = [[2, 0]]\nrelease = 200");
    let desk = ran(&hall().with(&orders).set("orders.return_to=nearest"), 0);
    let stops: Vec<f64> = table(&desk, "r/stops.csv").iter().map(|stop| number(stop, "node")).collect();
    assert_eq!(stops, [38.0, 8.0, 44.0, 44.0, 2.0, 38.0]);
}

fn stocked(orders: &str) -> Desk {
    let desk = hall().desk();
    let work = "[stock]\nfile = 'stock.csv'\n[orders]\nfile = 'orders.csv'\n";
    desk.write("scenario.toml", &(desk.read("scenario.toml") + work));
    desk.write("stock.csv", "SKU;Shelf X;Shelf Y;Qty\nnut;2;3;5\nbolt;3;3;5\nnut;7;3;1\nbolt;7;3;9\n\"=a,b\";4;3;2\n");
    desk.write("orders.csv", orders);
    desk
}

#[test]
fn the_shelf_that_holds_both_skus_of_an_order_is_fetched_and_names_stay_text() {
    let desk = stocked("Order No,Release,SKU\nA1,0,nut\nA1,,bolt\n+B,100,\"=a,b\"\n");
    assert_has(&desk.giveway("check scenario.toml", 0).out, "orders    2, with 3 lines, combined");
    assert_has(&desk.giveway("run scenario.toml --out r", 0).out, "1.50 a visit");
    let lines: Vec<_> =
        table(&desk, "r/lines.csv").iter().map(|it| [&it["order"][..], &it["sku"], &it["shelf"]].join(" ")).collect();
    assert_eq!(lines, ["A1 nut 43", "A1 bolt 43", "'+B '=a,b 40"]);
    desk.giveway("trace r --kind next-line", 0);
}

#[test]
fn a_sku_that_no_shelf_holds_is_refused_with_its_line() {
    let said = stocked("release,sku\n0,nut\n0,blot\n").giveway("check scenario.toml", 2).err;
    ["orders.csv, line 3", "no shelf holds the SKU `blot`"].iter().for_each(|part| assert_has(&said, part));
}

#[test]
fn lines_turn_to_another_shelf_when_a_robot_breaks_down_with_theirs() {
    let desk = stocked("release,sku\n0,nut\n0,bolt\n0,\"=a,b\"\n");
    let fault = "[[fault]]\nkind = 'robot-stops'\nrobot = 'b'\nat = 7\nfor = 2000";
    desk.write("scenario.toml", &(desk.read("scenario.toml") + fault));
    desk.giveway("run scenario.toml --set orders.open_orders=3 --out r", 0);
    assert!(table(&desk, "r/lines.csv").iter().all(|line| number(line, "picked") < 300.0));
}

#[test]
fn a_line_that_is_cut_off_for_good_holds_up_no_other_and_is_named() {
    let orders = order("shelf = [2, 3]\nrelease = 5").repeat(3) + &order("shelf = [7, 3]\nrelease = 9");
    let picture =
        hall().with(&orders).with("[[fault]]\nkind = 'node-blocked'\nnode = [2, 3]").set("orders.open_orders=1");
    let desk = ran(&picture, 3);
    assert_eq!(["lines_done", "lines_unserved", "orders_open"].map(|key| summary(&desk)[key].take()), [1, 3, 3]);
    assert_has(&desk.giveway("explain r", 0).out, "No robot can bring a shelf to a station for 3 lines.");
    desk.giveway("shrink r --out small.toml", 0);
    desk.giveway("run small.toml --out s", 3);
}

#[test]
fn orders_go_on_at_the_other_station_while_one_is_closed() {
    let fault = "[[fault]]\nkind = 'node-blocked'\nnode = [2, 0]\nat = 30";
    let summary = hall().with(fault).with("[orders]\ncount = 40\nbacklog = 10\ncombine = true").run().summary;
    assert_eq!((summary.outcome, summary.orders_done), (Outcome::Finished, 40));
}

#[test]
fn drawn_orders_have_their_lines_and_their_skew_and_each_line_is_picked_once() {
    let desk = Desk::new();
    desk.write(
        "s.toml",
        "floor.generate.shelves = 100\nfleet.count = 8\nstock.skus = 200\n[orders]\ncount = 4000\npick_time = 1",
    );
    desk.giveway("run s.toml --out r --engine inline --no-report", 0);
    let lines = table(&desk, "r/lines.csv");
    let different: BTreeSet<_> = lines.iter().map(|line| (&line["order"], &line["line"])).collect();
    assert!(different.len() == lines.len() && summary(&desk)["lines_done"] == lines.len());
    assert!((lines.len() as f64 / 4000.0 - 1.55).abs() < 0.05);
    let of_top_fifth = lines.iter().filter(|line| number(line, "sku") < 40.0).count();
    assert!((of_top_fifth as f64 / lines.len() as f64 - 0.8).abs() < 0.02);
}

#[test]
fn the_pod_floor_serves_at_least_three_and_a_half_lines_a_visit_on_either_engine() {
    let scenario = Scenario::load(&in_repository("scenarios/pod-lines.toml"), &[]).unwrap();
    let [actors, inline] =
        [Engine::Actors, Engine::Inline].map(|it| Run::new().engine(it).run(&scenario).unwrap().summary);
    assert!(actors.lines_per_visit >= Some(3.5), "{:?}", actors.lines_per_visit);
    assert_eq!(actors.digest, inline.digest);
}
