//! The keys that describe lifts, doors and blocks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Name, Period, Place, Seconds};

/// A lift carries one robot. Its cabin has to come first, and starts at the first stop.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LiftEntry {
    /// By default `lift` and its place in the list, from 1. The name of an imported lift changes that one.
    pub name: Option<Name>,
    /// The cabin's node on each level, in the order in which it passes them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<Place>,
    /// Seconds from one stop to the next. By default 10.
    pub travel_time: Option<Period>,
    /// Seconds for its door to open, and again to close. By default 0.
    pub door_time: Option<Seconds>,
}

/// A door opens for each robot that is granted one of its nodes, and closes behind it.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DoorEntry {
    /// By default `door` and its place in the list, from 1. The name of an imported door changes that one.
    pub name: Option<Name>,
    /// The nodes in the doorway.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<Place>,
    /// Seconds that it takes to open. By default 4.
    pub open_time: Option<Seconds>,
    /// Seconds that it stays open after a robot is through. By default 2.
    pub stays_open: Option<Seconds>,
}

/// Nodes that robots may not use independently. The lanes between them belong to the block.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BlockEntry {
    /// By default `block` and its place in the list, from 1.
    pub name: Option<Name>,
    pub nodes: Vec<Place>,
    #[serde(default)]
    pub admits: Admits,
}

/// `one` robot at a time, or `one-way`: any number that have entered at the same node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Admits {
    #[default]
    One,
    OneWay,
}
