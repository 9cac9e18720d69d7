//! The VDMA's Layout Interchange Format (LIF), with its levels and its types of vehicle.

mod file;
mod lifts;
mod network;
mod nurbs;

use std::collections::BTreeMap;

use self::file::{Action, Edge, File, Id, Node, Point, Properties, open_to};
use self::lifts::Transitions;
use self::network::Network;
use self::nurbs::{Curve, distance};
use super::choice::choose;
use super::layout::Layout;
use crate::floor::{Access, NodeId, NodeKind, Permit};
use crate::scenario::error::{Findings, InputError, quoted, some_of};
use crate::scenario::files::Text;
use crate::scenario::limits;
use crate::scenario::settings::{FloorSettings, Name};

/// The metres by which a trajectory may miss the nodes of its edge.
const LEEWAY: f64 = 0.05;

/// Reads a LIF file. Without `whole`, as in older editions, it takes one level for one type of vehicle.
pub fn read(
    text: &Text,
    whole: bool,
    settings: &mut FloorSettings,
    findings: &mut Findings,
) -> Result<Layout, InputError> {
    let file: File = text.json()?;
    let refuse = |cause: String| text.whole().error(cause);
    let network = Network::new(&file).map_err(refuse)?;
    let (levels, mut level) = (network.levels(), None);
    if !whole || settings.level.is_some() {
        level = Some(choose("floor.level", &mut settings.level, &levels, findings)?);
    }
    let vehicles = choose_vehicles(text, &network.vehicles(level.as_deref()), whole, settings, findings)?;
    let (layout, transitions, stray) = Default::default();
    let mut reader = Reader { network: &network, vehicles: &vehicles, layout, transitions, stray, added: Vec::new() };
    for (own, node) in &network.nodes {
        let is_wanted = level.as_ref().is_none_or(|level| level == own);
        let added = if is_wanted { reader.add_node(node).map_err(refuse)? } else { None };
        if let Some(node) = added.filter(|_| level.is_none() && levels.len() > 1) {
            reader.layout.set_level(node, if own.is_empty() { "unnamed" } else { own }).map_err(refuse)?;
        }
        reader.added.push(added);
    }
    network.edges.iter().try_for_each(|&(edge, ends)| reader.add_edge(edge, ends)).map_err(refuse)?;
    let Reader { mut layout, transitions, stray, added, .. } = reader;
    for (station, node) in network.stations.iter().filter_map(|&(station, index)| Some((station, added[index]?))) {
        // A station's actions tell its purpose. One with none that is known handles loads.
        if layout.kind(node) == NodeKind::Floor {
            layout.mark(node, NodeKind::Station);
        }
        station.station_id.iter().for_each(|Id(name)| layout.alias(name, node));
    }
    let lifts = transitions.finish(added.len(), &mut layout, findings);
    lifts.map_err(|cause| refuse(cause).hint("To use one level, set floor.level."))?;
    if !stray.is_empty() {
        findings.warn(format!(
            "The trajectories of these edges do not begin and end at their nodes, so each is taken to be at least as \
             long as the straight line: {}.",
            some_of(stray)
        ));
    }
    Ok(layout)
}

/// The vehicle types to simulate: one that is chosen, or all that can drive.
/// `types` says how many edges each may drive.
fn choose_vehicles(
    text: &Text,
    types: &BTreeMap<String, usize>,
    whole: bool,
    settings: &mut FloorSettings,
    findings: &mut Findings,
) -> Result<Vec<String>, InputError> {
    network::warn_of_lookalikes(types.keys(), findings);
    let mut vehicles: Vec<String> = types.iter().filter(|it| *it.1 > 0).map(|it| it.0.clone()).collect();
    if !whole || settings.vehicle_type.is_some() || vehicles.len() < 2 {
        vehicles = vec![choose("floor.vehicle_type", &mut settings.vehicle_type, types, findings)?];
    } else {
        check_vehicles(&vehicles)
            .map_err(|cause| text.whole().error(cause).hint("To use one of them, set floor.vehicle_type."))?;
        let idle = some_of(types.iter().filter(|it| *it.1 == 0).map(|it| quoted(it.0)));
        if !idle.is_empty() {
            findings.warn(format!("These vehicle types may drive no edge, and are left out: {idle}."));
        }
    }

    Ok(vehicles)
}

fn check_vehicles(vehicles: &[String]) -> Result<(), String> {
    if vehicles.len() > limits::ROBOT_TYPES {
        return Err(format!("the file has more than the limit of {} vehicle types", limits::ROBOT_TYPES));
    }
    match vehicles.iter().find(|name| Name::new(name).is_none() || name.contains('|')) {
        Some(name) => Err(format!("a vehicle type needs {}, with no `|`, found {}", Name::RULE, quoted(name))),
        None => Ok(()),
    }
}

struct Reader<'a> {
    network: &'a Network<'a>,
    /// The types that are simulated. The lanes of a single one are open to any robot.
    vehicles: &'a [String],
    layout: Layout,
    /// What each node of the network has become.
    added: Vec<Option<NodeId>>,
    transitions: Transitions<'a>,
    /// The edges whose trajectories lie elsewhere.
    stray: Vec<String>,
}

impl Reader<'_> {
    fn add_node(&mut self, node: &Node) -> Result<Option<NodeId>, String> {
        let open: Vec<_> = self.vehicles.iter().filter_map(|vehicle| open_to(&node.properties, vehicle)).collect();
        if open.is_empty() {
            return Ok(None);
        }
        let [x, y] = node.position();
        let id = self.layout.add_node(&node.node_id.0, x, y)?;
        let mut purposes = Vec::new();
        for properties in open.into_iter().flatten() {
            let mut own = [false; 2];
            for action in self.note_others(properties, "nodes") {
                match &*action.action_type {
                    "startCharging" | "stopCharging" => own[0] = true,
                    "pick" | "drop" => own[1] = true,
                    other => self.layout.leave_out(&format!("action {other}")),
                }
            }
            let kinds = [NodeKind::Charger, NodeKind::Station].into_iter().zip(own);
            kinds.filter(|it| it.1).for_each(|(kind, _)| self.layout.mark(id, kind));
            purposes.push(own);
        }
        if purposes.iter().any(|own| *own != purposes[0]) {
            self.layout.leave_out("that a station or charger serves only some of the types that may stand on it");
        }
        Ok(Some(id))
    }

    fn add_edge(&mut self, edge: &Edge, ends: [usize; 2]) -> Result<(), String> {
        let (network, vehicles) = (self.network, self.vehicles.iter().map(String::as_str));
        if vehicles.clone().all(|vehicle| open_to(&edge.properties, vehicle).is_none()) {
            return Ok(());
        }
        let on_ends: Vec<&str> = vehicles.filter(|vehicle| network.admits(ends, vehicle)).collect();
        let (names, properties): (Vec<&str>, Vec<_>) =
            on_ends.iter().filter_map(|&vehicle| Some((vehicle, open_to(&edge.properties, vehicle)?))).unzip();
        let (from, to) = match ends.map(|end| self.added[end]) {
            [Some(from), Some(to)] if !names.is_empty() => (from, to),
            [None, None] => return Ok(()),
            _ => {
                self.layout.leave_out("edges to another level or vehicle type");
                return Ok(());
            }
        };
        let [(level, start), (other_level, end)] = ends.map(|end| &network.nodes[end]);
        let line = [start.position(), end.position()];
        let straight = distance(line[0], line[1]);
        if level != other_level && self.transitions.add([from, to], straight, &names, &on_ends) {
            return Ok(());
        }

        let lengths: Vec<Option<f64>> = properties.iter().map(|&own| self.length(edge, own?, line)).collect();
        let metres = lengths.iter().map(|length| length.unwrap_or(straight));
        let longest = metres.clone().fold(0.0, f64::max);
        if metres.fold(longest, f64::min) < longest - LEEWAY {
            self.layout.leave_out("shorter trajectories of other types on one edge");
        }
        let length = lengths.iter().any(Option::is_some).then_some(longest);
        let limits: Vec<Option<f64>> = properties.iter().map(|&own| Some(own?.max_speed?.0)).collect();
        limits.iter().try_for_each(|&limit| self.layout.check_limit(from, to, limit))?;
        let is_shared = limits.iter().all(|limit| *limit == limits[0]);
        let permit = |(name, limit): (&&str, &Option<f64>)| Permit {
            robot_type: name.to_string(),
            speed_limit: limit.filter(|_| !is_shared),
        };
        let access = match self.vehicles {
            [_] => Access::ALL,
            _ => self.layout.access(names.iter().zip(&limits).map(permit).collect())?,
        };
        self.layout.add_lane_for(access, from, to, length, limits[0].filter(|_| is_shared))
    }

    /// Notes what is not simulated, and returns the actions.
    fn note_others<'a>(&mut self, properties: &'a Properties, place: &str) -> &'a [Action] {
        for (key, _) in properties.others.iter().filter(|(_, value)| value.is_some()) {
            self.layout.leave_out(&format!("{key} on {place}"));
        }
        properties.actions.as_deref().unwrap_or_default()
    }

    /// The length of an edge for one type, if it has a curve or a guide line. `line` has the places of its nodes.
    fn length(&mut self, edge: &Edge, properties: &Properties, line: [[f64; 2]; 2]) -> Option<f64> {
        for action in self.note_others(properties, "edges") {
            self.layout.leave_out(&format!("action {} on edges", action.action_type));
        }
        let Some(trajectory) = &properties.trajectory else {
            return Some(properties.physical_line_guided_property.as_ref()?.length?.0);
        };
        let weighted = |point: &Point| [point.x.0, point.y.0, point.weight.map_or(1.0, |weight| weight.0)];
        let curve = Curve {
            degree: trajectory.degree.map_or(1, |degree| degree.0 as usize),
            knots: trajectory.knot_vector.iter().map(|knot| knot.0).collect(),
            points: trajectory.control_points.iter().map(weighted).collect(),
        };
        let Some((length, [first, last])) = curve.measure() else {
            self.layout.leave_out("trajectories that are not valid curves, taken as straight");
            return None;
        };
        self.layout.leave_out("the shape of trajectories, whose length is kept");
        // Some editors give the edges of both directions the same curve.
        let joins = |start, end| distance(start, line[0]).max(distance(end, line[1])) <= LEEWAY;
        if joins(first, last) || joins(last, first) {
            return Some(length);
        }
        let name = format!("{} to {}", quoted(&edge.start_node_id.0), quoted(&edge.end_node_id.0));
        self.stray.extend((self.stray.last() != Some(&name)).then_some(name));
        Some(length.max(distance(line[0], line[1])))
    }
}
