//! Grids as text: a scenario's own picture, and MovingAI maps.

use crate::floor::{Cell, Direction, Grid, NodeKind};
use crate::scenario::error::{Findings, InputError, Origin, quoted};
use crate::scenario::files::Text;
use crate::scenario::limits;

/// A grid, and the plain cells that it marks as places to go to.
pub struct MarkedGrid {
    pub grid: Grid,
    pub endpoints: Vec<[i64; 2]>,
}

pub fn picture(picture: &str) -> Result<MarkedGrid, InputError> {
    let rows = picture.lines().map(str::trim).enumerate().filter(|(_, row)| !row.is_empty());
    let rows = rows.map(|(line, row)| (Origin::Key("floor.grid".to_owned(), Some(line)), row));
    let legend = "The cells are . floor, # wall, S shelf, s slot, P station, C charger, and < > ^ v one-way.";
    let cell = |symbol| match symbol {
        '.' => Some(Cell::Open(NodeKind::Floor)),
        '#' => Some(Cell::Wall),
        'S' => Some(Cell::Open(NodeKind::Shelf)),
        's' => Some(Cell::Open(NodeKind::Slot)),
        'P' => Some(Cell::Open(NodeKind::Station)),
        'C' => Some(Cell::Open(NodeKind::Charger)),
        _ => ">v<^".find(symbol).map(|side| Cell::OneWay(Direction::ALL[side])),
    };
    read_rows(rows, None, cell, "", legend)
}

/// As in the League's own reader, the map ends after as many rows as its `height` says.
pub fn map(text: &Text, findings: &mut Findings) -> Result<MarkedGrid, InputError> {
    let mut lines = text.lines();
    let (mut width, mut height) = (None, None);
    loop {
        let expected = "A map begins with the lines `type octile`, `height N`, `width N` and `map`.";
        let (number, line) = lines.next().ok_or_else(|| text.whole().error("the map has no rows").hint(expected))?;
        let (word, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let size = || {
            let size = value.trim().parse().ok().filter(|size| (1..=limits::CELLS).contains(size));
            size.ok_or_else(|| {
                text.line(number).error(format!("{word} must be a whole number from 1 to {}", limits::CELLS))
            })
        };
        match &*word.to_lowercase() {
            "type" => {}
            "height" => height = Some((size()?, number)),
            "width" => width = Some(size()?),
            "map" => break,
            _ => {
                return Err(text
                    .line(number)
                    .error(format!("{} is not part of a map's header", quoted(line)))
                    .hint(expected));
            }
        }
    }
    let cell = |symbol| match symbol {
        '.' | 'G' | 'S' | 'E' => Some(Cell::Open(NodeKind::Floor)),
        '@' | 'O' | 'T' | 'W' => Some(Cell::Wall),
        _ => None,
    };
    let legend = "In a map, . G S E are floor and @ O T W are blocked.";
    let rows = lines.by_ref().take(height.map_or(usize::MAX, |(height, _)| height));
    let map = read_rows(rows.map(|(number, row)| (text.line(number), row)), width, cell, "SE", legend)?;
    let rows = map.grid.cells.len() / map.grid.width.max(1);
    if let Some((number, _)) = lines.next() {
        findings.warn(format!("The map's height is {rows}, so the text from line {number} on is not part of it."));
    }
    match height {
        Some((height, line)) if height != rows => {
            Err(text.line(line).error(format!("the height is {height}, but {rows} rows follow")))
        }
        _ => Ok(map),
    }
}

fn read_rows<'a>(
    rows: impl Iterator<Item = (Origin, &'a str)>,
    mut width: Option<usize>,
    cell: impl Fn(char) -> Option<Cell>,
    endpoint_symbols: &str,
    legend: &str,
) -> Result<MarkedGrid, InputError> {
    let (mut cells, mut endpoints) = (Vec::new(), Vec::new());
    for (y, (origin, row)) in rows.enumerate() {
        if cells.len() + row.len() > limits::CELLS {
            return Err(origin.error(format!("the grid has more than the limit of {} cells", limits::CELLS)));
        }
        for (x, symbol) in row.chars().enumerate() {
            cells.push(
                cell(symbol).ok_or_else(|| {
                    origin.error(format!("{symbol:?} at [{x}, {y}] is not a kind of cell")).hint(legend)
                })?,
            );
            if endpoint_symbols.contains(symbol) {
                endpoints.push([x as i64, y as i64]);
            }
        }
        let width = *width.get_or_insert(row.len());
        if row.len() != width {
            return Err(origin.error(format!("row {y} has {} cells, but the grid is {width} wide", row.len())));
        }
    }
    Ok(MarkedGrid { grid: Grid { width: width.unwrap_or_default(), cells, pitch: [1.0; 2] }, endpoints })
}
