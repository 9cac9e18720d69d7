//! The figures that experiments compare, taken after a warm-up. Other runs do not pay for them.

use std::sync::Arc;

use hdrhistogram::Histogram;
use serde::{Deserialize, Serialize};

use super::Summary;
use super::figures::{Figures, to_six_places};
use super::grant_delays::GrantDelays;
use super::loads::Loads;
use super::orders::Done;
use crate::protocol::{Address, Envelope, Fact};
use crate::setup::Setup;
use crate::time::Time;

/// A run from the end of its warm-up on. A figure is missing if nothing that it counts happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Measured {
    /// Tasks an hour. A stuck run counts as standing for the rest of its duration.
    pub throughput: Option<f64>,
    pub task_time_p50: Option<f64>,
    pub task_time_p95: Option<f64>,
    pub task_time_p99: Option<f64>,
    /// The share of the fleet's time in which it stood with work.
    pub waiting: Option<f64>,
    pub radio_per_move: Option<f64>,
    /// The mean time from request to grant: see [`GrantDelays`].
    pub grant_time: Option<f64>,
    pub grant_time_p95: Option<f64>,
    /// Radio messages a second that the busiest node, area's controller or central arbiter served.
    pub arbiter_messages: Option<f64>,
    /// The share of its workers' time that the busiest of them spent on messages and decisions.
    pub arbiter_load: Option<f64>,
    /// Only where there are orders. They count a stuck run as `throughput` does.
    #[serde(default)]
    pub orders_per_hour: Option<f64>,
    #[serde(default)]
    pub lines_per_hour: Option<f64>,
    /// From an order's release to its last pick.
    #[serde(default)]
    pub order_time_p95: Option<f64>,
    /// Over the faults that have a time of their own: the sum of the work lost, and the longest time to recover.
    #[serde(default)]
    pub work_lost: Option<f64>,
    #[serde(default)]
    pub recovery_time: Option<f64>,
    /// Only where there are access points: the busiest one's share of time on the air,
    /// and the messages that all dropped.
    #[serde(default)]
    pub access_point_load: Option<f64>,
    #[serde(default)]
    pub overflow: Option<f64>,
}

/// Counts what happens after the warm-up.
pub struct Meter {
    setup: Arc<Setup>,
    warm_up: Time,
    /// The run's sums at the end of the warm-up, once that is over.
    before: Option<Summary>,
    steps: GrantDelays,
    lines: u64,
    /// All three in microseconds.
    order_times: Histogram<u64>,
    task_times: Histogram<u64>,
    grant_times: Histogram<u64>,
    grant_total: Time,
    /// The radio messages that each node has served, and then each server. A zone counts under its first node.
    served: Vec<u64>,
    loads: Loads,
}

impl Meter {
    pub fn new(setup: &Arc<Setup>, warm_up: Time) -> Meter {
        let histogram = || Histogram::new(3).expect("three digits are allowed");
        Meter {
            setup: Arc::clone(setup),
            warm_up,
            before: (warm_up == Time::ZERO).then(Summary::default),
            steps: GrantDelays::new(setup),
            lines: 0,
            order_times: histogram(),
            task_times: histogram(),
            grant_times: histogram(),
            grant_total: Time::ZERO,
            served: vec![0; setup.floor.node_count() + setup.area_ids().len()],
            loads: Loads::new(setup, warm_up),
        }
    }

    /// The clock moves on to `next`.
    pub fn advance(&mut self, next: Time, figures: &Figures) {
        if self.before.is_none() && next > self.warm_up {
            figures.clone().close(self.warm_up, self.before.insert(Summary::default()));
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        self.loads.fact(now, fact);
        if let Fact::Aims { robot, aim } = fact {
            self.steps.aims(robot, aim);
        }
    }

    /// A task is finished, this long after its release.
    pub fn finished(&mut self, took: Time) {
        if self.before.is_some() {
            self.task_times.record(took.micros()).expect("the histogram grows to fit");
        }
    }

    pub fn picked(&mut self, done: Done) {
        if self.before.is_some() {
            self.lines += u64::from(done.is_line);
            done.order
                .into_iter()
                .for_each(|took| self.order_times.record(took.micros()).expect("the histogram grows to fit"));
        }
    }

    pub fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        if let (Address::Robot(_), Some(due)) = (envelope.from, due)
            && self.counts(due)
        {
            match envelope.to {
                Address::Node(node) => self.served[self.setup.floor.owner(node).index()] += 1,
                Address::Pilot(_, area) | Address::Arbiter(area) => {
                    self.served[self.setup.floor.node_count() + area.index()] += 1
                }
                _ => {}
            }
        }
        for (asked, on_board) in self.steps.message(envelope, due) {
            if self.counts(on_board) {
                self.grant_total += on_board - asked;
                self.grant_times.record((on_board - asked).micros()).expect("the histogram grows to fit");
            }
        }
    }

    fn counts(&self, at: Time) -> bool {
        at >= self.warm_up && self.setup.duration.is_none_or(|duration| at <= duration)
    }

    pub fn close(self, summary: &Summary) -> Measured {
        let ratio = |part: f64, whole: f64| (whole > 0.0).then(|| to_six_places(part.max(0.0) / whole));
        let span = summary.sim_time - self.warm_up.seconds();
        let idle_until = self.setup.duration.filter(|_| summary.outcome.is_stuck());
        let shift = idle_until.map_or(span, |duration| (duration - self.warm_up).seconds());
        let before = self.before.as_ref().unwrap_or(summary);
        let busiest = self.served.iter().copied().max().unwrap_or(0) as f64;
        let of_orders = |count: u64| ratio(count as f64 * 3600.0, shift).filter(|_| self.setup.work.moves_shelves());
        let costs = Some(&summary.fault_costs).filter(|costs| !costs.is_empty());
        // A fault that outlasts the run has no recovery. If the fleet was not seen to recover from any other, the
        // longest is unknown.
        let ended = summary.fault_costs.iter().filter(|it| it.until.is_some_and(|until| until < summary.sim_time));
        let recoveries: Option<Vec<f64>> = ended.map(|it| it.recovery_time).collect();
        let points = if span > 0.0 { self.loads.access_points(span) } else { Vec::new() };
        Measured {
            work_lost: costs.and_then(|costs| costs.iter().map(|cost| cost.work_lost).sum()),
            recovery_time: recoveries.and_then(|times| times.into_iter().reduce(f64::max)),
            orders_per_hour: of_orders(self.order_times.len()),
            lines_per_hour: of_orders(self.lines),
            order_time_p95: percentile(&self.order_times, 0.95),
            throughput: ratio(self.task_times.len() as f64 * 3600.0, shift),
            task_time_p50: percentile(&self.task_times, 0.5),
            task_time_p95: percentile(&self.task_times, 0.95),
            task_time_p99: percentile(&self.task_times, 0.99),
            waiting: ratio(summary.wait_time - before.wait_time, span * summary.robots as f64),
            radio_per_move: ratio(
                (summary.radio_messages - before.radio_messages) as f64,
                (summary.moves - before.moves) as f64,
            ),
            grant_time: ratio(self.grant_total.seconds(), self.grant_times.len() as f64),
            grant_time_p95: percentile(&self.grant_times, 0.95),
            arbiter_messages: ratio(busiest, span),
            arbiter_load: (span > 0.0).then(|| self.loads.of_busiest_arbiter(span)),
            access_point_load: points.iter().map(|it| it.load).reduce(f64::max),
            overflow: points.iter().map(|it| it.overflow as f64).reduce(|a, b| a + b),
        }
    }
}

/// In seconds, to three digits.
fn percentile(micros: &Histogram<u64>, share: f64) -> Option<f64> {
    super::durations::percentile(micros, share).map(|value| Time::from_micros(value).seconds())
}
