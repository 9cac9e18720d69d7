//! The corners of each format, with the values that its own specification or reader gives.

use super::layouts::{WHOLE, lanes, marked};
use super::*;

pub fn case(name: &str, overrides: &str) -> Result<Scenario, InputError> {
    Scenario::load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/imports").join(name), &typed(overrides))
}

/// A case with some of its text replaced wherever it occurs.
pub fn altered(name: &str, old: &str, new: &str, overrides: &str) -> Result<Scenario, InputError> {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/imports").join(name));
    let text = text.unwrap();
    assert_says(&text, &[old]);
    load(&[(name, text.replace(old, new))], overrides)
}

#[test]
fn lif_2_has_its_layouts_in_origins_and_names_types_by_their_make() {
    let scenario = case("lif2.json", &format!("{WHOLE} floor.vehicle_type=x.y")).unwrap();
    assert_eq!(lanes(&scenario), ["a b 4.00 m at 0.5", "b a 4.00 m at 0.5"]);
    assert_eq!(marked(&scenario), ["", "a"]);
    let guided = altered("lif2.json", "\"maximumSpeed\":0.5", "\"physicalLineGuidedProperty\":{\"length\":7}", WHOLE);
    assert_eq!(lanes(&guided.unwrap())[0], "a b 7.00 m at 9");
    let two = altered("lif2.json", "\"y\"}]", "\"y\"},{\"manufacturer\":\"x\",\"seriesName\":\"z\"}]", "").unwrap();
    assert_eq!(Vec::from_iter(two.setup.types.iter().map(|it| &it.name)), ["x.y", "x.z"]);
    assert_refused(altered("lif2.json", "\"origins\"", "\"sites\"", ""), &["neither `layouts` nor `origins`"]);
}

#[test]
fn layouts_of_different_origins_do_not_touch() {
    let node = r#"{"nodeId":"c","mapId":"m","nodePosition":{"x":0,"y":0}}"#;
    let more = format!(r#""origins":[{{"originId":"p","layouts":[{{"nodes":[{node}]}}]}},"#);
    let scenario = altered("lif2.json", "\"origins\":[", &more, WHOLE).unwrap();
    assert_eq!(scenario.setup.floor.plant().levels, ["p/m", "o/m"]);
    assert_eq!(scenario.setup.floor.zones(), []);
}

#[test]
fn a_trajectory_that_misses_its_nodes_is_no_short_cut() {
    let scenario = case("lif-stray-curve.json", WHOLE).unwrap();
    assert_eq!(lanes(&scenario), ["a b 20.00 m at 9", "b a 20.00 m at 9"]);
    assert_says(&scenario.warnings()[0], &["do not begin and end at their nodes", "`a` to `b`"]);
    let longer = altered("lif-stray-curve.json", "51", "80", WHOLE).unwrap();
    assert_eq!(lanes(&longer)[0], "a b 30.00 m at 9");
}

#[test]
fn an_error_keeps_the_warning_that_explains_it() {
    assert_refused(case("lif-type-case.json", ""), &["no two goals", "`agv` and `AGV` are two types"]);
}

#[test]
fn a_node_that_picks_and_charges_is_both_and_holds_one_robot() {
    let scenario = case("pick-and-charge.toml", "").unwrap();
    assert_eq!(marked(&scenario), ["a", "a+charger"]);
    assert_eq!(work::orders(&scenario), ["0: b a b"]);
    let floor = &scenario.setup.floor;
    assert_eq!(scenario.names(floor.zone_by_id(floor.tight_place(NodeId(0)).unwrap()).members.clone()), "a a+charger");
    assert_eq!(marked(&case("lif-pick-and-charge.json", "traffic.edition=2").unwrap()), ["", "a"]);
    let both = altered("rmf-no.yaml", "is_charger: no", "is_charger: yes, pickup_dispenser: belt", "");
    assert_eq!(marked(&both.unwrap()), ["a", "a+charger"]);
}

#[test]
fn an_opentcs_link_restricts_the_operations_of_its_location() {
    let own = "<link point=\"a\"><allowedOperation name=\"LOAD\"/>";
    let with =
        |operations: &str| marked(&altered("tcs-link.xml", own, &format!("<link point='a'>{operations}"), "").unwrap());
    assert_eq!(marked(&case("tcs-link.xml", "").unwrap()), ["a", ""]);
    assert_eq!(with("<allowedOperation name='CHARGE'/>"), ["", "a"]);
    assert_eq!(with(""), ["a", "a+charger"]);
    assert_eq!(marked(&altered("tcs-link.xml", "bay", "charging bay", "").unwrap()), ["a", ""]);
}

#[test]
fn a_nav_graph_has_text_for_names_and_may_be_json() {
    for name in ["rmf-names.yaml", "rmf.json"] {
        assert_eq!(lanes(&case(name, WHOLE).unwrap()), ["2E1 2E2 4.00 m at 9", "2E2 2E1 4.00 m at 9"]);
    }
    for name in ["1.50", "007", "0x1F", "true", "no", "1_000"] {
        assert_eq!(altered("rmf-names.yaml", "2E1", name, "").unwrap().names([NodeId(0)]), name);
    }
    assert!(altered("rmf-names.yaml", "L1", "1.10", "floor.level='1.10'").is_ok());
    assert_refused(altered("rmf-names.yaml", "  L1:", "  L1: {}\n  L1:", ""), &["two entries are named `L1`"]);
}

#[test]
fn a_nav_graph_has_the_switches_and_limits_of_its_own_reader() {
    assert_eq!(marked(&case("rmf-no.yaml", "").unwrap()), ["", ""]);
    for (word, chargers) in [("N", ""), ("'false'", ""), ("Yes", "b"), ("ON", "b"), ("y", "b")] {
        assert_eq!(marked(&altered("rmf-no.yaml", "off", word, "").unwrap())[1], chargers, "{word}");
    }
    assert_refused(altered("rmf-no.yaml", "off", "maybe", ""), &["line 5", "true or false", "`maybe`"]);
    assert_eq!(lanes(&case("rmf-negative.yaml", WHOLE).unwrap())[0], "a b 4.00 m at 9");
    assert_eq!(lanes(&altered("rmf-negative.yaml", "-1.0", "'0.5'", WHOLE).unwrap())[0], "a b 4.00 m at 0.5");
    assert_refused(altered("rmf-negative.yaml", "-1.0", "slow", ""), &["line 6", "a number", "`slow`"]);
}

#[test]
fn a_no_break_space_in_yaml_is_named_on_its_line() {
    let text = "levels:\n  L1:\n    vertices:\n    - [0, 0, {name: a, is_charger: true}] # x\n    - - 4\n      - 0\n    \
                lanes: [[0, 1, {}], [1, 0, {}]]\n";
    for (at, _) in text.match_indices(' ').filter(|&(at, _)| !text[..at].ends_with('#')) {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let line = format!("line {}:", before.lines().count() + usize::from(before.ends_with('\n')));
        assert_refused(load(&[("nav.yaml", format!("{before}\u{a0}{after}"))], ""), &[&line, "no-break space"]);
    }
    for (written, name) in [("Tor\u{a0}Süd", "Tor\u{a0}Süd"), ("'a:\u{a0}b'", "a:\u{a0}b")] {
        let text = text.replace("name: a", &format!("name: {written}")).replace("# x", "#\u{a0}x");
        assert_eq!(load(&[("nav.yaml", text)], "").unwrap().names([NodeId(0)]), name);
    }
}

#[test]
fn a_map_ends_at_its_height() {
    let scenario = case("trailing.map", "").unwrap();
    assert_eq!(scenario.survey().nodes, 6);
    assert_says(&scenario.warnings()[0], &["height is 2", "line 8"]);
    assert_refused(altered("row.map", "height 3", "height 4", ""), &["line 2", "3 rows follow"]);
}
