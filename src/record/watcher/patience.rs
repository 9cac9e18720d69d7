//! How long a robot may go without progress.

use crate::setup::{AccessPoints, DeadSpot, Network, RobotType, Setup};
use crate::time::Time;

/// The patience is the time for so many moves.
const MOVES: f64 = 300.0;
/// It is never shorter than this, since fast robots have timers that are no faster.
const LEAST_SECONDS: f64 = 120.0;
/// Nor is it shorter than so many of the policy's longest waits.
const TIMEOUTS: f64 = 20.0;
/// A robot that gives way at the edge of a dead spot may enter it, and fall silent, several times before it gets on.
const SILENCES: f64 = 8.0;
/// Round figures for what a move costs an access point.
const MESSAGES_PER_MOVE: f64 = 4.0;
const BYTES_PER_MESSAGE: f64 = 64.0;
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
    let (network, traffic) = (&setup.network, &setup.traffic);
    let steps = || setup.types.iter().map(step_and_longest_drive);
    let step = steps().map(|it| it[0]).fold(0.0, f64::max);
    let plant = setup.floor.plant();
    let rides =
        plant.lifts.iter().map(|lift| lift.ride(lift.stops[0], lift.stops[lift.stops.len() - 1]) + lift.door_time);
    let devices = rides.chain(plant.doors.iter().map(|door| door.open_time)).map(Time::seconds);
    let longest_drive = steps().map(|it| it[1]).chain(devices).fold(0.0, f64::max);
    let least = (TIMEOUTS * traffic.longest_wait.seconds()).max(4.0 * longest_drive).max(LEAST_SECONDS);
    let (robots, servers) = (setup.robots.len() as u64, setup.area_ids().len() as u64);
    // A move takes a request and a release, and each has to wait its turn at whoever arbitrates.
    let work = network.service_time * 2 + network.decision_time;
    let at_server =
        if servers > 0 { work * robots.div_ceil(servers * (1 + network.extra_workers as u64)) } else { work };
    let queues = at_server
        + network.wire_latency * 2
        + network.access_points.as_ref().map_or(Time::ZERO, |it| on_air(it, robots));

    move |spot| {
        let (latency, gap) = spot.map_or((Time::ZERO, Time::ZERO), |spot| (spot.latency, spot.gap));
        let one_way = network.latency + network.jitter / 2 + latency;
        let round_trip = (one_way * 2 + queues).seconds();
        let arrives = 1.0 - loss(network, spot).min(WORST_LOSS);
        let one_move = (step + round_trip) / (arrives * arrives);
        Time::from_seconds(((MOVES * one_move).max(least) + SILENCES * gap.seconds()).ceil())
    }
}

/// How long the slowest access point needs for one move of each of its robots.
fn on_air(points: &AccessPoints, robots: u64) -> Time {
    let slowest = points.bit_rates.iter().copied().fold(f64::MAX, f64::min);
    let one_move = Time::from_seconds(MESSAGES_PER_MOVE * (points.overhead as f64 + BYTES_PER_MESSAGE) * 8.0 / slowest);
    one_move * robots.div_ceil(points.bit_rates.len() as u64) + points.roaming_gap
}

/// The seconds that a robot of this type needs for a usual move in a queue, and for its slowest.
fn step_and_longest_drive(RobotType { fleet, floor, .. }: &RobotType) -> [f64; 2] {
    let lanes = || floor.open_lanes().map(|it| it.1).filter(|lane| !lane.is_ride);
    let drives = || lanes().map(|lane| fleet.hop_seconds(lane.length, lane.speed(fleet.top_speed(true))));
    let mean_drive = drives().sum::<f64>() / lanes().count().max(1) as f64;
    let follow = fleet.length / fleet.speed + fleet.headway.seconds();
    [mean_drive.max(follow).max(fleet.turn_time.seconds()), drives().fold(0.0, f64::max)]
}
