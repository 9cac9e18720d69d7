//! What makes agents run: the clock, the network model, and two engines that give the same result.
//!
//! This is the only place with tokio, kameo or hints for the cache. It holds no traffic logic, and imports `record`
//! and all that are above that in the list in `lib.rs`.

mod actors;
mod cache;
mod calendar;
mod clock;
mod foresight;
mod inline;
mod log;
mod network;
mod round;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::Serialize;

use self::clock::Clock;
pub use self::log::{log_end, log_start};
use crate::agents::Blueprint;
use crate::plugin::Recording;
use crate::protocol::Observer;
use crate::setup::Setup;

/// What carries the agents. The result is the same under both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub enum Engine {
    /// Each agent is a kameo actor with a mailbox of its own.
    #[default]
    Actors,
    /// The same agents in a plain loop, which is up to about three times as fast.
    Inline,
}

/// How to run. Nothing here changes the result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub engine: Engine,
    /// Threads for the actors. Without a number, the fleet's size decides.
    pub threads: Option<usize>,
}

/// Below this many robots to a thread, handing rounds between threads costs more than it saves.
const ROBOTS_PER_THREAD: usize = 2000;

impl Options {
    /// How many threads the agents of this run get.
    pub fn threads_for(&self, setup: &Setup) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        match self.engine {
            Engine::Inline => 1,
            Engine::Actors => {
                self.threads.unwrap_or_else(|| (setup.robots.len() / ROBOTS_PER_THREAD).min(cores())).max(1)
            }
        }
    }
}

/// Why the engine could not go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("{agent} panicked at {time} s: {message}")]
    Panic { agent: String, time: String, message: String },
    /// A user's policy or dispatch rule has panicked, or given an answer that cannot be carried out.
    #[error("{0}")]
    Plugin(String),
    #[error("time stood still at {time} s: {agent} and others kept answering each other")]
    EndlessInstant { agent: String, time: String },
    #[error("cannot start a thread for the actors: {0}")]
    Threads(String),
}

/// Runs until the observer says stop or nothing is pending, and hands the observer back.
pub fn run<O: Observer>(setup: &Arc<Setup>, options: Options, observer: O) -> (O, Result<(), Failure>) {
    run_with(setup, options, None, observer)
}

/// The same, with a user's function that dispatches in place of the setup's rule.
pub fn run_with<O: Observer>(
    setup: &Arc<Setup>,
    options: Options,
    function: Option<Recording>,
    observer: O,
) -> (O, Result<(), Failure>) {
    let mut blueprint = Blueprint::new(setup);
    blueprint.function = function;
    let clock = Clock::new(setup, blueprint, observer);
    match options.engine {
        Engine::Actors => actors::run(clock, options.threads_for(setup)),
        Engine::Inline => inline::run(clock),
    }
}
