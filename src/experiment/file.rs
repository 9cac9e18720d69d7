//! An experiment written in a file.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::axis::{self, Axis};
use super::{ExperimentError, Request, Result, SCENARIO, Target};
use crate::scenario::read_text;

/// An experiment file's plain keys. Its tables are only checked here, and read from the parsed text, since serde would
/// lose the order of their keys.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    scenario: PathBuf,
    seeds: Option<NonZeroUsize>,
    warm_up: Option<Spanned<f64>>,
    #[serde(default)]
    target: Vec<Target>,
    #[serde(rename = "set")]
    _set: Option<BTreeMap<String, IgnoredAny>>,
    #[serde(rename = "vary")]
    _vary: Option<BTreeMap<String, IgnoredAny>>,
    #[serde(rename = "across")]
    _across: Option<BTreeMap<String, IgnoredAny>>,
}

/// What a path stands for: an experiment file if it has the key `scenario` or `vary`, and otherwise a scenario.
pub fn read_request(path: &Path) -> Result<Request> {
    let text = read_text(path)?;
    let (root, _) = DeTable::parse_recoverable(&text);
    let table = |name: &str| root.get_ref().get(name);
    if table("scenario").is_none() && table("vary").is_none() {
        return Ok(Request { scenario: Some(path.to_owned()), ..Request::default() });
    }
    let at = |offset: usize, cause: &str| {
        let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        ExperimentError::Input(format!("{}, line {line}: {cause}", path.display()))
    };
    let keys: Keys =
        toml::from_str(&text).map_err(|error| at(error.span().map_or(0, |it| it.start), error.message()))?;
    if let Some(warm_up) = keys.warm_up.as_ref().filter(|it| !(0.0..f64::INFINITY).contains(it.get_ref())) {
        return Err(at(warm_up.span().start, "warm_up is a number of seconds from 0"));
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    let entries = |name| {
        let mut entries = Vec::new();
        table(name).into_iter().for_each(|table| flatten("", table, &mut entries));
        entries.sort_by_key(|(_, value)| value.span().start);
        entries
    };
    let typed = |key: &str, value: &Spanned<DeValue>| match value.get_ref().as_str() {
        Some(word) => as_typed(key, word, folder),
        None => text[value.span()].to_owned(),
    };
    let axis = |(key, value): (String, &Spanned<DeValue>)| {
        let items: Vec<_> = match value.get_ref() {
            DeValue::Array(list) => list.iter().map(|item| typed(&key, item)).collect(),
            DeValue::String(list) => {
                axis::split(list).into_iter().map(|item| resolve_path(&key, item, folder)).collect()
            }
            _ => vec![typed(&key, value)],
        };
        Axis::new(&key, items.iter().map(String::as_str))
            .map_err(|cause| at(value.span().start, &format!("{key}: {cause}")))
    };
    Ok(Request {
        scenario: Some(folder.join(keys.scenario)),
        set: entries("set").into_iter().map(|(key, value)| format!("{key}={}", typed(&key, value))).collect(),
        across: entries("across").into_iter().map(axis).collect::<Result<_>>()?,
        vary: entries("vary").into_iter().map(axis).collect::<Result<_>>()?,
        seeds: keys.seeds.map(usize::from),
        warm_up: keys.warm_up.map(Spanned::into_inner),
        targets: keys.target,
        ..Request::default()
    })
}

fn flatten<'a>(key: &str, value: &'a Spanned<DeValue<'a>>, entries: &mut Vec<(String, &'a Spanned<DeValue<'a>>)>) {
    match value.get_ref() {
        DeValue::Table(table) => {
            for (part, inner) in table {
                flatten(format!("{key}.{}", part.get_ref()).trim_start_matches('.'), inner, entries);
            }
        }
        _ => entries.push((key.to_owned(), value)),
    }
}

/// A text as `--set` takes it, with quotes only where it would otherwise be read as something else.
fn as_typed(key: &str, word: &str, folder: &Path) -> String {
    let word = resolve_path(key, word, folder);
    let is_plain = word.parse::<toml::Value>().is_err() && word.trim() == word;
    if is_plain { word } else { toml::Value::from(word).to_string() }
}

/// If a value names a file that exists beside the experiment file, returns that file's path. Any other value stays as
/// it is.
fn resolve_path(key: &str, word: &str, folder: &Path) -> String {
    let path = folder.join(word.trim());
    if (key.ends_with("file") || key == SCENARIO) && path.is_file() {
        path.to_string_lossy().into_owned()
    } else {
        word.to_owned()
    }
}
