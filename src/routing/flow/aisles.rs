//! Gives each aisle a preferred direction, from the floor's shape alone.

use rustc_hash::FxHashMap;

use crate::floor::{Floor, LaneId, NodeId};

/// How far an aisle looks for the one beside it.
const MOST_STEPS_BETWEEN: usize = 64;

/// For each lane that runs against its aisle, how many lanes long that aisle is. It is 0 for all others.
///
/// An aisle is a straight run of two-way lanes. Each runs opposite to its neighbour, however far off that is:
/// alternating by coordinate would send all aisles the same way wherever they are an even number of cells apart.
pub fn against(floor: &Floor) -> Vec<usize> {
    let mut against = vec![0; floor.lanes().len()];
    for (forward, sideways) in [(0, 3), (1, 2)] {
        let mut aisles = aisles(floor, forward);
        let offset = |aisle: &Vec<LaneId>| {
            let node = floor.node(floor.lane(aisle[0]).from);
            if forward == 0 { node.y } else { node.x }
        };
        aisles.sort_by(|a, b| offset(a).total_cmp(&offset(b)));
        // Each node's aisle so far, as its length, negative if it runs backwards.
        let mut laid: FxHashMap<NodeId, i64> = FxHashMap::default();
        for aisle in &aisles {
            let nodes = || aisle.iter().map(|&lane| floor.lane(lane).to).chain([floor.lane(aisle[0]).from]);
            let length = aisle.len() as i64;
            let beside = |node| {
                let walk = std::iter::successors(Some(node), |&node| Some(floor.lane(step(floor, node, sideways)?).to));
                walk.skip(1).take(MOST_STEPS_BETWEEN).find_map(|node| laid.get(&node))
            };
            let backwards = nodes().filter_map(beside).map(|other| (*other).clamp(-length, length)).sum::<i64>() > 0;
            laid.extend(nodes().map(|node| (node, if backwards { -length } else { length })));
            for &lane in aisle {
                let wrong = if backwards { Some(lane) } else { reverse(floor, lane) };
                wrong.into_iter().for_each(|lane| against[lane.index()] = aisle.len());
            }
        }
    }
    against
}

/// All longest runs of two-way lanes that head into one quadrant.
fn aisles(floor: &Floor, quadrant: usize) -> Vec<Vec<LaneId>> {
    let two_way = |node, quadrant| step(floor, node, quadrant).filter(|&lane| reverse(floor, lane).is_some());
    let mut taken = vec![false; floor.node_count()];
    let starts = floor.node_ids().filter(|&node| two_way(node, quadrant + 2).is_none());
    let run = |start| -> Vec<LaneId> {
        let lanes = std::iter::successors(two_way(start, quadrant), |&lane| two_way(floor.lane(lane).to, quadrant));
        lanes.take_while(|&lane| !std::mem::replace(&mut taken[floor.lane(lane).from.index()], true)).collect()
    };
    starts.map(run).filter(|aisle| !aisle.is_empty()).collect()
}

/// A lane from the node into a quadrant, that leads neither from nor to storage.
fn step(floor: &Floor, node: NodeId, quadrant: usize) -> Option<LaneId> {
    let open = |node| !floor.node(node).kind.is_storage();
    let fits = |&lane: &LaneId| floor.lane(lane).bearing.quadrant() == quadrant && open(floor.lane(lane).to);
    floor.lanes_from(node).find(fits).filter(|_| open(node))
}

fn reverse(floor: &Floor, lane: LaneId) -> Option<LaneId> {
    floor.lane_between(floor.lane(lane).to, floor.lane(lane).from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn aisles_an_even_number_of_rows_apart_still_alternate() {
        let floor = Floor::picture("..... .###. ..... .###. .....");
        let against = against(&floor);
        let eastwards = |y| floor.lane_between(floor.node_at(1, y).unwrap(), floor.node_at(2, y).unwrap()).unwrap();
        assert_eq!([0, 2, 4].map(|y| against[eastwards(y).index()]), [0, 4, 0]);
    }
}
