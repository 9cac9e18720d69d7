//! Refuses more work than a run can hold in memory or get through.

use thousands::Separable;

use crate::scenario::error::InputError;
use crate::scenario::limits;
use crate::setup::{Errands, LineOrders, Lines, Orders, Setup, Work};

/// Tasks that one robot is taken to finish in a second. This is generous, so that no fleet that keeps up is refused.
const TASKS_A_SECOND: f64 = 1.0;

/// Checks the tasks that a run is expected to release. Lists need no check, as the size of a file bounds them.
pub fn check_volume(setup: &Setup) -> Result<(), InputError> {
    let rate: f64 = setup.transports.drawn.iter().map(|flow| flow.0).sum();
    if let Some(cause) = (rate > 0.0).then(|| excess(None, Some(rate), "transports", setup)).flatten() {
        return Err(InputError::at("transport", cause).hint("Lower `per_hour`, or set a shorter duration."));
    }
    match &setup.work {
        Work::Errands(Errands::Pool { open, endless: true, .. }) if *open as u64 > limits::OPEN_TASKS => {
            let cause = too_many(*open as f64, "tasks would be open at once", limits::OPEN_TASKS);
            Err(InputError::at("league.tasks_revealed", cause).hint("Reveal fewer tasks for each robot."))
        }
        Work::Orders(Orders { drawn: Some(drawn), .. }) => check_orders(drawn.count, drawn.rate, setup),
        Work::Lines(Lines { orders: LineOrders::Drawn(drawn), .. }) => check_orders(drawn.count, drawn.rate, setup),
        _ => Ok(()),
    }
}

/// Says what there would be too much of.
fn excess(count: Option<u64>, rate: Option<f64>, what: &str, setup: &Setup) -> Option<String> {
    let count = count.map_or(f64::INFINITY, |count| count as f64);
    let (released, open) = match (rate, setup.duration) {
        (Some(rate), duration) => {
            let released = duration.map_or(count, |duration| count.min(rate * duration.seconds()));
            let finished = released / rate * setup.robots.len() as f64 * TASKS_A_SECOND;
            (released, released - finished)
        }
        // Without a rate, an order is drawn only for an idle robot, so none pile up and a duration ends them.
        (None, None) => (count, 0.0),
        (None, Some(_)) => return None,
    };
    if released > limits::TASKS as f64 {
        return Some(too_many(released, &format!("{what} would be released"), limits::TASKS));
    }
    (open > limits::OPEN_TASKS as f64)
        .then(|| too_many(open, &format!("or more {what} would be open at once"), limits::OPEN_TASKS))
}

fn check_orders(count: Option<u64>, rate: Option<f64>, setup: &Setup) -> Result<(), InputError> {
    let Some(cause) = excess(count, rate, "orders", setup) else { return Ok(()) };
    Err(match rate {
        Some(rate) => InputError::at("orders.rate", format!("at {rate} a second, {cause}"))
            .hint("Lower the rate, which is per second, or set a lower orders.count or duration."),
        None => InputError::at("orders.count", cause).hint("Lower the count, or set a duration."),
    })
}

fn too_many(tasks: f64, what: &str, limit: u64) -> String {
    format!("{} {what}, more than the limit of {}", tasks.ceil().separate_with_commas(), limit.separate_with_commas())
}
