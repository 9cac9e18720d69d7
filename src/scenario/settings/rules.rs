//! The keys that describe traffic rules, the radio and faults.

use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::keys::words;
use super::{Coordinate, Count, Factor, Moment, Name, Period, Place, Rate, Seconds, Share};
use crate::policy::{self, Listing, POLICIES};
use crate::setup::{Arbitration, NEWEST_EDITION, OnConflict, Routing, Rules, Traffic};
use crate::time::Time;

/// How passage is decided.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TrafficSettings {
    /// The edition of the policies' rules. By default that of the file's format, and without one the newest.
    pub edition: Option<Count<1, NEWEST_EDITION>>,
    /// What nodes and robots decide by.
    #[schemars(schema_with = "words::<PolicyName>")]
    pub policy: PolicyName,
    /// Whether each node decides for itself, or one arbiter for all.
    #[schemars(schema_with = "words::<Arbitration>")]
    pub arbitration: Arbitration,
    /// How many nodes a robot may hold ahead.
    pub lookahead: Count<1, 64>,
    /// Whether routes under `inherit` go round places where robots have lately waited. By default they do from edition 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_jams: Option<bool>,
    /// Whether a robot releases its node before it sets off, to hide the radio's delay. By default it does from edition 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub promise_releases: Option<bool>,
    /// Whether robots under `inherit` take turns at doorways with traffic both ways. By default they do from edition 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub take_turns: Option<bool>,
    /// Whether orders are held back while the floor is jammed. By default they are from edition 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold_back: Option<bool>,
    /// Whether robots under `inherit` keep a common beat on a large, regular grid. By default they do from edition 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub common_beat: Option<bool>,
    /// How `two-stage` plans a route.
    #[schemars(schema_with = "words::<Routing>")]
    pub routing: Routing,
    /// What the lower robot does about a head-on conflict under `two-stage`.
    #[schemars(schema_with = "words::<OnConflict>")]
    pub on_conflict: OnConflict,
    /// Seconds that a robot waits for its turn at a free node before it replans.
    pub wait_for_turn: Period,
    /// Seconds that a robot waits at an occupied node before it replans.
    pub wait_for_node: Period,
    /// Planned uses within this many seconds make up a lane's heat.
    pub heat_period: Period,
    /// A lane's weight is 1 + gain × heat.
    pub heat_gain: Factor,
}

impl Default for TrafficSettings {
    fn default() -> TrafficSettings {
        let traffic = Traffic::default();
        TrafficSettings {
            edition: None,
            policy: PolicyName(&POLICIES[0]),
            arbitration: traffic.arbitration,
            lookahead: Count(traffic.lookahead as u64),
            price_jams: None,
            promise_releases: None,
            take_turns: None,
            hold_back: None,
            common_beat: None,
            routing: traffic.routing,
            on_conflict: traffic.on_conflict,
            wait_for_turn: Period(traffic.wait_for_turn.seconds()),
            wait_for_node: Period(traffic.wait_for_node.seconds()),
            heat_period: Period(traffic.heat_period.seconds()),
            heat_gain: Factor(traffic.heat_gain),
        }
    }
}

impl TrafficSettings {
    /// `format` is the file's, if it names one. Each format came with the edition of the same number.
    pub fn traffic(&mut self, format: Option<u64>) -> Traffic {
        let edition = self.edition.get_or_insert(Count(format.unwrap_or(NEWEST_EDITION)));
        let rules = Rules::of_edition(edition.0);
        let traffic = Traffic {
            rules: Rules {
                prices_jams: self.price_jams.unwrap_or(rules.prices_jams),
                promises_releases: self.promise_releases.unwrap_or(rules.promises_releases),
                takes_turns: self.take_turns.unwrap_or(rules.takes_turns),
                holds_work_back: self.hold_back.unwrap_or(rules.holds_work_back),
                keeps_beat: self.common_beat.unwrap_or(rules.keeps_beat),
                ..rules
            },
            policy: self.policy.0.name,
            longest_wait: Time::ZERO,
            promises_early: self.policy.0.promises_early,
            arbitration: self.arbitration,
            lookahead: self.lookahead.get(),
            routing: self.routing,
            on_conflict: self.on_conflict,
            wait_for_turn: self.wait_for_turn.time(),
            wait_for_node: self.wait_for_node.time(),
            heat_period: self.heat_period.time(),
            heat_gain: self.heat_gain.0,
        };
        Traffic { longest_wait: (self.policy.0.longest_wait)(&traffic), ..traffic }
    }
}

/// One of the listed policies, as a word in a file.
#[derive(Clone, Copy, Debug)]
pub struct PolicyName(pub &'static Listing);

impl Serialize for PolicyName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.name.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PolicyName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<PolicyName, D::Error> {
        static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| POLICIES.iter().map(|policy| policy.name).collect());
        let name = String::deserialize(deserializer)?;
        policy::named(&name).map(PolicyName).ok_or_else(|| de::Error::unknown_variant(&name, &NAMES))
    }
}

/// The radio, which carries every message to or from a robot.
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
    /// Seconds per message at whoever arbitrates: a node, or the central arbiter.
    pub service_time: Seconds,
    /// Areas with worse radio.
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

/// One fault, or with `rate` a random series of them.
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
    /// When the fault, or the series, begins: in seconds, or as a time of day such as "08:30" where the work has such times.
    #[serde(default)]
    pub at: Moment,
    /// How long each fault lasts. Without it, for good. One of 0 does nothing.
    #[serde(rename = "for")]
    pub lasts: Option<Seconds>,
    /// Faults a second on the whole floor, drawn from the seed.
    pub rate: Option<Rate>,
    /// When the series ends. By default with the run, or after 3600 if the run has no duration.
    pub until: Option<Moment>,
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
