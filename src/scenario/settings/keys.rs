//! The keys as data: the JSON Schema, and suggestions for a key or a word that is not known.

use schemars::generate::SchemaSettings;
use schemars::{Schema, SchemaGenerator, json_schema};
use serde::de::{self, DeserializeOwned};
use serde_json::Value;

use super::Settings;
use crate::scenario::error::{InputError, did_you_mean, printable, quoted};

pub fn schema() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema = settings.into_generator().into_root_schema_for::<Settings>().to_value();
    drop_nulls(&mut schema);
    schema
}

/// TOML has no null, so an editor should not offer it.
fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(object) => {
            object.retain(|_, value| !value.is_null());
            object.values_mut().for_each(drop_nulls);
            if let Some([only]) = object.get("type").and_then(Value::as_array).map(Vec::as_slice) {
                object.insert("type".to_owned(), only.clone());
            }
        }
        Value::Array(list) => {
            list.retain(|item| !item.is_null() && item != "null" && item["type"] != "null");
            list.iter_mut().for_each(drop_nulls);
        }
        _ => {}
    }
}

/// The schema of an enum of plain words that derives only `Deserialize`.
pub fn words<T: DeserializeOwned>(_: &mut SchemaGenerator) -> Schema {
    let refusal = T::deserialize(toml::Value::from("?")).err().map(|error| error.message().to_owned());
    let words: Vec<&str> = refusal.iter().flat_map(|message| expected_in(message)).collect();
    json_schema!({ "type": "string", "enum": words })
}

/// Refuses a word as serde refuses an unknown variant, for a list that is known only as the program runs.
pub fn unknown_word<'a, E: de::Error>(word: &str, known: impl Iterator<Item = &'a str>) -> E {
    let known: Vec<String> = known.map(|name| format!("`{name}`")).collect();
    E::custom(format!("unknown variant `{word}`, expected one of {}", known.join(", ")))
}

/// The names that serde lists as expected.
fn expected_in(message: &str) -> impl Iterator<Item = &str> + Clone {
    message.rsplit_once("`, expected ").map_or("", |(_, list)| list).split('`').skip(1).step_by(2)
}

/// Every dotted key, without places in lists.
pub fn all_keys() -> Vec<String> {
    fn collect(schema: &Value, prefix: &str, keys: &mut Vec<String>) {
        for (name, inner) in schema["properties"].as_object().into_iter().flatten() {
            keys.push(format!("{prefix}{name}"));
            collect(inner, &format!("{prefix}{name}."), keys);
        }
        if schema["items"].is_object() {
            collect(&schema["items"], prefix, keys);
        }
        schema["anyOf"].as_array().into_iter().flatten().for_each(|form| collect(form, prefix, keys));
    }
    let mut keys = Vec::new();
    collect(&schema(), "", &mut keys);
    keys
}

/// Fails with a cause and a hint unless a scenario can have this key.
pub fn check_key(key: &str) -> Result<(), (String, Option<String>)> {
    let plain = key.split('.').filter(|part| part.parse::<usize>().is_err()).collect::<Vec<_>>().join(".");
    let keys = all_keys();
    if keys.contains(&plain) {
        return Ok(());
    }
    Err((format!("unknown key {}", quoted(key)), did_you_mean(&plain, keys.iter().map(String::as_str))))
}

/// Turns serde's message about `key` into the user's terms.
pub fn reword(key: &str, message: &str) -> InputError {
    let expected = expected_in(message);
    let list = || expected.clone().collect::<Vec<_>>().join(", ");
    let found = |kind| Some(message.strip_prefix(kind)?.rsplit_once("`, expected ")?.0);
    if let Some(name) = found("unknown field `") {
        let hint = elsewhere(name).or_else(|| did_you_mean(name, expected.clone()));
        let hint = hint.unwrap_or_else(|| format!("The keys here are: {}.", list()));
        return InputError::at(key, format!("unknown key {}", quoted(name))).hint(hint);
    }
    if let Some(word) = found("unknown variant `") {
        let cause = format!("{} is not one of: {}", quoted(word), list());
        let can_be_added = ["traffic.policy", "dispatch.rule"].contains(&key);
        let own = can_be_added.then(|| "If it is your own, use the program that adds it.".to_owned());
        return InputError::at(key, cause).hint_if(did_you_mean(word, expected).or(own));
    }
    if let Some(name) = message.strip_prefix("missing field ") {
        return InputError::at(key, format!("the key {name} is missing"));
    }
    let mismatch = message.strip_prefix("invalid type: ").or_else(|| message.strip_prefix("invalid value: "));
    let Some((found, expected)) = mismatch.and_then(|rest| rest.rsplit_once(", expected ")) else {
        return InputError::at(key, message);
    };
    let found = match found {
        "map" => "a table".to_owned(),
        "sequence" => "a list".to_owned(),
        "unit variant" => "another kind of value".to_owned(),
        _ => printable(&found.replace("floating point ", "").replace("integer ", "").replace("string ", "the text ")),
    };
    let expected = match expected {
        "a sequence" => "a list",
        "string only" => "a word in quotes",
        _ if expected.starts_with("struct ") => "a table",
        _ => expected,
    };
    let hint = match (expected, found.as_str()) {
        ("a list", "a table") => Some(format!("Write [[{key}]], with two brackets, above each entry.")),
        ("a table", "a list") => Some(format!("Write [{key}], with one bracket.")),
        _ => None,
    };
    InputError::at(key, format!("expected {expected}, found {found}")).hint_if(hint)
}

/// Points to the tables that do have a key of this name.
fn elsewhere(name: &str) -> Option<String> {
    let keys = all_keys();
    if keys.iter().any(|key| key == name) {
        return Some(format!("`{name}` belongs at the top of the file, outside any other table."));
    }
    let homes: Vec<String> =
        keys.iter().filter(|key| key.ends_with(&format!(".{name}"))).map(|key| quoted(key)).collect();
    (!homes.is_empty()).then(|| format!("Did you mean {}?", homes.join(" or ")))
}
