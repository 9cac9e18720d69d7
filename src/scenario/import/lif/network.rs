//! The layouts of a file as one network, and the levels and vehicle types of it that are simulated.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::file::{Edge, File, Id, Node, Part, Station, open_to};
use crate::scenario::error::{Findings, quoted, some_of};

pub struct Network<'a> {
    /// Each with the name of its level.
    pub nodes: Vec<(Cow<'a, str>, &'a Node)>,
    /// Each with the places of its ends in `nodes`.
    pub edges: Vec<(&'a Edge, [usize; 2])>,
    pub stations: Vec<(&'a Station, usize)>,
}

impl<'a> Network<'a> {
    pub fn new(file: &'a File) -> Result<Network<'a>, String> {
        if file.layouts.is_none() && file.origins.is_none() {
            return Err("this is not a LIF file: it has neither `layouts` nor `origins`".to_owned());
        }
        let origins = file.origins.as_deref().unwrap_or_default();
        let nested = origins.iter().flat_map(|origin| {
            origin.layouts.iter().map(move |part| ((origins.len() > 1).then_some(&origin.origin_id), part))
        });
        let parts: Vec<_> = file.layouts.iter().flatten().map(|part| (None, part)).chain(nested).collect();
        let nodes =
            parts.iter().flat_map(|&(origin, part)| part.nodes.iter().map(move |it| (level_of(origin, part, it), it)));
        let nodes: Vec<_> = nodes.collect();
        let mut by_id = FxHashMap::with_capacity_and_hasher(nodes.len(), FxBuildHasher);
        for (index, (_, node)) in nodes.iter().enumerate() {
            if by_id.insert(&*node.node_id.0, index).is_some() {
                return Err(format!("two nodes have the id {}", quoted(&node.node_id.0)));
            }
        }
        let find = |id: &Id, user: &str| {
            let unknown = || format!("{user} names the node {}, which is in no layout", quoted(&id.0));
            by_id.get(&*id.0).copied().ok_or_else(unknown)
        };
        let (mut edges, mut stations) = (Vec::new(), Vec::new());
        for (_, part) in parts {
            for edge in part.edges.iter().flatten() {
                edges.push((edge, [find(&edge.start_node_id, "an edge")?, find(&edge.end_node_id, "an edge")?]));
            }
            for station in part.stations.iter().flatten() {
                for id in &station.interaction_node_ids {
                    stations.push((station, find(id, "a station")?));
                }
            }
        }
        Ok(Network { nodes, edges, stations })
    }

    /// How many nodes each level has.
    pub fn levels(&self) -> BTreeMap<String, usize> {
        let mut levels: BTreeMap<&str, usize> = BTreeMap::new();
        self.nodes.iter().for_each(|(level, _)| *levels.entry(level).or_default() += 1);
        levels.into_iter().map(|(level, nodes)| (level.to_owned(), nodes)).collect()
    }

    /// How many edges each vehicle type may drive, on one level or on all.
    pub fn vehicles(&self, level: Option<&str>) -> BTreeMap<String, usize> {
        let is_there = |index: &usize| level.is_none_or(|level| self.nodes[*index].0 == level);
        let on_nodes = (0..self.nodes.len()).filter(is_there).flat_map(|index| &self.nodes[index].1.properties);
        let mut types: BTreeMap<&str, usize> =
            on_nodes.flat_map(|it| &it.vehicles.0).map(|name| (&**name, 0)).collect();
        for (edge, ends) in self.edges.iter().filter(|(_, ends)| ends.iter().all(is_there)) {
            let named = edge.properties.iter().flat_map(|it| &it.vehicles.0);
            named.filter(|name| self.admits(*ends, name)).for_each(|name| *types.entry(name).or_default() += 1);
        }
        types.into_iter().map(|(name, edges)| (name.to_owned(), edges)).collect()
    }

    /// Whether a vehicle may stand on both of these nodes.
    pub fn admits(&self, ends: [usize; 2], vehicle: &str) -> bool {
        ends.iter().all(|&end| open_to(&self.nodes[end].1.properties, vehicle).is_some())
    }
}

/// Where a file does not number its levels, each has a map of its own. Layouts of different origins never touch.
fn level_of<'a>(origin: Option<&Id>, part: &'a Part, node: &'a Node) -> Cow<'a, str> {
    let mut ids = part.layout_level_id.iter().chain(&node.map_id).map(|id| &*id.0);
    let level = ids.find(|id| !id.is_empty()).unwrap_or_default();
    origin.map_or(level.into(), |Id(origin)| format!("{origin}/{level}").into())
}

/// Such names are most likely a slip, which cuts nodes or edges off.
pub fn warn_of_lookalikes<'a>(types: impl Iterator<Item = &'a String>, findings: &mut Findings) {
    let mut first = FxHashMap::default();
    let pairs = types.filter_map(|name| {
        let other = first.insert(name.trim().to_lowercase(), name)?;
        Some(format!("{} and {}", quoted(name), quoted(other)))
    });
    let pairs = some_of(pairs);
    if !pairs.is_empty() {
        findings.warn(format!("{pairs} are two types of vehicle, as letter case and spaces count."));
    }
}
