//! The levels, types, lifts, doors, blocks and parking places of imported floors.

use super::layouts::{WHOLE, lanes, marked};
use super::misread::{altered, case};
use super::*;
use crate::time::Time;

const TWO_LEVELS: &str = "two-levels.lif.json";

fn lifts(scenario: &Scenario) -> Vec<String> {
    let lifts = scenario.setup.floor.plant().lifts.iter();
    lifts.map(|lift| format!("{}: {}", lift.name, scenario.names(lift.stops.clone()))).collect()
}

/// The nodes of each block, by where they are.
fn blocks(scenario: &Scenario) -> Vec<String> {
    let floor = &scenario.setup.floor;
    let places = |nodes: &[NodeId]| {
        let mut places: Vec<[f64; 2]> = nodes.iter().map(|&node| floor.node(node).position()).collect();
        places.sort_by(|a, b| a.partial_cmp(b).unwrap());
        places.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
    };
    floor.plant().blocks.iter().map(|block| places(&block.nodes)).collect()
}

fn warnings(scenario: &Scenario) -> String {
    scenario.warnings().join("\n")
}

/// A type's speed on a lane, if it may drive it.
fn speed(scenario: &Scenario, name: &str, lane: [&str; 2]) -> Option<f64> {
    let floor = &scenario.setup.types.iter().find(|it| it.name == name).unwrap().floor;
    let [from, to] = lane.map(|end| floor.node_named(end).unwrap());
    floor.lane_between(from, to).map(|lane| floor.lane(lane).speed(9.0))
}

#[test]
fn each_lif_type_has_its_own_lanes_and_limits() {
    let scenario = case(TWO_LEVELS, WHOLE).unwrap();
    let speeds = |lane| ["tugger", "fork"].map(|name| speed(&scenario, name, lane));
    assert_eq!((speeds(["G1", "G2"]), speeds(["G1", "IN"])), ([Some(1.8), Some(1.0)], [None, Some(1.0)]));
    assert_eq!(marked(&scenario), ["IN M3", ""]);
    assert_eq!(Vec::from_iter(scenario.setup.robots.iter().map(|robot| robot.kind.0)), [0, 1]);
    let one = scenario.with(&typed("floor.vehicle_type=tugger")).unwrap();
    assert_eq!((one.survey().nodes, lanes(&one)[0].as_str()), (4, "G1 G2 40.00 m at 1.8"));
}

/// Nodes as `name level x types`, and edges both ways as `from to types`. A type is one letter.
fn lif(nodes: &[&str], edges: &[&str]) -> Result<Scenario, InputError> {
    let types = |all: &str| Vec::from_iter(all.chars().map(|it| serde_json::json!({ "vehicleTypeId": it })));
    let nodes = nodes.iter().map(|node| Vec::from_iter(node.split(' '))).map(|it| {
        serde_json::json!({
            "nodeId": it[0], "mapId": it[1], "nodePosition": { "x": it[2], "y": 0 }, "vehicleTypeNodeProperties": types(it[3])
        })
    });
    let edges = edges.iter().map(|edge| Vec::from_iter(edge.split(' '))).flat_map(|it| {
        [(0, 1), (1, 0)].map(|(from, to)| {
            serde_json::json!({ "startNodeId": it[from], "endNodeId": it[to], "vehicleTypeEdgeProperties": types(it[2]) })
        })
    });
    let file = serde_json::json!({ "layouts": [{ "nodes": Vec::from_iter(nodes), "edges": Vec::from_iter(edges) }] });
    load(&[("site.json", file.to_string())], &format!("{WHOLE} errands=none robot_type=[{{name='f'}},{{name='t'}}]"))
}

#[test]
fn a_lif_type_needs_an_edge_and_both_of_its_nodes() {
    let scenario = lif(&["a m 0 ft", "b m 5 ft", "c m 9 fz"], &["a b ft", "b c ft"]).unwrap();
    assert_eq!(["f", "t"].map(|name| speed(&scenario, name, ["b", "c"])), [Some(9.0), None]);
    assert_says(&warnings(&scenario), &["may drive no edge", "`z`"]);
    assert_refused(lif(&["a m 0 f|", "b m 5 f|"], &["a b f|"]), &["site.json", "with no `|`"]);
    let many: String = ('Ā'..).take(65).collect();
    assert_refused(
        lif(&[&format!("a m 0 {many}"), &format!("b m 5 {many}")], &[&format!("a b {many}")]),
        &["limit of 64"],
    );
}

#[test]
fn a_lif_edge_straight_up_is_a_lift_and_any_other_a_ramp() {
    let scenario = case(TWO_LEVELS, "").unwrap();
    assert_eq!(scenario.setup.floor.plant().levels, ["0", "1"]);
    assert_eq!(lifts(&scenario), ["lift LIFT0: LIFT0 LIFT1"]);
    assert!(!warnings(&scenario).contains("does not allow"));

    let nodes = ["a 1 0 ft", "b -1 0.2 ft", "c 0 0 ft", "d 0 30 ft"];
    let scenario = lif(&nodes, &["a b ft", "b c f", "a d ft"]).unwrap();
    assert_eq!(lifts(&scenario), ["lift a: b c a"]);
    assert_eq!(speed(&scenario, "t", ["a", "d"]), Some(9.0));
    assert_says(&warnings(&scenario), &["does not allow all these rides: `b` to `c`", "no lifts: `a` to `d`"]);
    assert_refused(lif(&["a 0 0 f", "b 1 0 f", "c 0 0.5 f"], &["a b f", "b c f"]), &["two stops on one level"]);
}

#[test]
fn a_default_is_named_until_the_scenario_replaces_it() {
    let scenario = case("tower.yaml", "").unwrap();
    let plant = scenario.setup.floor.plant();
    let times = [plant.lifts[0].travel_time, plant.lifts[0].door_time, plant.doors[0].open_time];
    assert_eq!(times.map(Time::seconds), [10.0, 4.0, 4.0]);
    let notes = ["travel time for `main`. The default is 10 s", "door time for `main`", "opening time for `ward`"];
    assert_says(&warnings(&scenario), &notes);
    let set = typed("lift=[{name='main',travel_time=25}] door=[{name='ward',open_time=1}]");
    let scenario = scenario.with(&set).unwrap();
    assert_eq!(scenario.setup.floor.plant().lifts[0].travel_time.seconds(), 25.0);
    assert_eq!(notes.map(|note| warnings(&scenario).contains(note)), [false, true, false]);
}

#[test]
fn a_nav_graph_has_its_lifts_doors_groups_and_parking() {
    let scenario = case("tower.yaml", WHOLE).unwrap();
    let plant = scenario.setup.floor.plant();
    assert_eq!(plant.levels, ["L1", "L10", "L2"]);
    assert_eq!(lifts(&scenario), ["main: L1#0 L2#0 L10#0"]);
    assert_says(&warnings(&scenario), &["`main` passes `L1` `L2` `L10`"]);
    assert_eq!(scenario.names(plant.doors[0].nodes.clone()), "L2#1+ward+1");
    assert!(lanes(&scenario).contains(&"L2#1+ward+1 ward 4.00 m at 0.5".to_owned()));
    assert!(lanes(&scenario).contains(&"ward L2#1+ward+1 4.00 m at 9".to_owned()));
    assert_eq!(blocks(&scenario), ["4.0,0.0 7.0,0.0"]);
    assert_eq!(scenario.setup.floor.level_name(plant.blocks[0].nodes[0]), Some("L10"));
    assert_eq!(scenario.names(plant.parking.clone()), "bay");

    let level = scenario.with(&typed("floor.level=L2")).unwrap();
    assert_eq!((lifts(&level).len(), level.names([NodeId(0)]).as_str()), (0, "#0"));
    assert_says(&warnings(&level), &["lifts with only one stop (1)"]);
}

#[test]
fn a_cabin_is_one_plain_node_on_each_level() {
    let marked_twice = "{name: cabin, lift: main, is_charger: true, is_parking_spot: true}";
    let scenario = altered("tower.yaml", "{name: bay, is_parking_spot: true}", marked_twice, "").unwrap();
    assert_eq!(scenario.setup.floor.node_named("cabin"), scenario.setup.floor.node_named("L1#0"));
    assert_eq!((lifts(&scenario).len(), scenario.setup.floor.plant().parking.len()), (1, 0));
    assert_says(&warnings(&scenario), &["stations and chargers in lifts (1)"]);
}

/// A row of points 4, 4 and 1.5 m apart, with a block of these members.
fn row(kind: &str, members: &str, overrides: &str) -> Result<Scenario, InputError> {
    let point = |(name, x)| format!("<point name='{name}' positionX='{x}' positionY='0' type='PARK_POSITION'/>");
    let path = |name: &str| {
        let (from, to) = name.split_at(1);
        format!("<path name='{name}' sourcePoint='{from}' destinationPoint='{to}' maxReverseVelocity='500'/>")
    };
    let points = [("a", 0), ("b", 4000), ("c", 8000), ("d", 9500)].map(point).concat();
    let members: String = members.split_whitespace().map(|name| format!("\n<member name='{name}'/>")).collect();
    let paths = ["ab", "bc", "cd"].map(path).concat();
    let model = format!("<model>{points}{paths}\n<block name='k' type='{kind}'>{members}</block></model>");
    load(&[("plant.xml", model)], overrides)
}

#[test]
fn a_block_of_paths_leaves_their_outer_ends_free() {
    let block = |members, overrides| blocks(&row("SINGLE_VEHICLE_ONLY", members, overrides).unwrap()).concat();
    assert_eq!(block("ab", ""), "1.0,0.0 2.0,0.0 3.0,0.0");
    assert_eq!(block("ab", "fleet.length=1.5"), "2.0,0.0");
    assert_eq!(block("ab", "robot_type=[{name='small',length=0.8}] floor.split_lanes=false"), "0.8,0.0 3.2,0.0");
    assert_eq!(block("ab bc", WHOLE), "1.0,0.0 4.0,0.0 7.0,0.0");
    assert_eq!(block("a ab", WHOLE), "0.0,0.0 3.0,0.0");
    assert_eq!(block("cd", ""), "8.0,0.0 9.5,0.0");
    assert_eq!(block("b", ""), "4.0,0.0");
}

#[test]
fn an_opentcs_block_has_its_type_and_known_members() {
    let scenario = row("SAME_DIRECTION_ONLY", "ab", "").unwrap();
    let plant = scenario.setup.floor.plant();
    assert_eq!((plant.blocks[0].is_one_way, scenario.names(plant.parking.clone()).as_str()), (true, "a b c d"));
    assert!(!row("SINGLE_VEHICLE_ONLY", "ab", "").unwrap().setup.floor.plant().blocks[0].is_one_way);
    assert_refused(row("ANY", "ab", ""), &["plant.xml, line 2", "not `ANY`"]);
    assert_refused(row("SINGLE_VEHICLE_ONLY", "ab ax", ""), &["line 4", "named `ax`"]);
    assert_says(&warnings(&row("SINGLE_VEHICLE_ONLY", "", "").unwrap()), &["nothing to drive on (1)"]);
}

#[test]
fn older_editions_read_one_level_for_one_type_and_no_plant() {
    for old in ["format=1", "format=2", "traffic.edition=2"] {
        let set = format!("{WHOLE} {old}");
        let all = [case(TWO_LEVELS, &set), case("tower.yaml", &set), row("SINGLE_VEHICLE_ONLY", "ab", &set)];
        for (scenario, nodes) in all.map(Result::unwrap).iter().zip([6, 5, 4]) {
            let folder = TempDir::new().unwrap();
            scenario.save(folder.path()).unwrap();
            for scenario in [scenario, &Scenario::load(&folder.path().join("scenario.toml"), &[]).unwrap()] {
                let (floor, types) = (&scenario.setup.floor, &scenario.setup.types);
                assert_eq!((floor.node_count(), types.len(), types[0].name.as_str()), (nodes, 1, ""));
                assert_eq!(format!("{:?}", floor.plant()), format!("{:?}", crate::floor::Plant::default()));
            }
        }
    }
}

#[test]
fn a_saved_plant_is_read_as_it_was() {
    for scenario in [TWO_LEVELS, "tower.yaml"].map(|name| case(name, "").unwrap()) {
        let folder = TempDir::new().unwrap();
        scenario.save(folder.path()).unwrap();
        let saved = Scenario::load(&folder.path().join("scenario.toml"), &[]).unwrap();
        let content = |it: &Scenario| format!("{:?} {:?} {:?}", lanes(it), it.setup.floor.plant(), it.setup.robots);
        assert_eq!(content(&saved), content(&scenario));
    }
}
