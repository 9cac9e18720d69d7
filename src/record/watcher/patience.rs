//! How long a robot may go without progress.

use crate::setup::{Arbitration, DeadSpot, Network, Setup};
use crate::time::Time;

const MOVES: f64 = 300.0;
/// However fast the robots are, their timers are not.
const LEAST_SECONDS: f64 = 120.0;
const TIMEOUTS: f64 = 20.0;
/// A robot that gives way at the edge of a dead spot may enter it, and fall silent, several times before it gets on.
const SILENCES: f64 = 8.0;
/// The patience grows with the radio's loss up to this share. A radio that loses more counts as out of order.
pub const WORST_LOSS: f64 = 0.75;

/// The share of messages that is lost in a dead spot, or outside all of them.
pub fn loss(network: &Network, spot: Option<&DeadSpot>) -> f64 {
    1.0 - (1.0 - network.loss) * (1.0 - spot.map_or(0.0, |spot| spot.loss))
}

/// Works out the patience in a dead spot, or outside all of them.
///
/// It is the time of 300 moves on this floor and that radio, or of 20 of the policy's timeouts if that is longer.
pub fn patience(setup: &Setup) -> impl Fn(Option<&DeadSpot>) -> Time {
    let (fleet, network, traffic) = (&setup.fleet, &setup.network, &setup.traffic);
    let drives = || setup.floor.lanes().iter().map(|lane| lane.length / lane.speed(fleet.speed));
    let mean_drive = drives().sum::<f64>() / drives().len().max(1) as f64;
    let longest_drive = drives().fold(0.0, f64::max);
    let follow = fleet.length / fleet.speed + fleet.headway.seconds();
    let step = mean_drive.max(follow).max(fleet.turn_time.seconds());
    let least = (TIMEOUTS * traffic.longest_wait.seconds()).max(4.0 * longest_drive).max(LEAST_SECONDS);
    let in_line = if traffic.arbitration == Arbitration::Centralized { setup.robots.len() as u64 } else { 1 };

    move |spot| {
        let (latency, gap) = spot.map_or((Time::ZERO, Time::ZERO), |spot| (spot.latency, spot.gap));
        let one_way = network.latency + network.jitter / 2 + latency;
        // A move takes a request and a release, and each has to wait its turn at whoever arbitrates.
        let round_trip = (one_way * 2 + network.service_time * in_line * 2).seconds();
        let arrives = 1.0 - loss(network, spot).min(WORST_LOSS);
        let one_move = (step + round_trip) / (arrives * arrives);
        Time::from_seconds(((MOVES * one_move).max(least) + SILENCES * gap.seconds()).ceil())
    }
}
