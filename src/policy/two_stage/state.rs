//! What a robot remembers under `two-stage`. `robot`, `wait` and `conflict` each hold a part of what it does.

use super::route::{Hearsay, Route};
use crate::floor::NodeId;
use crate::protocol::{Chain, Claim, Rule};
use crate::time::Time;

/// A robot's state under `two-stage`.
#[derive(Clone, Debug, Default)]
pub struct Robot {
    pub(super) route: Route,
    pub(super) hearsay: Hearsay,
    pub(super) mode: Mode,
    /// The claims on the tip that it has yet to look at, each with the time at which it came.
    pub(super) wanted: Vec<(Claim, Time)>,
    /// The instant of its last replan for a clash, and how many it made then.
    pub(super) replans: (Time, u32),
    pub(super) wait: Option<Wait>,
}

/// What a robot is doing about its mission.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Mode {
    #[default]
    Travel,
    /// It is cornered, and keeps to its own route at top priority for this many more moves.
    BreakOut { chain: Chain, moves: u32 },
    /// It drives to a refuge for the sake of this claim, in the given chain.
    Aside { chain: Chain, claim: Claim },
    /// It stands until then, for the heat to come or another robot to pass.
    Rest { until: Time },
}

/// A wait at the next node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub node: NodeId,
    pub rule: Rule,
    /// When the present period begins. A robot asks early, and may get the node before it has to stand.
    pub since: Time,
    pub times_out: Time,
    pub stands: bool,
    pub faulted: bool,
}
