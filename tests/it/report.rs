//! `report.html` and `giveway report`, as far as they can be judged without a browser. `tests/browser` does the rest.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::read::GzDecoder;
use serde_json::{Value, json};

use crate::support::{Desk, assert_has, floor};

/// The figures and the map that a run's page carries.
fn data(desk: &Desk) -> [Value; 2] {
    let page = desk.read("r/report.html");
    let element = page.split(r#"class="run""#).nth(1).unwrap();
    let mut parts = element.split(['>', '<']).nth(1).unwrap().split(' ');
    [(); 2].map(|()| {
        let mut text = String::new();
        GzDecoder::new(&STANDARD.decode(parts.next().unwrap()).unwrap()[..]).read_to_string(&mut text).unwrap();
        serde_json::from_str(&text).unwrap()
    })
}

fn sum(numbers: &Value) -> f64 {
    numbers.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).sum()
}

fn lap() -> Desk {
    floor("a........").send('a', (8, 0)).send('a', (0, 0)).desk()
}

#[test]
fn the_plots_and_heat_maps_add_up_to_the_summary() {
    let desk = Desk::new();
    let summary = desk.giveway("run --set duration=150 --out r --json", 0).json();
    let [figures, map] = data(&desk);
    assert!(summary["tasks_done"].as_u64().unwrap() > 10);
    assert_eq!(sum(&figures["finished"]["counts"]), summary["tasks_done"]);
    assert_eq!(sum(&figures["taskTimes"]["counts"]), summary["tasks_done"]);
    assert_eq!(sum(&map["heat"]["traffic"]), summary["moves"]);
    assert!((sum(&map["heat"]["waiting"]) / 1e3 - summary["wait_time"].as_f64().unwrap()).abs() < 0.1);
    let picking: Vec<_> = figures["stations"]["busy"].as_array().unwrap().iter().map(|row| row[1].clone()).collect();
    let station_use = sum(&json!(picking)) / picking.len() as f64 / 150.0;
    assert!((station_use - summary["station_use"].as_f64().unwrap()).abs() < 1e-5);
}

#[test]
fn a_page_written_again_is_the_same_page() {
    let desk = lap();
    assert_has(&desk.giveway("run scenario.toml --out r", 0).out, "report.html");
    let page = desk.read("r/report.html");
    desk.giveway("run scenario.toml --out bare --no-report", 0);
    assert!(!desk.path("bare/report.html").exists());
    assert_has(&desk.giveway("report bare --engine inline", 0).out, "the whole run");
    assert!(desk.read("bare/report.html") == page);
}

#[test]
fn a_stretch_holds_just_the_messages_that_trace_shows_for_it() {
    let desk = lap();
    desk.giveway("run scenario.toml --out r --record summary", 0);
    assert_eq!(data(&desk)[1]["messages"], Value::Null);
    assert_has(&desk.giveway("report r --from 3 --to 11 --messages", 0).out, "messages  3 s to 11 s");
    let [_, map] = data(&desk);
    assert_eq!(map["span"], json!([3.0, 11.0]));
    let (kinds, rows) = (&map["messages"]["kinds"], map["messages"]["rows"].as_array().unwrap());
    let held: Vec<_> = rows.iter().map(|row| (&row[0], &kinds[row[4].as_u64().unwrap() as usize])).collect();
    let traced = desk.giveway("trace r --from 3 --to 11 --format jsonl", 0).json_lines();
    assert_eq!(held, traced.iter().map(|message| (&message["sent"], &message["kind"])).collect::<Vec<_>>());
}

#[test]
fn a_bad_stretch_or_a_changed_scenario_leaves_the_page_as_it_was() {
    let desk = lap();
    desk.giveway("run scenario.toml --out r", 0);
    let page = desk.read("r/report.html");
    assert_has(&desk.giveway("report r --from 900", 2).err, "after the end of the run");
    assert_has(&desk.giveway("report r --from 5 --to 4", 2).err, "before --from");
    assert_has(&desk.giveway("report r --to 5 --messages-at 6", 2).err, "outside the replay");
    assert_has(&desk.giveway("report nowhere", 2).err, "nowhere is no run folder");
    desk.write("r/scenario.toml", &desk.read("r/scenario.toml").replace("speed = 1.0", "speed = 2.0"));
    assert_has(&desk.giveway("report r", 1).err, "the repeat differs");
    assert!(desk.read("r/report.html") == page);
}

#[test]
fn waiting_adds_up_for_robots_that_brake_and_batteries_are_each_type_s_own() {
    let desk = floor("........ ........ .......C").with("[errands]").set("duration=100").set("fleet.acceleration=1");
    let desk = desk.with("[[robot_type]]\nname = 'mains'\ncount = 5\n[[robot_type]]\nname = 'cell'\ncount = 1");
    let desk = desk.with("battery = { range = 1000, charge = 0.5, threshold = 0.1 }").desk();
    let summary = desk.giveway("run scenario.toml --out r --json", 0).json();
    let [figures, map] = data(&desk);
    let waited = summary["wait_time"].as_f64().unwrap();
    assert!(waited > 10.0 && (sum(&map["heat"]["waiting"]) / 1000.0 - waited).abs() < 0.02);
    let left = 0.5 - summary["robot_types"]["cell"]["totals"]["distance"].as_f64().unwrap() / 1000.0;
    let last = figures["batteries"].as_array().unwrap().last().unwrap();
    assert!([1, 2].iter().all(|&it| (last[it].as_f64().unwrap() - left).abs() < 1e-4), "{last} is not {left}");
    assert_eq!(figures["thresholds"], json!([0.1]));
}

#[test]
fn a_stuck_run_s_page_holds_the_messages_around_its_stall_however_it_is_written() {
    let desk = Desk::new();
    desk.write("jam.toml", include_str!("../../scenarios/jam.toml"));
    let summary = desk.giveway("run jam.toml --out r --engine inline --json", 3).json();
    let (page, [_, map]) = (desk.read("r/report.html"), data(&desk));
    let [from, to] = [0, 1].map(|end| map["messages"]["span"][end].as_f64().unwrap());
    let stall = map["knots"][0]["since"].as_f64().unwrap();
    assert!(0.0 < from && from + 5.0 < stall && stall + 1.0 < to, "{stall} s is not well within {from} to {to} s");
    assert_eq!(map["span"], json!([0.0, summary["sim_time"]]));
    let traced = desk.giveway(&format!("trace r --from {from} --to {to} --format jsonl --engine inline"), 0);
    assert_eq!(map["messages"]["rows"].as_array().unwrap().len(), traced.json_lines().len());
    desk.giveway("report r --engine inline", 0);
    assert!(desk.read("r/report.html") == page);
}

#[test]
fn the_backlog_of_loads_has_the_mean_that_the_summary_gives() {
    let desk = floor("a........").with("[[transport]]\nfrom = [0, 0]\nto = [8, 0]\nper_hour = 200");
    let desk = desk.set("duration=512").desk();
    let summary = desk.giveway("run scenario.toml --out r --json", 0).json();
    let backlog = &data(&desk)[0]["backlog"];
    let mean = sum(&backlog["counts"]["loads"]) * backlog["width"].as_f64().unwrap() / 512.0;
    assert!(mean > 1.0 && (mean - summary["flows"][0]["backlog_mean"].as_f64().unwrap()).abs() < 1e-4, "{mean}");
}
