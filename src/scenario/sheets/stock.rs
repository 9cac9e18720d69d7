//! Which shelves hold which SKU, from a CSV file.

use super::sheet::{Columns, Sheet};
use crate::floor::{NodeId, NodeKind};
use crate::scenario::error::InputError;
use crate::scenario::files::Text;
use crate::scenario::ground::Ground;
use crate::scenario::work::Skus;

const COLUMNS: Columns = Columns {
    known: &["sku", "shelf"],
    hint: "The columns are sku, shelf_x and shelf_y. One column of node names, shelf, can stand for the pair.",
};

/// Returns each row's SKU, by its place among the `skus`, and its shelf.
pub fn read(text: &Text, ground: &Ground, skus: &mut Skus) -> Result<Vec<(usize, NodeId)>, InputError> {
    let sheet = Sheet::new(text, &COLUMNS)?;
    let sku = sheet.column("sku")?.ok_or_else(|| sheet.missing("sku"))?;
    let shelf = sheet.node_columns("shelf", &ground.floor)?.ok_or_else(|| sheet.missing("shelf_x"))?;
    let mut held = Vec::new();
    sheet.each_row("SKU", |row| {
        let sku = row.name(sku, "SKU")?.ok_or_else(|| row.lacks_name(sku, "SKU"))?;
        let shelf = row.node(shelf, &ground.floor)?.ok_or_else(|| row.lacks("shelf"))?;
        if ground.kind(shelf) != NodeKind::Shelf {
            return Err(ground.no_shelf(shelf, &row.origin));
        }
        held.push((skus.stocked(sku.0), shelf));
        Ok(())
    })?;
    Ok(held)
}
