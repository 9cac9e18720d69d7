//! The choices that a policy makes for a robot: which node to ask for, when, and whether to make way.

use std::any::Any;
use std::fmt::Debug;

use dyn_clone::DynClone;

use super::controls::Controls;
use crate::floor::NodeId;
use crate::protocol::{Address, Claim, Note, Rule};
use crate::site::Closures;
use crate::time::Time;

/// One robot's part of a policy. Whatever it does, the robot drives only to nodes that it has been granted.
pub trait RobotRule: Any + Debug + DynClone + Send {
    /// Hears of an event. Unless the robot is halted, [`RobotRule::steer`] follows.
    fn on(&mut self, event: Event, controls: &mut Controls);

    /// Decides what to do now. It is called after each event and departure, and when a wait is over.
    fn steer(&mut self, controls: &mut Controls);

    /// A node has told the robot of a new waiter, in place of an `earlier` one that the rule has not heard of yet.
    fn on_displaced(&self, _node: NodeId, _earlier: Claim, _controls: &mut Controls) {}

    /// Whether the rule needs [`Event::Queued`]. That costs a message for each request that has to wait.
    fn needs_receipts(&self) -> bool {
        true
    }
}

dyn_clone::clone_trait_object!(RobotRule);

/// What a robot's rule hears of.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// The robot has a new mission. Its request, if it had one, is withdrawn.
    Mission,
    /// The course is one node longer.
    Granted,
    /// The request is over. `until` is when the reason ends, if the node knows.
    Denied { node: NodeId, rule: Rule, until: Option<Time> },
    /// The request waits.
    Queued { node: NodeId, rule: Rule },
    /// Another robot waits for the last node of the course.
    Wanted(Claim),
    /// Nodes have closed or reopened. [`Controls::closures`] has the new list.
    Closures { before: &'a Closures },
    /// One of the policy's own messages.
    Note { from: Address, note: &'a dyn Note },
}
