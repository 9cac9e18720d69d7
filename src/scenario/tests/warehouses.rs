//! The generator.

use super::*;
use crate::chance::{Chance, Purpose};
use crate::floor::{Floor, Load, NodeKind, Regions};

fn generate(keys: &str) -> Scenario {
    read(&format!("floor.generate = {{ {keys} }}\n[orders]"), "").unwrap()
}

/// The cells that lead only to `node`, and can be entered only from the one before.
fn queue_length(floor: &Floor, mut node: NodeId) -> usize {
    let mut cells = 0;
    while let &[lane] = floor.lanes_into(node) {
        node = floor.lane(lane).from;
        if floor.lanes_from(node).len() > 1 || floor.lanes_into(node).len() > 1 {
            break;
        }
        cells += 1;
    }
    cells
}

#[test]
fn every_shelf_can_be_carried_to_every_station_and_back() {
    let mut chance = Chance::new(1, Purpose::Placement, 0);
    for round in 0..300 {
        let shelves = 1 + chance.below([40, 600, 3000][round % 3]);
        let (stations, chargers, queue) = (1 + chance.below(30), chance.below(20), 2 + chance.below(9));
        let (aisles, ring) = (chance.pick(&["one-way", "two-way"]), 1 + chance.below(4));
        let keys = format!(
            "shelves = {shelves}, stations = {stations}, chargers = {chargers}, queue_length = {queue}, \
             aisles = '{aisles}', ring_width = {ring}"
        );
        let scenario = generate(&keys);
        let floor = &*scenario.setup.floor;
        let counts = [NodeKind::Shelf, NodeKind::Station, NodeKind::Charger].map(|kind| floor.nodes_of(kind).count());
        assert_eq!((counts, scenario.warnings()), ([shelves, stations, chargers], &[][..]), "{keys}");

        let roads = Regions::new(floor, |node| !floor.node(node).kind.is_storage());
        assert_eq!(roads.members().len(), 1, "{keys}");
        for node in floor.node_ids() {
            let mut exits = floor.lanes_from(node).map(|lane| floor.lane(lane));
            match floor.node(node).kind {
                NodeKind::Shelf | NodeKind::Slot => {
                    assert!(exits.any(|lane| roads.of(lane.to).is_some() && floor.opposite(lane).is_some()), "{keys}");
                }
                NodeKind::Station => assert!(exits.len() == 1 && queue_length(floor, node) >= queue, "{keys}"),
                NodeKind::Charger => assert!(exits.len() == 1 && queue_length(floor, node) >= 2, "{keys}"),
                _ => {}
            }
        }
    }
}

#[test]
fn no_bay_is_a_short_cut() {
    let scenario = generate("shelves = 200, stations = 6, chargers = 6, ring_width = 1");
    let floor = &*scenario.setup.floor;
    let shelves: Vec<NodeId> = floor.nodes_of(NodeKind::Shelf).step_by(17).collect();
    let way = |from, to| floor.distance(from, to, Load::Empty).unwrap();
    for bay in floor.nodes_of(NodeKind::Charger).chain(floor.nodes_of(NodeKind::Station)) {
        assert!(shelves.iter().all(|&a| shelves.iter().all(|&b| way(a, bay) + way(bay, b) > way(a, b))));
    }
}

#[test]
fn four_stations_stand_on_four_sides() {
    let scenario = generate("shelves = 550, stations = 4");
    let floor = &*scenario.setup.floor;
    let [width, height] = floor.grid_size().unwrap();
    let side = |[x, y]: [usize; 2]| [y == 0, x == 0, x == width - 1, y == height - 1].iter().position(|&on| on);
    let sides: Vec<_> = floor.nodes_of(NodeKind::Station).filter_map(|node| side(floor.cell_of(node)?)).collect();
    assert!((0..4).all(|side| sides.contains(&side)), "{sides:?}");
}

#[test]
fn many_stations_make_the_floor_longer_and_not_much_larger() {
    let survey = generate("shelves = 20000, stations = 600, chargers = 300").survey();
    assert!(survey.slots < 200 && survey.nodes < 70_000, "{survey}");
}

#[test]
fn a_share_of_the_places_can_be_left_empty() {
    let survey = generate("shelves = 96, empty_slots = 0.25").survey();
    assert_eq!(survey.shelves, 96);
    assert!((32..=56).contains(&survey.slots), "{}", survey.slots);
}
