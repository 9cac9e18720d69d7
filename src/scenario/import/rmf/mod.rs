//! Open-RMF navigation graphs, with their levels, lifts, doors and mutex groups.

mod file;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use self::file::{Lane, LaneOptions, Level, Vertex, VertexOptions, filled};
use super::choice::choose;
use super::layout::{Layout, Members};
use super::yaml::Number;
use crate::floor::{NodeId, NodeKind};
use crate::scenario::error::{Findings, InputError, printable};
use crate::scenario::files::Text;
use crate::scenario::settings::FloorSettings;

/// Reads a nav graph. Without `whole`, as in older editions, it takes only the vertices and lanes of one level.
pub fn read(
    text: &Text,
    whole: bool,
    settings: &mut FloorSettings,
    findings: &mut Findings,
) -> Result<Layout, InputError> {
    let graph = file::parse(text)?;
    let refuse = |cause: String| text.whole().error(cause);
    let all = graph.levels.ok_or_else(|| refuse("this is not an Open-RMF nav graph: it has no `levels`".into()))?;
    let size = |level: &Level| level.vertices.as_ref().map_or(0, Vec::len);
    let mut levels: Vec<(&String, &Level)> = all.0.iter().filter_map(|it| Some((it.0, it.1.as_ref()?))).collect();
    if !whole || settings.level.is_some() {
        let sizes = levels.iter().map(|&(name, level)| (name.clone(), size(level))).collect();
        let chosen = choose("floor.level", &mut settings.level, &sizes, findings)?;
        levels.retain(|(name, _)| **name == chosen);
    }
    // A fleet's graph lists the levels on which it does not drive, too.
    levels.retain(|(_, level)| size(level) > 0 || level.lanes.as_ref().is_some_and(|lanes| !lanes.is_empty()));
    if levels.is_empty() {
        return Err(refuse("the nav graph has no level with vertices".into()));
    }

    let mut reader = Reader { whole, has_levels: levels.len() > 1, ..Reader::default() };
    for (name, level) in levels {
        let refuse = |what, index, cause| refuse(format!("{what} {index} of level {}: {cause}", printable(name)));
        reader.vertices.clear();
        reader.cabins.clear();
        for (index, vertex) in level.vertices.iter().flatten().enumerate() {
            reader.add_vertex(vertex, name).map_err(|cause| refuse("vertex", index, cause))?;
        }
        for (index, lane) in level.lanes.iter().flatten().enumerate() {
            reader.add_lane(lane).map_err(|cause| refuse("lane", index, cause))?;
        }
    }
    let Reader { mut layout, lifts, mutexes, .. } = reader;
    lifts.into_iter().try_for_each(|(name, stops)| layout.add_lift(name, stops)).map_err(refuse)?;
    mutexes.into_iter().try_for_each(|(name, members)| layout.add_block(name, members)).map_err(refuse)?;
    for (what, all) in [("doors", graph.doors), ("lifts", graph.lifts)].into_iter().filter(|_| !whole) {
        all.iter().flat_map(|all| &all.0).for_each(|_| layout.leave_out(what));
    }
    Ok(layout)
}

#[derive(Default)]
struct Reader<'a> {
    layout: Layout,
    whole: bool,
    has_levels: bool,
    /// For each vertex of the level at hand, its node and whether it is in a lift.
    vertices: Vec<(NodeId, bool)>,
    /// The node of each lift on the level at hand.
    cabins: FxHashMap<&'a str, NodeId>,
    lifts: IndexMap<&'a str, Vec<NodeId>>,
    mutexes: IndexMap<&'a str, Members>,
}

impl<'a> Reader<'a> {
    fn add_vertex(&mut self, Vertex(x, y, options): &'a Vertex, level: &str) -> Result<(), String> {
        let name = options.as_ref().and_then(|options| filled(&options.name));
        let lift = options.as_ref().and_then(|options| self.take("lift", &options.lift));
        let node = match lift.and_then(|lift| self.cabins.get(lift)) {
            // Open-RMF too moves all the vertices in a cabin to one place.
            Some(&cabin) => {
                name.into_iter().for_each(|name| self.layout.alias(name, cabin));
                cabin
            }
            None => self.add_node(name, [x.0, y.0], level)?,
        };
        if let Some(lift) = lift.filter(|lift| self.cabins.insert(lift, node).is_none()) {
            self.lifts.entry(lift).or_default().push(node);
        }
        self.vertices.push((node, lift.is_some()));
        options.iter().for_each(|options| self.mark(node, options));
        Ok(())
    }

    /// A vertex with no name of its own goes by its number.
    fn add_node(&mut self, name: Option<&str>, [x, y]: [f64; 2], level: &str) -> Result<NodeId, String> {
        let index = self.vertices.len();
        let name = match (name, self.has_levels) {
            (Some(name), _) if self.layout.get(name).is_none() => name.to_owned(),
            (Some(name), true) => format!("{name} {level}#{index}"),
            (None, true) => format!("{level}#{index}"),
            (name, false) => format!("{}#{index}", name.unwrap_or_default()),
        };
        let node = self.layout.add_node(&name, x, y)?;
        if self.has_levels {
            self.layout.set_level(node, level)?;
        }
        Ok(node)
    }

    fn mark(&mut self, node: NodeId, options: &'a VertexOptions) {
        if let Some(group) = self.take("mutex", &options.mutex) {
            self.mutexes.entry(group).or_default().nodes.push(node);
        }
        let layout = &mut self.layout;
        if filled(&options.name).is_some() || options.is_parking_spot.0 || options.is_holding_point.0 {
            layout.endpoints.push(node);
        }
        layout.plant.parking.extend((self.whole && options.is_parking_spot.0).then_some(node));
        if options.is_charger.0 {
            layout.mark(node, NodeKind::Charger);
        }
        if [&options.pickup_dispenser, &options.dropoff_ingestor, &options.workcell_name].map(filled) != [None; 3] {
            layout.mark(node, NodeKind::Station);
        }
        // The traffic editor's own mark of a cabin says no more than `lift`.
        let is_known = |option: &str| option == "lift_cabin" && filled(&options.lift).is_some();
        options.others.set().filter(|option| !is_known(option)).for_each(|option| layout.leave_out(option));
    }

    fn add_lane(&mut self, Lane(from, to, options): &'a Lane) -> Result<(), String> {
        let end = |&Number(index): &Number| {
            let vertex = self.vertices.get(index as usize).filter(|_| index >= 0.0 && index.fract() == 0.0);
            let count = self.vertices.len();
            vertex.copied().ok_or_else(|| format!("there is no vertex {index}: the level has {count}, counted from 0"))
        };
        let ((from, leaves_lift), (to, enters_lift)) = (end(from)?, end(to)?);
        if from == to && enters_lift {
            return Ok(());
        }
        let Some(LaneOptions { speed_limit, door_name, mutex, others }) = options else {
            return self.layout.add_lane(from, to, None, None);
        };
        // A lift's own door is the only one on the way into it.
        if let Some(door) = self.take("door_name", door_name).filter(|_| !leaves_lift && !enters_lift) {
            self.layout.add_door(door, [from, to])?;
        }
        if let Some(group) = self.take("mutex", mutex) {
            self.mutexes.entry(group).or_default().lanes.push([from, to]);
        }
        others.set().for_each(|option| self.layout.leave_out(option));
        self.layout.add_lane(from, to, None, speed_limit.map(|limit| limit.0).filter(|&limit| limit > 0.0))
    }

    /// The lift, door or group that an option names, if such things are read.
    fn take(&mut self, option: &str, name: &'a Option<String>) -> Option<&'a str> {
        let name = filled(name)?;
        if !self.whole {
            self.layout.leave_out(option);
        }
        self.whole.then_some(name)
    }
}
