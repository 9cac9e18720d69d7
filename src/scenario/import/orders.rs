//! Orders from a CSV file, as spreadsheets and warehouse systems save them.

use csv::{ReaderBuilder, StringRecord, Trim};
use rustc_hash::FxHashMap;

use super::release::{self, Written};
use crate::floor::NodeId;
use crate::scenario::error::{Findings, InputError, Origin, quoted};
use crate::scenario::files::Text;
use crate::scenario::ground::Ground;
use crate::scenario::settings::Place;
use crate::scenario::work::WrittenOrder;
use crate::time::Time;

/// The header is searched for in this many lines.
const TITLE_LINES: usize = 100;
const COLUMNS: &str = "The columns are release, shelf_x, shelf_y, station_x, station_y, and optionally order, \
                       return_x, return_y. One column of node names (shelf, station, return) can stand for a pair.";

/// The columns that name a node.
#[derive(Clone, Copy)]
enum NodeColumns {
    Cell(usize, usize),
    Name(usize),
}

struct Header {
    line: usize,
    delimiter: u8,
    names: Vec<String>,
}

pub fn read(
    text: &Text,
    start: Option<&str>,
    ground: &Ground,
    findings: &mut Findings,
) -> Result<Vec<WrittenOrder>, InputError> {
    let header = Header::find(text)?;
    let top = text.line(header.line);
    let missing = |name: &str| top.error(format!("the header has no column `{name}`")).hint(COLUMNS);
    let release = header.column("release", &top)?.ok_or_else(|| missing("release"))?;
    let shelf = header.node_columns("shelf", &top, ground)?.ok_or_else(|| missing("shelf_x"))?;
    let station = header.node_columns("station", &top, ground)?.ok_or_else(|| missing("station_x"))?;
    let (slot, id) = (header.node_columns("return", &top, ground)?, header.column("order", &top)?);

    let mut orders: Vec<WrittenOrder> = Vec::new();
    let (mut by_id, mut releases, mut released) = (FxHashMap::default(), Vec::new(), Vec::new());
    header.each_row(text, |line, row| {
        let origin = text.line(line);
        let field = |column: usize| row.get(column).unwrap_or_default();
        let node = |columns: NodeColumns| columns.node(row, ground, &origin);
        let empty = |what: &str| origin.error(format!("the {what} is missing"));
        let (shelf, return_to) = (node(shelf)?, slot.map(node).transpose()?.flatten());
        let station = node(station)?.ok_or_else(|| empty("station"))?;
        let id = id.map(field).filter(|id| !id.is_empty());
        let index = id.map_or(orders.len(), |id| *by_id.entry(id.to_owned()).or_insert(orders.len()));
        if index == orders.len() {
            let shelf = shelf.ok_or_else(|| empty("shelf"))?;
            if field(release).is_empty() {
                return Err(empty("release"));
            }
            orders.push(WrittenOrder {
                origin: origin.clone(),
                release: Time::NEVER,
                shelf,
                stations: Vec::new(),
                return_to,
            });
        }
        let order = &mut orders[index];
        order.return_to = order.return_to.or(return_to);
        if shelf.is_some_and(|shelf| shelf != order.shelf)
            || return_to.is_some_and(|slot| Some(slot) != order.return_to)
        {
            let cause =
                format!("order {} names another shelf or return slot than before", quoted(id.unwrap_or_default()));
            return Err(origin.error(cause).hint("Rows that share an order take one shelf to several stations."));
        }
        order.stations.push(station);
        if !field(release).is_empty() {
            releases.push(Written { line, text: field(release).to_owned() });
            released.push(index);
        }
        Ok(())
    })?;
    if orders.is_empty() {
        return Err(top.error("no order follows the header"));
    }
    for (time, index) in release::times(&releases, text, header.delimiter, start, findings)?.into_iter().zip(released) {
        orders[index].release = orders[index].release.min(time);
    }
    Ok(orders)
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(Trim::Fields)
        .from_reader(text.as_bytes())
}

/// A column's name without case, spacing and the words that people add to it.
fn plain(name: &str) -> String {
    let name: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let release = name.strip_prefix("release").map(|rest| rest.strip_prefix("time").unwrap_or(rest));
    match &*name {
        _ if matches!(release, Some("" | "s" | "sec" | "seconds" | "d" | "dat" | "date" | "datetime")) => {
            "release".to_owned()
        }
        "orderid" | "orderno" | "ordernumber" => "order".to_owned(),
        _ => name.replacen("returnto", "return", 1),
    }
}

impl Header {
    /// The line and the delimiter that give the most known columns.
    fn find(text: &Text) -> Result<Header, InputError> {
        let lines = text.lines().take(TITLE_LINES).map(|(line, _)| line).last().unwrap_or_default();
        let candidates =
            (1..=lines).zip(text.body.lines()).filter(|(_, row)| !row.trim().is_empty()).flat_map(|(line, row)| {
                b",;\t|".map(|delimiter| {
                    let names = reader(row, delimiter).records().flatten().next().unwrap_or_default();
                    Header { line, delimiter, names: names.iter().map(plain).collect() }
                })
            });
        let known = |header: &Header| {
            let is_known = |name: &&String| {
                ["release", "shelf", "station", "order", "return"].contains(&name.trim_end_matches(['x', 'y']))
            };
            header.names.iter().filter(is_known).count()
        };
        let best = candidates.filter(|header| known(header) > 0).min_by_key(|header| std::cmp::Reverse(known(header)));
        best.ok_or_else(|| text.whole().error("found no header line").hint(COLUMNS))
    }

    fn column(&self, name: &str, top: &Origin) -> Result<Option<usize>, InputError> {
        let mut columns = (0..self.names.len()).filter(|&column| self.names[column] == name);
        match (columns.next(), columns.next()) {
            (Some(a), Some(b)) => {
                Err(top.error(format!("columns {} and {} both give the {name}", a + 1, b + 1)).hint("Rename one."))
            }
            (column, _) => Ok(column),
        }
    }

    fn node_columns(&self, what: &str, top: &Origin, ground: &Ground) -> Result<Option<NodeColumns>, InputError> {
        let name = self.column(what, top)?.map(NodeColumns::Name);
        match (self.column(&format!("{what}x"), top)?, self.column(&format!("{what}y"), top)?) {
            _ if name.is_some() && ground.floor.grid_size().is_none() => Ok(name),
            (Some(x), Some(y)) => Ok(Some(NodeColumns::Cell(x, y))),
            (None, None) => Ok(name),
            (x, _) => Err(top
                .error(format!("the header has no column `{what}_{}`", if x.is_none() { 'x' } else { 'y' }))
                .hint(COLUMNS)),
        }
    }

    /// Visits the rows below the header that hold data, with their line numbers.
    fn each_row(
        &self,
        text: &Text,
        mut visit: impl FnMut(usize, &StringRecord) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        let body = text.body.splitn(self.line + 1, '\n').nth(self.line).unwrap_or_default();
        let (mut reader, mut row) = (reader(body, self.delimiter), StringRecord::new());
        while reader.read_record(&mut row).map_err(|error| text.whole().error(error.to_string()))? {
            // A record's position is that of the empty lines before it.
            let (line, byte) = row.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
            let line = self.line + line + body.bytes().skip(byte).take_while(|&byte| byte == b'\n').count();
            let filled = row.iter().filter(|field| !field.is_empty()).count();
            let comment = filled == 1 && row[0].starts_with('#');
            let repeated_header = row.iter().zip(&self.names).all(|(field, name)| plain(field) == *name);
            if filled == 0 || comment || repeated_header {
                continue;
            }
            if row.iter().skip(self.names.len()).any(|field| !field.is_empty()) {
                let cause = format!("the row has {} fields, but the header has {}", row.len(), self.names.len());
                return Err(text
                    .line(line)
                    .error(cause)
                    .hint("Put quotes round a value that holds the separator, such as a decimal comma."));
            }
            if row.iter().any(|field| {
                field
                    .lines()
                    .skip(1)
                    .any(|line| line.matches(char::from(self.delimiter)).count() + 1 >= self.names.len())
            }) {
                return Err(text
                    .line(line)
                    .error("a quote is opened here and takes in the rows below")
                    .hint("Close it, or remove it."));
            }
            let is_total =
                || row.iter().any(|field| ["total", "sum"].iter().any(|word| plain(field).starts_with(word)));
            let hint = || is_total().then(|| "If this row is a total, remove it.".to_owned());
            visit(line, &row).map_err(|error| error.hint_if(hint()))?;
        }
        Ok(())
    }
}

impl NodeColumns {
    /// The node in a row, or none if its fields are empty.
    fn node(self, row: &StringRecord, ground: &Ground, origin: &Origin) -> Result<Option<NodeId>, InputError> {
        let field = |column: usize| {
            row.get(column).map(unquoted).filter(|field| {
                !["", "-", "NA", "N/A", "NULL", "NaN"].iter().any(|blank| field.eq_ignore_ascii_case(blank))
            })
        };
        let whole = |column: usize| {
            let written = field(column).unwrap_or_default();
            // A spreadsheet may show a whole number with decimals. Three of them could be thousands.
            let grouped = written.split_once(['.', ',']).is_some_and(|(_, rest)| rest.len() == 3);
            let number =
                written.replace(',', ".").parse().ok().filter(|number: &f64| number.fract() == 0.0 && !grouped);
            number.map(|number| number as i64).ok_or_else(|| {
                let found = if written.is_empty() { "no value".to_owned() } else { quoted(written) };
                origin.error(format!("expected a cell's column or row in field {}, found {found}", column + 1))
            })
        };
        let place = match self {
            NodeColumns::Cell(x, y) if field(x).or(field(y)).is_none() => None,
            NodeColumns::Cell(x, y) => Some(Place::Cell([whole(x)?, whole(y)?])),
            NodeColumns::Name(column) => field(column).map(|name| Place::Named(name.to_owned())),
        };
        place.map(|place| ground.node(&place, origin)).transpose()
    }
}

/// A value without what keeps a spreadsheet from changing it: `="007"` or `'007`.
pub(super) fn unquoted(field: &str) -> &str {
    let formula = field.strip_prefix('=').unwrap_or(field);
    formula.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).or(field.strip_prefix('\'')).unwrap_or(field)
}
