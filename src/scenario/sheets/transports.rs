//! Transports from a CSV file, a row for each load.

use super::release::{self, Start, Written};
use super::sheet::{Columns, NodeColumns, Row, Sheet};
use crate::floor::{Floor, NodeId};
use crate::scenario::error::{Findings, InputError, quoted};
use crate::scenario::files::Text;
use crate::scenario::ground::Ground;
use crate::scenario::settings::{Name, TransportEntry};
use crate::scenario::work::WrittenTransport;
use crate::time::Time;

const COLUMNS: Columns = Columns {
    known: &["release", "from", "to", "loadtime", "unloadtime"],
    hint: "The columns are release, from and to, and optionally load_time, unload_time, type and flow. On a grid, \
           from_x and from_y can stand for from, and so for to.",
};

/// The `entry` gives what a row leaves empty.
pub fn read(
    text: &Text,
    entry: &TransportEntry,
    start: Start,
    ground: &Ground,
    findings: &mut Findings,
) -> Result<Vec<(Time, WrittenTransport)>, InputError> {
    let (sheet, floor) = (Sheet::new(text, &COLUMNS)?, &*ground.floor);
    let is_type = |name: &str| ground.kinds.all.iter().any(|it| it.name == name);
    let release = sheet.column("release")?.ok_or_else(|| sheet.missing("release"))?;
    let [from, to] = ["from", "to"].map(|end| sheet.node_columns(end, floor)?.ok_or_else(|| sheet.missing(end)));
    let [load, unload, kind, flow] = ["loadtime", "unloadtime", "type", "flow"].map(|name| sheet.column(name));
    let (from, to, load, unload, kind, flow) = (from?, to?, load?, unload?, kind?, flow?);
    let (mut transports, mut releases) = (Vec::new(), Vec::new());
    sheet.each_row("transport", |row| {
        let span = |column: Option<usize>, otherwise: Time| {
            let Some(written) = row.value(column) else { return Ok(otherwise) };
            let refuse = || row.origin.error(format!("{} is not a span of time", quoted(written)));
            release::span(written, sheet.delimiter).ok_or_else(|| refuse().hint("Write seconds (90.5), or 0:01:30."))
        };
        transports.push(WrittenTransport {
            ends: [end(row, from, "`from`", floor)?, end(row, to, "`to`", floor)?],
            times: [span(load, entry.load_time.time())?, span(unload, entry.unload_time.time())?],
            kind: row
                .name(kind, "type")?
                .or_else(|| Name::new(row.value_among(kind, is_type)?))
                .or_else(|| entry.kind.clone()),
            flow: row.name(flow, "flow")?.or_else(|| entry.name.clone()),
            origin: row.origin.clone(),
        });
        let text = Some(row.raw(release)).filter(|text| !text.is_empty()).ok_or_else(|| row.lacks("release"))?;
        releases.push(Written { line: row.line, text: text.to_owned() });
        Ok(())
    })?;
    Ok(release::times(&releases, &sheet, start, findings)?.into_iter().zip(transports).collect())
}

/// The node, and what the file calls it if that is not its cell.
fn end(row: &Row, columns: NodeColumns, what: &str, floor: &Floor) -> Result<(NodeId, Option<Box<str>>), InputError> {
    let column = if let NodeColumns::Name(column) = columns { Some(column) } else { None };
    let node = row.node(columns, floor)?.ok_or_else(|| row.lacks_name(column, what))?;
    Ok((node, row.value_among(column, |_| true).map(Box::from)))
}
