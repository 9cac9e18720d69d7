//! A user's own policies and dispatch rules, through the public API alone.

// The random policy takes these from its parent, here as within the crate.
use giveway::plugin::{Ask, Controls, Event, Node, NodeRule, Policy, Queue, Request, RobotRule, Verdict, add_policy};

mod dispatch;
mod policy;
#[path = "../../../src/plugin/random.rs"]
mod random;
mod safety;
