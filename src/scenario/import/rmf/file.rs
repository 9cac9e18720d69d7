//! What a nav graph holds. The keys and their types are those of `parse_graph.cpp` in Open-RMF's fleet adapter.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_norway::Value;

use crate::scenario::error::InputError;
use crate::scenario::files::Text;
use crate::scenario::import::yaml::{self, Named, Number, Switch};

#[derive(Deserialize)]
#[serde(expecting = "an Open-RMF nav graph")]
pub struct Graph {
    pub levels: Option<Named<Option<Level>>>,
    pub doors: Option<Named>,
    pub lifts: Option<Named>,
}

#[derive(Deserialize)]
#[serde(expecting = "a level")]
pub struct Level {
    pub vertices: Option<Vec<Vertex>>,
    pub lanes: Option<Vec<Lane>>,
    drawing: Option<IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(expecting = "[x, y, options]")]
pub struct Vertex(pub Number, pub Number, #[serde(default)] pub Option<VertexOptions>);

#[derive(Deserialize)]
#[serde(expecting = "[from, to, options]")]
pub struct Lane(pub Number, pub Number, #[serde(default)] pub Option<LaneOptions>);

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a vertex's options")]
pub struct VertexOptions {
    pub name: Option<String>,
    pub is_charger: Switch,
    pub is_parking_spot: Switch,
    pub is_holding_point: Switch,
    pub pickup_dispenser: Option<String>,
    pub dropoff_ingestor: Option<String>,
    pub workcell_name: Option<String>,
    pub lift: Option<String>,
    pub mutex: Option<String>,
    #[serde(flatten)]
    pub others: Others,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "a lane's options")]
pub struct LaneOptions {
    pub speed_limit: Option<Number>,
    pub door_name: Option<String>,
    pub mutex: Option<String>,
    #[serde(flatten)]
    pub others: Others,
}

#[derive(Default, Deserialize)]
pub struct Others(BTreeMap<String, Value>);

impl Others {
    /// The options that are switched on or filled in.
    pub fn set(&self) -> impl Iterator<Item = &str> {
        let is_off = |word: &str| Switch::spelt(word).is_some_and(|switch| !switch.0);
        let is_set = move |it: &Value| !it.is_null() && it.as_bool() != Some(false) && !it.as_str().is_some_and(is_off);
        self.0.iter().filter(move |(_, value)| is_set(value)).map(|(key, _)| key.as_str())
    }
}

/// An empty name stands for none.
pub fn filled(name: &Option<String>) -> Option<&str> {
    name.as_deref().filter(|name| !name.is_empty())
}

pub fn parse(text: &Text) -> Result<Graph, InputError> {
    let graph = yaml::parse::<Graph>(text);
    let is_building = match &graph {
        Ok(graph) => graph.levels.iter().flat_map(|it| it.0.values().flatten()).any(|level| level.drawing.is_some()),
        // The traffic editor's vertices are [x, y, z, name], in pixels.
        Err(_) => yaml::parse::<Value>(text).is_ok_and(|root| {
            root["levels"].as_mapping().into_iter().flatten().any(|(_, level)| level["vertices"][0][2].is_number())
        }),
    };
    if is_building {
        let hint = "Export its nav graphs, and use one of those: \
                    ros2 run rmf_building_map_tools building_map_generator nav SITE.building.yaml OUTPUT_FOLDER";
        return Err(text.whole().error("this is an Open-RMF building map, not a nav graph").hint(hint));
    }
    graph
}
