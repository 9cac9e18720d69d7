//! The settings in which a scenario differs from the defaults, short enough to be read at a glance.

use toml::{Table, Value};

use super::Scenario;
use super::files::file_name;
use super::settings::Settings;
use crate::setup::NEWEST_EDITION;

/// Every optional table, so that its keys get their defaults, and the usual values of keys that building fills in.
const USUAL: &str = "
floor = { pitch = [1, 1], generate = {} }
fleet.turn_time = 1
errands = {}
orders = { open_orders = 12 }
stock = { skus_per_shelf = 12 }
dispatch.rule = 'nearest'
battery = {}
network = { latency = 0, jitter = 0, loss = 0, duplication = 0 }
";
/// These say what the scenario is called and which draw it is, rather than what it is like.
const LABELS: [&str; 3] = ["name", "format", "seed"];
/// These tell one entry of a list from another, so they come first.
const LEADING: [&str; 4] = ["name", "kind", "from", "to"];
/// A list or a table that has more entries is only counted. So is a value that takes more letters.
const MOST_ENTRIES: usize = 12;
const MOST_LETTERS: usize = 300;

/// A dotted key, and its value as it is written in a file or else in a few words.
pub type Difference = (String, String);

impl Scenario {
    pub(crate) fn differences(&self) -> Vec<Difference> {
        differences(&Table::try_from(&self.used).expect("settings are a table"))
    }
}

/// `used` holds every setting, as a run folder's `scenario.toml` does.
pub fn differences(used: &Table) -> Vec<Difference> {
    let mut defaults: Settings = toml::from_str(USUAL).expect("the usual settings are valid");
    defaults.traffic.traffic(Some(NEWEST_EDITION));
    let floor = used.get("floor");
    defaults.floor.split_lanes = Some(floor.is_none_or(|floor| floor.get("pitch").is_none()));
    defaults.orders.get_or_insert_default().combine = Some(used.contains_key("stock"));
    let defaults = Value::try_from(defaults).expect("settings are a table");
    let mut found = Vec::new();
    for (key, value) in used.iter().filter(|(key, _)| !LABELS.contains(&key.as_str())) {
        compare(key, value, defaults.get(key), &mut found);
    }
    found
}

fn compare(key: &str, value: &Value, default: Option<&Value>, found: &mut Vec<Difference>) {
    match value {
        Value::Table(table) if default.is_some() || !key.contains('.') => {
            let before = found.len();
            for (name, inner) in table {
                compare(&format!("{key}.{name}"), inner, default.and_then(|it| it.get(name)), found);
            }
            // That such a table is there at all turns something on.
            if found.len() == before && ["errands", "orders", "stock", "battery"].contains(&key) {
                found.push((key.to_owned(), "with its defaults".to_owned()));
            }
        }
        _ if default == Some(value) => {}
        Value::Array(entries) if !key.contains('.') && entries.len() <= MOST_ENTRIES => {
            found.extend(entries.iter().enumerate().map(|(place, entry)| (format!("{key}.{place}"), brief(entry))));
        }
        // A run folder keeps its inputs in a folder of its own, so only a file's name is the same everywhere.
        Value::String(path) if key.ends_with("file") => {
            found.push((key.to_owned(), Value::from(file_name(path)).to_string()))
        }
        _ => found.push((key.to_owned(), brief(value))),
    }
}

fn brief(value: &Value) -> String {
    let entries = |count: usize| format!("{count} {}", if count == 1 { "entry" } else { "entries" });
    match value {
        Value::String(text) if text.contains('\n') || text.len() > MOST_LETTERS => {
            let rows = || text.lines().map(str::trim).filter(|row| !row.is_empty());
            format!("{} columns, {} rows", rows().map(|row| row.chars().count()).max().unwrap_or(0), rows().count())
        }
        Value::Array(list) if list.len() > MOST_ENTRIES || value.to_string().len() > MOST_LETTERS => {
            entries(list.len())
        }
        Value::Table(table) if table.len() > MOST_ENTRIES => entries(table.len()),
        Value::Table(table) => {
            let field = |(key, value): (&String, &Value)| match value {
                Value::String(path) if key == "file" => format!("{key} = {}", Value::from(file_name(path))),
                _ => format!("{key} = {}", brief(value)),
            };
            let mut fields: Vec<_> = table.iter().collect();
            fields.sort_by_key(|(key, _)| !LEADING.contains(&key.as_str()));
            fields.into_iter().map(field).collect::<Vec<_>>().join(", ")
        }
        // Without the decimal point that TOML gives a whole number.
        Value::Float(number) => number.to_string(),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    fn listed(toml: &str) -> Vec<String> {
        let scenario = Scenario::from_text(toml, Path::new(""), &[]).unwrap();
        let mut lines: Vec<_> = scenario.differences().iter().map(|(key, value)| format!("{key}: {value}")).collect();
        lines.sort();
        lines
    }

    #[test]
    fn what_is_left_at_its_default_is_not_listed() {
        let toml = "seed = 7\nfloor.grid = '''\n....\n....'''\nfleet = { count = 2, speed = 1.0 }\n[errands]";
        let expected = ["duration: 3600", "errands: with its defaults", "fleet.count: 2"];
        assert_eq!(listed(toml), [&expected[..], &["floor.grid: 4 columns, 2 rows"]].concat());
    }

    #[test]
    fn a_long_list_is_counted() {
        let robots: String = (0..13).map(|column| format!("[[robot]]\nat = [{column}, 0]\n")).collect();
        assert!(listed(&format!("floor.grid = '{}'\n{robots}", ".".repeat(20))).contains(&"robot: 13 entries".into()));
    }

    #[test]
    fn the_usual_values_are_those_that_building_fills_in() {
        let toml = "floor.grid = \"S..P\\n....\"\nfleet.count = 1\nstock.skus = 12\ndispatch = {}\n[orders]";
        let scenario = Scenario::from_text(toml, Path::new(""), &[]).unwrap();
        let (used, usual) = (Table::try_from(&scenario.used).unwrap(), USUAL.parse::<Table>().unwrap());
        let differences = scenario.differences();
        for (table, values) in &usual {
            for (name, _) in values.as_table().unwrap().iter().filter(|(_, value)| !value.is_table()) {
                let key = format!("{table}.{name}");
                assert!(used[table].get(name).is_some(), "building does not fill in {key}");
                assert!(differences.iter().all(|it| it.0 != key), "{key} has another default: {differences:?}");
            }
        }
    }
}
