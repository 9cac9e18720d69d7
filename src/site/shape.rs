//! Where robots can get past each other, and where they cannot.

use smallvec::SmallVec;

use super::bays::bays;
use super::places::Places;
use crate::floor::{Floor, Load, NodeId, Regions, Zone};

/// A biconnected part is core if it has a quarter as many nodes as the largest. That threshold is kept within these
/// bounds. A smaller one is a pocket: a few robots leave no room to pass there.
const LEAST_CORE: [usize; 2] = [6, 32];

/// The floor's core, its large biconnected parts, and how far each node is from it.
///
/// Robots cannot pass within a tight place, so both are counted in [`Places`].
#[derive(Debug)]
pub struct Shape {
    pub regions: Regions,
    /// Steps to the core, for an empty robot and for a loaded one.
    depth: [Vec<u32>; 2],
    /// Which nodes lie in bays, for the same two.
    in_bay: [Vec<bool>; 2],
}

impl Shape {
    /// Only the tight places among `zones` count as one place each.
    pub fn new(floor: &Floor, zones: &[Zone]) -> Shape {
        let empty = depths(floor, zones, |_| true);
        let stores = floor.node_ids().any(|node| floor.node(node).kind.is_storage());
        let loaded =
            if stores { depths(floor, zones, |node| !floor.node(node).kind.is_storage()) } else { empty.clone() };
        let in_bay = [bays(floor, |_| true), bays(floor, |node| !floor.node(node).kind.is_storage())];
        Shape { regions: Regions::new(floor, |_| true), depth: [empty, loaded], in_bay }
    }

    /// Whether a robot that drives from one node to the other has entered a bay. It cannot back out of that, and has to
    /// wait for whoever uses the station or charger ahead.
    pub fn enters_bay(&self, from: NodeId, to: NodeId, load: Load) -> bool {
        self.is_in_bay(to, load) && !self.is_in_bay(from, load)
    }

    pub fn is_in_bay(&self, node: NodeId, load: Load) -> bool {
        self.in_bay[usize::from(load != Load::Empty)].get(node.index()) == Some(&true)
    }

    /// How deep in a dead end or on a bridge a node lies. Where there is no core, junctions stand in for it.
    /// It is `u32::MAX` where there is neither.
    pub fn depth(&self, node: NodeId, load: Load) -> u32 {
        self.depth[usize::from(load != Load::Empty)][node.index()]
    }

    /// Whether a robot that drives from one node to the other can come back.
    pub fn can_return(&self, from: NodeId, to: NodeId) -> bool {
        self.regions.of(from) == self.regions.of(to)
    }
}

/// Each node's steps to the core, or to a junction where no core can be reached.
fn depths(floor: &Floor, zones: &[Zone], open: impl Fn(NodeId) -> bool) -> Vec<u32> {
    let (places, mut depth) = (Places::new(floor, zones, &open), vec![u32::MAX; floor.node_count()]);
    let open = |node| open(node) && places.of(node) == node;
    let spread = |mut reached: Vec<NodeId>, depth: &mut Vec<u32>| {
        reached.retain(|node| std::mem::replace(&mut depth[node.index()], 0) != 0);
        let mut done = 0;
        while let Some(&node) = reached.get(done) {
            done += 1;
            for next in places.neighbours(node) {
                if depth[next.index()] == u32::MAX {
                    depth[next.index()] = depth[node.index()] + 1;
                    reached.extend(open(next).then_some(next));
                }
            }
        }
    };
    spread(core(floor, &places, open), &mut depth);
    let junction = |node| places.neighbours(node).into_iter().filter(|&next| open(next)).count() > 2;
    let coreless = floor.node_ids().filter(|&node| depth[node.index()] == u32::MAX && open(node) && junction(node));
    spread(coreless.collect(), &mut depth);
    floor.node_ids().map(|node| depth[places.of(node).index()]).collect()
}

/// The nodes of all large biconnected parts, by the algorithm of Hopcroft and Tarjan. Some may be listed twice.
fn core(floor: &Floor, places: &Places, open: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    let (mut number, mut low) = (vec![0u32; floor.node_count()], vec![0u32; floor.node_count()]);
    let (mut parts, mut pending, mut count) = (Vec::new(), Vec::new(), 0);
    for root in floor.node_ids().filter(|&node| open(node)) {
        let mut next = Some(root).filter(|root| number[root.index()] == 0);
        let mut path: Vec<(NodeId, SmallVec<[NodeId; 8]>, usize)> = Vec::new();
        loop {
            if let Some(node) = next.take() {
                count += 1;
                (number[node.index()], low[node.index()]) = (count, count);
                path.push((node, places.neighbours(node), pending.len()));
                pending.push(node);
            }
            let Some((node, untried, mark)) = path.last_mut() else { break };
            let (node, mark) = (*node, *mark);
            match untried.pop() {
                Some(other) if !open(other) => {}
                Some(other) if number[other.index()] == 0 => next = Some(other),
                Some(other) => low[node.index()] = low[node.index()].min(number[other.index()]),
                None => {
                    path.pop();
                    let parent = path.last().map_or(node, |parent| parent.0);
                    low[parent.index()] = low[parent.index()].min(low[node.index()]);
                    if low[node.index()] >= number[parent.index()] {
                        if pending.len() - mark + 1 >= LEAST_CORE[0] {
                            parts.push([&pending[mark..], &[parent]].concat());
                        }
                        pending.truncate(mark);
                    }
                }
            }
        }
    }
    let least = (parts.iter().map(Vec::len).max().unwrap_or(0) / 4).clamp(LEAST_CORE[0], LEAST_CORE[1]);
    parts.into_iter().filter(|part| part.len() >= least).flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn depths_of_first_row(rows: &str, load: Load) -> Vec<u32> {
        let floor = Floor::picture(rows);
        let shape = Shape::new(&floor, &[]);
        (0..).map_while(|x| floor.node_at(x, 0)).map(|node| shape.depth(node, load)).collect()
    }

    #[test]
    fn depth_counts_the_steps_to_a_large_room_and_a_small_room_is_none() {
        assert_eq!(depths_of_first_row("....... ...##..", Load::Empty), [0, 0, 0, 1, 2, 3, 4]);
    }

    #[test]
    fn a_room_of_six_is_a_pocket_beside_a_hall() {
        let rows = ".......... ......#... ......#### ......#### ......####";
        assert_eq!(depths_of_first_row(rows, Load::Empty), [0, 0, 0, 0, 0, 0, 1, 2, 3, 4]);
    }

    #[test]
    fn without_a_core_depth_counts_the_steps_to_a_junction() {
        assert_eq!(depths_of_first_row("..... ###.#", Load::Empty), [3, 2, 1, 0, 1]);
    }

    #[test]
    fn a_one_way_lane_to_a_charger_is_a_bay_but_neither_the_lane_from_it_nor_a_dead_end() {
        let floor = Floor::picture("...... v#^#.# >C^#P#");
        let (shape, road) = (Shape::new(&floor, &[]), floor.node_at(0, 0).unwrap());
        let is_bay = |(x, y)| shape.enters_bay(road, floor.node_at(x, y).unwrap(), Load::Empty);
        assert_eq!([(0, 1), (0, 2), (2, 2), (4, 1)].map(is_bay), [true, true, false, false]);
    }

    #[test]
    fn shelves_make_dead_ends_for_a_loaded_robot() {
        let load = Load::Shelf { from: NodeId(0), to: NodeId(0) };
        assert_eq!(depths_of_first_row("..... ...SS", Load::Empty), [0, 0, 0, 0, 0]);
        assert_eq!(depths_of_first_row("..... ...SS", load), [0, 0, 0, 1, 2]);
    }
}
