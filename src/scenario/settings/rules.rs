//! The keys that describe the traffic rules and who applies them.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::keys::{unknown_word, words};
use super::{Coordinate, Count, CountOrList, Factor, Name, Period, Place};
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
    /// Whether each node decides for itself, one arbiter for all, or a controller for each area.
    #[schemars(schema_with = "words::<Arbitration>")]
    pub arbitration: Arbitration,
    /// Under `areas`: how many to cut the floor into, or a list of them. By default one for 400 nodes, from 4 to 64.
    pub areas: Option<CountOrList<AreaEntry>>,
    /// How many nodes a robot may hold ahead.
    pub lookahead: Count<1, 64>,
    /// Whether routes under `inherit` go round places where robots have lately waited.
    /// By default they do from edition 3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_jams: Option<bool>,
    /// Whether a robot releases its node before it sets off, to hide the radio's delay.
    /// By default it does from edition 3.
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
    /// A CSV file of lanes, with a `weight` from 0.1 to 100 for each.
    /// To a route, a lane costs its time times its weight.
    pub lane_weights_file: Option<PathBuf>,
}

impl Default for TrafficSettings {
    fn default() -> TrafficSettings {
        let traffic = Traffic::default();
        TrafficSettings {
            edition: None,
            policy: PolicyName(&POLICIES[0]),
            arbitration: traffic.arbitration,
            areas: None,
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
            lane_weights_file: None,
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
        let (name, known) = (String::deserialize(deserializer)?, || policy::all().into_iter().map(|it| it.name));
        policy::named(&name).map(PolicyName).ok_or_else(|| unknown_word(&name, known()))
    }
}

/// The nodes of one controller. An entry that names none takes all that no other does.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct AreaEntry {
    /// By default its place in the list, from 0.
    pub name: Option<Name>,
    /// A corner of a rectangle of nodes, in cells on a grid and otherwise in metres.
    pub from: Option<[Coordinate; 2]>,
    /// The opposite corner, which is included.
    pub to: Option<[Coordinate; 2]>,
    /// A level. The area is all of it, or with `from` and `to` the rectangle on it.
    pub level: Option<Name>,
    /// Further nodes, one by one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<Place>,
}
