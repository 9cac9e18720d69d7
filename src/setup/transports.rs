//! Loads that are to be carried from one node to another.

use std::sync::Arc;

use super::fleet::TypeId;
use crate::floor::NodeId;
use crate::time::Time;

/// All of a run's transports.
#[derive(Clone, Debug, Default)]
pub struct Transports {
    /// The names under which they are reported.
    pub flows: Vec<String>,
    /// Each with its release, and sorted by that.
    pub listed: Arc<[(Time, Transport)]>,
    /// Each with its Poisson arrivals a second. These never run out.
    pub drawn: Arc<[(f64, Transport)]>,
}

/// A load appears at one node, and leaves the floor at another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transport {
    pub from: NodeId,
    pub to: NodeId,
    pub load_time: Time,
    pub unload_time: Time,
    /// The one type of robot that may carry it.
    pub only: Option<TypeId>,
    /// Its place among the flows.
    pub flow: u32,
}

impl Transports {
    pub fn is_empty(&self) -> bool {
        self.flows.is_empty()
    }
}
