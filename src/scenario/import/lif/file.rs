//! What a LIF file holds, under the names of versions 1 and 2.

use std::collections::BTreeMap;

use serde::de::{Error, IgnoredAny};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::scenario::error::printable;

#[derive(Deserialize)]
#[serde(expecting = "a LIF file")]
pub struct File {
    pub layouts: Option<Vec<Part>>,
    /// Version 2 has its layouts in these.
    pub origins: Option<Vec<Origin>>,
}

/// Layouts that share their coordinates.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an origin")]
pub struct Origin {
    pub origin_id: Id,
    pub layouts: Vec<Part>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a layout")]
pub struct Part {
    pub layout_level_id: Option<Id>,
    pub nodes: Vec<Node>,
    pub edges: Option<Vec<Edge>>,
    pub stations: Option<Vec<Station>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a node")]
pub struct Node {
    pub node_id: Id,
    pub map_id: Option<Id>,
    pub node_position: Point,
    #[serde(default, rename = "vehicleTypeNodeProperties", alias = "mobileRobotTypeNodeProperties")]
    pub properties: Vec<Properties>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an edge")]
pub struct Edge {
    pub start_node_id: Id,
    pub end_node_id: Id,
    #[serde(default, rename = "vehicleTypeEdgeProperties", alias = "mobileRobotTypeEdgeProperties")]
    pub properties: Vec<Properties>,
}

/// What holds for some types of vehicle on a node or an edge.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Properties {
    #[serde(
        rename = "vehicleTypeId",
        alias = "vehicleTypeIds",
        alias = "mobileRobotTypeId",
        alias = "mobileRobotTypeIds",
        alias = "mobileRobotTypes"
    )]
    pub vehicles: Vehicles,
    #[serde(alias = "feasibleActions")]
    pub actions: Option<Vec<Action>>,
    #[serde(alias = "maximumSpeed")]
    pub max_speed: Option<Number>,
    pub trajectory: Option<Trajectory>,
    pub physical_line_guided_property: Option<GuideLine>,
    #[serde(flatten)]
    pub others: BTreeMap<String, Option<IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an action")]
pub struct Action {
    pub action_type: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a trajectory")]
pub struct Trajectory {
    pub degree: Option<Number>,
    #[serde(default)]
    pub knot_vector: Vec<Number>,
    #[serde(default)]
    pub control_points: Vec<Point>,
}

#[derive(Deserialize)]
#[serde(expecting = "a physicalLineGuidedProperty")]
pub struct GuideLine {
    pub length: Option<Number>,
}

#[derive(Deserialize)]
#[serde(expecting = "a position")]
pub struct Point {
    pub x: Number,
    pub y: Number,
    pub weight: Option<Number>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a station")]
pub struct Station {
    pub station_id: Option<Id>,
    pub interaction_node_ids: Vec<Id>,
}

/// The specification's own examples put some numbers in strings.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

pub struct Id(pub String);

/// The names of types. Version 2 gives a manufacturer and a series, which are joined as version 1 suggests.
pub struct Vehicles(pub Vec<String>);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Number, D::Error> {
        let value = Value::deserialize(input)?;
        let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        number
            .map(Number)
            .ok_or_else(|| D::Error::custom(format!("expected a number, found {}", printable(&value.to_string()))))
    }
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Id, D::Error> {
        id(Value::deserialize(input)?).map(Id)
    }
}

impl<'de> Deserialize<'de> for Vehicles {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Vehicles, D::Error> {
        let name = |mut value: Value| match value.get("manufacturer").and(value.get("seriesName")) {
            Some(_) => Ok(id(value["manufacturer"].take())? + "." + &id(value["seriesName"].take())?),
            None => id(value),
        };
        match Value::deserialize(input)? {
            Value::Array(all) => all.into_iter().map(name).collect::<Result<_, _>>().map(Vehicles),
            one => name(one).map(|name| Vehicles(vec![name])),
        }
    }
}

fn id<E: Error>(value: Value) -> Result<String, E> {
    match value {
        Value::String(id) => Ok(id),
        Value::Number(id) => Ok(id.to_string()),
        other => Err(E::custom(format!("expected an id, found {}", printable(&other.to_string())))),
    }
}

impl Node {
    pub fn position(&self) -> [f64; 2] {
        [self.node_position.x.0, self.node_position.y.0]
    }
}

/// None if the vehicle may not pass, and otherwise its properties, if it has any. A node or an edge that names no
/// vehicle at all is open to every one.
pub fn open_to<'a>(all: &'a [Properties], vehicle: &str) -> Option<Option<&'a Properties>> {
    let own = all.iter().find(|properties| properties.vehicles.0.iter().any(|name| name == vehicle));
    (own.is_some() || all.is_empty()).then_some(own)
}
