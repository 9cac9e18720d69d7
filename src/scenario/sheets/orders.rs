//! Orders from a CSV file, a row for each line.

use rustc_hash::FxHashMap;

use super::release::{self, Start, Written};
use super::sheet::{Columns, Sheet};
use crate::floor::Floor;
use crate::scenario::error::{Findings, InputError, quoted};
use crate::scenario::files::Text;
use crate::scenario::work::{Skus, Wanted, WrittenLine, WrittenOrder};
use crate::time::Time;

const COLUMNS: Columns = Columns {
    known: &["release", "shelf", "station", "order", "return", "sku"],
    hint: "The columns are release, shelf_x, shelf_y, and optionally order, station_x, station_y, return_x, return_y. \
           One column of node names (shelf, station, return) can stand for a pair. With [stock], sku can stand for the shelf.",
};

/// The column `sku` counts only if there are `skus`.
pub fn read(
    text: &Text,
    start: Start,
    floor: &Floor,
    mut skus: Option<&mut Skus>,
    findings: &mut Findings,
) -> Result<Vec<WrittenOrder>, InputError> {
    let sheet = Sheet::new(text, &COLUMNS)?;
    let release = sheet.column("release")?.ok_or_else(|| sheet.missing("release"))?;
    let sku = if skus.is_some() { sheet.column("sku")? } else { None };
    let shelf = sheet.node_columns("shelf", floor)?;
    if shelf.is_none() && sku.is_none() {
        return Err(sheet.missing(if skus.is_some() { "sku" } else { "shelf_x" }));
    }
    let (station, slot) = (sheet.node_columns("station", floor)?, sheet.node_columns("return", floor)?);
    let id = sheet.column("order")?;

    let mut orders: Vec<WrittenOrder> = Vec::new();
    let (mut by_id, mut releases, mut released) = (FxHashMap::default(), Vec::new(), Vec::new());
    sheet.each_row("order", |row| {
        let wanted = match row.name(sku, "SKU")?.zip(skus.as_deref_mut()) {
            Some((name, skus)) => Some(Wanted::Sku(skus.ordered(&name.0, &row.origin)?)),
            None => row.node(shelf, floor)?.map(Wanted::Shelf),
        };
        let (return_to, station) = (row.node(slot, floor)?, row.node(station, floor)?);
        let id = Some(row.raw(id)).filter(|id| !id.is_empty());
        let index = id.map_or(orders.len(), |id| *by_id.entry(id.to_owned()).or_insert(orders.len()));
        if index == orders.len() {
            let (origin, name) = (row.origin.clone(), id.map(Box::from));
            orders.push(WrittenOrder { origin, name, release: Time::NEVER, lines: Vec::new(), return_to });
        }
        let (order, what) = (&mut orders[index], if sku.is_some() { "SKU" } else { "shelf" });
        // A later row of an order need only give what differs from the one before.
        let before = order.lines.last().filter(|_| wanted.is_some() || station.is_some());
        let wanted = wanted.or(before.map(|line| line.wanted)).ok_or_else(|| row.lacks_name(sku, what))?;
        if before.is_none() && row.raw(release).is_empty() {
            return Err(row.lacks("release"));
        }
        order.lines.push(WrittenLine {
            wanted,
            station: station.or(before.and_then(|line| line.station)),
            row: row.line,
        });
        order.return_to = order.return_to.or(return_to);
        if return_to.is_some_and(|slot| Some(slot) != order.return_to) {
            let cause = format!("order {} names another return slot than before", quoted(id.unwrap_or_default()));
            return Err(row.origin.error(cause).hint("Only an order for one shelf can name the slot that it goes to."));
        }
        if !row.raw(release).is_empty() {
            releases.push(Written { line: row.line, text: row.raw(release).to_owned() });
            released.push(index);
        }
        Ok(())
    })?;
    for (time, index) in release::times(&releases, &sheet, start, findings)?.into_iter().zip(released) {
        orders[index].release = orders[index].release.min(time);
    }
    Ok(orders)
}
