//! The floor as places that hold one robot each, with no regard to the direction of lanes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::floor::{Floor, NodeId, Zone, ZoneKind};

/// A room is a node, or those nodes of a tight place that lanes join. Its lowest node stands for it.
pub struct Rooms<'a> {
    floor: &'a Floor,
    /// These two know only of tight places.
    room_of: FxHashMap<NodeId, NodeId>,
    members: FxHashMap<NodeId, Vec<NodeId>>,
}

impl<'a> Rooms<'a> {
    /// A node that is not `open` is a room by itself.
    pub fn new(floor: &'a Floor, zones: &[Zone], open: impl Fn(NodeId) -> bool) -> Rooms<'a> {
        let mut rooms = Rooms { floor, room_of: FxHashMap::default(), members: FxHashMap::default() };
        let tight = zones.iter().filter(|zone| zone.kind == ZoneKind::Exclusive);
        for &room in tight.flat_map(|zone| &zone.members) {
            let (mut members, mut reached) = (Vec::new(), vec![room]);
            while let Some(node) = reached.pop() {
                if open(node) && !rooms.room_of.contains_key(&node) {
                    rooms.room_of.insert(node, room);
                    members.push(node);
                    reached.extend(floor.joined_to(node).filter(|&other| floor.zone(other) == floor.zone(room)));
                }
            }
            rooms.members.extend((!members.is_empty()).then_some((room, members)));
        }
        rooms
    }

    pub fn of(&self, node: NodeId) -> NodeId {
        self.room_of.get(&node).copied().unwrap_or(node)
    }

    pub fn neighbours(&self, room: NodeId) -> SmallVec<[NodeId; 8]> {
        let members = self.members.get(&room).map_or(std::slice::from_ref(&room), Vec::as_slice);
        let joined = members.iter().flat_map(|&node| self.floor.joined_to(node));
        let mut all: SmallVec<_> = joined.map(|node| self.of(node)).filter(|&other| other != room).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}
