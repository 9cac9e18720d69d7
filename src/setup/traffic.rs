//! How passage is decided.

use serde::{Deserialize, Serialize};

use crate::time::Time;

/// The traffic rules and their settings.
#[derive(Clone, Copy, Debug)]
pub struct Traffic {
    pub edition: Edition,
    pub policy: Policy,
    pub arbitration: Arbitration,
    /// How many nodes a robot may hold ahead.
    pub lookahead: usize,
    pub routing: Routing,
    pub on_conflict: OnConflict,
    /// The paper's T_w1: how long a robot waits for its turn at a free node before it replans.
    pub wait_for_turn: Time,
    /// The paper's T_w2: how long a robot waits at an occupied node before it replans.
    pub wait_for_node: Time,
    /// The paper's δ: planned uses within this period make up a lane's heat.
    pub heat_period: Time,
    /// A lane's weight is 1 + gain × F. The paper has 1.
    pub heat_gain: f64,
}

impl Default for Traffic {
    fn default() -> Traffic {
        Traffic {
            edition: Edition::Second,
            policy: Policy::Inherit,
            arbitration: Arbitration::Distributed,
            lookahead: 1,
            routing: Routing::Heat,
            on_conflict: OnConflict::Cheaper,
            wait_for_turn: Time::SECOND * 10,
            wait_for_node: Time::SECOND * 5,
            heat_period: Time::SECOND * 120,
            heat_gain: 1.0,
        }
    }
}

/// Which state of the policies' rules holds. A run folder is traced by repeating its run, so a change that alters
/// results belongs to a new edition, and the earlier ones stay as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    First = 1,
    Second,
}

/// What nodes and robots decide by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Policy {
    Inherit,
    TwoStage,
    FirstCome,
    Reserve,
}

/// Who takes the decisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arbitration {
    Distributed,
    Centralized,
}

/// How `two-stage` plans a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Routing {
    /// By lane heat and turning time.
    Heat,
    /// By length alone.
    Shortest,
}

/// What the lower robot does about a head-on conflict under `two-stage`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum OnConflict {
    Cheaper,
    Wait,
    Replan,
}
