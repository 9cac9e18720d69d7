//! A table of what each lane costs.

use std::sync::Arc;

use super::graph::Graph;
use super::leaps::Leaps;
use super::pressure::Pressure;

/// Costs by expected flow.
#[derive(Clone, Debug)]
pub struct FlowCosts {
    /// Counts the tables of a run. Number 0 has the costs with no traffic.
    pub number: u64,
    /// The share of its time that the fleet had lately lost when the table was made.
    pub lost_share: f32,
    /// The numbers of the doorways that have traffic both ways, in order.
    pub contested: Arc<[u32]>,
    /// How crowded the floor was then.
    pub pressure: Pressure,
    pub graph: Arc<Graph>,
    /// In the order of the graph's inlets.
    pub(super) lanes: Arc<[u16]>,
    /// The same for whole stretches of aisle, on a large floor that has many.
    pub(super) leaps: Option<(Arc<Leaps>, Arc<[u16]>)>,
    /// Only on a large floor. They may be a few tables older.
    pub(super) landmarks: Option<Arc<Landmarks>>,
}

impl FlowCosts {
    /// Its size on the radio. A robot can work out all else from the lanes' costs and the doorways.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.lanes) + size_of_val(&*self.contested)
    }
}

/// Each node's costs to go to eight far nodes, in units of 2 to the power of `shift`.
#[derive(Debug)]
pub struct Landmarks {
    pub to_go: Vec<[i16; 8]>,
    pub shift: u32,
}
