//! What a policy has to supply.

use std::fmt::Debug;

use dyn_clone::DynClone;

use crate::floor::NodeId;
use crate::motion::Motion;
use crate::passage::{Controls, Mail, NodeRule, RobotRule};
use crate::protocol::Envelope;
use crate::setup::{RobotId, Traffic};
use crate::site::Site;
use crate::time::Time;

/// A traffic policy. One is made for each run, and holds only what follows from the site alone.
pub trait Policy: Send + Sync + 'static {
    /// As `traffic.policy` names it.
    const NAME: &str;
    /// The kinds of its own messages.
    const NOTES: &[&str] = &[];
    /// Whether its service steers all robots, and so has to sit in the central arbiter.
    const NEEDS_CENTRE: bool = false;
    /// Whether a large fleet gains by promising its releases even on a radio with no delay.
    const PROMISES_EARLY: bool = false;

    type Node: NodeRule;
    type Robot: RobotRule;

    fn new(site: &Site) -> Self;

    fn node(&self, node: NodeId) -> Self::Node;

    fn robot(&self, robot: RobotId) -> Self::Robot;

    /// Its one part that serves the whole fleet, if it has any. It sits with the dispatcher, unless it needs a centre.
    fn service(&self, _: &Site) -> Option<Box<dyn Service>> {
        None
    }

    /// The longest that it lets a robot wait before the robot tries something else. The watcher allows for that.
    fn longest_wait(traffic: &Traffic) -> Time {
        traffic.wait_for_turn.max(traffic.wait_for_node)
    }
}

/// A policy's service to the whole fleet, such as pricing lanes or planning routes.
pub trait Service: Debug + DynClone + Send {
    /// Sees each message that the agent it sits with gets.
    fn handle(&mut self, envelope: &Envelope, site: &Site, mail: &mut Mail);

    /// In the central arbiter: takes a robot's controls, once its pilot has handled this message.
    fn steer(&mut self, _: &Envelope, _: &mut Controls) {}

    /// In the central arbiter: a standby has taken over. All plans are lost, and this is where each robot is.
    fn start_anew(&mut self, _: &[&Motion], _: &Site) {}
}

dyn_clone::clone_trait_object!(Service);
