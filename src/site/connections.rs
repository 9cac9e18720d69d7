//! Whether there is a way from one node to another, without a search of the floor.

use rustc_hash::FxHashSet;

use crate::floor::{Floor, NodeId, Regions};

/// The regions among some of the floor's nodes, and which of them lead to which.
#[derive(Debug)]
pub struct Connections {
    regions: Regions,
    onward: Vec<Vec<usize>>,
    largest: Option<usize>,
}

impl Connections {
    pub fn new(floor: &Floor, open: impl Fn(NodeId) -> bool) -> Connections {
        let regions = Regions::new(floor, open);
        let mut onward = vec![Vec::new(); regions.members().len()];
        let ends = floor.open_lanes().filter_map(|(_, lane)| regions.of(lane.from).zip(regions.of(lane.to)));
        ends.filter(|(from, to)| from != to).for_each(|(from, to)| onward[from].push(to));
        let largest = (0..onward.len()).max_by_key(|&region| regions.members()[region].len());
        Connections { regions, onward, largest }
    }

    pub fn is_in_largest(&self, node: NodeId) -> bool {
        self.regions.of(node) == self.largest
    }

    /// Whether a robot that drives on from here can get to a part of the floor in which it can keep driving.
    pub fn leads_on(&self, from: NodeId) -> bool {
        let (mut open, mut seen) = (Vec::from_iter(self.regions.of(from)), FxHashSet::default());
        while let Some(region) = open.pop() {
            if self.regions.members()[region].len() > 1 {
                return true;
            } else if seen.insert(region) {
                open.extend(&self.onward[region]);
            }
        }
        false
    }

    /// Whether any of the first nodes leads to any of the second. Nodes that are not open count for nothing.
    pub fn joins(&self, from: impl Iterator<Item = NodeId>, to: impl Iterator<Item = NodeId>) -> bool {
        let goals: Vec<usize> = to.filter_map(|node| self.regions.of(node)).collect();
        let mut open: Vec<usize> = from.filter_map(|node| self.regions.of(node)).collect();
        let mut seen = FxHashSet::default();
        // No lane leads from a region to an earlier one.
        let Some(&last) = goals.iter().max() else { return false };
        while let Some(region) = open.pop() {
            if goals.contains(&region) {
                return true;
            } else if region < last && seen.insert(region) {
                open.extend(&self.onward[region]);
            }
        }
        false
    }
}
