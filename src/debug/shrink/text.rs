//! A case as a scenario file.

use std::fmt::{self, Write};

use toml::{Table, Value};

use super::case::{Case, Extent, Window};
use super::graph;
use crate::debug::Incident;
use crate::floor::{Device, DeviceId, NodeId, NodeKind, Part};
use crate::setup::{FaultKind, RobotId, Setup};

/// The scenario file, given each node's symbol.
pub fn text(case: &Case, original: &Setup, symbols: &[char]) -> String {
    let mut text = String::new();
    let writer = CaseWriter { case, original, symbols, shows: case.shown(&original.floor) };
    writer.write(&mut text).expect("writing to a string cannot fail");
    text
}

struct CaseWriter<'a> {
    case: &'a Case,
    original: &'a Setup,
    symbols: &'a [char],
    shows: Box<dyn Fn(NodeId) -> bool + 'a>,
}

impl CaseWriter<'_> {
    fn write(&self, text: &mut String) -> fmt::Result {
        let mut settings = self.case.settings.clone();
        if let Extent::Grid(window) = self.case.extent {
            shift_dead_spots(&mut settings, window);
        }
        if matches!(self.case.extent, Extent::AsGiven) {
            write!(text, "{settings}")?;
        } else {
            self.keep_types(&mut settings);
            self.keep_parts(&mut settings);
            // The file of weights names lanes of the whole floor.
            settings.get_mut("traffic").and_then(|traffic| traffic.as_table_mut()?.remove("lane_weights_file"));
            let floor = settings.remove("floor");
            settings.retain(|key, _| !["lift", "door", "block"].contains(&key));
            write!(text, "{settings}")?;
            self.floor(floor.as_ref(), text)?;
            self.plant(text)?;
        }
        self.robots(text)?;
        for order in &self.case.orders {
            let (shelf, return_to) = (self.place(order.shelf), self.place(order.return_to));
            writeln!(text, "\n[[order]]\nrelease = {}\nshelf = {shelf}", order.release)?;
            writeln!(text, "stations = {}\nreturn_to = {return_to}", self.places(&order.stations))?;
        }
        self.case.faults.iter().try_for_each(|incident| self.fault(incident, text))
    }

    /// The names of the types that are left. The empty one is among them if a robot has no type.
    fn type_names(&self) -> Vec<&str> {
        let mut types: Vec<_> = self.case.robots.iter().map(|it| it.1.kind).chain(self.case.types.clone()).collect();
        types.sort_unstable();
        types.dedup();
        types.iter().map(|kind| self.original.types[kind.index()].name.as_str()).collect()
    }

    fn keep_types(&self, settings: &mut Table) {
        let names = self.type_names();
        let Some(Value::Array(mut entries)) = settings.remove("robot_type") else { return };
        entries.retain(|entry| entry.get("name").and_then(Value::as_str).is_some_and(|name| names.contains(&name)));
        settings.extend((!entries.is_empty()).then(|| ("robot_type".to_owned(), entries.into())));
    }

    /// Lists what is left of the areas and the access points, since a smaller floor would be cut in other places.
    fn keep_parts(&self, settings: &mut Table) {
        let mut put = |table: &str, key: &str, entries: Vec<Table>| {
            if let Some(table) = settings.get_mut(table).and_then(Value::as_table_mut) {
                table.remove(key);
                table.extend((!entries.is_empty()).then(|| (key.to_owned(), entries.into())));
            }
        };
        let entry = |part: &Part, fields: Vec<(&str, Value)>| {
            let fields = fields.into_iter().chain([("name", part.name.as_str().into())]);
            fields.map(|(key, value)| (key.to_owned(), value)).collect::<Table>()
        };
        let areas = self.original.areas.parts.iter().map(|area| (area, self.left_of(&area.nodes)));
        let areas =
            areas.filter(|it| !it.1.is_empty()).map(|(area, left)| entry(area, vec![("nodes", self.places(&left))]));
        put("traffic", "areas", areas.collect());
        let points = self.original.network.access_points.iter().flat_map(|it| it.cells.parts.iter().zip(&it.bit_rates));
        let points = points.filter_map(|(cell, &bit_rate)| {
            let left = self.left_of(&cell.nodes);
            Some(entry(cell, vec![("at", self.place(*left.get(left.len() / 2)?)), ("bit_rate", bit_rate.into())]))
        });
        put("network", "access_points", points.collect());
    }

    fn floor(&self, given: Option<&Value>, text: &mut String) -> fmt::Result {
        writeln!(text, "\n[floor]")?;
        for key in ["pitch", "split_lanes"] {
            if let Some(value) = given.and_then(|floor| floor.get(key)) {
                writeln!(text, "{key} = {value}")?;
            }
        }
        let parking = self.left_of(&self.case.parking);
        if !parking.is_empty() {
            writeln!(text, "parking = {}", self.places(&parking))?;
        }
        match &self.case.extent {
            &Extent::Grid(window) => writeln!(text, "grid = \"\"\"\n{}\"\"\"", self.picture(window)),
            Extent::Graph(nodes) => graph::write(&self.original.floor, nodes, &self.type_names(), text),
            Extent::AsGiven => Ok(()),
        }
    }

    fn picture(&self, [columns, rows]: Window) -> String {
        let (floor, plant) = (&self.original.floor, self.original.floor.plant());
        let used = self.case.robots.iter().flat_map(|(_, robot)| robot.goals.iter().chain([&robot.start]));
        let fixed = self.case.devices.iter().flat_map(|&device| plant.device(device).nodes());
        let blocks = self.case.blocks.iter().flat_map(|block| &block.nodes);
        let mut used: Vec<NodeId> = used.chain(fixed).chain(blocks).chain(&self.case.parking).copied().collect();
        used.sort_unstable();
        let is_wall =
            |node| self.case.walled && floor.node(node).kind.is_storage() && used.binary_search(&node).is_err();
        let cell = |x, y| floor.node_at(x as i64, y as i64).filter(|&node| !is_wall(node));
        let row = |y| (columns[0]..=columns[1]).map(move |x| cell(x, y).map_or('#', |it| self.symbols[it.index()]));
        (rows[0]..=rows[1]).flat_map(|y| row(y).chain(['\n'])).collect()
    }

    /// What is left of a lift's or a door's nodes, if the case has it and that is enough for one.
    fn nodes_of(&self, id: DeviceId) -> Option<Vec<NodeId>> {
        let device = self.original.floor.plant().device(id);
        let least = if matches!(device, Device::Lift(_)) { 2 } else { 1 };
        Some(self.left_of(device.nodes())).filter(|nodes| nodes.len() >= least && self.case.devices.contains(&id))
    }

    fn plant(&self, text: &mut String) -> fmt::Result {
        for (id, nodes) in self.case.devices.iter().filter_map(|&id| Some((id, self.nodes_of(id)?))) {
            let device = self.original.floor.plant().device(id);
            let (name, nodes) = (Value::from(device.name()), self.places(&nodes));
            match device {
                Device::Lift(lift) => {
                    writeln!(text, "\n[[lift]]\nname = {name}\nstops = {nodes}")?;
                    writeln!(text, "travel_time = {}\ndoor_time = {}", lift.travel_time, lift.door_time)?;
                }
                Device::Door(door) => {
                    writeln!(text, "\n[[door]]\nname = {name}\nnodes = {nodes}")?;
                    writeln!(text, "open_time = {}\nstays_open = {}", door.open_time, door.stays_open)?;
                }
            }
        }
        for (block, nodes) in self.case.blocks.iter().map(|block| (block, self.left_of(&block.nodes))) {
            let (name, admits) = (Value::from(block.name.as_str()), if block.is_one_way { "one-way" } else { "one" });
            if !nodes.is_empty() {
                writeln!(text, "\n[[block]]\nname = {name}\nnodes = {}\nadmits = \"{admits}\"", self.places(&nodes))?;
            }
        }
        Ok(())
    }

    fn robots(&self, text: &mut String) -> fmt::Result {
        let types = self.case.settings.get("robot_type").and_then(Value::as_array);
        let has_batteries = self.case.settings.contains_key("battery")
            || types.into_iter().flatten().any(|entry| entry.get("battery").is_some());
        for (id, robot) in &self.case.robots {
            writeln!(text, "\n[[robot]]\nname = {}\nat = {}", self.name(*id), self.place(robot.start))?;
            let kind = self.original.type_of(*id);
            if !kind.name.is_empty() {
                writeln!(text, "type = {}", Value::from(kind.name.as_str()))?;
            }
            if let Some(heading) = robot.heading {
                writeln!(text, "heading = {}", heading.degrees())?;
            }
            if !robot.goals.is_empty() {
                writeln!(text, "goals = {}", self.places(&robot.goals))?;
            }
            if robot.dwell.micros() > 0 {
                writeln!(text, "dwell = {}", robot.dwell)?;
            }
            if has_batteries && kind.battery.is_some() {
                writeln!(text, "charge = {}", robot.charge)?;
            }
        }
        Ok(())
    }

    /// Writes nothing if what the fault strikes is gone.
    fn fault(&self, &Incident { fault, device }: &Incident, text: &mut String) -> fmt::Result {
        let of_robot = |kind, robot| {
            let is_kept = self.case.robots.iter().any(|&(id, _)| id == robot);
            is_kept.then(|| (kind, format!("robot = {}\n", self.name(robot))))
        };
        let of_node = |kind, node| (self.shows)(node).then(|| (kind, format!("node = {}\n", self.place(node))));
        let entry = match (device, fault.kind) {
            (Some(id), _) => self.nodes_of(id).map(|_| {
                let device = self.original.floor.plant().device(id);
                let kind = if matches!(device, Device::Lift(_)) { "lift-fails" } else { "door-fails" };
                (kind, format!("device = {}\n", Value::from(device.name())))
            }),
            (_, FaultKind::RobotStops(robot)) => of_robot("robot-stops", robot),
            (_, FaultKind::RadioGap(robot)) => of_robot("radio-gap", robot),
            (_, FaultKind::NodeBlocked(node)) => of_node("node-blocked", node),
            (_, FaultKind::ArbiterDown(Some(node))) => of_node("arbiter-down", node),
            (_, FaultKind::AreaDown(_)) => {
                let left = self.left_of(self.original.nodes_struck_by(&fault.kind));
                left.first().and_then(|&node| of_node("arbiter-down", node))
            }
            (_, FaultKind::ArbiterDown(None)) => Some(("arbiter-down", String::new())),
        };
        let Some((kind, target)) = entry else { return Ok(()) };
        writeln!(text, "\n[[fault]]\nkind = \"{kind}\"\n{target}at = {}", fault.at)?;
        fault.until.map_or(Ok(()), |until| writeln!(text, "for = {}", until - fault.at))
    }

    /// Those of these nodes that the case has, and that can be named before lanes are cut into waypoints.
    fn left_of(&self, nodes: &[NodeId]) -> Vec<NodeId> {
        let is_own = |node| self.original.floor.node(node).kind != NodeKind::Waypoint;
        nodes.iter().copied().filter(|&node| (self.shows)(node) && is_own(node)).collect()
    }

    fn place(&self, node: NodeId) -> Value {
        match (self.case.window(), self.original.floor.cell_of(node)) {
            (Some([columns, rows]), Some([x, y])) => Value::from(vec![(x - columns[0]) as i64, (y - rows[0]) as i64]),
            _ => Value::from(self.original.floor.name(node)),
        }
    }

    fn places(&self, nodes: &[NodeId]) -> Value {
        Value::Array(nodes.iter().map(|&node| self.place(node)).collect())
    }

    fn name(&self, robot: RobotId) -> Value {
        Value::from(self.original.robots[robot.index()].name.as_str())
    }
}

/// Clips the dead spots to the window, and gives them its cells.
fn shift_dead_spots(settings: &mut Table, window: Window) {
    let spots = settings.get_mut("network").and_then(|network| network.get_mut("dead_spot")?.as_array_mut());
    let shift = |spot: &mut Value| {
        for (axis, [first, last]) in window.map(|span| span.map(|index| index as f64)).into_iter().enumerate() {
            let [a, b] = [spot.get("from")?.get(axis)?.as_float()?, spot.get("to")?.get(axis)?.as_float()?];
            let (low, high) = (a.min(b).max(first), a.max(b).min(last));
            (spot["from"][axis], spot["to"][axis]) =
                (low <= high).then(|| ((low - first).into(), (high - first).into()))?;
        }
        Some(())
    };
    spots.into_iter().for_each(|spots| spots.retain_mut(|spot| shift(spot).is_some()));
}
