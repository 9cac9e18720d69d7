//! A floor as a graph with named nodes, gathered from any format.
//!
//! A reader adds nodes and lanes here, lifts and doors in `devices`, and blocks in `inner`. `finish` makes a floor of
//! it.

mod devices;
mod finish;
mod inner;

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use self::inner::Members;
use crate::floor::{Access, Level, Link, Node, NodeId, NodeKind, Permit, Plant};
use crate::scenario::error::{InputError, did_you_mean, printable, quoted};
use crate::scenario::limits;
use crate::scenario::settings::{FloorSettings, Name};

/// The length of a lane between two nodes in one place, such as the two sides of a turn on the spot.
const SHORTEST_LANE: f64 = 0.01;

/// A floor as it is being read. Its methods fail with only the cause, since the reader that calls them knows the place
/// in the file.
#[derive(Default)]
pub struct Layout {
    nodes: Vec<Node>,
    names: IndexSet<String, FxBuildHasher>,
    aliases: Vec<(String, NodeId)>,
    links: Vec<Link>,
    /// Plain nodes that the file marks as places to go to.
    pub endpoints: Vec<NodeId>,
    /// The file's lifts, doors, blocks and parking places. [`Layout::set_level`] fills in its levels.
    pub plant: Plant,
    /// The different lists of types that lanes have.
    permits: Vec<Vec<Permit>>,
    /// The [`Access`] of each of those lists, by its names and the bits of its speed limits.
    accesses: FxHashMap<Vec<(String, Option<u64>)>, Access>,
    /// The nodes that are marked as a station and as a charger.
    serves_both: BTreeSet<NodeId>,
    /// The name of the door on each lane that has one.
    door_lanes: BTreeMap<inner::Ends, String>,
    blocks: Vec<(String, Members)>,
    /// What the file holds that is not simulated, and how often.
    left_out: BTreeMap<String, usize>,
}

impl Layout {
    /// The nodes and lanes that the scenario itself lists.
    pub fn listed(settings: &FloorSettings) -> Result<Layout, InputError> {
        let mut layout = Layout::default();
        for (index, entry) in settings.nodes.iter().enumerate() {
            let node = layout.add_node(&entry.name.0, entry.x.0, entry.y.0);
            let node = node.map_err(|cause| InputError::at(format!("floor.nodes.{index}"), cause))?;
            layout.mark(node, entry.kind.into());
            if let Some(level) = &entry.level {
                let placed = layout.set_level(node, &level.0);
                placed.map_err(|cause| InputError::at(format!("floor.nodes.{index}.level"), cause))?;
            }
        }
        for (index, entry) in settings.lanes.iter().enumerate() {
            let (length, limit) = (entry.length.map(|metres| metres.0), entry.speed_limit.map(|speed| speed.0));
            let mut add = || {
                let (from, to) = (layout.node(&entry.from.0)?, layout.node(&entry.to.0)?);
                let permit = |name: &Name| Permit { robot_type: name.0.clone(), speed_limit: None };
                let access = match &entry.types {
                    Some(types) if types.is_empty() => return Err("its list of types is empty".to_owned()),
                    Some(types) => layout.access(types.iter().map(permit).collect())?,
                    None => Access::ALL,
                };
                layout.add_lane_for(access, from, to, length, limit)?;
                if entry.two_way { layout.add_lane_for(access, to, from, length, limit) } else { Ok(()) }
            };
            add().map_err(|cause| InputError::at(format!("floor.lanes.{index}"), cause))?;
        }
        Ok(layout)
    }

    pub fn add_node(&mut self, name: &str, x: f64, y: f64) -> Result<NodeId, String> {
        devices::check_name("a node", name)?;
        if !(x.abs() <= limits::METRES && y.abs() <= limits::METRES) {
            return Err(format!("{} is at {x:?}, {y:?}, not within {} m of the origin", quoted(name), limits::METRES));
        }
        if !self.names.insert(name.to_owned()) {
            return Err(format!("two nodes are named {}", quoted(name)));
        }
        self.push(Node::at(x, y))
    }

    /// A node that the file does not have.
    fn add_unlisted(&mut self, mut name: String, node: Node) -> Result<NodeId, String> {
        while !self.names.insert(name.clone()) {
            name.push('+');
        }
        self.push(node)
    }

    fn push(&mut self, node: Node) -> Result<NodeId, String> {
        if self.nodes.len() == limits::NODES {
            return Err(format!("the floor has more than the limit of {} nodes", limits::NODES));
        }
        self.nodes.push(node);
        Ok(NodeId(self.nodes.len() as u32 - 1))
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.names[node.index()]
    }

    pub fn kind(&self, node: NodeId) -> NodeKind {
        self.nodes[node.index()].kind
    }

    pub fn get(&self, name: &str) -> Option<NodeId> {
        self.names.get_index_of(name).map(|index| NodeId(index as u32))
    }

    pub fn node(&self, name: &str) -> Result<NodeId, String> {
        self.get(name).ok_or_else(|| match did_you_mean(name, self.names.iter().map(String::as_str)) {
            Some(hint) => format!("no node is named {}. {hint}", quoted(name)),
            None => format!("no node is named {}", quoted(name)),
        })
    }

    /// A node has one kind. One that is marked as both stays a charger until the layout is finished.
    pub fn mark(&mut self, node: NodeId, kind: NodeKind) {
        let known = &mut self.nodes[node.index()].kind;
        if known.is_service() && kind.is_service() && *known != kind {
            self.serves_both.insert(node);
        }
        if *known != NodeKind::Charger {
            *known = kind;
        }
    }

    /// Lets the name of a station stand for a node, as lists of orders use it. The first node that is given counts.
    pub fn alias(&mut self, name: &str, node: NodeId) {
        self.aliases.push((name.to_owned(), node));
    }

    /// A node that is given no level is on the first that any node is given.
    pub fn set_level(&mut self, node: NodeId, name: &str) -> Result<(), String> {
        let levels = &mut self.plant.levels;
        let place = levels.iter().position(|known| known == name).unwrap_or(levels.len());
        if place == limits::LEVELS {
            return Err(format!("the floor has more than the limit of {} levels", limits::LEVELS));
        }
        levels.extend((place == levels.len()).then(|| name.to_owned()));
        self.nodes[node.index()].level = Level(place as u16);
        Ok(())
    }

    /// The [`Access`] that stands for this list of the types that may drive a lane. Equal lists share one.
    pub fn access(&mut self, mut permits: Vec<Permit>) -> Result<Access, String> {
        permits.sort_by(|a, b| a.robot_type.cmp(&b.robot_type));
        permits.dedup_by(|a, b| a.robot_type == b.robot_type);
        let key = permits.iter().map(|it| (it.robot_type.clone(), it.speed_limit.map(f64::to_bits))).collect();
        if let Some(&known) = self.accesses.get(&key) {
            return Ok(known);
        }
        let place = self.permits.len();
        if place == limits::LISTS_OF_TYPES {
            return Err(format!("the lanes have more than the limit of {place} different lists of types"));
        }
        self.permits.push(permits);
        Ok(*self.accesses.entry(key).or_insert(Access(place as u16 + 1)))
    }

    /// A lane that all types may drive. Without a length, it is as long as the straight line.
    pub fn add_lane(
        &mut self,
        from: NodeId,
        to: NodeId,
        length: Option<f64>,
        limit: Option<f64>,
    ) -> Result<(), String> {
        self.add_lane_for(Access::ALL, from, to, length, limit)
    }

    /// The same for only some types.
    pub fn add_lane_for(
        &mut self,
        access: Access,
        from: NodeId,
        to: NodeId,
        length: Option<f64>,
        speed_limit: Option<f64>,
    ) -> Result<(), String> {
        if let Some(length) = length.filter(|&length| !(length > 0.0 && length <= limits::METRES)) {
            return Err(format!(
                "{} is {length:?} m long, and must be more than 0 and at most {} m",
                self.lane(from, to),
                limits::METRES
            ));
        }
        self.check_limit(from, to, speed_limit)?;
        let straight = self.nodes[from.index()].distance_to(&self.nodes[to.index()]);
        if from == to {
            self.leave_out("lanes that end where they start");
        } else {
            let length = length.unwrap_or(straight.max(SHORTEST_LANE));
            self.links.push(Link { speed_limit, access, ..Link::plain(from, to, length) });
        }
        Ok(())
    }

    pub fn check_limit(&self, from: NodeId, to: NodeId, speed_limit: Option<f64>) -> Result<(), String> {
        let Some(limit) = speed_limit.filter(|&limit| !(limit > 0.0 && limit.is_finite())) else { return Ok(()) };
        Err(format!("{} has a speed limit of {limit:?}, which must be a number above 0", self.lane(from, to)))
    }

    fn lane(&self, from: NodeId, to: NodeId) -> String {
        format!("the lane from {} to {}", quoted(self.name(from)), quoted(self.name(to)))
    }

    /// Counts something in the file that is not simulated, for one warning at the end.
    pub fn leave_out(&mut self, what: &str) {
        *self.left_out.entry(printable(what)).or_default() += 1;
    }
}
