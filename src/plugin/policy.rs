//! What a user's traffic policy has to supply.

use std::cmp::Ordering;

use super::controls::Controls;
use super::floor::Node;
use super::request::Request;
use crate::protocol::Rule as Reason;

/// A traffic policy. One is made for each run, and gives each node and each robot a rule of its own.
pub trait Policy: Send + Sync + 'static {
    /// What each node decides by.
    type Node: NodeRule;
    /// What each robot decides by.
    type Robot: RobotRule;

    /// The rule of one node, as it is at the start. A standby that takes over from a controller asks again.
    fn node(&self, node: Node) -> Self::Node;

    /// The same for one robot, given its place in the fleet.
    fn robot(&self, robot: u32) -> Self::Robot;
}

/// One node's choices: who may wait, and who goes next. Whatever it answers, the node has one holder at a time.
///
/// Without any method of its own, it serves robots in the order of arrival.
pub trait NodeRule: Clone + Send + 'static {
    /// Decides a new request, which is not in the queue yet. Those of one instant come by falling priority.
    ///
    /// In a tight place, a two-way lane or a block, it may be a request for another node of that, to which this node's
    /// holder bars the way.
    fn on_request(&self, _request: &Request, _queue: &Queue) -> Verdict {
        Verdict::Queue
    }

    /// Which of two waiters goes first: the lesser. Equal ones stay in the order of arrival.
    ///
    /// Tight places, two-way lanes and blocks also go by this, for the requests that wait to enter them.
    fn order(&self, _a: &Request, _b: &Request) -> Ordering {
        Ordering::Equal
    }

    /// The node is free, and at least one robot waits. Returns the place of the one that gets it among
    /// [`Queue::waiters`]. By default that is the first by [`NodeRule::order`].
    fn choose(&mut self, queue: &Queue) -> usize {
        let waiters = queue.waiters().iter().enumerate();
        waiters.min_by(|a, b| self.order(a.1, b.1)).map_or(0, |(place, _)| place)
    }
}

/// The node rule that serves robots in the order in which they asked.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByArrival;

impl NodeRule for ByArrival {}

/// Who holds a node, and who waits for it.
#[derive(Clone, Copy, Debug)]
pub struct Queue<'a> {
    pub(super) now: f64,
    pub(super) holder: Option<u32>,
    pub(super) waiters: &'a [Request],
}

impl<'a> Queue<'a> {
    /// Simulated seconds since the start.
    pub fn now(&self) -> f64 {
        self.now
    }

    /// The robot that stands on the node or has been granted it.
    pub fn holder(&self) -> Option<u32> {
        self.holder
    }

    /// In the order of arrival.
    pub fn waiters(&self) -> &'a [Request] {
        self.waiters
    }
}

/// What becomes of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It joins the queue, and the holder hears of it. A free node goes to it at once.
    Queue,
    /// It joins the queue, and the waiter at this place is denied as outranked.
    Replace(usize),
    /// It is denied. The robot hears [`Reason::Occupied`] if the node has a holder, and else [`Reason::NotItsTurn`].
    Deny,
}

/// One robot's choices: which node to ask for, and whether to make way. Whatever it does, the robot drives only to
/// nodes that it has been granted.
pub trait RobotRule: Clone + Send + 'static {
    /// Hears of an event. [`RobotRule::steer`] follows.
    fn on(&mut self, _event: Event, _controls: &mut Controls) {}

    /// Decides what to do now. It is called after each event and departure, and at [`Controls::steer_at`]. It may be
    /// called at other times too, but not while the robot is broken down or has been granted its goal.
    fn steer(&mut self, controls: &mut Controls);
}

/// What a robot's rule hears of.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The robot has a new goal or none, or has broken down or recovered. Its request, if it had one, is withdrawn.
    Mission,
    /// The robot has this node, which is now its [tip](Controls::tip).
    Granted(Node),
    /// The request for this node waits.
    Queued(Node),
    /// The request for this node is over, for this reason.
    Denied(Node, Reason),
    /// Another robot waits for this robot's tip. Or the tip is in a tight place, a two-way lane or a block, and it
    /// waits to enter that by another node. [`Request::from`] is then no neighbour.
    Wanted(Request),
    /// Nodes have closed or reopened, so a route may be out of date.
    Closures,
}
