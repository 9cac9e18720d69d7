//! A CSV file, as spreadsheets and warehouse systems save it.

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::floor::{Floor, NodeId};
use crate::scenario::error::{InputError, Origin, quoted};
use crate::scenario::files::Text;
use crate::scenario::ground;
use crate::scenario::settings::{Name, Place};

/// The header is searched for in this many lines.
const TITLE_LINES: usize = 100;

/// What one kind of sheet holds.
pub struct Columns {
    /// The names by which its header is found, without a final x or y.
    pub known: &'static [&'static str],
    /// A sentence on them, for a user who has got them wrong.
    pub hint: &'static str,
}

/// The columns that name a node.
#[derive(Clone, Copy)]
pub enum NodeColumns {
    Cell(usize, usize),
    Name(usize),
}

/// A file and its header.
pub struct Sheet<'a> {
    pub text: &'a Text,
    pub delimiter: u8,
    line: usize,
    names: Vec<String>,
    hint: &'static str,
}

/// A row that holds data.
pub struct Row<'a> {
    pub line: usize,
    pub origin: Origin,
    fields: &'a StringRecord,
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
        "skuid" | "skuno" | "skunumber" | "skucode" => "sku".to_owned(),
        "loadtimes" | "loadingtime" => "loadtime".to_owned(),
        "unloadtimes" | "unloadingtime" => "unloadtime".to_owned(),
        "robottype" => "type".to_owned(),
        _ => name.replacen("returnto", "return", 1),
    }
}

impl<'a> Sheet<'a> {
    /// The header is the line and the delimiter that give the most known columns.
    pub fn new(text: &'a Text, columns: &Columns) -> Result<Sheet<'a>, InputError> {
        let lines = text.lines().take(TITLE_LINES).map(|(line, _)| line).last().unwrap_or_default();
        let candidates =
            (1..=lines).zip(text.body.lines()).filter(|(_, row)| !row.trim().is_empty()).flat_map(|(line, row)| {
                b",;\t|".map(|delimiter| {
                    let names = reader(row, delimiter).records().flatten().next().unwrap_or_default();
                    Sheet { text, line, delimiter, names: names.iter().map(plain).collect(), hint: columns.hint }
                })
            });
        let known = |header: &Sheet| {
            let is_known = |name: &&String| columns.known.contains(&name.strip_suffix(['x', 'y']).unwrap_or(name));
            header.names.iter().filter(is_known).count()
        };
        let best = candidates.filter(|header| known(header) > 0).min_by_key(|header| std::cmp::Reverse(known(header)));
        best.ok_or_else(|| text.whole().error("found no header line").hint(columns.hint))
    }

    /// An error in the header.
    pub fn error(&self, cause: impl Into<String>) -> InputError {
        self.text.line(self.line).error(cause)
    }

    pub fn missing(&self, name: &str) -> InputError {
        self.error(format!("the header has no column `{name}`")).hint(self.hint)
    }

    pub fn column(&self, name: &str) -> Result<Option<usize>, InputError> {
        let mut columns = (0..self.names.len()).filter(|&column| self.names[column] == name);
        match (columns.next(), columns.next()) {
            (Some(a), Some(b)) => {
                Err(self.error(format!("columns {} and {} both give the {name}", a + 1, b + 1)).hint("Rename one."))
            }
            (column, _) => Ok(column),
        }
    }

    /// A column of names, or a pair of columns with a cell.
    pub fn node_columns(&self, what: &str, floor: &Floor) -> Result<Option<NodeColumns>, InputError> {
        let name = self.column(what)?.map(NodeColumns::Name);
        if name.is_some() && floor.grid_size().is_none() { Ok(name) } else { Ok(self.cell_columns(what)?.or(name)) }
    }

    /// The pair of columns whose names begin so, and end in x and y.
    pub fn cell_columns(&self, what: &str) -> Result<Option<NodeColumns>, InputError> {
        match (self.column(&format!("{what}x"))?, self.column(&format!("{what}y"))?) {
            (Some(x), Some(y)) => Ok(Some(NodeColumns::Cell(x, y))),
            (None, None) => Ok(None),
            (x, _) => {
                Err(self.missing(format!("{what}_{}", if x.is_none() { 'x' } else { 'y' }).trim_start_matches('_')))
            }
        }
    }

    /// Visits the rows below the header that hold data. There has to be one, and `what` is the word for it.
    pub fn each_row(
        &self,
        what: &str,
        mut visit: impl FnMut(&Row) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        let (text, mut is_empty) = (self.text, true);
        let body = text.body.splitn(self.line + 1, '\n').nth(self.line).unwrap_or_default();
        let (mut reader, mut row) = (reader(body, self.delimiter), StringRecord::new());
        while reader.read_record(&mut row).map_err(|error| text.whole().error(error.to_string()))? {
            // A record's position is that of the empty lines before it.
            let (line, byte) = row.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
            let line = self.line + line + body.bytes().skip(byte).take_while(|&byte| byte == b'\n').count();
            if !self.holds_data(&row) {
                continue;
            }
            self.check_shape(&row, line)?;
            let is_total =
                || row.iter().any(|field| ["total", "sum"].iter().any(|word| plain(field).starts_with(word)));
            let hint = || is_total().then(|| "If this row is a total, remove it.".to_owned());
            visit(&Row { line, origin: text.line(line), fields: &row }).map_err(|error| error.hint_if(hint()))?;
            is_empty = false;
        }
        if is_empty { Err(self.error(format!("no {what} follows the header"))) } else { Ok(()) }
    }

    /// Whether the row is more than an empty line, a comment or the header again.
    fn holds_data(&self, row: &StringRecord) -> bool {
        let filled = row.iter().filter(|field| !field.is_empty()).count();
        let comment = filled == 1 && row[0].starts_with('#');
        let repeated_header = row.iter().zip(&self.names).all(|(field, name)| plain(field) == *name);
        !(filled == 0 || comment || repeated_header)
    }

    /// Refuses a row that has more fields than the header, or a field that has swallowed other rows.
    fn check_shape(&self, row: &StringRecord, line: usize) -> Result<(), InputError> {
        let is_a_row = |text: &str| text.matches(char::from(self.delimiter)).count() + 1 >= self.names.len();
        if row.iter().skip(self.names.len()).any(|field| !field.is_empty()) {
            let cause = format!("the row has {} fields, but the header has {}", row.len(), self.names.len());
            let hint = "Put quotes round a value that holds the separator, such as a decimal comma.";
            Err(self.text.line(line).error(cause).hint(hint))
        } else if row.iter().any(|field| field.lines().skip(1).any(is_a_row)) {
            let cause = "a quote is opened here and takes in the rows below";
            Err(self.text.line(line).error(cause).hint("Close it, or remove it."))
        } else {
            Ok(())
        }
    }
}

impl Row<'_> {
    /// The field as it is written. It is empty if there is no such column.
    pub fn raw(&self, column: impl Into<Option<usize>>) -> &str {
        column.into().and_then(|column| self.fields.get(column)).unwrap_or_default()
    }

    /// The field, unless it is empty or a word for that. Such a word is text if it is guarded, as `'NA` is.
    pub fn value(&self, column: impl Into<Option<usize>>) -> Option<&str> {
        self.value_among(column, |_| false)
    }

    /// The same for a field that refers to something, which may be named `NA`.
    pub fn value_among(&self, column: impl Into<Option<usize>>, is_known: impl Fn(&str) -> bool) -> Option<&str> {
        let raw = self.raw(column);
        let is_blank = |field: &str| field.is_empty() || field == "-" || is_word_for_empty(raw);
        Some(unquoted(raw)).filter(|field| !is_blank(field) || (!field.is_empty() && is_known(field)))
    }

    /// The same for a field that holds a name.
    pub fn name(&self, column: impl Into<Option<usize>>, what: &str) -> Result<Option<Name>, InputError> {
        let refuse = |found| self.origin.error(format!("the {what} needs {}, found {}", Name::RULE, quoted(found)));
        self.value(column).map(|field| Name::new(field).ok_or_else(|| refuse(field))).transpose()
    }

    /// The number in a field, with a decimal point or a decimal comma.
    pub fn number(&self, column: usize, what: &str) -> Result<Option<f64>, InputError> {
        let refuse = |found| self.origin.error(format!("the {what} is not a number: {}", quoted(found)));
        self.value(column).map(|field| field.replace(',', ".").parse().map_err(|_| refuse(field))).transpose()
    }

    pub fn lacks(&self, what: &str) -> InputError {
        self.origin.error(format!("the {what} is missing"))
    }

    /// The same for the name in a column, which may have been taken for empty.
    pub fn lacks_name(&self, column: impl Into<Option<usize>>, what: &str) -> InputError {
        let word = Some(self.raw(column)).filter(|field| is_word_for_empty(field));
        self.lacks(what)
            .hint_if(word.map(|word| format!("{} counts as empty. If it is a name, write '{word}.", quoted(word))))
    }

    /// The node in these columns, or none if they are empty or there are none.
    pub fn node(&self, columns: impl Into<Option<NodeColumns>>, floor: &Floor) -> Result<Option<NodeId>, InputError> {
        let (field, origin) = (|column: usize| self.value(column), &self.origin);
        let Some(columns) = columns.into() else { return Ok(None) };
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
        let place = match columns {
            NodeColumns::Cell(x, y) if field(x).or(field(y)).is_none() => None,
            NodeColumns::Cell(x, y) => Some(Place::Cell([whole(x)?, whole(y)?])),
            NodeColumns::Name(column) => self
                .value_among(column, |name| floor.node_named(name).is_some())
                .map(|name| Place::Named(name.to_owned())),
        };
        place.map(|place| ground::find(floor, &place, origin)).transpose()
    }
}

/// What R, pandas and databases write for no value.
fn is_word_for_empty(field: &str) -> bool {
    ["NA", "N/A", "NULL", "NaN"].iter().any(|word| field.eq_ignore_ascii_case(word))
}

/// A value without what keeps a spreadsheet from changing it: `="007"` or `'007`.
pub(super) fn unquoted(field: &str) -> &str {
    let formula = field.strip_prefix('=').unwrap_or(field);
    formula.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).or(field.strip_prefix('\'')).unwrap_or(field)
}
