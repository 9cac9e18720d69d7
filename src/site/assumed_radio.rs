//! What agents take for granted about the radio before they have heard anything.

use crate::setup::{Arbitration, Setup};
use crate::time::Time;

/// The share of an access point's time that tables of lane costs may take.
const SHARE_FOR_TABLES: f64 = 0.05;
/// The same for lists of closures, with their acknowledgements.
const SHARE_FOR_CLOSURES: f64 = 0.1;

/// Agents that measure the radio assume nothing: any message may be lost, doubled or overtaken, and its delay is
/// unknown. Under older rules they are told the truth about the whole run, faults to come included.
#[derive(Clone, Copy, Debug)]
pub struct AssumedRadio {
    /// Whether a message can fail to arrive. If not, nobody sets a timer to send it again.
    pub may_lose: bool,
    /// Whether messages can overtake each other, or arrive twice.
    pub may_reorder: bool,
    /// Whether agents expect losses from the start, and not only once they have met one.
    pub expects_losses: bool,
    /// A round trip at its slowest, queues aside.
    pub round_trip: Option<Time>,
    /// From one robot's departure until the next has heard from the arbiter that the node is free.
    pub handover: Option<Time>,
    /// The bit rate of the slowest access point, if pilots talk to nodes through access points. It comes from the
    /// settings, and says nothing of the load.
    bit_rate: Option<f64>,
    /// Whether there are access points, whose queues can grow at any time.
    pub has_queues: bool,
    /// The least time between two rounds of telling all robots what is closed.
    pub between_closures: Time,
    /// A message that has queued for this long has met a buffer that is about half full, or more.
    pub long_queue: Time,
}

impl AssumedRadio {
    pub fn new(setup: &Setup) -> AssumedRadio {
        let points = setup.network.access_points.as_ref();
        let has_queues = points.is_some();
        let slowest = points.and_then(|points| points.bit_rates.iter().copied().reduce(f64::min));
        let bit_rate = slowest.filter(|_| setup.traffic.arbitration == Arbitration::Distributed);
        let between_closures = points.zip(slowest).map_or(Time::ZERO, |(points, rate)| {
            let frames = 2 * setup.robots.len().div_ceil(points.bit_rates.len());
            Time::from_seconds((frames * points.overhead * 8) as f64 / rate / SHARE_FOR_CLOSURES)
        });
        let long_queue = points.zip(slowest).map_or(Time::NEVER, |(points, rate)| {
            Time::from_seconds((points.buffer * points.overhead * 8) as f64 / rate / 2.0)
        });
        if setup.traffic.rules.measures_radio {
            return AssumedRadio {
                may_lose: true,
                may_reorder: true,
                expects_losses: false,
                round_trip: None,
                handover: None,
                bit_rate,
                between_closures,
                long_queue,
                has_queues,
            };
        }
        let network = &setup.network;
        AssumedRadio {
            may_lose: setup.loses_messages(),
            may_reorder: setup.reorders_messages(),
            expects_losses: setup.loses_messages(),
            round_trip: Some((network.latency + network.jitter) * 2),
            handover: Some(network.latency * 2 + network.jitter + network.service_time),
            bit_rate,
            between_closures,
            long_queue,
            has_queues,
        }
    }

    /// Whether pilots talk to nodes through access points, so that each message delays the others.
    pub fn is_shared(&self) -> bool {
        self.bit_rate.is_some()
    }

    /// The least time between two broadcasts of a table of this size.
    pub fn between_tables(&self, bytes: usize) -> Time {
        self.bit_rate.map_or(Time::ZERO, |rate| Time::from_seconds(bytes as f64 * 8.0 / rate / SHARE_FOR_TABLES))
    }
}
