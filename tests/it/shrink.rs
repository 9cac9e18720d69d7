//! `giveway shrink`

use giveway::Scenario;

use crate::explain::{assert_cycle, corridor, factory_without};
use crate::support::{Desk, assert_has, floor};

#[test]
fn bystanders_and_their_floor_are_cut_away() {
    let picture = floor(
        "c.......d.......
         ................
         ..e.........f...
         ################
         a..............b",
    );
    let picture = picture.send('a', (15, 4)).send('b', (0, 4)).with("[errands]").set("duration=900");
    let desk = picture.set("traffic.policy=first-come").desk();
    desk.giveway("run scenario.toml --out r", 3);
    assert_has(&desk.giveway("shrink r --out small.toml", 0).out, "From 6 robots on 64 nodes to 2 robots");
    std::fs::remove_dir_all(desk.path("r")).unwrap();
    desk.giveway("run small.toml --out s", 3);
    assert_cycle(&desk, "s", &["a", "b"]);
    assert!(desk.read("s/nodes.csv").lines().count() <= 1 + 16);
}

#[test]
fn the_fault_that_matters_is_kept_and_the_others_go() {
    let picture = floor("a....... ######## b.......").send('a', (7, 0)).send('b', (7, 2));
    let picture = picture.with("[[fault]]\nkind = 'robot-stops'\nrobot = 'b'\nat = 1\nfor = 5");
    let desk = picture.with("[[fault]]\nkind = 'node-blocked'\nnode = [5, 0]\nat = 1").desk();
    desk.giveway("run scenario.toml --out r", 3);
    assert_has(&desk.giveway("shrink r --out small.toml", 0).out, "to 1 robot");
    let small = desk.read("small.toml");
    assert!(small.contains("node-blocked") && !small.contains("robot-stops"), "{small}");
    Scenario::load(&desk.path("small.toml"), &[]).unwrap();
}

#[test]
fn it_overwrites_nothing_unasked_and_needs_a_stuck_run() {
    let desk = corridor().desk();
    desk.giveway("run scenario.toml --out r", 3);
    desk.write("mine.toml", "mine");
    desk.giveway("shrink r --out mine.toml", 2);
    assert_eq!(desk.read("mine.toml"), "mine");
    desk.giveway("shrink r --out mine.toml --force", 0);
    desk.giveway("run scenario.toml --out early --set duration=2", 0);
    assert_has(&desk.giveway("shrink early --out other.toml", 2).err, "nobody is stuck");
}

/// Shrinks the run `r`, and claims that the case is stuck too. Returns its text and its own number of nodes.
fn shrunk(desk: &Desk) -> (String, usize) {
    desk.giveway("shrink r --out small.toml", 0);
    desk.giveway("run small.toml --out s", 3);
    (desk.read("small.toml"), desk.read("s/nodes.csv").lines().count() - 1)
}

#[test]
fn a_failed_lift_keeps_its_levels_and_the_type_that_rides_it_and_the_rest_of_the_factory_goes() {
    let desk = factory_without("lift", "goods lift");
    let (small, nodes) = shrunk(&desk);
    for kept in ["[[lift]]", "lift-fails", "level = \"mezzanine\"", "type = \"tugger\"", "acceleration = 0.8"] {
        assert_has(&small, kept);
    }
    assert!(["[[door]]", "[[block]]", "parking", "forklift"].iter().all(|gone| !small.contains(gone)), "{small}");
    assert!(nodes <= 10, "{small}");
    assert_has(&desk.giveway("explain s", 0).out, "Failed for good: goods lift.");
}

#[test]
fn a_failed_door_needs_neither_the_lift_nor_the_levels() {
    let (small, nodes) = shrunk(&factory_without("door", "cold store door"));
    assert!(small.contains("door-fails") && small.contains("type = \"forklift\""), "{small}");
    assert!(["[[lift]]", "level", "tugger"].iter().all(|gone| !small.contains(gone)) && nodes <= 10, "{small}");
}

#[test]
fn a_block_that_matters_moves_with_the_cropped_grid() {
    let picture = floor("......... ...a..... ######b##").send('a', (6, 1)).with("[[door]]\nnodes = [[0, 0]]");
    let picture = picture.with("[[block]]\nname = 'nook'\nnodes = [[6, 1], [6, 2]]");
    let desk = picture.with("[[fault]]\nkind = 'robot-stops'\nrobot = 'b'").set("floor.parking=[[8, 0]]").desk();
    desk.giveway("run scenario.toml --out r", 3);
    let (small, nodes) = shrunk(&desk);
    assert!(nodes <= 5 && !small.contains("[[door]]") && !small.contains("parking"), "{small}");
    assert_has(&desk.giveway("explain s", 0).out, "is in block nook, which admits one robot at a time.");
}

#[test]
fn an_imported_graph_is_cropped_and_needs_its_file_no_more() {
    let desk = Desk::new();
    let vertices: Vec<_> = (0..12).map(|x| format!("[{}, 0, {{name: n{x}}}]", 3 * x)).collect();
    let lanes: Vec<_> = (0..11).map(|x| format!("[{x}, {0}, {{}}], [{0}, {x}, {{}}]", x + 1)).collect();
    let (vertices, lanes) = (vertices.join(", "), lanes.join(", "));
    desk.write("in/nav.yaml", &format!("levels:\n  L1:\n    vertices: [{vertices}]\n    lanes: [{lanes}]\n"));
    let robots = "robot = [{ name = 'a', at = 'n0', goals = ['n11'] }, { name = 'b', at = 'n11', goals = ['n0'] }]";
    desk.write("in/s.toml", &format!("floor.file = 'nav.yaml'\ntraffic.policy = 'first-come'\n{robots}"));
    desk.giveway("run in/s.toml --out r", 3);
    let (small, nodes) = shrunk(&desk);
    assert_cycle(&desk, "s", &["a", "b"]);
    // The original has 34 nodes with its waypoints.
    assert!(nodes <= 17 && !small.contains("file") && !desk.path("nav.yaml").exists(), "{small}");
}

#[test]
fn a_file_that_cannot_be_copied_is_named() {
    let desk = Desk::new();
    desk.write("row.map", "type octile\nheight 1\nwidth 4\nmap\n....\n");
    let robots = "robot = [{ at = [0, 0], goals = [[3, 0]] }, { at = [3, 0], goals = [[0, 0]] }]";
    desk.write("s.toml", &format!("floor.file = 'row.map'\n{robots}"));
    desk.giveway("run s.toml --out r --no-report", 3);
    std::fs::create_dir_all(desk.path("cases/row.map")).unwrap();
    let said = desk.giveway("shrink r --out cases/small.toml", 1).err;
    assert_has(&said, "cannot write cases");
    assert_has(&said, "row.map: ");
}
