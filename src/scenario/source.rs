//! A scenario as the user gave it: a file's keys, then overrides. It knows where each value came from.

use std::cell::LazyCell;
use std::path::Path;

use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::error::{InputError, Origin, printable, quoted};
use super::files::Text;
use super::limits;
use super::settings::{self, Settings};

/// Setting the first key by an override drops the others from the file, as they would contradict it.
const REPLACES: [(&str, &[&str]); 11] = [
    ("floor.file", &["floor.grid", "floor.generate", "floor.nodes", "floor.lanes"]),
    ("floor.grid", &["floor.file", "floor.generate", "floor.nodes", "floor.lanes"]),
    ("floor.generate", &["floor.file", "floor.grid", "floor.nodes", "floor.lanes"]),
    ("errands", &["orders", "order", "stock", "transport"]),
    ("transport", &["errands"]),
    ("stock.file", &["stock.skus", "stock.skus_per_shelf"]),
    ("orders", &["errands"]),
    ("orders.file", &["order", "orders.count", "orders.rate", "orders.two_stations", "orders.lines", "orders.skew"]),
    ("dispatch.rule", &["dispatch.answers_file"]),
    ("dispatch.answers_file", &["dispatch.rule"]),
    ("network.preset", &["network.latency", "network.jitter", "network.loss", "network.duplication"]),
];

#[derive(Clone, Debug)]
pub struct Source {
    text: Text,
    /// The keys, unless the text is TOML. That is parsed anew for each use, as its table is tens of times its size.
    implied: Option<Table>,
    overrides: Vec<Override>,
}

#[derive(Clone, Debug)]
struct Override {
    key: String,
    /// Without one, the key is removed.
    value: Option<Value>,
    typed: String,
}

impl Source {
    pub fn toml(text: Text) -> Source {
        Source { text, implied: None, overrides: Vec::new() }
    }

    /// The scenario that a file of another format stands for.
    pub fn implied(text: Text, table: Table) -> Source {
        Source { text, implied: Some(table), overrides: Vec::new() }
    }

    /// Adds one `KEY=VALUE`. The value `none` removes the key.
    pub fn set(&mut self, typed: &str) -> Result<(), InputError> {
        let origin = Origin::Override(typed.to_owned());
        let malformed = || origin.error("expected KEY=VALUE").hint("For example: --set fleet.count=200");
        let (key, value) = typed.split_once('=').ok_or_else(malformed)?;
        let (key, value) = (key.trim().replace('[', ".").replace(']', ""), value.trim());
        if value.is_empty() || key.split('.').any(str::is_empty) || key.split('.').count() > limits::KEY_DEPTH {
            return Err(malformed());
        }
        let value = (value != "none").then(|| typed_value(&key, value));
        if value.is_none() {
            settings::check_key(&key).map_err(|(cause, hint)| origin.error(cause).hint_if(hint))?;
        }
        self.overrides.push(Override { key, value, typed: typed.to_owned() });
        Ok(())
    }

    /// Has a key name a file, whatever earlier overrides have done to it. The `replaced` keys are removed.
    pub fn name_file(&mut self, key: &str, name: &str, replaced: &[&str]) {
        let removed = replaced.iter().map(|&key| (key, None));
        for (key, value) in removed.chain([(key, Some(Value::from(name)))]) {
            self.overrides.push(Override { key: key.to_owned(), value, typed: format!("{key}={name}") });
        }
    }

    pub fn settings(&self) -> Result<Settings, InputError> {
        let mut root = Value::Table(match &self.implied {
            Some(table) => table.clone(),
            None => self.text.body.parse().map_err(|error| syntax_error(&self.text, &error))?,
        });
        for (index, it) in self.overrides.iter().enumerate() {
            it.apply(&mut root, &self.overrides[..index])
                .map_err(|cause| Origin::Override(it.typed.clone()).error(cause))?;
        }
        Settings::from_value(root)
    }

    /// Replaces the keys in an error by the lines or overrides that set them.
    pub fn locate(&self, mut error: InputError) -> InputError {
        let spans = LazyCell::new(|| DeTable::parse(&self.text.body).ok().map(|it| DeValue::Table(it.into_inner())));
        for mistake in &mut error.0 {
            let Origin::Key(key, row) = &mistake.origin else { continue };
            let overridden = self.overrides.iter().rfind(|set| within(key, &set.key) || within(&set.key, key));
            let found = spans.as_ref().and_then(|root| offset_of(root, key));
            mistake.origin = match (overridden, found) {
                (Some(set), _) if within(key, &set.key) || !found.is_some_and(|(_, exact)| exact) => {
                    Origin::Override(set.typed.clone())
                }
                (_, found) => {
                    mistake.cause = format!("{}: {}", printable(key), mistake.cause);
                    found.map_or(self.text.whole(), |(offset, _)| self.text.line(self.line(offset, *row)))
                }
            };
        }
        error
    }

    fn line(&self, offset: usize, row: Option<usize>) -> usize {
        let value = self.text.body.get(offset..).unwrap_or_default();
        let opens_alone = value.starts_with("\"\"\"\n") || value.starts_with("'''\n");
        let is_block = value.starts_with("\"\"\"") || value.starts_with("'''");
        self.text.line_of(offset) + row.filter(|_| is_block).map_or(0, |row| row + usize::from(opens_alone))
    }
}

impl Override {
    fn apply(&self, root: &mut Value, earlier: &[Override]) -> Result<(), String> {
        for (_, replaced) in REPLACES.iter().filter(|(by, _)| self.value.is_some() && within(&self.key, by)) {
            for old in replaced.iter().filter(|old| !earlier.iter().any(|set| within(&set.key, old))) {
                put(root, old, None)?;
            }
        }
        put(root, &self.key, self.value.clone())
    }
}

fn syntax_error(text: &Text, error: &toml::de::Error) -> InputError {
    let number = text.line_of(error.span().map_or(0, |span| span.start));
    let line = text.body.lines().nth(number - 1).unwrap_or_default();
    let decimal_comma = |three: &[u8]| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit();
    let hint = if line.contains(['“', '”', '‘', '’', '„']) {
        Some("Use straight quotes: \".")
    } else if line.contains('\u{a0}') {
        Some("The line holds a no-break space. Type a plain one.")
    } else if line.contains('\\') {
        Some("Write a path with / or in single quotes.")
    } else if !line.contains('[') && line.as_bytes().windows(3).any(decimal_comma) {
        Some("Write a number with a decimal point and no commas.")
    } else {
        None
    };
    text.line(number).error(format!("{} in {}", error.message(), quoted(line.trim()))).hint_if(hint.map(String::from))
}

/// Whether `key` is `outer` or a part of it.
fn within(key: &str, outer: &str) -> bool {
    key.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A value as TOML reads it, or else as text, so that words need no quotes in a shell.
fn typed_value(key: &str, value: &str) -> Value {
    let value = value.parse().unwrap_or_else(|_| Value::from(value));
    // A path that was completed in a shell is relative to the working folder.
    let nearby = value.as_str().map(Path::new).filter(|path| key.ends_with("file") && path.is_file());
    match nearby.and_then(|path| std::path::absolute(path).ok()) {
        Some(path) => Value::from(&*path.to_string_lossy()),
        None => value,
    }
}

/// Sets or removes a dotted key. A number in it picks from a list.
fn put(outer: &mut Value, key: &str, value: Option<Value>) -> Result<(), String> {
    let (first, rest) = key.split_once('.').map_or((key, None), |(first, rest)| (first, Some(rest)));
    match outer {
        Value::Table(table) => match (rest, value) {
            (None, Some(value)) => drop(table.insert(first.to_owned(), value)),
            (None, None) => drop(table.remove(first)),
            (Some(_), None) if !table.contains_key(first) => {}
            (Some(rest), value) => put(table.entry(first).or_insert_with(|| Table::new().into()), rest, value)?,
        },
        Value::Array(list) => {
            let Some(index) = first.parse().ok().filter(|&index: &usize| index < list.len()) else {
                return Err(format!("{} is not a place in this list of {}, counted from 0", quoted(first), list.len()));
            };
            match (rest, value) {
                (None, Some(value)) => list[index] = value,
                (None, None) => drop(list.remove(index)),
                (Some(rest), value) => put(&mut list[index], rest, value)?,
            }
        }
        _ => return Err(format!("a plain value has no part {}", quoted(first))),
    }
    Ok(())
}

/// Where a key's value starts in the file, or else its nearest table, and whether it is the key itself.
fn offset_of(root: &DeValue<'_>, key: &str) -> Option<(usize, bool)> {
    let (mut value, mut offset) = (root, None);
    for part in key.split('.') {
        let Some(inner) = value.get(part).or_else(|| value.get(part.parse::<usize>().ok()?)) else {
            return offset.map(|offset| (offset, false));
        };
        (value, offset) = (inner.get_ref(), Some(inner.span().start));
    }
    offset.map(|offset| (offset, true))
}
