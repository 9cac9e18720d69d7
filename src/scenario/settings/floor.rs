//! The keys that describe the floor.

use std::collections::BTreeMap;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Coordinate, Count, Metres, Name, OneOrTwo, Place, Share, Speed};
use crate::floor::NodeKind;
use crate::scenario::limits;

/// Where robots drive. Give one of `grid`, `file`, `generate`, and `nodes` with `lanes`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FloorSettings {
    /// A picture: `.` floor, `#` wall, `S` shelf, `s` empty slot, `P` station, `C` charger, `< > ^ v` one-way.
    pub grid: Option<String>,
    /// A MovingAI or League of Robot Runners map, a VDMA LIF file, an openTCS model or an Open-RMF nav graph.
    pub file: Option<PathBuf>,
    /// Metres per column and per row of a grid.
    pub pitch: Option<OneOrTwo<Metres>>,
    /// Whether long lanes are cut into waypoints, to carry several robots. By default on a graph, and not on a grid.
    pub split_lanes: Option<bool>,
    /// The only level of a LIF file or a nav graph to use. By default all are used.
    pub level: Option<Name>,
    /// The only vehicle type whose part of a LIF file to use. By default all are used.
    pub vehicle_type: Option<Name>,
    /// Nodes to mark as picking stations.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stations: Vec<Place>,
    /// Nodes to mark as chargers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub chargers: Vec<Place>,
    /// Nodes on which a shelf stands.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub shelves: Vec<Place>,
    /// Nodes to mark as empty slots for shelves.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub slots: Vec<Place>,
    /// Nodes at which robots are out of the way. Idle ones go there, and robots start and wait for a lift there first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parking: Vec<Place>,
    /// Your own names for nodes. They can stand for them in every key and file.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub names: BTreeMap<String, Place>,
    /// The same as a CSV file: name, and x and y or node.
    pub names_file: Option<PathBuf>,
    pub generate: Option<WarehouseSettings>,
    /// The nodes of a floor that is listed here.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<NodeEntry>,
    /// The lanes between those nodes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lanes: Vec<LaneEntry>,
}

/// A place where a robot can stand.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NodeEntry {
    pub name: Name,
    /// Metres east.
    pub x: Coordinate,
    /// Metres north.
    pub y: Coordinate,
    #[serde(default)]
    pub kind: KindName,
    /// The storey that it is on. Nodes on different levels never touch.
    /// Without it, the first level that any node names.
    pub level: Option<Name>,
}

/// What a node is at the start.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum KindName {
    #[default]
    Floor,
    Shelf,
    Slot,
    Station,
    Charger,
}

impl From<KindName> for NodeKind {
    fn from(kind: KindName) -> NodeKind {
        match kind {
            KindName::Floor => NodeKind::Floor,
            KindName::Shelf => NodeKind::Shelf,
            KindName::Slot => NodeKind::Slot,
            KindName::Station => NodeKind::Station,
            KindName::Charger => NodeKind::Charger,
        }
    }
}

/// A way from one node to another.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LaneEntry {
    pub from: Name,
    pub to: Name,
    /// Whether it can also be driven the other way.
    #[serde(default)]
    pub two_way: bool,
    /// Metres. By default the straight line.
    pub length: Option<Metres>,
    /// Metres a second.
    pub speed_limit: Option<Speed>,
    /// The names of the robot types that may drive it. Without it, all may.
    pub types: Option<Vec<Name>>,
}

const NODES: u64 = limits::NODES as u64;

/// A goods-to-person warehouse: blocks of 2 × 4 shelves, single aisles, and a ring road with stations and chargers.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WarehouseSettings {
    /// How many shelves. Spare places in the blocks are empty slots.
    pub shelves: Count<1, NODES>,
    /// How many picking stations. By default one per 125 shelves, and fewer above 10,000 shelves.
    pub stations: Option<Count<1, NODES>>,
    /// How many chargers. By default half the default number of stations.
    pub chargers: Option<Count<0, NODES>>,
    pub aisles: Aisles,
    /// Lanes of the ring road. By default 2, from 10,000 shelves 4, and from 40,000 shelves 6.
    pub ring_width: Option<Count<1, 100>>,
    /// Cells of the queue lane before each station.
    pub queue_length: Count<2, 100>,
    /// The least share of storage places that are empty, up to 0.9.
    pub empty_slots: Share,
}

impl Default for WarehouseSettings {
    fn default() -> WarehouseSettings {
        WarehouseSettings {
            shelves: Count(500),
            stations: None,
            chargers: None,
            aisles: Aisles::OneWay,
            ring_width: None,
            queue_length: Count(6),
            empty_slots: Share(0.0),
        }
    }
}

/// Whether aisles and the ring road's lanes run in alternating directions, or both ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Aisles {
    OneWay,
    TwoWay,
}
