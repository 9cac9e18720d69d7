//! Puts nodes into lanes. Other formats put a door or a block on a lane, but here both are sets of nodes.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::Layout;
use super::devices::check_name;
use crate::floor::{Block, Link, Node, NodeId};
use crate::scenario::plant;

/// A block as a file gives it.
#[derive(Default)]
pub struct Members {
    pub nodes: Vec<NodeId>,
    /// Each from its start to its end.
    pub lanes: Vec<[NodeId; 2]>,
    pub is_one_way: bool,
}

/// The ends of a lane, the lower first.
pub type Ends = [NodeId; 2];

/// For each lane, where it gets nodes, as shares of the way from its first end.
type Cuts = BTreeMap<Ends, Vec<f64>>;

const MIDDLE: f64 = 0.5;

pub fn undirected([from, to]: [NodeId; 2]) -> Ends {
    [from.min(to), from.max(to)]
}

impl Layout {
    pub fn add_block(&mut self, name: &str, members: Members) -> Result<(), String> {
        check_name("a block", name)?;
        self.blocks.push((name.to_owned(), members));
        Ok(())
    }

    /// Gives doors and blocks their nodes. `spacing` is the largest safety distance. The lanes have to be sorted.
    pub(super) fn place_doors_and_blocks(&mut self, spacing: f64) -> Result<(), String> {
        let (mut door_lanes, mut blocks) = (std::mem::take(&mut self.door_lanes), std::mem::take(&mut self.blocks));
        door_lanes.retain(|&ends, _| self.shortest(ends).is_some());
        let mut cuts: Cuts = door_lanes.keys().map(|&ends| (ends, vec![MIDDLE])).collect();
        blocks.iter_mut().for_each(|(_, members)| self.bound(members, spacing, &mut cuts));
        let inner = self.cut(cuts)?;

        let mut doors: IndexMap<String, Vec<NodeId>> = IndexMap::new();
        for (ends, name) in door_lanes {
            doors.entry(name).or_default().extend(inner[&ends].iter().filter(|it| it.0 == MIDDLE).map(|it| it.1));
        }
        self.plant.doors.extend(doors.into_iter().map(|(name, nodes)| plant::door(name, nodes)));
        for (name, Members { mut nodes, lanes, is_one_way }) in blocks {
            nodes.extend(lanes.into_iter().filter_map(|lane| inner.get(&undirected(lane))).flatten().map(|it| it.1));
            nodes.sort_unstable();
            nodes.dedup();
            if nodes.is_empty() {
                self.leave_out("blocks with nothing to drive on");
            } else {
                self.plant.blocks.push(Block { name, nodes, is_one_way });
            }
        }
        Ok(())
    }

    /// Decides where a block ends on each of its lanes.
    ///
    /// A robot is in a block from when it sets off towards its first node until it sets off from its last. Those lie a
    /// safety distance into the lane, which leaves the lane's end free for robots that wait or cross.
    fn bound(&self, members: &mut Members, spacing: f64, cuts: &mut Cuts) {
        members.lanes.retain(|&lane| self.shortest(undirected(lane)).is_some());
        let mut within: BTreeSet<NodeId> = members.nodes.iter().copied().collect();
        let mut onward: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
        members.lanes.iter().for_each(|&[from, to]| onward.entry(from).or_default().push(to));
        let spacings = |lane| self.shortest(undirected(lane)).unwrap_or_default() / spacing;
        for &[from, to] in &members.lanes {
            let leads_on = onward.get(&to).is_some_and(|next| next.iter().any(|&next| next != from));
            if leads_on || spacings([from, to]) < 2.0 {
                within.insert(to);
            }
        }
        for ends in members.lanes.iter().map(|&lane| undirected(lane)).filter(|&ends| spacings(ends) >= 2.0) {
            let is_open = ends.map(|end| !within.contains(&end));
            let share = if is_open == [true; 2] && spacings(ends) < 3.0 { MIDDLE } else { 1.0 / spacings(ends) };
            let shares = [share, 1.0 - share].into_iter().zip(is_open).filter(|it| it.1).map(|it| it.0);
            cuts.entry(ends).or_default().extend(shares);
        }
        members.nodes = within.into_iter().collect();
    }

    /// The least of the straight line and the lengths of the lanes between two nodes. None if there is no lane.
    fn shortest(&self, [a, b]: Ends) -> Option<f64> {
        let place = |ends| self.links.binary_search_by_key(&ends, |link| (link.from, link.to)).ok();
        let length = [(a, b), (b, a)].into_iter().filter_map(place).map(|it| self.links[it].length).reduce(f64::min)?;
        Some(length.min(self.nodes[a.index()].distance_to(&self.nodes[b.index()])))
    }

    /// Adds the nodes, and replaces each lane by its pieces. Returns each lane's new nodes with their shares.
    fn cut(&mut self, cuts: Cuts) -> Result<BTreeMap<Ends, Vec<(f64, NodeId)>>, String> {
        let mut inner: BTreeMap<Ends, Vec<(f64, NodeId)>> = BTreeMap::new();
        for (ends, mut shares) in cuts {
            shares.sort_by(f64::total_cmp);
            shares.dedup();
            let [a, b] = ends.map(|end| self.nodes[end.index()]);
            for (number, share) in (1..).zip(shares) {
                let name = format!("{}+{}+{number}", self.names[ends[0].index()], self.names[ends[1].index()]);
                let node = Node { level: a.level, ..Node::at(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share) };
                inner.entry(ends).or_default().push((share, self.add_unlisted(name, node)?));
            }
        }
        if inner.is_empty() {
            return Ok(inner);
        }
        for link in std::mem::take(&mut self.links) {
            let ends = undirected([link.from, link.to]);
            let stops =
                [&[(0.0, ends[0])][..], inner.get(&ends).map_or(&[][..], Vec::as_slice), &[(1.0, ends[1])]].concat();
            for (&(before, a), &(after, b)) in stops.iter().zip(&stops[1..]) {
                let (from, to) = if link.from == ends[0] { (a, b) } else { (b, a) };
                self.links.push(Link { from, to, length: link.length * (after - before), ..link });
            }
        }
        self.links.sort_by_key(|link| (link.from, link.to));
        Ok(inner)
    }
}
