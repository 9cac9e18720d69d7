//! Open-RMF navigation graphs: one level of them.

use std::collections::BTreeMap;

use serde_norway::Value;

use super::layout::{Layout, choose};
use crate::floor::{NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, printable};
use crate::scenario::files::Text;
use crate::scenario::limits;
use crate::scenario::settings::FloorSettings;

pub fn read(text: &Text, settings: &mut FloorSettings, findings: &mut Findings) -> Result<Layout, InputError> {
    let root = parse(text)?;
    let Some(levels) = root["levels"].as_mapping() else {
        return Err(text.whole().error("this is not an Open-RMF nav graph: it has no `levels`"));
    };
    // The traffic editor's vertices are [x, y, z, name], in pixels.
    if levels.values().any(|level| level["vertices"][0][2].is_number() || level.get("drawing").is_some()) {
        let hint = "Export its nav graphs, and use one of those: \
                    ros2 run rmf_building_map_tools building_map_generator nav SITE.building.yaml OUTPUT_FOLDER";
        return Err(text.whole().error("this is an Open-RMF building map, not a nav graph").hint(hint));
    }
    let levels: BTreeMap<String, &Value> = levels.iter().map(|(name, level)| (word(name), level)).collect();
    let sizes = levels.iter().map(|(name, level)| (name.clone(), list(&level["vertices"]).len())).collect();
    let chosen = choose("floor.level", &mut settings.level, &sizes, findings)?;
    let level = levels.get(&chosen).ok_or_else(|| text.whole().error("the nav graph has no level"))?;
    let refuse = |what: &str, index: usize, cause: String| {
        text.whole().error(format!("{what} {index} of level {}: {cause}", printable(&chosen)))
    };

    let mut layout = Layout::default();
    let vertices = list(&level["vertices"]);
    for (index, vertex) in vertices.iter().enumerate() {
        add_vertex(index, vertex, &mut layout).map_err(|cause| refuse("vertex", index, cause))?;
    }
    for (index, lane) in list(&level["lanes"]).iter().enumerate() {
        add_lane(lane, vertices.len(), &mut layout).map_err(|cause| refuse("lane", index, cause))?;
    }
    for key in ["doors", "lifts"] {
        root[key].as_mapping().into_iter().flatten().for_each(|_| layout.leave_out(key));
    }
    Ok(layout)
}

fn parse(text: &Text) -> Result<Value, InputError> {
    // The YAML scanner takes quadratic time to reach its own limit on nesting.
    let mut depth = 0_usize;
    for (offset, byte) in text.body.bytes().enumerate() {
        depth = (depth + usize::from(b"[{".contains(&byte))).saturating_sub(usize::from(b"]}".contains(&byte)));
        if depth > limits::NESTING {
            return Err(text
                .line(text.line_of(offset))
                .error(format!("nested deeper than the limit of {}", limits::NESTING)));
        }
    }
    serde_norway::from_str(&text.body).map_err(|error| {
        let message = error.to_string();
        let origin = error.location().map_or(text.whole(), |at| text.line(at.line()));
        origin.error(printable(message.split(" at line ").next().unwrap_or_default()))
    })
}

fn add_vertex(index: usize, vertex: &Value, layout: &mut Layout) -> Result<(), String> {
    let (x, y) = vertex[0].as_f64().zip(vertex[1].as_f64()).ok_or("expected [x, y, options]")?;
    let mut name = word(&vertex[2]["name"]);
    let named = !name.is_empty();
    if !named || layout.get(&name).is_some() {
        name = format!("{name}#{index}");
    }
    let node = layout.add_node(&name, x, y)?;
    layout.endpoints.extend(named.then_some(node));
    for (option, _) in options(&vertex[2]) {
        match &*option {
            "name" => {}
            "is_charger" => layout.mark(node, NodeKind::Charger),
            "pickup_dispenser" | "dropoff_ingestor" | "workcell_name" => layout.mark(node, NodeKind::Station),
            "is_parking_spot" | "is_holding_point" => layout.endpoints.push(node),
            other => layout.leave_out(other),
        }
    }
    Ok(())
}

fn add_lane(lane: &Value, vertices: usize, layout: &mut Layout) -> Result<(), String> {
    let end = |end: usize| {
        let vertex = lane[end].as_u64().filter(|&vertex| vertex < vertices as u64).map(|vertex| NodeId(vertex as u32));
        vertex.ok_or_else(|| format!("expected [from, to, options], with vertices counted from 0 and below {vertices}"))
    };
    let mut limit = None;
    for (option, value) in options(&lane[2]) {
        match &*option {
            // 0 stands for no limit.
            "speed_limit" => {
                limit = Some(value.as_f64().ok_or("its speed_limit is not a number")?).filter(|&limit| limit != 0.0)
            }
            other => layout.leave_out(other),
        }
    }
    layout.add_lane(end(0)?, end(1)?, None, limit)
}

/// The options that are switched on or filled in.
fn options(options: &Value) -> impl Iterator<Item = (String, &Value)> {
    let set = |value: &Value| !value.is_null() && value.as_bool() != Some(false) && value.as_str() != Some("");
    options
        .as_mapping()
        .into_iter()
        .flatten()
        .filter(move |(_, value)| set(value))
        .map(|(key, value)| (word(key), value))
}

fn list(value: &Value) -> &[Value] {
    value.as_sequence().map_or(&[], Vec::as_slice)
}

fn word(value: &Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        _ => value.as_str().unwrap_or_default().to_owned(),
    }
}
