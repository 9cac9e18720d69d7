//! Types of robot: their lanes, their lengths and their figures.

use super::{Shift, assert_near, graph, robot};
use crate::sensible::SETUPS;
use crate::support::{Desk, assert_has};

const TYPES: &str = "[[robot_type]]\nname = 'tug'\nspeed = 2.0\n[[robot_type]]\nname = 'fork'\nlength = 3.0\n";

fn typed(kind: &str, at: &str, goals: &[&str]) -> String {
    robot(kind, at, goals) + &format!("type = '{kind}'\n")
}

#[test]
fn each_type_keeps_to_its_lanes_and_has_figures_of_its_own() {
    let floor = graph("a:0:0 b:20:0 c:20:20 d:0:20", "a-b,types=['tug'] b-c c-d d-a");
    let text = floor + TYPES + &typed("tug", "b", &["a"]) + &typed("fork", "d", &["b"]);
    for setup in SETUPS {
        let shift = Shift::of(&text, setup);
        assert_near(shift.figure("/robot_types/tug/totals/drive_time"), 10.0, 1e-3, setup);
        assert_near(shift.figure("/robot_types/fork/totals/distance"), 40.0, 1e-3, setup);
        assert_eq!(shift.figure("/robot_types/fork/length"), 3.0);
    }
}

#[test]
fn a_quick_robot_stays_half_of_both_lengths_behind_a_long_one() {
    let floor = graph("a:0:0 b:6:0 c:36:0 d:42:0", "a>b b>c c>d");
    let text = floor + TYPES + &typed("fork", "b", &["d"]) + &typed("tug", "a", &["c"]);
    for setup in SETUPS {
        let moves = Shift::of(&text, &format!("{setup} fleet.acceleration=1")).moves();
        let leaves = moves.iter().find(|it| it.robot == "fork" && it.from == "c").unwrap().depart;
        let arrives = moves.iter().find(|it| it.robot == "tug" && it.to == "c").unwrap().arrive;
        assert!((2.0..6.0).contains(&(arrives - leaves)), "{setup}: {leaves} and {arrives}");
    }
}

#[test]
fn an_order_goes_to_a_type_that_can_do_it() {
    // The forklift is pushed under the shelf. It gets out again as the tug backs into the lane that only tugs may use.
    let floor = graph("s:0:0 a:4:0 b:8:0 p:12:0 far:8:20", "s-a a-b b-p,types=['tug'] b-far");
    let work = "[[order]]\nshelf = 's'\nstations = ['p']\n";
    let text = floor + "shelves = ['s']\nstations = ['p']\n" + TYPES + &typed("fork", "a", &[]);
    let shift = Shift::of(&(text + &typed("tug", "far", &[]) + work), "");
    assert_eq!(shift.figure("/robot_types/tug/totals/tasks_done"), 1.0);
}

#[test]
fn a_goal_that_only_another_type_can_reach_is_refused() {
    let desk = Desk::new();
    desk.write("site.toml", &(graph("a:0:0 b:9:0", "a-b,types=['tug']") + TYPES + &typed("fork", "a", &["b"])));
    assert_has(&desk.giveway("check site.toml", 2).err, "site.toml");
}

#[test]
fn check_counts_the_plant_and_says_which_stations_a_type_cannot_reach() {
    let desk = Desk::new();
    desk.write("site.toml", include_str!("../../../scenarios/factory.toml"));
    let survey = desk.giveway("check site.toml --json", 0).json();
    let counts = ["levels", "lifts", "doors", "blocks"].map(|key| survey[key].as_u64().unwrap());
    assert_eq!((counts, &survey["robot_types"]["tugger"]), ([2, 1, 1, 1], &5.into()));
    let said = desk.giveway("check site.toml", 0).out;
    assert_has(&said, "No robot of the type `tugger` can reach these stations: `freezer`");
    assert!(!said.contains("cabin 0"), "{said}");
}
