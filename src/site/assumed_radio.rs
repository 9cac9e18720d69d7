//! What agents take for granted about the radio before they have heard anything.

use crate::setup::Setup;
use crate::time::Time;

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
}

impl AssumedRadio {
    pub fn new(setup: &Setup) -> AssumedRadio {
        if setup.traffic.rules.measures_radio {
            return AssumedRadio {
                may_lose: true,
                may_reorder: true,
                expects_losses: false,
                round_trip: None,
                handover: None,
            };
        }
        let network = &setup.network;
        AssumedRadio {
            may_lose: setup.loses_messages(),
            may_reorder: setup.reorders_messages(),
            expects_losses: setup.loses_messages(),
            round_trip: Some((network.latency + network.jitter) * 2),
            handover: Some(network.latency * 2 + network.jitter + network.service_time),
        }
    }
}
