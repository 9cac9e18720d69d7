//! Makes a table of costs, with all that the searches need beside the lanes' own costs.

use std::sync::Arc;

use super::costs::FlowCosts;
use super::graph::Graph;
use super::leaps::Leaps;
use super::pressure::Pressure;
use super::{landmarks, lines};
use crate::site::Roads;

impl FlowCosts {
    /// What lanes cost with no traffic, for a fleet of this size.
    pub fn plain(roads: &Arc<Roads>, robots: usize) -> FlowCosts {
        let (mut graph, mut leaps) = (Graph::new(roads, robots), None);
        if !graph.is_small() {
            lines::pair_up(&roads.floor, &mut graph);
            leaps = Leaps::new(&roads.floor, &graph).map(Arc::new);
        }
        let lanes = Arc::clone(&graph.plain);
        let leaps = leaps.map(|leaps| (leaps, Arc::default()));
        let bare = FlowCosts {
            number: 0,
            lost_share: 0.0,
            pressure: Pressure::default(),
            contested: Arc::default(),
            graph: Arc::new(graph),
            lanes: Arc::default(),
            leaps,
            landmarks: None,
        };
        FlowCosts { number: 0, ..bare.next(lanes, true) }
    }

    /// The table after this one, with these lane costs. It keeps the landmarks unless it is to `survey` them again.
    pub(super) fn next(&self, lanes: Arc<[u16]>, survey: bool) -> FlowCosts {
        let leaps = self.leaps.as_ref().map(|(leaps, _)| (Arc::clone(leaps), leaps.costs(&lanes)));
        let mut next = FlowCosts { number: self.number + 1, lanes, leaps, ..self.clone() };
        if survey && !self.graph.is_small() {
            next.landmarks = Some(Arc::new(landmarks::survey(&next)));
        }
        next
    }
}
