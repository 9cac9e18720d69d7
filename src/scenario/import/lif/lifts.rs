//! Edges between levels. LIF does not say what they are, so one that goes straight up is taken for a lift.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use crate::floor::NodeId;
use crate::scenario::error::{Findings, quoted, some_of};
use crate::scenario::import::layout::Layout;

/// The ends of a ride are at most this many metres apart in the plan.
const CABIN: f64 = 1.0;

#[derive(Default)]
pub struct Transitions<'a> {
    /// From where to where each type may ride.
    rides: BTreeSet<(NodeId, NodeId, &'a str)>,
    /// The same, for the types that may stand on both ends. A lift takes all of those, both ways.
    possible: BTreeSet<(NodeId, NodeId, &'a str)>,
    ramps: BTreeSet<[NodeId; 2]>,
}

impl<'a> Transitions<'a> {
    /// Notes an edge between levels, and returns whether it is a ride. Any other is driven like a lane.
    pub fn add(&mut self, [from, to]: [NodeId; 2], metres: f64, permitted: &[&'a str], on_ends: &[&'a str]) -> bool {
        if metres > CABIN {
            self.ramps.insert([from.min(to), from.max(to)]);
            return false;
        }
        self.rides.extend(permitted.iter().map(|&vehicle| (from, to, vehicle)));
        self.possible.extend(on_ends.iter().flat_map(|&vehicle| [(from, to, vehicle), (to, from, vehicle)]));
        true
    }

    /// Makes one lift of the rides that share nodes, and names it after the first of those in the file.
    pub fn finish(self, nodes: usize, layout: &mut Layout, findings: &mut Findings) -> Result<(), String> {
        let mut shafts = UnionFind::new(if self.rides.is_empty() { 0 } else { nodes });
        self.rides.iter().for_each(|(from, to, _)| _ = shafts.union(from.0, to.0));
        let mut lifts: BTreeMap<u32, Vec<NodeId>> = BTreeMap::new();
        for stop in BTreeSet::from_iter(self.rides.iter().flat_map(|&(from, to, _)| [from, to])) {
            lifts.entry(shafts.find_mut(stop.0)).or_default().push(stop);
        }
        for stops in lifts.into_values() {
            layout.add_lift(&format!("lift {}", layout.name(stops[0])), stops)?;
        }
        let between = |[a, b]: [NodeId; 2]| format!("{} to {}", quoted(layout.name(a)), quoted(layout.name(b)));
        let barred = BTreeSet::from_iter(self.possible.difference(&self.rides).map(|&(from, to, _)| [from, to]));
        let barred = some_of(barred.into_iter().map(between));
        if !barred.is_empty() {
            findings.warn(format!(
                "A lift carries every robot that reaches it, both ways. The file does not allow all these rides: {barred}."
            ));
        }
        let ramps = some_of(self.ramps.into_iter().map(between));
        if !ramps.is_empty() {
            findings.warn(format!(
                "These edges join levels with their ends over {CABIN} m apart, so they are driven as ramps, and are no \
                 lifts: {ramps}."
            ));
        }
        Ok(())
    }
}
