//! Waiting by its root cause, over time for a plot and by place for a heat map.

use serde::Serialize;

use crate::record::{Cause, Stretch, Waits};

/// From, to, and the robot-seconds waited for each cause, in the order of `Cause::ALL`.
pub type Waited = (f64, f64, [f32; Cause::ALL.len()]);

pub fn over_time(waits: &Waits) -> Vec<Waited> {
    waits.stretches.iter().map(|it| (it.from, it.to, it.waited.map(|seconds| seconds as f32))).collect()
}

/// The number of the node at the head of a line, the cause, and the robot-seconds waited behind it.
type Root = (u64, Cause, f32);

/// The worst roots of the whole run, and those of each stretch of it.
#[derive(Serialize)]
pub struct Roots {
    whole: Vec<Root>,
    stretches: Vec<(f64, f64, Vec<Root>)>,
}

impl Roots {
    pub fn of(waits: &Waits) -> Roots {
        let roots = |stretch: &Stretch| stretch.spots.iter().map(|it| (it.node, it.cause, it.seconds as f32)).collect();
        Roots {
            whole: roots(&waits.between(0.0, f64::INFINITY)),
            stretches: waits.stretches.iter().map(|it| (it.from, it.to, roots(it))).collect(),
        }
    }
}
