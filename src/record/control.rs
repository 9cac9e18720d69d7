//! A handle on a run from another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::time::Time;

/// Shows how far a run has got, and can interrupt it. Clones refer to the same run.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    micros: AtomicU64,
    tasks_done: AtomicU64,
    interrupted: AtomicBool,
}

impl Control {
    /// Simulated seconds so far.
    pub fn sim_time(&self) -> f64 {
        Time::from_micros(self.0.micros.load(Relaxed)).seconds()
    }

    /// Tasks finished so far.
    pub fn tasks_done(&self) -> u64 {
        self.0.tasks_done.load(Relaxed)
    }

    /// Ends the run after the present instant, with the outcome `interrupted`.
    pub fn interrupt(&self) {
        self.0.interrupted.store(true, Relaxed);
    }

    /// Whether [`Control::interrupt`] was called.
    pub fn is_interrupted(&self) -> bool {
        self.0.interrupted.load(Relaxed)
    }

    pub(super) fn show(&self, now: Time, tasks_done: u64) {
        self.0.micros.store(now.micros(), Relaxed);
        self.0.tasks_done.store(tasks_done, Relaxed);
    }
}
