//! The keys that describe the radio, the servers and faults.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{BitRate, Coordinate, Count, CountOrList, Moment, Name, Period, Place, Rate, RateEach, Seconds, Share};

/// The radio, which carries every message to or from a robot, and the servers behind it.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NetworkSettings {
    pub preset: Preset,
    /// Seconds, one way.
    pub latency: Option<Seconds>,
    /// Up to this many seconds more, so messages can overtake.
    pub jitter: Option<Seconds>,
    /// The share of radio messages lost.
    pub loss: Option<Share>,
    /// The share of radio messages that arrive twice.
    pub duplication: Option<Share>,
    /// Seconds per message at whoever arbitrates: a node, an area's controller, or the central arbiter.
    pub service_time: Seconds,
    /// Seconds to decide which node a robot asks for next, on the robot or in the server that decides for it.
    pub decision_time: Option<Seconds>,
    /// How many messages or decisions the central arbiter, or an area's controller, works on at once. By default 1.
    pub workers: Option<Count<1, 1024>>,
    /// Seconds from the failure of the central arbiter, or of an area's controller, until a standby starts.
    pub standby_after: Option<Period>,
    /// Seconds, one way, from one area's controller to another's. By default 0.001.
    pub wire_latency: Option<Seconds>,
    /// How many access points share the floor evenly, or a list of them. Without any, the radio carries any load.
    pub access_points: Option<CountOrList<AccessPointEntry>>,
    /// Bits a second of each access point, for both directions together. By default 6e6.
    pub bit_rate: Option<BitRate>,
    /// Bytes that each frame costs an access point on top of what it carries. By default 200.
    pub overhead: Option<Count<0, 1_000_000>>,
    /// How many messages an access point can hold. It drops any more. By default 1000.
    pub buffer: Option<Count<1, 1_000_000>>,
    /// Seconds for which a robot's messages are held up as it changes its access point. By default 0.05.
    pub roaming_gap: Option<Seconds>,
    /// Stretches of floor with worse radio.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dead_spot: Vec<DeadSpotEntry>,
}

/// Gives latency, jitter, loss and duplication their defaults.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Preset {
    #[default]
    Ideal,
    GoodWifi,
    BadWifi,
}

/// It serves the nodes on its level to which no other is nearer.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AccessPointEntry {
    /// By default its place in the list, from 0.
    pub name: Option<Name>,
    /// The node above which it hangs.
    pub at: Place,
    /// By default the network's.
    pub bit_rate: Option<BitRate>,
}

/// A rectangle with worse radio.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DeadSpotEntry {
    /// One corner: a cell on a grid, or else metres.
    pub from: [Coordinate; 2],
    /// The opposite corner, which is included.
    pub to: [Coordinate; 2],
    /// Seconds on top of the network's.
    #[serde(default)]
    pub latency: Seconds,
    /// A share on top of the network's.
    #[serde(default)]
    pub loss: Share,
    /// A robot that enters has no contact at all for this many seconds.
    #[serde(default)]
    pub gap: Seconds,
}

/// One fault, or with `rate` or `rate_each` a random series of them.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FaultEntry {
    pub kind: FaultName,
    /// The robot's name. In a series without it, each fault strikes a random robot.
    pub robot: Option<Name>,
    /// The node. In a series without it, each fault strikes a random node.
    pub node: Option<Place>,
    /// Several nodes, which it strikes together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<Place>,
    /// A corner of a rectangle of nodes, in cells on a grid and otherwise in metres.
    pub from: Option<[Coordinate; 2]>,
    /// The opposite corner.
    pub to: Option<[Coordinate; 2]>,
    /// The name of the lift or door that fails. In a series without it, each fault strikes a random one.
    pub device: Option<Name>,
    /// When the fault, or the series, begins: in seconds,
    /// or as a time of day such as "08:30" where the work has such times.
    #[serde(default)]
    pub at: Moment,
    /// How long each fault lasts. Without it, for good. One of 0 does nothing.
    #[serde(rename = "for")]
    pub lasts: Option<Seconds>,
    /// Faults a second on the whole floor, drawn from the seed.
    pub rate: Option<Rate>,
    /// In place of `rate`: faults a second for each robot, node, lift, door or controller that there is.
    pub rate_each: Option<RateEach>,
    /// When the series ends. By default with the run, or after 3600 if the run has no duration.
    pub until: Option<Moment>,
}

impl FaultEntry {
    pub fn is_series(&self) -> bool {
        self.rate.is_some() || self.rate_each.is_some()
    }
}

/// What breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FaultName {
    RobotStops,
    RadioGap,
    NodeBlocked,
    ArbiterDown,
    LiftFails,
    DoorFails,
}
