//! What keeps two experiments from sharing a folder, in words.

use std::collections::{BTreeMap, BTreeSet};

use toml::Value;

use super::manifest::Manifest;
use crate::record::word;

const LONGEST_VALUE: usize = 60;

/// How two experiments differ, their scenarios aside.
pub fn of_manifest(old: &Manifest, new: &Manifest) -> Vec<String> {
    let facts = |manifest: &Manifest| {
        let mut keys = manifest.keys();
        keys.sort_unstable();
        [
            ("the release of giveway", manifest.version.clone()),
            ("the command", word(manifest.kind)),
            ("the warm-up", format!("{} s", manifest.warm_up)),
            ("what is varied", if keys.is_empty() { "nothing".to_owned() } else { keys.join(" and ") }),
        ]
    };
    let changed = facts(old).into_iter().zip(facts(new)).filter(|(old, new)| old != new);
    changed.map(|((what, old), (_, new))| format!("{what} was {old}, and is now {new}")).collect()
}

/// How two frozen scenarios differ.
pub fn of_scenario(old: &str, new: &str) -> Vec<String> {
    if old == new {
        return Vec::new();
    }
    let [old, new] = [old, new].map(|text| {
        // Format 1 had no key for its edition.
        let mut settings = BTreeMap::from([("traffic.edition".to_owned(), Value::Integer(1))]);
        flatten(String::new(), Value::Table(text.parse().unwrap_or_default()), &mut settings);
        settings
    });
    let keys: BTreeSet<_> = old.keys().chain(new.keys()).collect();
    let changed = keys.into_iter().filter(|&key| old.get(key) != new.get(key));
    changed.map(|key| describe(key, old.get(key), new.get(key))).collect()
}

fn flatten(key: String, value: Value, settings: &mut BTreeMap<String, Value>) {
    let within = |part: String| if key.is_empty() { part } else { format!("{key}.{part}") };
    match value {
        Value::Table(table) if !table.is_empty() => {
            table.into_iter().for_each(|(part, value)| flatten(within(part), value, settings));
        }
        Value::Array(list) if list.first().is_some_and(Value::is_table) => {
            list.into_iter().enumerate().for_each(|(place, value)| flatten(within(place.to_string()), value, settings));
        }
        value => drop(settings.insert(key, value)),
    }
}

fn describe(key: &str, old: Option<&Value>, new: Option<&Value>) -> String {
    let file = |value: Option<&Value>| Some(value?.as_str()?.strip_prefix("inputs/")?.split_once('/')?.1.to_owned());
    if let Some(name) = file(new).filter(|name| file(old).as_ref() == Some(name)) {
        return format!("{key}: the contents of {name} have changed");
    }
    let show = |value: Option<&Value>| file(value).or(value.map(Value::to_string)).unwrap_or("not set".to_owned());
    match [show(old), show(new)] {
        both if both.iter().any(|it| it.len() > LONGEST_VALUE || it.contains('\n')) => format!("{key} has changed"),
        [old, new] => format!("{key} was {old}, and is now {new}"),
    }
}
