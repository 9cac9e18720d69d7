//! A floor as a graph with named nodes, gathered from any format.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::floor::{Access, Floor, Level, Link, Node, NodeId, NodeKind, Permit, Plant};
use crate::scenario::error::{Findings, InputError, Origin, did_you_mean, printable, quoted, some_of};
use crate::scenario::limits;
use crate::scenario::settings::{FloorSettings, Name};

/// The length of a lane between two nodes in one place, such as the two sides of a turn on the spot.
const SHORTEST_LANE: f64 = 0.01;
/// Lanes of this many metres suggest a file in millimetres.
const ODDLY_LONG: f64 = 300.0;

/// A method fails with the cause alone. The reader that called it knows the place.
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
        let node = NodeId(self.nodes.len() as u32);
        if self.nodes.len() == limits::NODES {
            return Err(format!("the floor has more than the limit of {} nodes", limits::NODES));
        }
        if Name::new(name).is_none() {
            return Err(format!("a node needs {}, found {}", Name::RULE, quoted(name)));
        }
        if !(x.abs() <= limits::METRES && y.abs() <= limits::METRES) {
            return Err(format!("{} is at {x:?}, {y:?}, not within {} m of the origin", quoted(name), limits::METRES));
        }
        if !self.names.insert(name.to_owned()) {
            return Err(format!("two nodes are named {}", quoted(name)));
        }
        self.nodes.push(Node::at(x, y));
        Ok(node)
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

    /// A node has one kind, and a charger is not also a station.
    pub fn mark(&mut self, node: NodeId, kind: NodeKind) {
        let known = &mut self.nodes[node.index()].kind;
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

    /// What stands for this list of the types that may drive a lane.
    pub fn access(&mut self, mut permits: Vec<Permit>) -> Result<Access, String> {
        permits.sort_by(|a, b| a.robot_type.cmp(&b.robot_type));
        permits.dedup_by(|a, b| a.robot_type == b.robot_type);
        let place = self.permits.iter().rposition(|known| *known == permits).unwrap_or(self.permits.len());
        if place == limits::LISTS_OF_TYPES {
            return Err(format!("the lanes have more than the limit of {place} different lists of types"));
        }
        self.permits.extend((place == self.permits.len()).then_some(permits));
        Ok(Access(place as u16 + 1))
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
        let lane =
            || format!("the lane from {} to {}", quoted(&self.names[from.index()]), quoted(&self.names[to.index()]));
        if let Some(length) = length.filter(|&length| !(length > 0.0 && length <= limits::METRES)) {
            return Err(format!(
                "{} is {length:?} m long, and must be more than 0 and at most {} m",
                lane(),
                limits::METRES
            ));
        }
        if let Some(limit) = speed_limit.filter(|&limit| !(limit > 0.0 && limit.is_finite())) {
            return Err(format!("{} has a speed limit of {limit:?}, which must be a number above 0", lane()));
        }
        let straight = self.nodes[from.index()].distance_to(&self.nodes[to.index()]);
        if from == to {
            self.leave_out("lanes that end where they start");
        } else {
            let length = length.unwrap_or(straight.max(SHORTEST_LANE));
            self.links.push(Link { speed_limit, access, ..Link::plain(from, to, length) });
        }
        Ok(())
    }

    pub fn leave_out(&mut self, what: &str) {
        *self.left_out.entry(printable(what)).or_default() += 1;
    }

    /// The floor, its endpoints and its plant. Of several lanes from one node to another, the shortest is kept, for
    /// all their types.
    pub fn finish(mut self, findings: &mut Findings) -> Result<(Floor, Vec<NodeId>, Plant), InputError> {
        self.links.sort_by(|a, b| (a.from, a.to).cmp(&(b.from, b.to)).then(a.length.total_cmp(&b.length)));
        self.merge_lanes().map_err(|cause| InputError::at("floor", cause))?;
        if !self.left_out.is_empty() {
            let list: Vec<String> =
                self.left_out.iter().take(50).map(|(what, count)| format!("{what} ({count})")).collect();
            findings.warn(format!("In the floor, but not simulated: {}.", list.join(", ")));
        }
        if 2 * self.links.iter().filter(|link| link.length >= ODDLY_LONG).count() > self.links.len() {
            findings.warn(format!("Most lanes are {ODDLY_LONG} m long or more. Check that the floor is in metres."));
        }
        let floor = Floor::from_graph(self.nodes, self.names.into_iter().collect(), self.links);
        Ok((floor.with_aliases(self.aliases).with_permits(self.permits), self.endpoints, self.plant))
    }

    /// Makes one lane of those that join the same nodes. Each type keeps the speed limit of its own.
    fn merge_lanes(&mut self) -> Result<(), String> {
        let links = std::mem::take(&mut self.links);
        for same in links.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
            let is_alike = |link: &Link| link.access == same[0].access && link.length == same[0].length;
            let mut merged = same[0];
            if same.iter().any(|link| link.access == Access::ALL) {
                merged.access = Access::ALL;
                same[1..].iter().for_each(|_| self.leave_out("further lanes between the same two nodes"));
            } else if !same.iter().all(is_alike) {
                let of = |link: &Link| {
                    let (limit, permits) = (link.speed_limit, &self.permits[usize::from(link.access.0) - 1]);
                    permits.iter().map(move |it| Permit { speed_limit: it.speed_limit.or(limit), ..it.clone() })
                };
                (merged.access, merged.speed_limit) = (self.access(same.iter().flat_map(of).collect())?, None);
            }
            self.links.push(merged);
        }
        Ok(())
    }
}

/// Settles the level or the vehicle type to simulate: the one that `key` names, or else the largest.
pub fn choose(
    key: &str,
    wanted: &mut Option<Name>,
    sizes: &BTreeMap<String, usize>,
    findings: &mut Findings,
) -> Result<String, InputError> {
    let largest = sizes.iter().rev().max_by_key(|(_, size)| **size).map(|(name, _)| name.clone()).unwrap_or_default();
    let chosen = wanted.as_ref().map_or(largest, |name| name.0.clone());
    let others = some_of(sizes.keys().filter(|name| **name != chosen).map(|name| quoted(name)));
    if wanted.is_some() && !sizes.contains_key(&chosen) {
        return Err(Origin::key(key)
            .error(format!("the file has no {}", quoted(&chosen)))
            .hint(format!("It has: {others}.")));
    }
    if !others.is_empty() {
        findings.warn(format!("Only {} is simulated, not {others}. To choose, set {key}.", quoted(&chosen)));
        *wanted = Name::new(&chosen);
    }
    Ok(chosen)
}
