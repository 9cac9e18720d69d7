//! Floors made of cells.

use super::{Floor, Node, NodeId, NodeKind};

/// A side of a cell. Row 0 is the first line, so south is +y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    East,
    South,
    West,
    North,
}

impl Direction {
    pub const ALL: [Direction; 4] = [Direction::East, Direction::South, Direction::West, Direction::North];

    pub fn opposite(self) -> Direction {
        Direction::ALL[(self as usize + 2) % 4]
    }

    pub fn step(self) -> (i64, i64) {
        [(1, 0), (0, 1), (-1, 0), (0, -1)][self as usize]
    }
}

/// One cell of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Wall,
    Open(NodeKind),
    /// Floor that is never entered or left against the arrow. Sideways is allowed.
    OneWay(Direction),
}

/// Cells row by row, and the metres per column and per row.
#[derive(Clone, Debug)]
pub struct Grid {
    pub width: usize,
    pub cells: Vec<Cell>,
    pub pitch: [f64; 2],
}

/// Which node each cell became, and the reverse.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    width: usize,
    node_at: Vec<Option<NodeId>>,
    cell_of: Vec<u32>,
}

impl Cells {
    pub(super) fn number(&self, node: NodeId) -> u64 {
        let waypoint = || (self.node_at.len() + node.index() - self.cell_of.len()) as u64;
        self.cell_of.get(node.index()).map_or_else(waypoint, |&cell| u64::from(cell))
    }

    fn node_at(&self, x: i64, y: i64) -> Option<NodeId> {
        let (x, y) = (usize::try_from(x).ok().filter(|&x| x < self.width)?, usize::try_from(y).ok()?);
        *self.node_at.get(y.checked_mul(self.width)?.checked_add(x)?)?
    }
}

impl Floor {
    pub fn from_grid(grid: &Grid) -> Floor {
        let mut cells = Cells { width: grid.width, node_at: vec![None; grid.cells.len()], cell_of: Vec::new() };
        let mut nodes = Vec::new();
        for (index, cell) in grid.cells.iter().enumerate() {
            let kind = match *cell {
                Cell::Wall => continue,
                Cell::Open(kind) => kind,
                Cell::OneWay(_) => NodeKind::Floor,
            };
            cells.node_at[index] = Some(NodeId(nodes.len() as u32));
            cells.cell_of.push(index as u32);
            let (x, y) = (index % grid.width, index / grid.width);
            nodes.push(Node { kind, ..Node::at(x as f64 * grid.pitch[0], y as f64 * grid.pitch[1]) });
        }
        let mut lanes = Vec::new();
        for (from, &index) in cells.cell_of.iter().enumerate() {
            let index = index as usize;
            for direction in Direction::ALL {
                let (dx, dy) = direction.step();
                let Some(to) = cells.node_at((index % grid.width) as i64 + dx, (index / grid.width) as i64 + dy) else {
                    continue;
                };
                let against = Cell::OneWay(direction.opposite());
                if grid.cells[index] != against && grid.cells[cells.cell_of[to.index()] as usize] != against {
                    lanes.push((NodeId(from as u32), to, grid.pitch[usize::from(dx == 0)]));
                }
            }
        }
        Floor { cells: Some(cells), ..Floor::new(nodes, lanes) }
    }

    /// Columns and rows, if the floor is a grid.
    pub fn grid_size(&self) -> Option<[usize; 2]> {
        self.cells.as_ref().map(|cells| [cells.width, cells.node_at.len() / cells.width.max(1)])
    }

    /// The node in a cell. Walls and cells off the grid have none.
    pub fn node_at(&self, x: i64, y: i64) -> Option<NodeId> {
        self.cells.as_ref()?.node_at(x, y)
    }

    /// A node's column and row, if it is a cell of a grid.
    pub fn cell_of(&self, node: NodeId) -> Option<[usize; 2]> {
        let cells = self.cells.as_ref()?;
        let index = *cells.cell_of.get(node.index())? as usize;
        Some([index % cells.width, index / cells.width])
    }
}

#[cfg(test)]
impl Floor {
    /// A floor from a picture, one metre a cell. Unknown characters are plain floor.
    pub fn picture(rows: &str) -> Floor {
        let cell = |symbol| match symbol {
            '#' => Cell::Wall,
            'S' => Cell::Open(NodeKind::Shelf),
            's' => Cell::Open(NodeKind::Slot),
            'P' => Cell::Open(NodeKind::Station),
            'C' => Cell::Open(NodeKind::Charger),
            _ => ">v<^".find(symbol).map_or(Cell::Open(NodeKind::Floor), |side| Cell::OneWay(Direction::ALL[side])),
        };
        let width = rows.split_whitespace().next().unwrap().len();
        let cells = rows.split_whitespace().flat_map(str::chars).map(cell).collect();
        Floor::from_grid(&Grid { width, cells, pitch: [1.0, 1.0] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_one_way_cell_is_entered_and_left_sideways_but_never_against_its_arrow() {
        let floor = Floor::picture(".>. #.#");
        let joined = |a: [i64; 2], b: [i64; 2]| {
            floor.lane_between(floor.node_at(a[0], a[1]).unwrap(), floor.node_at(b[0], b[1]).unwrap()).is_some()
        };
        assert!(joined([0, 0], [1, 0]) && joined([1, 0], [2, 0]));
        assert!(joined([1, 1], [1, 0]) && joined([1, 0], [1, 1]));
        assert!(!joined([2, 0], [1, 0]) && !joined([1, 0], [0, 0]));
    }

    #[test]
    fn a_node_is_numbered_by_its_cell_walls_included() {
        let floor = Floor::picture("#.# ##.");
        let node = floor.node_at(2, 1).unwrap();
        assert_eq!((floor.number(node), floor.name(node).as_str()), (5, "2,1"));
        assert_eq!((floor.node_at(3, 0), floor.node_at(-1, 1), floor.node_at(0, 2)), (None, None, None));
    }
}
