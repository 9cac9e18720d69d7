//! The keys that describe the floor.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Count, Metres, OneOrTwo, Place, Share};
use crate::scenario::limits;

/// Where robots drive. Give one of `grid`, `file` and `generate`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FloorSettings {
    /// A picture: `.` floor, `#` wall, `S` shelf, `s` empty slot, `P` station, `C` charger, `< > ^ v` one-way.
    pub grid: Option<String>,
    /// A MovingAI or League of Robot Runners map, a VDMA LIF file, an openTCS model or an Open-RMF nav graph.
    pub file: Option<PathBuf>,
    /// Metres per column and per row of a grid.
    pub pitch: Option<OneOrTwo<Metres>>,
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
    pub generate: Option<WarehouseSettings>,
}

const NODES: u64 = limits::NODES as u64;

/// A goods-to-person warehouse: blocks of 2 × 4 shelves, single aisles, and a ring road with stations and chargers.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WarehouseSettings {
    /// How many shelves. Spare places in the blocks are empty slots.
    pub shelves: Count<1, NODES>,
    /// How many picking stations. By default one per 125 shelves.
    pub stations: Option<Count<1, NODES>>,
    /// How many chargers. By default one per 250 shelves.
    pub chargers: Option<Count<0, NODES>>,
    pub aisles: Aisles,
    /// Lanes of the ring road. By default 2, from 4,000 shelves 4, and from 40,000 shelves 6.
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
