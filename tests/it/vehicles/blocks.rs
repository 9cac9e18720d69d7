//! Blocks that the user names, and doors.

use super::{Move, Shift, assert_near, graph, robot};
use crate::sensible::SETUPS;

/// Two rings, joined by the aisle from `w` to `e`. Two robots cross it eastwards, and one westwards.
fn aisle(admits: &str) -> String {
    let nodes = "a:-4:0 b:-4:4 c:0:4 w:0:0 k:4:0 l:8:0 m:12:0 e:16:0 x:16:4 y:20:4 z:20:0";
    let floor = graph(nodes, "a-b b-c c-w w-a w-k k-l l-m m-e e-x x-y y-z z-e");
    let robots = robot("one", "a", &["y"]) + &robot("two", "c", &["z"]) + &robot("three", "x", &["b"]);
    floor + &robots + &format!("[[block]]\nnodes = ['k', 'l', 'm']\nadmits = '{admits}'\n")
}

/// From when until when a robot is on the block's nodes, or between them.
fn within(moves: &[Move], robot: &str) -> [f64; 2] {
    let is_end = |node: &str| node == "k" || node == "m";
    let mut own = moves.iter().filter(|it| it.robot == robot);
    [own.clone().find(|it| is_end(&it.to)).unwrap().arrive, own.rfind(|it| is_end(&it.from)).unwrap().depart]
}

fn overlap([a, b]: [[f64; 2]; 2]) -> bool {
    a[0] < b[1] && b[0] < a[1]
}

#[test]
fn a_block_holds_one_robot_or_those_that_go_one_way() {
    for setup in [SETUPS[0], SETUPS[1], SETUPS[6]] {
        for admits in ["one", "one-way"] {
            let moves = Shift::of(&aisle(admits), setup).moves();
            let [one, two, three] = ["one", "two", "three"].map(|robot| within(&moves, robot));
            assert!(!overlap([one, three]) && !overlap([two, three]), "{setup} {admits}");
            // The central planner takes every block one robot at a time.
            assert_eq!(overlap([one, two]), admits == "one-way" && setup != SETUPS[6], "{setup} {admits}");
        }
    }
}

fn gate(more: &str) -> String {
    let floor = graph("a:0:0 gate:1:0 b:2:0 c:2:8 d:0:8", "a-gate gate-b b-c c-d d-a");
    floor + "[fleet]\nturn_time = 0\n[[door]]\nnodes = ['gate']\nopen_time = 4.0\n" + &robot("r", "a", &["b"]) + more
}

#[test]
fn a_robot_waits_for_a_door_to_open_unless_the_way_round_is_quicker() {
    for setup in SETUPS {
        assert_near(Shift::of(&gate(""), setup).figure("/sim_time"), 4.0 + 2.0, 1e-3, setup);
        let slow = Shift::of(&gate(""), &format!("{setup} door.0.open_time=60"));
        assert_near(slow.figure("/sim_time"), 18.0, 1e-3, setup);
    }
}

#[test]
fn a_robot_goes_round_a_door_that_has_failed() {
    for setup in SETUPS {
        let shift = Shift::of(&gate("[[fault]]\nkind = 'door-fails'\ndevice = 'door 1'\n"), setup);
        assert_near(shift.figure("/distance"), 18.0, 1e-3, setup);
    }
}
