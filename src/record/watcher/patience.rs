//! How long a robot may go without progress.

use crate::setup::{Arbitration, Setup};
use crate::time::Time;

const MOVES: f64 = 300.0;
/// However fast the robots are, their timers are not.
const LEAST_SECONDS: f64 = 120.0;
const TIMEOUTS: f64 = 20.0;

/// The time of 300 moves on this floor and this radio, or of 20 of the policy's timeouts if that is longer.
pub fn patience(setup: &Setup) -> Time {
    let (fleet, network, traffic) = (&setup.fleet, &setup.network, &setup.traffic);
    let drives = || setup.floor.lanes().iter().map(|lane| lane.length / lane.speed(fleet.speed));
    let mean_drive = drives().sum::<f64>() / drives().len().max(1) as f64;
    let longest_drive = drives().fold(0.0, f64::max);
    let follow = fleet.length / fleet.speed + fleet.headway.seconds();

    let spots = || network.dead_spots.iter();
    let one_way = network.latency + network.jitter + spots().map(|spot| spot.latency).max().unwrap_or_default();
    let in_line = if traffic.arbitration == Arbitration::Centralized { setup.robots.len() as u64 } else { 1 };
    let round_trip = (one_way * 2 + network.service_time * in_line).seconds();
    let loss = (network.loss + spots().map(|spot| spot.loss).fold(0.0, f64::max)).min(0.75);
    let tries = 1.0 / ((1.0 - loss) * (1.0 - loss));
    let silence = spots().map(|spot| spot.gap).max().unwrap_or_default().seconds();

    let one_move = (mean_drive.max(follow).max(fleet.turn_time.seconds()) + 2.0 * round_trip) * tries;
    let timeout = traffic.longest_wait.seconds();
    let seconds = (MOVES * one_move).max(TIMEOUTS * timeout).max(4.0 * longest_drive).max(LEAST_SECONDS);
    Time::from_seconds((seconds + 2.0 * silence).ceil())
}
