//! The floor as places that hold one robot each, with no regard to the direction of lanes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::floor::{Floor, NodeId, Zone, ZoneKind};

/// A place is a single node, or those nodes of a tight place that lanes join. Its lowest node stands for it.
pub struct Places<'a> {
    floor: &'a Floor,
    /// The place of each node, and the nodes of each place. Both list only tight places.
    place_of: FxHashMap<NodeId, NodeId>,
    members: FxHashMap<NodeId, Vec<NodeId>>,
}

impl<'a> Places<'a> {
    /// A node that is not `open` is a place by itself.
    pub fn new(floor: &'a Floor, zones: &[Zone], open: impl Fn(NodeId) -> bool) -> Places<'a> {
        let mut places = Places { floor, place_of: FxHashMap::default(), members: FxHashMap::default() };
        let tight = zones.iter().filter(|zone| zone.kind == ZoneKind::TightPlace);
        for &place in tight.flat_map(|zone| &zone.members) {
            let (mut members, mut reached) = (Vec::new(), vec![place]);
            while let Some(node) = reached.pop() {
                if open(node) && !places.place_of.contains_key(&node) {
                    places.place_of.insert(node, place);
                    members.push(node);
                    reached.extend(floor.joined_to(node).filter(|&other| floor.zone(other) == floor.zone(place)));
                }
            }
            places.members.extend((!members.is_empty()).then_some((place, members)));
        }
        places
    }

    pub fn of(&self, node: NodeId) -> NodeId {
        self.place_of.get(&node).copied().unwrap_or(node)
    }

    pub fn neighbours(&self, place: NodeId) -> SmallVec<[NodeId; 8]> {
        let members = self.members.get(&place).map_or(std::slice::from_ref(&place), Vec::as_slice);
        let joined = members.iter().flat_map(|&node| self.floor.joined_to(node));
        let mut all: SmallVec<_> = joined.map(|node| self.of(node)).filter(|&other| other != place).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}
