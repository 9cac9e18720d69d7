//! The VDMA's Layout Interchange Format (LIF): one level of it, for one type of vehicle.

use std::collections::BTreeMap;

use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::de::{Error, IgnoredAny};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::layout::{Layout, choose};
use super::nurbs::Curve;
use crate::floor::NodeKind;
use crate::scenario::error::{Findings, InputError, printable, quoted};
use crate::scenario::files::Text;
use crate::scenario::settings::FloorSettings;

#[derive(Deserialize)]
#[serde(expecting = "a LIF file")]
struct File {
    layouts: Vec<Part>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a layout")]
struct Part {
    layout_level_id: Option<Id>,
    nodes: Vec<Node>,
    edges: Option<Vec<Edge>>,
    stations: Option<Vec<Station>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a node")]
struct Node {
    node_id: Id,
    map_id: Option<Id>,
    node_position: Point,
    #[serde(default, alias = "mobileRobotTypeNodeProperties")]
    vehicle_type_node_properties: Vec<Properties>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an edge")]
struct Edge {
    start_node_id: Id,
    end_node_id: Id,
    #[serde(default, alias = "mobileRobotTypeEdgeProperties")]
    vehicle_type_edge_properties: Vec<Properties>,
}

/// What holds for one type of vehicle on a node or an edge.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Properties {
    #[serde(alias = "mobileRobotTypeId")]
    vehicle_type_id: Id,
    actions: Option<Vec<Action>>,
    #[serde(alias = "maximumSpeed")]
    max_speed: Option<Number>,
    trajectory: Option<Trajectory>,
    #[serde(flatten)]
    others: BTreeMap<String, Option<IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an action")]
struct Action {
    action_type: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a trajectory")]
struct Trajectory {
    degree: Option<Number>,
    #[serde(default)]
    knot_vector: Vec<Number>,
    #[serde(default)]
    control_points: Vec<Point>,
}

#[derive(Deserialize)]
#[serde(expecting = "a position")]
struct Point {
    x: Number,
    y: Number,
    weight: Option<Number>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a station")]
struct Station {
    station_id: Option<Id>,
    interaction_node_ids: Vec<Id>,
}

/// The specification's own examples put some numbers in strings.
#[derive(Clone, Copy)]
struct Number(f64);

struct Id(String);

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
        match Value::deserialize(input)? {
            Value::String(id) => Ok(Id(id)),
            Value::Number(id) => Ok(Id(id.to_string())),
            other => Err(D::Error::custom(format!("expected an id, found {}", printable(&other.to_string())))),
        }
    }
}

pub fn read(text: &Text, settings: &mut FloorSettings, findings: &mut Findings) -> Result<Layout, InputError> {
    let File { layouts } = text.json()?;
    let refuse = |cause: String| text.whole().error(cause);
    let nodes = layouts.iter().flat_map(|part| part.nodes.iter().map(move |node| (level_of(part, node), node)));
    let nodes: Vec<(&str, &Node)> = nodes.collect();
    let (mut by_id, mut levels) = (FxHashMap::with_capacity_and_hasher(nodes.len(), FxBuildHasher), BTreeMap::new());
    for (index, &(level, node)) in nodes.iter().enumerate() {
        if by_id.insert(&*node.node_id.0, index).is_some() {
            return Err(refuse(format!("two nodes have the id {}", quoted(&node.node_id.0))));
        }
        *levels.entry(level.to_owned()).or_default() += 1;
    }
    let find = |id: &Id, user: &str| {
        let unknown = || refuse(format!("{user} names the node {}, which is in no layout", quoted(&id.0)));
        by_id.get(&*id.0).copied().ok_or_else(unknown)
    };
    let level = choose("floor.level", &mut settings.level, &levels, findings)?;
    let mut edges = Vec::new();
    for edge in layouts.iter().flat_map(|part| part.edges.iter().flatten()) {
        edges.push((edge, [find(&edge.start_node_id, "an edge")?, find(&edge.end_node_id, "an edge")?]));
    }

    let on_level =
        || (0_usize..).zip(&nodes).filter(|(_, (own, _))| *own == level).map(|(index, (_, node))| (index, node));
    let types = on_level().flat_map(|(_, node)| &node.vehicle_type_node_properties);
    let mut types: BTreeMap<String, usize> =
        types.map(|properties| (properties.vehicle_type_id.0.clone(), 0)).collect();
    for (edge, ends) in &edges {
        for Id(vehicle) in edge.vehicle_type_edge_properties.iter().map(|properties| &properties.vehicle_type_id) {
            let is_open = |node: &Node| open_to(&node.vehicle_type_node_properties, vehicle).is_some();
            if ends.iter().all(|&end| nodes[end].0 == level && is_open(nodes[end].1)) {
                *types.entry(vehicle.clone()).or_default() += 1;
            }
        }
    }
    let vehicle = choose("floor.vehicle_type", &mut settings.vehicle_type, &types, findings)?;

    let (mut layout, mut added) = (Layout::default(), vec![None; nodes.len()]);
    for (index, node) in on_level() {
        let Some(properties) = open_to(&node.vehicle_type_node_properties, &vehicle) else { continue };
        let id = layout.add_node(&node.node_id.0, node.node_position.x.0, node.node_position.y.0).map_err(refuse)?;
        added[index] = Some(id);
        for action in properties.map(|properties| properties.note_others("nodes", &mut layout)).unwrap_or_default() {
            match &*action.action_type {
                "startCharging" | "stopCharging" => layout.mark(id, NodeKind::Charger),
                "pick" | "drop" => layout.mark(id, NodeKind::Station),
                other => layout.leave_out(&format!("action {other}")),
            }
        }
    }
    for (edge, [start, end]) in edges {
        let Some(properties) = open_to(&edge.vehicle_type_edge_properties, &vehicle) else { continue };
        match (added[start], added[end]) {
            (Some(from), Some(to)) => {
                let length = properties.and_then(|properties| properties.edge_length(&mut layout));
                let limit = properties.and_then(|properties| properties.max_speed).map(|speed| speed.0);
                layout.add_lane(from, to, length, limit).map_err(refuse)?;
            }
            (None, None) => {}
            _ => layout.leave_out("edges to another level or vehicle type"),
        }
    }
    let stations = layouts.iter().flat_map(|part| part.stations.iter().flatten());
    for station in stations {
        for id in &station.interaction_node_ids {
            let Some(node) = added[find(id, "a station")?] else { continue };
            layout.mark(node, NodeKind::Station);
            station.station_id.iter().for_each(|Id(name)| layout.alias(name, node));
        }
    }
    Ok(layout)
}

/// Where a file does not number its levels, each has a map of its own.
fn level_of<'a>(part: &'a Part, node: &'a Node) -> &'a str {
    part.layout_level_id.iter().chain(&node.map_id).map(|id| &*id.0).find(|id| !id.is_empty()).unwrap_or_default()
}

/// The vehicle's properties, if it may pass. What names no vehicle at all is open to every one.
fn open_to<'a>(all: &'a [Properties], vehicle: &str) -> Option<Option<&'a Properties>> {
    let own = all.iter().find(|properties| properties.vehicle_type_id.0 == vehicle);
    (own.is_some() || all.is_empty()).then_some(own)
}

impl Properties {
    /// Notes what is not simulated, and returns the actions.
    fn note_others<'a>(&'a self, place: &str, layout: &mut Layout) -> &'a [Action] {
        for (key, _) in self.others.iter().filter(|(_, value)| value.is_some()) {
            layout.leave_out(&format!("{key} on {place}"));
        }
        self.actions.as_deref().unwrap_or_default()
    }

    /// The length of an edge's curve, if it has one.
    fn edge_length(&self, layout: &mut Layout) -> Option<f64> {
        for action in self.note_others("edges", layout) {
            layout.leave_out(&format!("action {} on edges", action.action_type));
        }
        let trajectory = self.trajectory.as_ref()?;
        let weighted = |point: &Point| [point.x.0, point.y.0, point.weight.map_or(1.0, |weight| weight.0)];
        let curve = Curve {
            degree: trajectory.degree.map_or(1, |degree| degree.0 as usize),
            knots: trajectory.knot_vector.iter().map(|knot| knot.0).collect(),
            points: trajectory.control_points.iter().map(weighted).collect(),
        };
        let length = curve.length();
        layout.leave_out(match length {
            Some(_) => "the shape of trajectories, whose length is kept",
            None => "trajectories that are not valid curves, taken as straight",
        });
        length
    }
}
