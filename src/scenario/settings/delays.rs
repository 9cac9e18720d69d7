//! The keys that describe the delays of a League of Robot Runners instance.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Count, Factor, Share};

/// Robots are held up at random, as in the League's round of 2026. It counts time in ticks.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DelaySettings {
    /// The ticks in a second, which is the time of a move or a turn.
    pub ticks_per_second: Count<1, 10_000>,
    /// The chance of a delay, for each robot and tick.
    pub chance: Share,
    pub events: DelayEvents,
    /// The ticks that a delay lasts at least.
    pub shortest: Count<1, 1_000_000>,
    /// The ticks that a delay lasts at most.
    pub longest: Count<1, 1_000_000>,
    pub lengths: DelayLengths,
    /// Where the mean of gaussian lengths lies, from 0 at the shortest to 1 at the longest.
    pub mean: Share,
    /// Their standard deviation, as a share of that span.
    pub deviation: Factor,
    /// Decides the delays, together with the scenario's seed.
    pub seed: Count<0, { u32::MAX as u64 }>,
}

impl Default for DelaySettings {
    fn default() -> DelaySettings {
        DelaySettings {
            ticks_per_second: Count(10),
            chance: Share(0.0),
            events: DelayEvents::Bernoulli,
            shortest: Count(1),
            longest: Count(1),
            lengths: DelayLengths::Uniform,
            mean: Share(0.5),
            deviation: Factor(0.0),
            seed: Count(0),
        }
    }
}

/// Under `bernoulli` each free robot has the chance. Under `poisson` the team has it, times its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum DelayEvents {
    Bernoulli,
    Poisson,
}

/// How the lengths of delays are spread from the shortest to the longest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum DelayLengths {
    Uniform,
    Gaussian,
}
