//! A floor that is no grid, written out as the nodes and lanes that its user drew.

use std::fmt::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};
use toml::Value;

use crate::floor::{Floor, Lane, NodeId, NodeKind};
use crate::record::word;

/// The nodes that are not waypoints.
pub fn own_nodes(floor: &Floor) -> impl Iterator<Item = NodeId> {
    floor.node_ids().filter(|&node| floor.node(node).kind != NodeKind::Waypoint)
}

/// Whether `floor.lanes` can say all that this floor's lanes hold. It has no speed limit for one type alone.
pub fn can_be_listed(floor: &Floor) -> bool {
    let permits = floor.lanes().iter().filter_map(|lane| floor.permits(lane));
    permits.flat_map(|permits| permits.windows(2)).all(|two| two[0].speed_limit == two[1].speed_limit)
}

/// Each lane between two of these nodes, as its pieces.
fn lanes_among<'a>(floor: &'a Floor, nodes: &[NodeId]) -> Vec<Vec<&'a Lane>> {
    let kept: FxHashSet<NodeId> = nodes.iter().copied().collect();
    let firsts = nodes.iter().flat_map(|&node| floor.lanes_from(node)).filter(|&first| !floor.lane(first).is_ride);
    let lanes = firsts.map(|first| floor.pieces_from(first).map(|piece| floor.lane(piece)).collect::<Vec<_>>());
    lanes.filter(|pieces| pieces.last().is_some_and(|last| kept.contains(&last.to))).collect()
}

/// These nodes, and the waypoints between them.
pub fn with_waypoints(floor: &Floor, nodes: &[NodeId]) -> FxHashSet<NodeId> {
    lanes_among(floor, nodes).into_iter().flatten().map(|piece| piece.to).chain(nodes.iter().copied()).collect()
}

/// Writes the keys `nodes` and `lanes` of `[floor]`. Lanes that none of these types may drive are left out, and the
/// empty name stands for robots with no type.
pub fn write(floor: &Floor, nodes: &[NodeId], types: &[&str], text: &mut String) -> fmt::Result {
    let mut nodes = nodes.to_vec();
    nodes.sort_unstable();
    let name = |node| Value::from(floor.name(node));
    let has_levels = nodes.windows(2).any(|two| floor.node(two[0]).level != floor.node(two[1]).level);
    writeln!(text, "nodes = [")?;
    for &id in &nodes {
        let node = floor.node(id);
        write!(text, "  {{ name = {}, x = {}, y = {}", name(id), Value::from(node.x), Value::from(node.y))?;
        if node.kind != NodeKind::Floor {
            write!(text, ", kind = \"{}\"", word(node.kind))?;
        }
        if let Some(level) = floor.level_name(id).filter(|_| has_levels) {
            write!(text, ", level = {}", Value::from(level))?;
        }
        writeln!(text, " }},")?;
    }
    let described = lanes_among(floor, &nodes).into_iter().filter_map(|pieces| describe(floor, &pieces, types));
    let lanes: Vec<([NodeId; 2], String)> = described.collect();
    let keys_of: FxHashMap<_, _> = lanes.iter().map(|(ends, keys)| (*ends, keys)).collect();
    writeln!(text, "]\nlanes = [")?;
    for &([from, to], ref keys) in &lanes {
        let is_two_way = keys_of.get(&[to, from]) == Some(&keys);
        if !is_two_way || from < to {
            let two_way = if is_two_way { ", two_way = true" } else { "" };
            writeln!(text, "  {{ from = {}, to = {}{two_way}{keys} }},", name(from), name(to))?;
        }
    }
    writeln!(text, "]")
}

/// A lane's ends and its further keys, unless none of these types may drive it.
fn describe(floor: &Floor, pieces: &[&Lane], types: &[&str]) -> Option<([NodeId; 2], String)> {
    let (first, from, to) = (pieces[0], pieces[0].from, pieces.last()?.to);
    let mut keys = String::new();
    let metres: f64 = pieces.iter().map(|piece| piece.length).sum();
    if (metres - floor.node(from).distance_to(floor.node(to))).abs() > 1e-9 {
        keys += &format!(", length = {}", Value::from((metres * 1e9).round() / 1e9));
    }
    let permits = floor.permits(first);
    let own_limit = permits.and_then(|permits| permits.first()?.speed_limit);
    if let Some(limit) = own_limit.map(|own| first.speed(own)).or(first.speed_limit) {
        keys += &format!(", speed_limit = {}", Value::from(limit));
    }
    let may_drive = |name: &&str| permits.is_none_or(|permits| permits.iter().any(|it| it.robot_type == *name));
    let allowed: Vec<&str> = types.iter().copied().filter(may_drive).collect();
    if allowed.is_empty() {
        return None;
    } else if allowed.len() < types.len() {
        keys += &format!(", types = {}", Value::from(allowed));
    }
    Some(([from, to], keys))
}
