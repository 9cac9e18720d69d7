//! The floor that the settings describe, and its nodes in the user's own terms.

use std::sync::Arc;

use super::error::{InputError, Origin, quoted};
use super::files::Files;
use super::import::grid::{self, MarkedGrid};
use super::settings::{FloorSettings, Metres, OneOrTwo, Place};
use super::{generate, limits};
use crate::floor::{Cell, Floor, NodeId, NodeKind};

pub struct Site {
    pub floor: Arc<Floor>,
    /// The nodes that the floor marks as places to go to, in rising order.
    pub endpoints: Vec<NodeId>,
}

impl Site {
    pub fn new(settings: &mut FloorSettings, files: &mut Files) -> Result<Site, InputError> {
        let MarkedGrid { mut grid, endpoints } = match (&settings.grid, &settings.file, &mut settings.generate) {
            (Some(picture), None, None) => grid::picture(picture)?,
            (None, Some(file), None) => grid::map(&files.text(file, "floor.file")?)?,
            (None, None, Some(warehouse)) => {
                MarkedGrid { grid: generate::warehouse(warehouse)?, endpoints: Vec::new() }
            }
            (None, None, None) => {
                let hint = "Add [floor] with a `grid` or a `file`, or add [floor.generate].";
                return Err(InputError::at("floor", "the scenario has no floor").hint(hint));
            }
            _ => return Err(InputError::at("floor", "give only one of `grid`, `file` and `generate`")),
        };
        let nodes = grid.cells.iter().filter(|&&cell| cell != Cell::Wall).count();
        if !(1..=limits::NODES).contains(&nodes) {
            return Err(InputError::at("floor", format!("it has {nodes} nodes, and must have 1 to {}", limits::NODES)));
        }
        grid.pitch = settings.pitch.map_or([1.0; 2], |pitch| pitch.both().map(|metres| metres.0));
        settings.pitch = Some(OneOrTwo::Two(grid.pitch.map(Metres)));
        let mut floor = Floor::from_grid(&grid);
        mark(&mut floor, settings)?;
        let mut endpoints: Vec<NodeId> = endpoints.iter().filter_map(|&[x, y]| floor.node_at(x, y)).collect();
        endpoints.extend(floor.node_ids().filter(|&node| floor.node(node).kind != NodeKind::Floor));
        endpoints.sort();
        endpoints.dedup();
        Ok(Site { floor: Arc::new(floor), endpoints })
    }

    pub fn node(&self, place: &Place, origin: &Origin) -> Result<NodeId, InputError> {
        find(&self.floor, place, origin)
    }

    pub fn kind(&self, node: NodeId) -> NodeKind {
        self.floor.node(node).kind
    }

    /// The node as a scenario would name it.
    pub fn show(&self, node: NodeId) -> String {
        show(&self.floor, node)
    }

    /// A hint for a node that is not what it should be, if the cell with x and y swapped is.
    pub fn swapped(&self, node: NodeId, fits: impl Fn(NodeKind) -> bool) -> Option<String> {
        let [x, y] = self.floor.cell_of(node)?.map(|part| part as i64);
        self.floor.node_at(y, x).filter(|&other| fits(self.kind(other))).map(|_| swap_hint(x, y))
    }
}

pub fn show(floor: &Floor, node: NodeId) -> String {
    floor.cell_of(node).map_or_else(|| quoted(&floor.name(node)), |[x, y]| format!("[{x}, {y}]"))
}

fn swap_hint(x: i64, y: i64) -> String {
    format!("It fits with x and y swapped: [{y}, {x}]. A cell is [column, row], counted from 0.")
}

fn find(floor: &Floor, place: &Place, origin: &Origin) -> Result<NodeId, InputError> {
    let [x, y] = match place {
        Place::Cell(cell) => *cell,
        Place::Named(name) => cell_in(name).ok_or_else(|| {
            origin.error(format!("{} is not a cell", quoted(name))).hint("On a grid, a node is [column, row].")
        })?,
    };
    floor.node_at(x, y).ok_or_else(|| {
        let [width, height] = floor.grid_size().unwrap_or_default();
        let cause = if (0..width as i64).contains(&x) && (0..height as i64).contains(&y) {
            format!("[{x}, {y}] is a wall")
        } else {
            format!("[{x}, {y}] is off the floor, whose last cell is [{}, {}]", width - 1, height - 1)
        };
        origin.error(cause).hint_if(floor.node_at(y, x).map(|_| swap_hint(x, y)))
    })
}

/// A cell as the run's files name it: `x,y`.
fn cell_in(name: &str) -> Option<[i64; 2]> {
    let (x, y) = name.trim_matches(['[', ']', '(', ')']).split_once(',')?;
    Some([x.trim().parse().ok()?, y.trim().parse().ok()?])
}

fn mark(floor: &mut Floor, settings: &FloorSettings) -> Result<(), InputError> {
    let mut marked = rustc_hash::FxHashMap::default();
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
