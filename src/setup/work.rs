//! What the fleet has to do, beyond each robot's own goals.

use std::sync::Arc;

use super::lines::{LineOrders, Lines};
use crate::floor::NodeId;
use crate::time::Time;

/// The fleet's work.
#[derive(Clone, Debug)]
pub enum Work {
    None,
    Errands(Errands),
    Orders(Orders),
    Lines(Lines),
}

/// Who gets which task.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum DispatchRule {
    /// The nearest robot for the oldest task.
    #[default]
    Nearest,
    /// The least empty travel in all.
    Matching,
    /// The quickest task first.
    Shortest,
    /// The one that a user's program has added under this name.
    Added(&'static str),
    /// What a user's function answered in an earlier run, call by call.
    Answers(Arc<[Answer]>),
}

impl DispatchRule {
    pub const BUILT_IN: [DispatchRule; 3] = [DispatchRule::Nearest, DispatchRule::Matching, DispatchRule::Shortest];

    pub fn name(&self) -> &'static str {
        match self {
            DispatchRule::Nearest => "nearest",
            DispatchRule::Matching => "matching",
            DispatchRule::Shortest => "shortest",
            DispatchRule::Added(name) => name,
            DispatchRule::Answers(_) => "stored answers",
        }
    }

    pub fn is_added(&self) -> bool {
        matches!(self, DispatchRule::Added(_))
    }
}

/// What a user's dispatch function has answered to one call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub time: Time,
    /// A hash of the tasks and robots that it was asked about.
    pub lists: u32,
    /// A task's number and a robot's.
    pub pairs: Vec<(u64, u32)>,
}

/// How unevenly demand is spread, by Bender's curve: the most wanted share x gets (1 + s) x / (s + x) of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Skew(Option<f64>);

impl Skew {
    /// The curve by which this share of the goods gets that share of the demand. Both lie between 0 and 1.
    pub fn through(goods: f64, demand: f64) -> Skew {
        Skew((demand > goods).then(|| goods * (1.0 - demand) / (demand - goods)))
    }

    pub fn is_even(self) -> bool {
        self.0.is_none()
    }

    /// The share of the demand that the most wanted share of the goods gets.
    pub fn demand_of(self, goods: f64) -> f64 {
        self.0.map_or(goods, |s| (1.0 + s) * goods / (s + goods))
    }

    /// Turns an even draw from 0 to 1 into a place in a list of so many goods, the most wanted first.
    pub fn rank(self, draw: f64, count: usize) -> usize {
        let goods = self.0.map_or(draw, |s| s * draw / (1.0 + s - draw));
        ((goods * count as f64) as usize).min(count - 1)
    }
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

/// Goods to person, where each order is one shelf's round trip.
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
    /// Over the shelves, in their order.
    pub skew: Skew,
}

impl Work {
    /// How many tasks there are, unless they never run out. The visits that lines call for are not known beforehand,
    /// and do not count.
    pub fn task_count(&self) -> Option<u64> {
        match self {
            Work::Lines(lines) => lines.order_count().map(|_| 0),
            Work::None => Some(0),
            Work::Errands(Errands::Drawn { .. }) => None,
            Work::Errands(Errands::RoundRobin { goals, endless }) => (!endless).then_some(goals.len() as u64),
            Work::Errands(Errands::Pool { tasks, endless, .. }) => (!endless).then_some(tasks.len() as u64),
            Work::Orders(Orders { drawn: Some(drawn), .. }) => drawn.count,
            Work::Orders(Orders { listed, .. }) => Some(listed.len() as u64),
        }
    }

    pub fn lines(&self) -> Option<&Lines> {
        if let Work::Lines(lines) = self { Some(lines) } else { None }
    }

    /// Whether more work is released the sooner the fleet gets through it, and not by the clock.
    pub fn comes_on_demand(&self) -> bool {
        match self {
            Work::None => false,
            Work::Errands(_) => true,
            Work::Orders(orders) => orders.drawn.as_ref().is_some_and(|drawn| drawn.rate.is_none()),
            Work::Lines(lines) => matches!(&lines.orders, LineOrders::Drawn(drawn) if drawn.rate.is_none()),
        }
    }

    /// Whether robots lift shelves.
    pub fn moves_shelves(&self) -> bool {
        matches!(self, Work::Orders(_) | Work::Lines(_))
    }
}
