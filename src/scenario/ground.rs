//! The floor that the settings describe, and its nodes in the user's own terms.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::error::{Findings, InputError, Origin, did_you_mean, quoted};
use super::files::Files;
use super::import::grid::{self, MarkedGrid};
use super::import::layout::Layout;
use super::import::{self, Drawing};
use super::settings::{FloorSettings, Metres, Name, OneOrTwo, Place, Settings};
use super::sheets::places;
use super::types::Kinds;
use super::{generate, limits, plant};
use crate::floor::{Cell, Floor, NodeId, NodeKind, Plant, TooLarge};
use crate::setup::RobotType;

/// The finished floor with the types of robot on it, against which all other keys are read.
pub struct Ground {
    pub floor: Arc<Floor>,
    /// The nodes that the floor marks as places to go to, in rising order.
    pub endpoints: Vec<NodeId>,
    /// The types of robot, since they decide how much room a node needs.
    pub kinds: Kinds,
    /// The same types as the setup has them, each with the lanes that it may drive.
    pub types: Vec<RobotType>,
}

impl Ground {
    pub fn new(scenario: &mut Settings, files: &mut Files, findings: &mut Findings) -> Result<Ground, InputError> {
        let (mut floor, mut endpoints, plant) = match drawing(scenario, files, findings)? {
            Drawing::Grid(grid) => from_grid(grid, &mut scenario.floor)?,
            Drawing::Graph(_) if scenario.floor.pitch.is_some() => {
                return Err(InputError::at("floor.pitch", "only a grid has a pitch, and this floor is a graph"));
            }
            Drawing::Graph(layout) => layout.finish(scenario, findings)?,
        };
        if floor.node_count() == 0 {
            return Err(InputError::at("floor", "the floor has no nodes"));
        }
        floor = with_names(floor, &scenario.floor, files)?;
        mark(&mut floor, &scenario.floor)?;
        endpoints.extend(floor.node_ids().filter(|&node| floor.node(node).kind != NodeKind::Floor));
        endpoints.sort();
        endpoints.dedup();
        let kinds = Kinds::new(scenario, &floor, findings)?;
        check_pitch(&scenario.floor, &kinds, findings)?;
        let plant = plant::complete(plant, scenario, &floor)?;
        floor = floor.with_plant(plant);
        floor.set_sizes(&kinds.sizes());
        endpoints.retain(|&node| floor.lift_at(node).is_none());

        let too_large = |TooLarge| {
            let cause = format!(
                "it has too many nodes and lanes on top of each other, or over {} with waypoints",
                limits::NODES
            );
            InputError::at("floor", cause)
                .hint("Check that it is in metres, and fleet.length too, or set floor.split_lanes = false.")
        };
        if *scenario.floor.split_lanes.get_or_insert(floor.grid_size().is_none()) {
            floor = floor.split_lanes(limits::NODES).map_err(too_large)?;
        }
        floor.find_zones(kinds.any_brakes()).map_err(too_large)?;
        let floor = Arc::new(floor);
        Ok(Ground { types: kinds.on(&floor), floor, endpoints, kinds })
    }

    pub fn node(&self, place: &Place, origin: &Origin) -> Result<NodeId, InputError> {
        find(&self.floor, place, origin)
    }

    pub fn kind(&self, node: NodeId) -> NodeKind {
        self.floor.node(node).kind
    }

    pub fn show(&self, node: NodeId) -> String {
        show(&self.floor, node)
    }

    pub fn no_shelf(&self, node: NodeId, origin: &Origin) -> InputError {
        origin
            .error(format!("no shelf stands at {}", self.show(node)))
            .hint_if(self.swapped(node, |kind| kind == NodeKind::Shelf))
    }

    /// Fails unless the node is a station.
    pub fn station(&self, node: NodeId, origin: &Origin) -> Result<NodeId, InputError> {
        let error = || origin.error(format!("{} is not a station", self.show(node)));
        let is_station = |kind| kind == NodeKind::Station;
        if is_station(self.kind(node)) { Ok(node) } else { Err(error().hint_if(self.swapped(node, is_station))) }
    }

    /// A hint for a node that is not what it should be, if the cell with x and y swapped is.
    pub fn swapped(&self, node: NodeId, fits: impl Fn(NodeKind) -> bool) -> Option<String> {
        let [x, y] = self.floor.cell_of(node)?.map(|part| part as i64);
        self.floor.node_at(y, x).filter(|&other| fits(self.kind(other))).map(|_| swap_hint(x, y))
    }
}

fn drawing(scenario: &mut Settings, files: &mut Files, findings: &mut Findings) -> Result<Drawing, InputError> {
    let settings = &mut scenario.floor;
    let listed = !settings.nodes.is_empty() || !settings.lanes.is_empty();
    Ok(match (&settings.grid, settings.file.clone(), &mut settings.generate, listed) {
        (Some(picture), None, None, false) => Drawing::Grid(grid::picture(picture)?),
        (None, Some(file), None, false) => import::floor(&files.text(&file, "floor.file")?, scenario, findings)?,
        (None, None, Some(warehouse), false) => {
            Drawing::Grid(MarkedGrid { grid: generate::warehouse(warehouse)?, endpoints: Vec::new() })
        }
        (None, None, None, true) => Drawing::Graph(Layout::listed(settings)?.into()),
        (None, None, None, false) => {
            let hint = "Add [floor] with a `grid`, a `file`, or `nodes` and `lanes`, or add [floor.generate].";
            return Err(InputError::at("floor", "the scenario has no floor").hint(hint));
        }
        _ => {
            return Err(InputError::at(
                "floor",
                "give only one of `grid`, `file`, `generate`, and `nodes` with `lanes`",
            ));
        }
    })
}

fn from_grid(
    MarkedGrid { mut grid, endpoints }: MarkedGrid,
    settings: &mut FloorSettings,
) -> Result<(Floor, Vec<NodeId>, Plant), InputError> {
    if grid.cells.iter().filter(|&&cell| cell != Cell::Wall).count() > limits::NODES {
        return Err(InputError::at("floor", format!("the floor has more than the limit of {} nodes", limits::NODES)));
    }
    grid.pitch = settings.pitch.map_or([1.0; 2], |pitch| pitch.both().map(|metres| metres.0));
    settings.pitch = Some(OneOrTwo::Two(grid.pitch.map(Metres)));
    let floor = Floor::from_grid(&grid);
    let endpoints = endpoints.iter().filter_map(|&[x, y]| floor.node_at(x, y)).collect();
    Ok((floor, endpoints, Plant::default()))
}

/// A grid keeps robots apart only by giving each a cell, so robots that are longer than the pitch overlap. That gets a
/// warning, and with acceleration is refused.
fn check_pitch(settings: &FloorSettings, kinds: &Kinds, findings: &mut Findings) -> Result<(), InputError> {
    let Some([x, y]) = settings.pitch.map(|pitch| pitch.both()) else { return Ok(()) };
    let Some(kind) = kinds.all.iter().find(|kind| kind.fleet.length > x.0.min(y.0)) else { return Ok(()) };
    if kinds.any_brakes() {
        let cause = format!("robots of {} m would overlap on neighbouring cells", kind.fleet.length);
        let hint = "With acceleration, floor.pitch has to be at least a robot's length.";
        return Err(kind.origin.part("length").error(cause).hint(hint));
    }
    let length =
        if kind.name.is_empty() { "fleet.length".to_owned() } else { format!("The length of {}", quoted(&kind.name)) };
    findings.warn(format!("{length} is more than floor.pitch, so robots that stand on neighbouring cells overlap."));
    Ok(())
}

/// The node as a scenario would name it.
pub fn show(floor: &Floor, node: NodeId) -> String {
    floor.cell_of(node).map_or_else(|| quoted(&floor.name(node)), |[x, y]| format!("[{x}, {y}]"))
}

fn swap_hint(x: i64, y: i64) -> String {
    format!("It fits with x and y swapped: [{y}, {x}]. A cell is [column, row], counted from 0.")
}

pub fn find(floor: &Floor, place: &Place, origin: &Origin) -> Result<NodeId, InputError> {
    match place {
        Place::Cell(cell) => find_cell(floor, *cell, origin),
        Place::Named(name) => match (floor.node_named(name), floor.grid_size(), Floor::cell_in(name)) {
            (Some(node), ..) => Ok(node),
            (None, Some(_), Some(cell)) => find_cell(floor, cell, origin),
            (None, Some(_), None) if floor.given_names().next().is_none() => Err(origin
                .error(format!("{} is not a cell", quoted(name)))
                .hint("On a grid, a node is [column, row], or a name from floor.names.")),
            (None, ..) => {
                let hint = did_you_mean(name, floor.given_names());
                Err(origin.error(format!("no node is named {}", quoted(name))).hint_if(hint))
            }
        },
    }
}

fn find_cell(floor: &Floor, [x, y]: [i64; 2], origin: &Origin) -> Result<NodeId, InputError> {
    floor.node_at(x, y).ok_or_else(|| {
        let Some([width, height]) = floor.grid_size() else {
            let own = floor.node_ids().filter(|&node| floor.node(node).kind != NodeKind::Waypoint);
            let away = |node| libm::hypot(floor.node(node).x - x as f64, floor.node(node).y - y as f64);
            let nearest = own.min_by(|&a, &b| away(a).total_cmp(&away(b)));
            let hint =
                nearest.map(|node| format!("Name the node. The nearest to {x} m, {y} m is {}.", show(floor, node)));
            return origin.error(format!("[{x}, {y}] is a cell, but this floor is not a grid")).hint_if(hint);
        };
        let cause = if (0..width as i64).contains(&x) && (0..height as i64).contains(&y) {
            format!("[{x}, {y}] is a wall")
        } else {
            format!("[{x}, {y}] is off the floor, whose last cell is [{}, {}]", width - 1, height - 1)
        };
        origin.error(cause).hint_if(floor.node_at(y, x).map(|_| swap_hint(x, y)))
    })
}

/// Gives nodes the user's own names. A node may have several, but a name stands for one node.
fn with_names(floor: Floor, settings: &FloorSettings, files: &mut Files) -> Result<Floor, InputError> {
    let mut names = Vec::new();
    for (name, place) in &settings.names {
        let origin = Origin::key(format!("floor.names.{name}"));
        let name = Name::new(name).ok_or_else(|| origin.error(format!("a place needs {}", Name::RULE)))?;
        names.push((name.0, find(&floor, place, &origin)?, origin));
    }
    if let Some(file) = &settings.names_file {
        names.extend(places::read(&files.text(file, "floor.names_file")?, &floor)?);
    }
    if names.is_empty() {
        return Ok(floor);
    }
    let floor = floor.with_aliases(names.iter().map(|it| (it.0.clone(), it.1)).collect());
    for (name, node, origin) in names {
        let as_cell = Floor::cell_in(&name).and_then(|[x, y]| floor.node_at(x, y));
        if let Some(other) = floor.node_named(&name).into_iter().chain(as_cell).find(|&other| other != node) {
            return Err(origin.error(format!("{} already stands for {}", quoted(&name), show(&floor, other))));
        }
    }
    Ok(floor)
}

fn mark(floor: &mut Floor, settings: &FloorSettings) -> Result<(), InputError> {
    let mut marked = FxHashMap::default();
    for (key, places, kind) in [
        ("stations", &settings.stations, NodeKind::Station),
        ("chargers", &settings.chargers, NodeKind::Charger),
        ("shelves", &settings.shelves, NodeKind::Shelf),
        ("slots", &settings.slots, NodeKind::Slot),
    ] {
        for (index, place) in places.iter().enumerate() {
            let origin = Origin::key(format!("floor.{key}.{index}"));
            let node = find(floor, place, &origin)?;
            if let Some(other) = marked.insert(node, key).filter(|&other| other != key) {
                return Err(origin.error(format!("{} is in floor.{other} too", show(floor, node))));
            }
            floor.set_kind(node, kind);
        }
    }
    Ok(())
}
