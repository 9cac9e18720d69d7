//! Nodes as a scenario's grid shows them.

use std::cmp::Reverse;

use crate::floor::{Direction, Floor, NodeId, NodeKind};

/// Each node's symbol.
pub fn symbols(floor: &Floor) -> Vec<char> {
    let symbol = |(node, arrow): (NodeId, Option<Direction>)| match floor.node(node).kind {
        NodeKind::Shelf => 'S',
        NodeKind::Slot => 's',
        NodeKind::Station => 'P',
        NodeKind::Charger => 'C',
        _ => arrow.map_or('.', |direction| ['>', 'v', '<', '^'][direction as usize]),
    };
    floor.node_ids().zip(arrows(floor)).map(symbol).collect()
}

/// Finds one-way arrows that would give a grid the lanes that it has. A floor keeps its lanes, but not the arrows that
/// its user drew.
///
/// Each missing lane needs an arrow on one of its two cells. That is 2-SAT, so a choice whose consequences do not clash
/// never has to be taken back.
fn arrows(floor: &Floor) -> Vec<Option<Direction>> {
    let mut arrows = vec![None; floor.node_count()];
    for node in floor.node_ids() {
        let mut choices: Vec<Direction> = gaps(floor, node).map(|(arrow, _)| arrow).collect();
        // Try first the arrow that explains the most missing lanes. At a junction, it is that of the aisle that runs
        // through.
        choices.sort_by_key(|&arrow| Reverse(gaps(floor, node).filter(|gap| gap.0 == arrow).count()));
        choices.into_iter().any(|arrow| try_arrow(floor, node, arrow, &mut arrows));
    }
    arrows
}

/// Draws an arrow and all those that it forces, and returns true. If they clash, it draws none and returns false.
fn try_arrow(floor: &Floor, node: NodeId, arrow: Direction, arrows: &mut [Option<Direction>]) -> bool {
    let (mut forced, mut drawn) = (vec![(node, arrow)], Vec::<NodeId>::new());
    while let Some((node, arrow)) = forced.pop() {
        if arrows[node.index()] == Some(arrow) {
            continue;
        }
        let forbids_a_lane = against(floor, node, arrow).any(|(_, lane_exists)| lane_exists);
        if arrows[node.index()].is_some() || forbids_a_lane || floor.node(node).kind != NodeKind::Floor {
            drawn.iter().for_each(|node| arrows[node.index()] = None);
            return false;
        }
        arrows[node.index()] = Some(arrow);
        drawn.push(node);
        forced.extend(gaps(floor, node).filter(|gap| gap.0 != arrow).map(|(arrow, other)| (other, arrow)));
    }
    true
}

/// The lanes that a cell lacks: the arrow that would forbid each, and the cell at its other end.
fn gaps(floor: &Floor, node: NodeId) -> impl Iterator<Item = (Direction, NodeId)> {
    Direction::ALL.into_iter().flat_map(move |arrow| {
        against(floor, node, arrow).filter(|&(_, lane_exists)| !lane_exists).map(move |(other, _)| (arrow, other))
    })
}

/// The cells before and behind an arrow, and whether a lane runs against it there.
fn against(floor: &Floor, node: NodeId, arrow: Direction) -> impl Iterator<Item = (NodeId, bool)> {
    let ahead = beside(floor, node, arrow).map(|ahead| (ahead, floor.lane_between(ahead, node).is_some()));
    let behind =
        beside(floor, node, arrow.opposite()).map(|behind| (behind, floor.lane_between(node, behind).is_some()));
    ahead.into_iter().chain(behind)
}

fn beside(floor: &Floor, node: NodeId, side: Direction) -> Option<NodeId> {
    let ([x, y], (dx, dy)) = (floor.cell_of(node)?, side.step());
    floor.node_at(x as i64 + dx, y as i64 + dy)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::{Chance, Purpose};
    use crate::scenario::Scenario;

    #[test]
    fn the_picture_of_a_floor_has_the_same_lanes() {
        let warehouse = Scenario::built_in(&[]).unwrap();
        let mut chance = Chance::new(1, Purpose::Placement, 0);
        let mut cell = |index| if index % 7 == 6 { ' ' } else { chance.pick(&['>', 'v', '<', '^', '.', 'S', '#']) };
        let random: Vec<Floor> =
            (0..200).map(|_| Floor::picture(&(0..42).map(&mut cell).collect::<String>())).collect();
        for floor in random.iter().chain([&Floor::picture(">v ^<"), &warehouse.setup().floor]) {
            let symbols = &symbols(floor);
            let [width, height] = floor.grid_size().unwrap().map(|cells| cells as i64);
            let row = |y| (0..width).map(move |x| floor.node_at(x, y).map_or('#', |node| symbols[node.index()]));
            let redrawn = Floor::picture(&(0..height).flat_map(|y| row(y).chain([' '])).collect::<String>());
            let lanes = |floor: &Floor| floor.lanes().iter().map(|lane| (lane.from, lane.to)).collect::<Vec<_>>();
            assert_eq!(lanes(floor), lanes(&redrawn));
        }
    }
}
