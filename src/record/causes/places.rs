//! Finds the place at which most waiting is rooted, and names it for the user.

use super::{Cause, Spot, Stretch};
use crate::floor::{Floor, NodeId, NodeKind};

/// Waiting within so many lanes of a node counts as at that place.
const LANES_AROUND: usize = 3;
/// A node with this share of the waiting around it is the place itself.
const MOST: f64 = 0.8;

/// The node at which most waiting for a cause is rooted, and the robot-seconds of that waiting.
///
/// In traffic, the heads of lines stand all round a narrow place, so no single node stands out. The waiting is then
/// summed over each neighbourhood. The worst one goes by its busiest node, and a narrow node comes before any other.
/// A node that has most of that waiting itself comes before both.
pub fn worst_place(stretch: &Stretch, cause: Cause, floor: &Floor) -> Option<(NodeId, f64)> {
    let spots = stretch.spots.iter().filter(|spot| spot.cause == cause).take(200);
    let spots: Vec<(NodeId, &Spot)> = spots.filter_map(|spot| Some((node_numbered(spot.node, floor)?, spot))).collect();
    if cause != Cause::Traffic {
        return spots.first().map(|it| (it.0, it.1.seconds));
    }
    let around = |centre: NodeId| {
        let mut near = vec![centre];
        for _ in 0..LANES_AROUND {
            near.extend(near.iter().flat_map(|&node| floor.joined_to(node)).collect::<Vec<_>>());
            near.sort_unstable();
            near.dedup();
        }
        spots.iter().filter(|it| near.binary_search(&it.0).is_ok()).collect::<Vec<_>>()
    };
    let sum = |group: &Vec<&(NodeId, &Spot)>| group.iter().map(|it| it.1.seconds).sum::<f64>();
    let worst = spots.iter().take(32).rev().map(|it| around(it.0)).max_by(|a, b| sum(a).total_cmp(&sum(b)))?;
    let in_all = sum(&worst);
    let busiest =
        worst.iter().rev().max_by_key(|it| (it.1.seconds > in_all * MOST, is_narrow(it.0, floor), it.1.arrivals))?;
    Some((busiest.0, in_all))
}

/// The node that has this number in a run's files. Numbers rise with the ids, so a binary search finds it.
pub fn node_numbered(number: u64, floor: &Floor) -> Option<NodeId> {
    let (mut low, mut high) = (0, floor.node_count() as u32);
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if floor.number(NodeId(middle)) < number { (middle + 1, high) } else { (low, middle) };
    }
    Some(NodeId(low)).filter(|&node| node.index() < floor.node_count() && floor.number(node) == number)
}

/// Whether a cell of a grid has walls on two opposite sides.
fn is_narrow(node: NodeId, floor: &Floor) -> bool {
    let Some([x, y]) = floor.cell_of(node).map(|cell| cell.map(|index| index as i64)) else { return false };
    [[1, 0], [0, 1]].iter().any(|[a, b]| floor.node_at(x + a, y + b).or(floor.node_at(x - a, y - b)).is_none())
}

/// What a sentence calls the place.
pub fn name(node: NodeId, floor: &Floor) -> String {
    match floor.device_at(node) {
        Some(device) => floor.plant().device(device).title(),
        None if is_narrow(node, floor) && floor.node(node).kind == NodeKind::Floor => {
            format!("the narrow passage at node {}", floor.name(node))
        }
        None => format!("node {}", floor.name(node)),
    }
}
