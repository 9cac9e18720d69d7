//! A floor as a graph with named nodes, gathered from any format.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::floor::{Floor, Link, Node, NodeId, NodeKind};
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
        }
        for (index, entry) in settings.lanes.iter().enumerate() {
            let (length, limit) = (entry.length.map(|metres| metres.0), entry.speed_limit.map(|speed| speed.0));
            let mut add = || {
                let (from, to) = (layout.node(&entry.from.0)?, layout.node(&entry.to.0)?);
                layout.add_lane(from, to, length, limit)?;
                if entry.two_way { layout.add_lane(to, from, length, limit) } else { Ok(()) }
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
        self.nodes.push(Node { x, y, kind: NodeKind::Floor });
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

    /// Without a length, the lane is as long as the straight line.
    pub fn add_lane(
        &mut self,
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
            self.links.push(Link { from, to, length: length.unwrap_or(straight.max(SHORTEST_LANE)), speed_limit });
        }
        Ok(())
    }

    pub fn leave_out(&mut self, what: &str) {
        *self.left_out.entry(printable(what)).or_default() += 1;
    }

    /// The floor, and its endpoints. Of several lanes from one node to another, the shortest is kept.
    pub fn finish(mut self, findings: &mut Findings) -> (Floor, Vec<NodeId>) {
        self.links.sort_by(|a, b| (a.from, a.to).cmp(&(b.from, b.to)).then(a.length.total_cmp(&b.length)));
        let listed = self.links.len();
        self.links.dedup_by_key(|link| (link.from, link.to));
        (self.links.len()..listed).for_each(|_| self.leave_out("further lanes between the same two nodes"));
        if !self.left_out.is_empty() {
            let list: Vec<String> =
                self.left_out.iter().take(50).map(|(what, count)| format!("{what} ({count})")).collect();
            findings.warn(format!("In the floor, but not simulated: {}.", list.join(", ")));
        }
        if 2 * self.links.iter().filter(|link| link.length >= ODDLY_LONG).count() > self.links.len() {
            findings.warn(format!("Most lanes are {ODDLY_LONG} m long or more. Check that the floor is in metres."));
        }
        let floor = Floor::from_graph(self.nodes, self.names.into_iter().collect(), self.links);
        (floor.with_aliases(self.aliases), self.endpoints)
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
