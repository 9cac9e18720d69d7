//! One run's result, as it is stored.

use serde::{Deserialize, Serialize};

use crate::record::{Measured, Outcome, Summary};

/// How a run ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Row {
    /// It came to an end of its own, which may be stuck or failed.
    Ran {
        summary: Box<Summary>,
        measured: Box<Measured>,
    },
    Crashed {
        cause: String,
    },
    /// It was ended after this many seconds by the wall clock.
    TimedOut {
        limit: f64,
    },
}

impl Row {
    pub fn summary(&self) -> Option<&Summary> {
        match self {
            Row::Ran { summary, .. } => Some(summary),
            _ => None,
        }
    }

    /// Its figures, unless it is not to be counted. A stuck run counts.
    pub fn measured(&self) -> Option<&Measured> {
        match self {
            Row::Ran { summary, measured } if summary.outcome != Outcome::Failed => Some(measured),
            _ => None,
        }
    }

    pub fn is_stuck(&self) -> bool {
        self.summary().is_some_and(|summary| summary.outcome.is_stuck())
    }

    pub fn outcome(&self) -> String {
        match self {
            Row::Ran { summary, .. } => summary.outcome.to_string(),
            Row::Crashed { .. } => "crashed".to_owned(),
            Row::TimedOut { .. } => "timed-out".to_owned(),
        }
    }

    pub fn failure(&self) -> Option<String> {
        match self {
            Row::Ran { summary, .. } => summary.failure.clone(),
            Row::Crashed { cause } => Some(cause.clone()),
            Row::TimedOut { limit } => Some(format!("it passed the time limit of {limit} s")),
        }
    }
}
