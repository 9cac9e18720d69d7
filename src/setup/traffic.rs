//! How passage is decided.

use serde::{Deserialize, Serialize};

use super::editions::Rules;
use crate::time::Time;

/// The traffic rules and their settings.
#[derive(Clone, Copy, Debug)]
pub struct Traffic {
    pub rules: Rules,
    /// A name in the list of policies.
    pub policy: &'static str,
    /// The longest that the policy lets a robot wait before it tries something else. The watcher allows for it.
    pub longest_wait: Time,
    /// Whether the policy has a large fleet promise its releases even on a radio with no delay.
    pub promises_early: bool,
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
            rules: Rules::default(),
            policy: "inherit",
            longest_wait: Time::ZERO,
            promises_early: true,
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

/// Who takes the decisions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arbitration {
    Distributed,
    Centralized,
    Areas,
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
