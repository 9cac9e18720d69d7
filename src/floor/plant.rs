//! What a floor has besides nodes and lanes: levels, lifts, doors, the blocks that its user names, and parking places.

use rustc_hash::FxHashMap;

use super::{Floor, Link, NodeId};
use crate::time::Time;

/// A level's place in [`Plant::levels`]. Nodes on different levels never touch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u16);

/// A lift or a door. The lifts are numbered first, each in the order of its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeviceId(pub u32);

/// A floor's levels, devices, blocks and parking places. No node belongs to two devices.
#[derive(Clone, Debug, Default)]
pub struct Plant {
    /// Empty if no node names its level.
    pub levels: Vec<String>,
    pub lifts: Vec<Lift>,
    pub doors: Vec<Door>,
    pub blocks: Vec<Block>,
    pub parking: Vec<NodeId>,
}

/// A lift, which carries one robot at a time. Its cabin starts at the first stop, with its door closed.
#[derive(Clone, Debug)]
pub struct Lift {
    pub name: String,
    /// The cabin's node on each level, in the order in which it passes them. There are at least two.
    pub stops: Vec<NodeId>,
    /// From one stop to the next.
    pub travel_time: Time,
    /// To open, and again to close.
    pub door_time: Time,
}

impl Lift {
    /// How long the cabin travels between two of its stops.
    pub fn travel(&self, from: NodeId, to: NodeId) -> Time {
        let place = |stop| self.stops.iter().position(|&it| it == stop).unwrap_or(0);
        self.travel_time * place(from).abs_diff(place(to)) as u64
    }

    /// How long a robot stays in the cabin: the door closes, the cabin travels, and the door opens.
    pub fn ride(&self, from: NodeId, to: NodeId) -> Time {
        self.travel(from, to) + self.door_time * 2
    }
}

/// A door. No robot sets off towards one of its nodes until it is open.
#[derive(Clone, Debug)]
pub struct Door {
    pub name: String,
    pub nodes: Vec<NodeId>,
    pub open_time: Time,
    /// It closes once it has been clear for this long.
    pub stays_open: Time,
}

/// Nodes that the user has named as a block, so that they hold one robot or one direction at a time.
#[derive(Clone, Debug)]
pub struct Block {
    pub name: String,
    /// Once the zones are found: in rising order, and with the waypoints between them.
    pub nodes: Vec<NodeId>,
    /// Whether it admits any number of robots that enter at the same node. If not, it admits one.
    pub is_one_way: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Device<'a> {
    Lift(&'a Lift),
    Door(&'a Door),
}

impl<'a> Device<'a> {
    pub fn name(self) -> &'a str {
        match self {
            Device::Lift(lift) => &lift.name,
            Device::Door(door) => &door.name,
        }
    }

    pub fn nodes(self) -> &'a [NodeId] {
        match self {
            Device::Lift(lift) => &lift.stops,
            Device::Door(door) => &door.nodes,
        }
    }
}

impl Plant {
    pub fn device(&self, id: DeviceId) -> Device<'_> {
        let index = id.0 as usize;
        self.lifts.get(index).map_or_else(|| Device::Door(&self.doors[index - self.lifts.len()]), Device::Lift)
    }

    pub fn device_ids(&self) -> impl ExactSizeIterator<Item = DeviceId> + use<> {
        (0..(self.lifts.len() + self.doors.len()) as u32).map(DeviceId)
    }
}

impl Floor {
    /// The floor with this plant, and with a lane for a ride from each stop of a lift to each other.
    pub fn with_plant(mut self, plant: Plant) -> Floor {
        if !plant.lifts.is_empty() {
            let pairs = plant
                .lifts
                .iter()
                .flat_map(|lift| lift.stops.iter().flat_map(|&from| lift.stops.iter().map(move |&to| (from, to))));
            let rides = pairs.filter(|(from, to)| from != to).map(|(from, to)| Link::ride(from, to));
            let links: Vec<Link> = self.lanes.iter().map(Link::from).chain(rides).collect();
            let nodes = std::mem::take(&mut self.nodes);
            self = self.relaid(nodes, links);
        }
        let devices = plant.device_ids().flat_map(|id| plant.device(id).nodes().iter().map(move |&node| (node, id)));
        Floor { device_of: FxHashMap::from_iter(devices), plant, ..self }
    }

    pub fn plant(&self) -> &Plant {
        &self.plant
    }

    /// The name of a node's level, if the floor names its levels.
    pub fn level_name(&self, node: NodeId) -> Option<&str> {
        self.plant.levels.get(usize::from(self.node(node).level.0)).map(String::as_str)
    }

    /// The lift or door that has to be open before a robot sets off towards this node.
    #[inline]
    pub fn device_at(&self, node: NodeId) -> Option<DeviceId> {
        if self.device_of.is_empty() { None } else { self.device_of.get(&node).copied() }
    }

    /// Whether a node is in a block that the user has named, or in a lift.
    #[inline]
    pub fn is_in_block(&self, node: NodeId) -> bool {
        let is_in = |block: &Block| block.nodes.binary_search(&node).is_ok();
        self.zone(node).is_some() && (self.lift_at(node).is_some() || self.plant.blocks.iter().any(is_in))
    }

    /// The lift of which this node is a stop.
    #[inline]
    pub fn lift_at(&self, node: NodeId) -> Option<&Lift> {
        self.plant.lifts.get(self.device_at(node)?.0 as usize)
    }

    /// The door that this node is in.
    #[inline]
    pub fn door_at(&self, node: NodeId) -> Option<&Door> {
        self.plant.doors.get((self.device_at(node)?.0 as usize).checked_sub(self.plant.lifts.len())?)
    }
}

impl Device<'_> {
    /// As a sentence names it.
    pub fn title(&self) -> String {
        titled(if matches!(self, Device::Lift(_)) { "lift" } else { "door" }, self.name())
    }
}

/// A name with the word for its kind in front, unless it contains that word already. The door `north` is `door north`,
/// but `door 1` and `goods lift` stay as they are.
pub fn titled(kind: &str, name: &str) -> String {
    let says_so = format!(" {name} ").to_ascii_lowercase().contains(&format!(" {kind} "));
    if says_so { name.to_owned() } else { format!("{kind} {name}") }
}
