//! One varied key, and how its list of values is written.

use serde::{Deserialize, Serialize};

use super::grid::MOST_POINTS;

/// A key and the values that it takes, each as `--set` reads it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Axis {
    pub key: String,
    pub values: Vec<String>,
}

impl Axis {
    /// Reads `KEY=A,B,FROM..TO:STEP`.
    pub fn parse(text: &str) -> Result<Axis, String> {
        let (key, list) = text.split_once('=').ok_or("expected KEY=A,B,... as in fleet.count=10,20,40")?;
        Axis::new(key, split(list))
    }

    /// Each item is a value or a range.
    pub fn new<'a>(key: &str, items: impl IntoIterator<Item = &'a str>) -> Result<Axis, String> {
        let mut values = Vec::new();
        for item in items.into_iter().map(str::trim) {
            if item.is_empty() {
                return Err("the list has an empty value".to_owned());
            }
            values.extend(range(item).unwrap_or_else(|| Ok(vec![item.to_owned()]))?);
            if values.len() > MOST_POINTS {
                return Err(too_many());
            }
        }
        let key = key.trim().replace('[', ".").replace(']', "");
        match (key.is_empty(), values.is_empty()) {
            (true, _) => Err("the key is missing".to_owned()),
            (_, true) => Err("the list is empty".to_owned()),
            _ => Ok(Axis { key, values }),
        }
    }
}

/// The items between commas. A comma within brackets or quotes belongs to its value.
pub fn split(list: &str) -> Vec<&str> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0usize);
    let (mut quote, mut escaped) = (None, false);
    for (at, symbol) in list.char_indices() {
        match (quote, symbol) {
            (Some(_), _) if std::mem::take(&mut escaped) => {}
            (Some('"'), '\\') => escaped = true,
            (Some(open), _) => quote = quote.filter(|_| symbol != open),
            (None, '"' | '\'') if depth > 0 || list[start..at].trim().is_empty() => quote = Some(symbol),
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth = depth.saturating_sub(1),
            (None, ',') if depth == 0 => items.push(&list[std::mem::replace(&mut start, at + 1)..at]),
            (None, _) => {}
        }
    }
    items.push(&list[start..]);
    items
}

/// The values of `FROM..TO` or `FROM..TO:STEP`, both ends included, if the item is a range.
fn range(item: &str) -> Option<Result<Vec<String>, String>> {
    let (from, rest) = item.split_once("..")?;
    let (to, step) = rest.split_once(':').map_or((rest, None), |(to, step)| (to, Some(step)));
    let (from, to) = (number(from)?, number(to.trim_start_matches('='))?);
    let Some(step) = step.map_or((from.fract() == 0.0 && to.fract() == 0.0).then_some(1.0), number) else {
        return Some(Err(format!("the range {item} needs a step, as in 0..0.2:0.05")));
    };
    if step <= 0.0 || to < from {
        return Some(Err(format!("the range {item} must rise, as in 10..100:10")));
    }
    // Floating-point error, as in 0.1 + 0.2 > 0.3, must neither lose the last value nor show in any value's digits.
    let steps = ((to - from) / step + 1e-9).floor();
    let places = |value: f64| value.to_string().split_once('.').map_or(0, |(_, digits)| digits.len());
    let places = places(from).max(places(step));
    let value = |index| canonical(&format!("{:.places$}", from + step * index as f64));
    Some(if steps < MOST_POINTS as f64 { Ok((0..=steps as usize).map(value).collect()) } else { Err(too_many()) })
}

fn too_many() -> String {
    format!("a key can take at most {MOST_POINTS} values")
}

pub fn number(value: &str) -> Option<f64> {
    value.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

/// A value without its quotes.
pub fn shown(value: &str) -> String {
    match value.parse() {
        Ok(toml::Value::String(text)) => text,
        _ => value.to_owned(),
    }
}

/// The same text for `0.1` and `0.10`, and for a word with and without quotes.
pub fn canonical(value: &str) -> String {
    number(value).map_or_else(|| shown(value), |number| number.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(list: &str) -> Vec<String> {
        Axis::parse(&format!("key={list}")).unwrap().values
    }

    #[test]
    fn a_range_includes_both_ends_and_mixes_with_values() {
        assert_eq!(values("1..3, 10..35:10,50"), ["1", "2", "3", "10", "20", "30", "50"]);
        assert_eq!(values("0..0.3:0.1"), ["0", "0.1", "0.2", "0.3"]);
    }

    #[test]
    fn commas_and_dots_within_a_value_are_its_own() {
        assert_eq!(values(r#"[1,2],"a,\"b",it's,../x.map"#), ["[1,2]", r#""a,\"b""#, "it's", "../x.map"]);
    }

    #[test]
    fn a_list_that_makes_no_sense_is_refused() {
        for text in ["key", "=1", "key=", "key=1,,2", "key=5..1", "key=1..5:0", "key=0..0.5", "key=1..1e18"] {
            assert!(Axis::parse(text).is_err(), "{text}");
        }
    }
}
