//! The figures that experiments show, and how they are written.

use indicatif::HumanCount;

use super::interval::{Difference, Interval, Verdict};
use super::row::Row;
use crate::record::Measured;

/// One thing that is measured in every run.
pub struct Figure {
    /// Its name in files.
    pub key: &'static str,
    pub label: &'static str,
    /// With the unit `%`, values are stored as shares from 0 to 1, and shown as percentages.
    pub unit: &'static str,
    /// Gets the value from a run's measurements and whether the run was stuck.
    read: fn(&Measured, bool) -> Option<f64>,
}

const fn figure(
    key: &'static str,
    label: &'static str,
    unit: &'static str,
    read: fn(&Measured, bool) -> Option<f64>,
) -> Figure {
    Figure { key, label, unit, read }
}

pub const FIGURES: [Figure; 18] = [
    figure("throughput", "throughput", "tasks/h", |run, _| run.throughput),
    figure("task_time_p50", "task time, median", "s", |run, _| run.task_time_p50),
    figure("task_time_p95", "task time, 95th percentile", "s", |run, _| run.task_time_p95),
    figure("task_time_p99", "task time, 99th percentile", "s", |run, _| run.task_time_p99),
    figure("waiting", "waiting", "%", |run, _| run.waiting),
    figure("radio_per_move", "radio messages", "per move", |run, _| run.radio_per_move),
    figure("grant_time", "request to grant, mean", "s", |run, _| run.grant_time),
    figure("grant_time_p95", "request to grant, 95th percentile", "s", |run, _| run.grant_time_p95),
    figure("arbiter_messages", "busiest arbiter's messages", "per s", |run, _| run.arbiter_messages),
    figure("arbiter_load", "busiest arbiter's load", "%", |run, _| run.arbiter_load),
    figure("stuck", "stuck runs", "%", |_, is_stuck| Some(f64::from(is_stuck))),
    figure("orders_per_hour", "orders", "per h", |run, _| run.orders_per_hour),
    figure("lines_per_hour", "order lines", "per h", |run, _| run.lines_per_hour),
    figure("order_time_p95", "order time, 95th percentile", "s", |run, _| run.order_time_p95),
    figure("work_lost", "work lost to faults", "tasks or lines", |run, _| run.work_lost),
    figure("recovery_time", "time to recover", "s", |run, _| run.recovery_time),
    figure("access_point_load", "busiest access point's load", "%", |run, _| run.access_point_load),
    figure("overflow", "dropped at full buffers", "messages", |run, _| run.overflow),
];

/// Places in [`FIGURES`].
pub const THROUGHPUT: usize = 0;
pub const TASK_TIME: usize = 1;
pub const SLOW_TASK_TIME: usize = 2;
pub const WAITING: usize = 4;
pub const ARBITER_LOAD: usize = 9;
pub const STUCK: usize = 10;
pub const ORDERS: usize = 11;
pub const LINES: usize = 12;
pub const SLOW_ORDER_TIME: usize = 13;
pub const ACCESS_POINT_LOAD: usize = 16;
pub const OVERFLOW: usize = 17;

/// Whether a figure counts work done. More is better for these, and less for any other.
pub fn is_work(figure: usize) -> bool {
    matches!(figure, THROUGHPUT | ORDERS | LINES)
}

/// One run's value of each figure.
pub type Values = [Option<f64>; FIGURES.len()];

pub fn values(row: &Row) -> Values {
    FIGURES.each_ref().map(|figure| (figure.read)(row.measured()?, row.is_stuck()))
}

impl Figure {
    pub fn title(&self) -> String {
        format!("{} ({})", self.label, self.unit)
    }

    /// Whether its values are shares from 0 to 1.
    pub fn is_share(&self) -> bool {
        self.unit == "%"
    }

    /// A value in the figure's unit.
    pub fn scaled(&self, value: f64) -> f64 {
        if self.is_share() { value * 100.0 } else { value }
    }

    pub fn show(&self, value: f64) -> String {
        digits(self.scaled(value), 3)
    }

    pub fn signed(&self, value: f64) -> String {
        format!("{}{}", if value > 0.0 { "+" } else { "" }, self.show(value))
    }

    /// `-3.10 to +12.0`, if a difference has an interval that says anything.
    pub fn ends(&self, Difference { interval, verdict, .. }: Difference) -> Option<String> {
        let (low, high) = interval.low.zip(interval.high).filter(|_| verdict != Verdict::NoDifference)?;
        Some(format!("{} to {}", self.signed(low), self.signed(high)))
    }

    /// `1,204 ± 31`, or `90 (55 to 100)` for a share whose interval is cut off.
    pub fn show_mean(&self, interval: Option<Interval>) -> String {
        let Some(interval) = interval else { return "-".to_owned() };
        let ends = interval.low.zip(interval.high).filter(|_| self.is_share());
        if let Some((low, high)) = ends.filter(|&(low, high)| low < high && (low == 0.0 || high == 1.0)) {
            return format!("{} ({} to {})", self.show(interval.mean), self.show(low), self.show(high));
        }
        let margin = interval.margin().filter(|&margin| margin > 0.0);
        self.show(interval.mean) + &margin.map(|it| format!(" ± {}", digits(self.scaled(it), 2))).unwrap_or_default()
    }
}

/// A share to a tenth of a per cent, or finer if that would make it 0.
pub fn per_cent(share: f64) -> String {
    if share < 0.001 { format!("{} %", digits(share * 100.0, 2)) } else { format!("{:.1} %", share * 100.0) }
}

/// A number to so many significant digits. Digits before the point are never rounded away.
fn digits(value: f64, digits: i32) -> String {
    let places = (digits - 1 - libm::log10(value.abs()).floor().max(-4.0) as i32).max(0) as usize;
    match places {
        _ if value == 0.0 => "0".to_owned(),
        0 => format!("{}{}", if value < 0.0 { "-" } else { "" }, HumanCount(value.abs().round() as u64)),
        _ => format!("{value:.places$}"),
    }
}

/// Ready text, for a terminal or a page.
pub struct Table {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// How many of the last columns hold words, and not numbers.
    pub words: usize,
    /// What a reader should know of it.
    pub notes: Vec<String>,
}
