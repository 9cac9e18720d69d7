//! Cuts long lanes into waypoints, so that each can carry a platoon.

use super::near::{self, Bounds, TooLarge};
use super::overlaps::are_near;
use super::zones::{Zone, ZoneKind, Zones};
use super::{Floor, Lane, LaneId, Link, Node, NodeId, NodeKind, Size};

/// Keeps one wrong coordinate from making millions of waypoints.
const MOST_PIECES: usize = 1000;

/// A lane, with its opposite if there is one, and the equal pieces that it is cut into.
struct Cut {
    lane: Lane,
    back: Option<Lane>,
    pieces: usize,
    /// The waypoints, as the number of pieces before each.
    marks: Vec<usize>,
}

impl Floor {
    /// The same floor with waypoints at least a safety distance apart. Every node keeps its id.
    pub fn split_lanes(mut self, most_nodes: usize) -> Result<Floor, TooLarge> {
        let (mut cuts, mut total) = (Vec::new(), self.nodes.len());
        for &lane in &self.lanes {
            let back = self.opposite(&lane).map(|back| *self.lane(back));
            if back.is_none() || lane.from < lane.to {
                let straight = self.node(lane.from).distance_to(self.node(lane.to));
                let shortest = straight.min(lane.length).min(back.map_or(f64::INFINITY, |back| back.length));
                let spacing = self.largest_either_way(&lane, back.as_ref()).spacing;
                let pieces = ((shortest / spacing + 1e-9) as usize).clamp(1, MOST_PIECES);
                total += pieces - 1;
                if total > most_nodes {
                    return Err(TooLarge);
                }
                cuts.push(Cut { lane, back, pieces, marks: (1..pieces).collect() });
            }
        }
        if total == self.nodes.len() {
            return Ok(self);
        }
        if self.cells.is_none() {
            self.clear_forks(&mut cuts)?;
        }
        let (mut nodes, mut links, mut zones) = (self.nodes.clone(), Vec::new(), Vec::new());
        let mut names = Vec::new();
        for cut in &cuts {
            let mut stops = vec![(0, cut.lane.from)];
            for &mark in &cut.marks {
                stops.push((mark, NodeId(nodes.len() as u32)));
                nodes.push(self.waypoint(cut, mark));
                names.push(format!("{}~{}~{mark}", self.name(cut.lane.from), self.name(cut.lane.to)));
            }
            if cut.back.is_some() && !cut.marks.is_empty() {
                let members = stops[1..].iter().map(|&(_, node)| node).collect();
                zones.push(Zone { kind: ZoneKind::TwoWayLane { ends: [cut.lane.from, cut.lane.to] }, members });
            }
            stops.push((cut.pieces, cut.lane.to));
            for (&(before, from), &(after, to)) in stops.iter().zip(&stops[1..]) {
                let piece = |lane: Lane, from, to| {
                    let length = lane.length * (after - before) as f64 / cut.pieces as f64;
                    Link { from, to, length, ..Link::from(&lane) }
                };
                links.push(piece(cut.lane, from, to));
                links.extend(cut.back.map(|back| piece(back, to, from)));
            }
        }
        self.names.append(&mut names);
        let zones = Zones::new(nodes.len(), zones);
        Ok(Floor { zones, ..self.relaid(nodes, links) })
    }

    fn largest_either_way(&self, lane: &Lane, back: Option<&Lane>) -> Size {
        let [there, back] = [lane, back.unwrap_or(lane)].map(|lane| self.largest_on(lane));
        Size { length: there.length.max(back.length), spacing: there.spacing.max(back.spacing) }
    }

    /// The lane between the same two nodes that runs the other way.
    pub fn opposite(&self, lane: &Lane) -> Option<LaneId> {
        let span = super::span(&self.first_out, lane.to);
        if self.is_restricted() {
            return self.lane_between(lane.to, lane.from);
        }
        let lanes = &self.lanes[span.start as usize..span.end as usize];
        lanes.binary_search_by_key(&lane.from, |back| back.to).ok().map(|index| LaneId(span.start + index as u32))
    }

    fn waypoint(&self, cut: &Cut, mark: usize) -> Node {
        let (a, b) = (self.node(cut.lane.from), self.node(cut.lane.to));
        let between = |from: f64, to: f64| from + (to - from) * mark as f64 / cut.pieces as f64;
        let level = if 2 * mark <= cut.pieces { a.level } else { b.level };
        Node { x: between(a.x, b.x), y: between(a.y, b.y), kind: NodeKind::Waypoint, level }
    }

    /// Where lanes meet at a sharp angle, a robot that waited just off the node would block the other lane too.
    /// Such waypoints are left out, as are those next to a node of the floor's own.
    fn clear_forks(&self, cuts: &mut [Cut]) -> Result<(), TooLarge> {
        // Each point, the longest robot on it, and for a waypoint the ends of its lane.
        let mut points: Vec<_> = self.node_ids().map(|node| (*self.node(node), self.longest_at(node), None)).collect();
        for cut in &*cuts {
            let (ends, length) =
                ([cut.lane.from, cut.lane.to], self.largest_either_way(&cut.lane, cut.back.as_ref()).length);
            points.extend(cut.marks.iter().map(|&mark| (self.waypoint(cut, mark), length, Some(ends))));
        }
        let squares: Vec<Bounds> = points.iter().map(|it| Bounds::square(it.0.position(), it.1)).collect();
        let mut kept = vec![true; points.len()];
        near::pairs(&squares, |a, b| {
            let forks = match (points[a].2, points[b].2) {
                (Some(one), Some(other)) => one != other && one.iter().any(|end| other.contains(end)),
                _ => true,
            };
            if forks && are_near(&points[a].0, &points[b].0, (points[a].1 + points[b].1) / 2.0) {
                (kept[a], kept[b]) = (false, false);
            }
        })?;
        let mut kept = kept.into_iter().skip(self.nodes.len());
        cuts.iter_mut().for_each(|cut| cut.marks.retain(|_| kept.next() == Some(true)));
        Ok(())
    }
}
