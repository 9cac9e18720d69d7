//! Bays: one-way lanes that a robot can leave only by way of a station or charger, whose user may stay for long.

use crate::floor::{Floor, NodeId, Regions};

/// A part of the floor counts as open road if it has at least one in this many of the nodes of the largest such part.
const OPEN_ROAD: usize = 4;

/// For each node, whether it lies in a bay. Empty on a floor with none. Robots drive only where it `admits` them.
pub fn bays(floor: &Floor, admits: impl Fn(NodeId) -> bool) -> Vec<bool> {
    let serves = |node| floor.node(node).kind.is_service();
    if !floor.node_ids().any(serves) || floor.open_lanes().all(|(_, lane)| floor.opposite(lane).is_some()) {
        return Vec::new();
    }
    let regions = Regions::new(floor, |node| admits(node) && !serves(node));
    let largest = regions.members().iter().map(Vec::len).max().unwrap_or(0);
    let roads = regions.members().iter().filter(|nodes| nodes.len() > 1 && nodes.len() * OPEN_ROAD >= largest);
    let (mut reached, mut in_bay): (Vec<NodeId>, _) =
        (roads.flatten().copied().collect(), vec![true; floor.node_count()]);
    reached.iter().for_each(|node| in_bay[node.index()] = false);
    while let Some(node) = reached.pop() {
        for from in floor.lanes_into(node).iter().map(|&lane| floor.lane(lane).from) {
            if std::mem::take(&mut in_bay[from.index()]) && admits(from) && !serves(from) {
                reached.push(from);
            }
        }
    }
    in_bay
}
