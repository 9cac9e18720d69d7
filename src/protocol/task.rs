//! Units of work.

use serde::Serialize;

/// Tasks are numbered from 0: first the robots' own goals, in the scenario's order, then errands or orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct TaskId(pub u64);

/// Why a robot stands at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum StopKind {
    Goal,
    Lift,
    Pick,
    Drop,
    Charge,
}
