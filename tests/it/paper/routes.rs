//! Routes by heat and turning time (section 3.1). `src/routing/heat.rs` tests the equations themselves.

use super::{trip, two_stage};

#[test]
fn turning_time_is_part_of_the_cost_unless_routing_is_plain() {
    let stairs = two_stage(
        "A..##
         .#..#
         .##..
         .###.
         .....",
    );
    let stairs = stairs.send('A', (4, 3)).set("fleet.turn_time=3");
    assert_eq!(trip(&stairs.run(), 'A'), (9.0, 15.0));
    assert_eq!(trip(&stairs.set("traffic.routing=shortest").run(), 'A'), (7.0, 22.0));
}

#[test]
fn of_two_equal_routes_a_robot_takes_the_cooler() {
    let ring = two_stage(
        "A........
         #.#####.#
         #b#####..
         #.#####.#
         #.......#",
    );
    let desk = ring.send('A', (8, 0)).send('b', (8, 2)).desk();
    // b's first move leads north to node 10, into A's aisle, or south to node 28.
    for (name, setting, to) in
        [("heat", "heat_gain=1", 28), ("cold", "heat_gain=0", 10), ("plain", "routing=shortest", 10)]
    {
        desk.giveway(&format!("run scenario.toml --set traffic.{setting} --out {name}"), 0);
        let moves = desk.read(&format!("{name}/moves.csv"));
        assert!(moves.lines().any(|row| row.starts_with(&format!("1,19,{to},"))), "{name}:\n{moves}");
    }
}
