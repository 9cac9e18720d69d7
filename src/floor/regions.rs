//! Which nodes can reach each other.

use super::{Floor, NodeId};

/// The strongly connected parts of a floor: within one, a robot can get everywhere and back.
#[derive(Debug)]
pub struct Regions {
    region_of: Vec<Option<u32>>,
    members: Vec<Vec<NodeId>>,
}

impl Regions {
    /// Kosaraju's algorithm over the nodes that `open` accepts.
    pub fn new(floor: &Floor, open: impl Fn(NodeId) -> bool) -> Regions {
        let mut seen: Vec<bool> = floor.node_ids().map(|node| !open(node)).collect();
        let mut finished = Vec::new();
        for root in floor.node_ids() {
            if std::mem::replace(&mut seen[root.index()], true) {
                continue;
            }
            let mut path = vec![(root, floor.lanes_from(root))];
            while let Some((node, lanes)) = path.last_mut() {
                match lanes.map(|lane| floor.lane(lane).to).find(|next| !seen[next.index()]) {
                    Some(next) => {
                        seen[next.index()] = true;
                        path.push((next, floor.lanes_from(next)));
                    }
                    None => {
                        finished.push(*node);
                        path.pop();
                    }
                }
            }
        }
        let mut regions = Regions { region_of: vec![None; floor.node_count()], members: Vec::new() };
        for root in finished.into_iter().rev() {
            if regions.of(root).is_none() {
                regions.gather(floor, root, &open);
            }
        }
        for node in floor.node_ids() {
            regions.of(node).into_iter().for_each(|region| regions.members[region].push(node));
        }
        regions
    }

    fn gather(&mut self, floor: &Floor, root: NodeId, open: impl Fn(NodeId) -> bool) {
        let region = Some(self.members.len() as u32);
        self.region_of[root.index()] = region;
        let (mut members, mut done) = (vec![root], 0);
        while let Some(&node) = members.get(done) {
            done += 1;
            for &lane in floor.lanes_into(node) {
                let before = floor.lane(lane).from;
                if open(before) && self.of(before).is_none() {
                    self.region_of[before.index()] = region;
                    members.push(before);
                }
            }
        }
        members.clear();
        self.members.push(members);
    }

    /// The node's region, unless the node was left out.
    pub fn of(&self, node: NodeId) -> Option<usize> {
        self.region_of[node.index()].map(|region| region as usize)
    }

    /// Each region's nodes, in rising order.
    pub fn members(&self) -> &[Vec<NodeId>] {
        &self.members
    }
}
