//! What the fleet has to do, beyond each robot's own goals.

use std::sync::Arc;

use crate::floor::NodeId;
use crate::time::Time;

/// The fleet's work.
#[derive(Clone, Debug)]
pub enum Work {
    None,
    Errands(Errands),
    Orders(Orders),
}

/// Trips with no shelf.
#[derive(Clone, Debug)]
pub enum Errands {
    /// Endless. Each robot draws its goals from its own list, all of which it can reach and leave.
    Drawn { goals_of: Vec<Arc<[NodeId]>> },
    /// Robot k's j-th goal is number j × robots + k. A robot finishes at most one a second, as in the League.
    RoundRobin { goals: Arc<[NodeId]>, endless: bool },
    /// One queue of tasks for the whole fleet, each a list of goals, at most one goal a second.
    /// `open` tasks are released at a time, and one more as each is finished.
    Pool { tasks: Arc<[Vec<NodeId>]>, open: usize, endless: bool },
}

/// Goods to person.
#[derive(Clone, Debug)]
pub struct Orders {
    /// Sorted by release. Orders that touch the same storage node are served in this order.
    pub listed: Arc<[Order]>,
    /// Only without listed orders.
    pub drawn: Option<DrawnOrders>,
    pub pick_time: Time,
}

/// Fetch one shelf, show it at stations, and set it down.
#[derive(Clone, Debug)]
pub struct Order {
    pub release: Time,
    /// Where the shelf stands once all earlier orders are done.
    pub shelf: NodeId,
    pub stations: Vec<NodeId>,
    /// `shelf` itself, or storage that is empty once all earlier orders are done.
    pub return_to: NodeId,
}

/// Orders drawn from the seed. Each shelf goes back to where it stood.
#[derive(Clone, Debug)]
pub struct DrawnOrders {
    /// Without one, orders never run out.
    pub count: Option<u64>,
    /// Poisson arrivals a second. Without one, an idle robot gets an order at once.
    pub rate: Option<f64>,
    /// The share of orders that visit a second station.
    pub two_stations: f64,
    /// Each of these shelves can be carried to each of these stations and back. Neither list is empty.
    pub shelves: Arc<[NodeId]>,
    pub stations: Arc<[NodeId]>,
}

impl Work {
    pub(super) fn task_count(&self) -> Option<u64> {
        match self {
            Work::None => Some(0),
            Work::Errands(Errands::Drawn { .. }) => None,
            Work::Errands(Errands::RoundRobin { goals, endless }) => (!endless).then_some(goals.len() as u64),
            Work::Errands(Errands::Pool { tasks, endless, .. }) => (!endless).then_some(tasks.len() as u64),
            Work::Orders(Orders { drawn: Some(drawn), .. }) => drawn.count,
            Work::Orders(Orders { listed, .. }) => Some(listed.len() as u64),
        }
    }
}
