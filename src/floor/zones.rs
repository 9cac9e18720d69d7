//! Groups of nodes that robots cannot use independently, and that therefore share one owner.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Floor, NodeId};

/// A zone's place in the floor's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct ZoneId(pub u32);

/// Nodes under one rule. No node is in two zones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Zone {
    pub kind: ZoneKind,
    /// In rising order. For a lane, that is from `ends[0]` to `ends[1]`.
    pub members: Vec<NodeId>,
}

impl Zone {
    /// The members, after a lane's first end and before its second.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        let ends = if let ZoneKind::TwoWayLane { ends } = self.kind { ends.map(Some) } else { [None; 2] };
        ends[0].into_iter().chain(self.members.iter().copied()).chain(ends[1])
    }
}

/// Whom a zone admits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ZoneKind {
    /// One robot at a time. The members are nearer than a robot is long, lanes that lead into them cross, they are a
    /// lift's stops, or the user has named them as a block.
    TightPlace,
    /// One direction at a time. The members are the waypoints of one two-way lane, and its ends are not among them.
    TwoWayLane { ends: [NodeId; 2] },
    /// One direction at a time, because the user has named it as such: all robots within have entered at the same node.
    OneWayBlock,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Zones {
    pub(super) list: Vec<Zone>,
    /// Empty on a floor with no zones.
    of_node: Vec<Option<ZoneId>>,
    /// The ends of two-way lanes that are in no zone, each with its lane unless several end there.
    of_end: FxHashMap<NodeId, Option<ZoneId>>,
}

impl Zones {
    pub(super) fn new(nodes: usize, list: Vec<Zone>) -> Zones {
        let mut of_node = vec![None; if list.is_empty() { 0 } else { nodes }];
        for (index, zone) in list.iter().enumerate() {
            zone.members.iter().for_each(|node| of_node[node.index()] = Some(ZoneId(index as u32)));
        }
        let mut of_end = FxHashMap::default();
        for (zone, id) in list.iter().zip(0..) {
            let ZoneKind::TwoWayLane { ends } = zone.kind else { continue };
            for end in ends.into_iter().filter(|end| of_node[end.index()].is_none()) {
                of_end.entry(end).and_modify(|lane| *lane = None).or_insert(Some(ZoneId(id)));
            }
        }
        Zones { list, of_node, of_end }
    }
}

impl Floor {
    pub fn zone(&self, node: NodeId) -> Option<ZoneId> {
        self.zones.of_node.get(node.index()).copied().flatten()
    }

    /// The zone that decides who passes a node: its own, or the only two-way lane that ends there.
    #[inline]
    pub fn keeper(&self, node: NodeId) -> Option<ZoneId> {
        self.zones.of_node.get(node.index())?.or_else(|| *self.zones.of_end.get(&node)?)
    }

    /// The node whose actor serves this one.
    pub fn owner(&self, node: NodeId) -> NodeId {
        self.keeper(node).map_or(node, |zone| self.zone_by_id(zone).members[0])
    }

    pub fn zone_by_id(&self, zone: ZoneId) -> &Zone {
        &self.zones.list[zone.0 as usize]
    }

    pub fn zones(&self) -> &[Zone] {
        &self.zones.list
    }

    /// The node's zone, if that admits one robot at a time.
    pub fn tight_place(&self, node: NodeId) -> Option<ZoneId> {
        self.zone(node).filter(|&zone| self.zone_by_id(zone).kind == ZoneKind::TightPlace)
    }
}
