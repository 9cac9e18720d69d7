//! Nodes as a scenario's grid shows them.

use crate::floor::{Direction, Floor, NodeId, NodeKind};

pub fn symbol(floor: &Floor, node: NodeId) -> char {
    match floor.node(node).kind {
        NodeKind::Shelf => 'S',
        NodeKind::Slot => 's',
        NodeKind::Station => 'P',
        NodeKind::Charger => 'C',
        _ => arrow(floor, node).map_or('.', |direction| ['>', 'v', '<', '^'][direction as usize]),
    }
}

/// The arrow that accounts for the lanes that a cell lacks. One that no neighbour could bear instead comes first.
fn arrow(floor: &Floor, node: NodeId) -> Option<Direction> {
    let neighbours = |node, arrow: Direction| [beside(floor, node, arrow), beside(floor, node, arrow.opposite())];
    let may_bear = |node, arrow| {
        let [ahead, behind] = neighbours(node, arrow);
        floor.node(node).kind == NodeKind::Floor
            && ahead.is_none_or(|ahead| floor.lane_between(ahead, node).is_none())
            && behind.is_none_or(|behind| floor.lane_between(node, behind).is_none())
    };
    let in_line = |arrow| neighbours(node, arrow).into_iter().flatten();
    let arrows = Direction::ALL.into_iter().filter(|&arrow| may_bear(node, arrow) && in_line(arrow).next().is_some());
    arrows.max_by_key(|&arrow| (in_line(arrow).any(|other| !may_bear(other, arrow)), in_line(arrow).count()))
}

fn beside(floor: &Floor, node: NodeId, side: Direction) -> Option<NodeId> {
    let ([x, y], (dx, dy)) = (floor.cell_of(node)?, side.step());
    floor.node_at(x as i64 + dx, y as i64 + dy)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;

    #[test]
    fn the_picture_of_a_floor_has_the_same_lanes() {
        let warehouse = Scenario::built_in(&[]).unwrap();
        for floor in [&Floor::picture(">v ^<"), &Floor::picture("P.>>. .Ss#^ C.<<."), &warehouse.setup().floor] {
            let [width, height] = floor.grid_size().unwrap().map(|cells| cells as i64);
            let row = |y| (0..width).map(move |x| floor.node_at(x, y).map_or('#', |node| symbol(floor, node)));
            let redrawn = Floor::picture(&(0..height).flat_map(|y| row(y).chain([' '])).collect::<String>());
            let lanes = |floor: &Floor| floor.lanes().iter().map(|lane| (lane.from, lane.to)).collect::<Vec<_>>();
            assert_eq!(lanes(floor), lanes(&redrawn));
        }
    }
}
