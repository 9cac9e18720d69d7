//! Other people's floors and instances, as they were published.

use std::fs;

use serde_json::Value;

use crate::support::{Desk, assert_has, quoted, shared};

fn check(name: &str, overrides: &str) -> Value {
    Desk::new().giveway(&format!("check --json {} {overrides}", quoted(&shared(name))), 0).json()
}

fn figures<const N: usize>(survey: &Value, keys: [&str; N]) -> [u64; N] {
    keys.map(|key| survey[key].as_u64().unwrap())
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn every_benchmark_file_loads() {
    let mut loaded = 0;
    for folder in ["data/movingai", "data/lorr-2023", "data/lorr-2024"] {
        for entry in fs::read_dir(shared(folder)).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
            assert!(check(&format!("{folder}/{}", entry.file_name().display()), "")["robots"].as_u64() > Some(0));
            loaded += 1;
        }
    }
    assert!(loaded >= 20, "{loaded}");
    assert_eq!(figures(&check("data/lorr-2023/MR23-I-10.json", ""), ["nodes", "robots"]), [38_586, 10_000]);
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_opentcs_demo_has_its_points_paths_and_tight_places() {
    let survey = check("data/layouts/opentcs-v7-Demo-01.xml", "--set floor.split_lanes=false");
    assert_eq!(figures(&survey, ["nodes", "lanes", "chargers"]), [69, 85, 4]);
    assert_has(&survey["warnings"].to_string(), "one robot at a time");
    assert_has(&survey["warnings"].to_string(), "`Point-0028+Point-0037+1`");
    let old = check("data/layouts/opentcs-v7-Demo-01.xml", "--set floor.split_lanes=false --set format=2");
    assert_eq!(figures(&old, ["nodes", "lanes"]), [59, 75]);
    assert_has(&old["warnings"].to_string(), "blocks (2)");
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_rmf_office_has_its_vertices_lanes_and_tight_places() {
    let survey = check("data/layouts/rmf-office_nav.yaml", "--set floor.split_lanes=false");
    assert_eq!(figures(&survey, ["nodes", "lanes", "stations", "chargers"]), [26, 58, 2, 2]);
    assert_has(&survey["warnings"].to_string(), "(`#9`, `#20`)");
    assert_has(&survey["warnings"].to_string(), "opening time for `hardware_door`, `coe_door`");
}

#[test]
#[ignore = "needs GIVEWAY_SHARED"]
fn the_lif_sample_gives_the_one_type_that_can_drive() {
    let survey = check("data/layouts/lif1-example.lif.json", "--set errands=none --set floor.split_lanes=false");
    assert_eq!(figures(&survey, ["nodes", "lanes", "stations"]), [2, 1, 2]);
    assert_has(&survey["warnings"].to_string(), "Only `vehicle-002` is simulated");
}
