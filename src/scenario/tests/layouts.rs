//! Floors that are graphs.

use super::*;
use crate::floor::NodeKind;

pub const WHOLE: &str = "floor.split_lanes=false";

pub fn lanes(scenario: &Scenario) -> Vec<String> {
    let lanes = scenario.setup.floor.lanes().iter();
    lanes
        .map(|lane| format!("{} {:.2} m at {}", scenario.names([lane.from, lane.to]), lane.length, lane.speed(9.0)))
        .collect()
}

pub fn marked(scenario: &Scenario) -> [String; 2] {
    [NodeKind::Station, NodeKind::Charger].map(|kind| scenario.names(scenario.setup.floor.nodes_of(kind)))
}

fn changed(sample: samples::Sample, old: &str, new: &str) -> Result<Scenario, InputError> {
    load(&[(sample[0].0, sample[0].1.replacen(old, new, 1))], "")
}

#[test]
fn a_listed_graph_is_used_by_its_names_and_split_by_default() {
    let scenario = load(samples::GRAPH, "").unwrap();
    assert_eq!((work::orders(&scenario)[0].as_str(), scenario.survey().waypoints), ("0: Rack Dock Rack", 4));
    assert_eq!(scenario.setup.robots[0].heading.unwrap().degrees(), 90.0);
    assert_eq!(scenario.with(&typed("fleet.headway=1.5")).unwrap().survey().waypoints, 1);
    assert_eq!(
        lanes(&scenario.with(&typed(WHOLE)).unwrap())[1..3],
        ["Gate Dock 5.00 m at 0.5", "Gate Rack 1.50 m at 9"]
    );
    assert_refused(changed(samples::GRAPH, "at = \"Gate\"", "at = \"gate\""), &["line 9", "Did you mean `Gate`?"]);
    assert_refused(changed(samples::GRAPH, "at = \"Gate\"", "at = [3, 4]"), &["not a grid", "`Gate`"]);
    assert_refused(changed(samples::GRAPH, "to = \"Rack\"", "to = \"Rak\""), &["line 5", "no node is named `Rak`"]);
}

#[test]
fn two_robots_never_start_in_one_tight_place() {
    let close = |overrides: &str| load(samples::GRAPH, &format!("floor.nodes.2.y=4.5 {overrides}"));
    assert_eq!(close("fleet.count=2").unwrap().starts(), "Gate Dock");
    assert_refused(close("fleet.count=3"), &["room for 2"]);
    assert_refused(close("robot=[{at='Gate'},{at='Rack'}]"), &["`Gate` and `Rack`", "too near"]);
}

#[test]
fn a_lif_file_can_be_cut_to_one_level_and_one_vehicle_type() {
    let scenario = load(samples::LIF, &format!("{WHOLE} floor.level=0")).unwrap();
    assert_eq!(lanes(&scenario), ["A B 3.14 m at 9", "B A 2.83 m at 0.5"]);
    assert_eq!(marked(&scenario), ["B", "A"]);
    assert_says(&scenario.warnings().join("\n"), &["floor.level", "not `fork`", "theta on nodes (1)", "another level"]);
    assert_eq!(scenario.with(&typed("errands=none floor.level=1")).unwrap().survey().nodes, 1);
    assert_refused(scenario.with(&typed("floor.vehicle_type=cart")), &["no `cart`", "`fork`, `tug`"]);
    assert_refused(changed(samples::LIF, "\"endNodeId\": \"B\"", "\"endNodeId\": \"Z\""), &["`Z`", "in no layout"]);
    assert_refused(changed(samples::LIF, "\"x\": \"0\"", "\"x\": \"far\""), &["line 4", "expected a number"]);
    assert_refused(changed(samples::LIF, "0.5}", "-1}"), &["from `B` to `A`", "speed limit"]);
}

#[test]
fn an_opentcs_model_is_in_millimetres_and_its_paths_may_run_backwards() {
    let scenario = load(samples::OPENTCS, WHOLE).unwrap();
    let expected = ["A & Co B 3.50 m at 1", "B A & Co 3.50 m at 0.25", "B C 3.00 m at 0.5", "C A & Co 5.00 m at 0.5"];
    assert_eq!(lanes(&scenario), expected);
    assert_eq!(marked(&scenario), ["A & Co", "C"]);
    assert_says(&scenario.warnings()[0], &["locked paths (1)", "peripheralOperation (1)", "vehicles"]);
    assert_refused(changed(samples::OPENTCS, "3500", "long"), &["line 6", "length is `long`"]);
    assert_refused(changed(samples::OPENTCS, "</model>", ""), &["ends before"]);
}

#[test]
fn a_nav_graph_loads_and_a_building_map_is_told_what_to_export() {
    let scenario = load(samples::RMF, &format!("{WHOLE} format=2")).unwrap();
    assert_eq!(lanes(&scenario), ["dock #1 5.00 m at 9", "#1 dock 5.00 m at 0.4"]);
    assert_eq!(marked(&scenario), ["#1", "dock"]);
    assert_says(&scenario.warnings()[0], &["door_name (1)"]);
    assert_refused(changed(samples::RMF, "[1, 0,", "[2, 0,"), &["lane 1 of level L1"]);
    let building = "name: lab\nlevels:\n  L1:\n    vertices:\n    - [310.5, 22.0, 0, dock]\n";
    assert_refused(load(&[("lab.building.yaml", building)], ""), &["building_map_generator nav"]);
}

fn start_at(scenario: Result<Scenario, InputError>, name: &str) -> Result<String, InputError> {
    Ok(scenario?.with(&[format!("robot=[{{at='{name}'}}]"), "errands=none".to_owned()])?.starts())
}

#[test]
fn a_station_or_location_names_its_first_node() {
    assert_eq!(start_at(load(samples::OPENTCS, ""), "Two").unwrap(), "A & Co");
    let named = |id| {
        let text = samples::LIF[0].1.replace("{\"interaction", &format!("{{\"stationId\": \"{id}\", \"interaction"));
        load(&[("hall.json", text)], "")
    };
    assert_eq!(start_at(named("Pack 1"), "Pack 1").unwrap(), "A");
    assert_eq!(start_at(named("B"), "B").unwrap(), "B");
    assert_says(&start_at(named("Pack 1"), "pack1").unwrap_err().to_string(), &["Did you mean `Pack 1`?"]);
}

#[test]
fn a_name_is_found_however_its_accents_and_spaces_are_encoded() {
    let forms = ["Tor Süd", "Tor Su\u{308}d", "Tor\u{a0}Süd"];
    for (written, typed) in forms.iter().flat_map(|written| forms.map(|typed| (written, typed))) {
        let scenario = read(&format!("floor.nodes = [{{ name = '{written}', x = 0, y = 0 }}]"), "");
        assert_eq!(start_at(scenario, typed).unwrap(), *written);
    }
}

#[test]
fn an_opentcs_model_with_no_coordinates_takes_those_of_its_drawing() {
    let point = |name, x| {
        format!("<point name='{name}' xPosition='0' yPosition='0'><pointLayout xPosition='{x}' yPosition='0'/></point>")
    };
    let path = "<path sourcePoint='A' destinationPoint='B' maxReverseVelocity='500'/>";
    let model = format!("<model>{}{}{path}</model>", point("A", 0), point("B", 4000));
    let scenario = load(&[("plant.xml", model)], WHOLE).unwrap();
    assert_eq!(lanes(&scenario), ["A B 4.00 m at 9", "B A 4.00 m at 0.5"]);
    assert_says(&scenario.warnings()[0], &["in the drawing"]);
}

#[test]
fn a_floor_that_seems_to_be_in_millimetres_gets_a_warning() {
    let floor = "floor.nodes = [{ name = 'a', x = 0, y = 0 }, { name = 'b', x = 2500, y = 0 }]
                 floor.lanes = [{ from = 'a', to = 'b' }]";
    assert_says(&read(floor, "").unwrap().warnings()[0], &["in metres"]);
    assert_says(&read(floor, "floor.nodes.1.x=25").unwrap().warnings()[0], &["no work"]);
}

#[test]
fn an_opentcs_model_may_have_a_preamble_and_its_mistakes_name_their_line() {
    let plant = |rest: &str| {
        let start = "\n<?xml version='1.0'?>\n<!DOCTYPE model>\n<model xmlns='urn:plant'>\n";
        load(&[("plant.xml", format!("{start}<point name='A&amp;B' positionX='0' positionY='0'/>\n{rest}"))], WHOLE)
    };
    let whole = "<point name='C' positionX='4000' positionY='0'/>
                 <path sourcePoint='A&#38;B' destinationPoint='C' maxReverseVelocity='500'/></model>";
    assert_eq!(lanes(&plant(whole).unwrap()), ["A&B C 4.00 m at 9", "C A&B 4.00 m at 0.5"]);
    assert_refused(plant("<point name='C'/></model>"), &["line 6", "no positionX"]);
    assert_refused(plant("<point></path></model>"), &["line 6", "not valid XML", "path"]);
    assert_refused(plant("<path/>\n"), &["line 6", "ends before its model does"]);
}
