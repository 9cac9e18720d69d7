//! The user's own names for nodes, from a CSV file.

use super::sheet::{Columns, Sheet};
use crate::floor::{Floor, NodeId};
use crate::scenario::error::{InputError, Origin};
use crate::scenario::files::Text;

const COLUMNS: Columns = Columns {
    known: &["name", "node"],
    hint: "The columns are name, x and y. On a floor that is no grid, they are name and node.",
};

/// Returns each name, its node and its row.
pub fn read(text: &Text, floor: &Floor) -> Result<Vec<(String, NodeId, Origin)>, InputError> {
    let sheet = Sheet::new(text, &COLUMNS)?;
    let name = sheet.column("name")?.ok_or_else(|| sheet.missing("name"))?;
    let node = match sheet.node_columns("node", floor)? {
        Some(columns) => columns,
        None => sheet
            .cell_columns("")?
            .ok_or_else(|| sheet.missing(if floor.grid_size().is_some() { "x" } else { "node" }))?,
    };
    let mut names = Vec::new();
    sheet.each_row("name", |row| {
        let name = row.name(name, "place")?.ok_or_else(|| row.lacks_name(name, "name"))?;
        names.push((name.0, row.node(node, floor)?.ok_or_else(|| row.lacks("node"))?, row.origin.clone()));
        Ok(())
    })?;
    Ok(names)
}
