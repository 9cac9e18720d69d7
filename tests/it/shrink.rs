//! `giveway shrink`

use giveway::Scenario;

use crate::explain::{assert_cycle, corridor};
use crate::support::{assert_has, floor};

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
