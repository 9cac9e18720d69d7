//! Values that check their own range as they are read.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::value::SeqAccessDeserializer;
use serde::de::{Error, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use toml::Value;

use crate::scenario::error::printable;
use crate::scenario::limits;
use crate::time::Time;

/// Reads a number from `low` to `high`, which `what` describes.
struct Between {
    what: &'static str,
    low: f64,
    high: f64,
}

impl Visitor<'_> for Between {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} from {} to {}", self.what, self.low, self.high)
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<f64, E> {
        if (self.low..=self.high).contains(&value) {
            return Ok(value);
        }
        Err(E::invalid_value(Unexpected::Other(format!("{value:?}").trim_end_matches(".0")), &self))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<f64, E> {
        self.visit_f64(value as f64)
    }
}

macro_rules! numbers {
    ($($name:ident: $what:literal, $low:expr, $high:expr;)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, JsonSchema)]
        #[schemars(extend("minimum" = $low, "maximum" = $high))]
        pub struct $name(pub f64);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<$name, D::Error> {
                input.deserialize_f64(Between { what: $what, low: $low, high: $high }).map($name)
            }
        }
    )*};
}

numbers! {
    Seconds: "seconds", 0.0, limits::SECONDS;
    Period: "seconds", 0.001, limits::SECONDS;
    Metres: "metres", 0.001, limits::METRES;
    Coordinate: "a coordinate", -limits::METRES, limits::METRES;
    Speed: "metres a second", 0.001, 1000.0;
    Acceleration: "metres a second each second", 0.001, 1_000_000.0;
    Bend: "degrees", 0.0, 90.0;
    Share: "a share", 0.0, 1.0;
    Rate: "a rate per second", 0.000_001, 1_000_000.0;
    Hourly: "a rate per hour", 0.001, 1_000_000.0;
    RateEach: "a rate per second", 1e-12, 1000.0;
    BitRate: "bits a second", 100.0, 1e12;
    MeanLines: "a mean number of lines", 1.0, 50.0;
    Factor: "a factor", 0.0, 1000.0;
}

impl Seconds {
    pub fn time(self) -> Time {
        Time::from_seconds(self.0)
    }
}

impl Period {
    pub fn time(self) -> Time {
        Time::from_seconds(self.0)
    }
}

/// A whole number from `LOW` to `HIGH`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Count<const LOW: u64, const HIGH: u64>(pub u64);

pub type Seed = Count<0, { i64::MAX as u64 }>;

impl Default for Seed {
    fn default() -> Seed {
        Count(1)
    }
}

impl<const LOW: u64, const HIGH: u64> Count<LOW, HIGH> {
    pub fn get(self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }
}

impl<'de, const LOW: u64, const HIGH: u64> Deserialize<'de> for Count<LOW, HIGH> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(input)?;
        let count =
            whole(&value).and_then(|count| u64::try_from(count).ok()).filter(|count| (LOW..=HIGH).contains(count));
        count.map(Count).ok_or_else(|| mismatch(&format!("a whole number from {LOW} to {HIGH}"), &value))
    }
}

impl<const LOW: u64, const HIGH: u64> JsonSchema for Count<LOW, HIGH> {
    fn schema_name() -> Cow<'static, str> {
        format!("Count{LOW}To{HIGH}").into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "integer", "minimum": LOW, "maximum": HIGH })
    }
}

fn whole(value: &Value) -> Option<i64> {
    let written_as_float = || value.as_float().filter(|n| n.fract() == 0.0 && n.abs() < 9e15).map(|n| n as i64);
    value.as_integer().or_else(written_as_float)
}

pub(super) fn number(value: &Value) -> Option<f64> {
    value.as_float().or_else(|| Some(value.as_integer()? as f64))
}

pub(super) fn mismatch<E: Error>(expected: &str, found: &Value) -> E {
    E::custom(format!("expected {expected}, found {}", printable(&found.to_string())))
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
pub struct Name(pub String);

impl Name {
    pub const RULE: &str = "a name of 1 to 200 characters on one line";

    pub fn new(name: &str) -> Option<Name> {
        let fits = !name.trim().is_empty() && name.chars().count() <= limits::NAME_CHARS;
        (fits && !name.contains(char::is_control)).then(|| Name(name.to_owned()))
    }

    fn of(value: &Value) -> Option<Name> {
        value.as_str().map_or_else(|| Some(Name(value.as_integer()?.to_string())), Name::new)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Name, D::Error> {
        let value = Value::deserialize(input)?;
        Name::of(&value).ok_or_else(|| mismatch(Name::RULE, &value))
    }
}

/// A cell as `[column, row]`, or a node's name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Place {
    Cell([i64; 2]),
    Named(String),
}

impl<'de> Deserialize<'de> for Place {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Place, D::Error> {
        let value = Value::deserialize(input)?;
        let place = match value.as_array().map(Vec::as_slice) {
            Some([x, y]) => whole(x).zip(whole(y)).map(|(x, y)| Place::Cell([x, y])),
            // A bare number is more likely half of a cell than a name.
            _ => value.as_str().map(|name| Place::Named(name.to_owned())),
        };
        place.ok_or_else(|| {
            D::Error::custom(format!(
                "expected a cell such as [3, 0] or a node's name in quotes, found {}. A list of cells is [[3, 0], [5, 1]]",
                printable(&value.to_string())
            ))
        })
    }
}

/// Seconds from the start, or a time of day.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Moment {
    After(Seconds),
    Clock(String),
}

impl Default for Moment {
    fn default() -> Moment {
        Moment::After(Seconds(0.0))
    }
}

impl<'de> Deserialize<'de> for Moment {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Moment, D::Error> {
        match Value::deserialize(input)? {
            Value::String(text) if text.contains(':') => Ok(Moment::Clock(text)),
            Value::Datetime(time) => Ok(Moment::Clock(time.to_string())),
            value => Seconds::deserialize(value).map(Moment::After).map_err(|error| D::Error::custom(error.message())),
        }
    }
}

/// One value, or two.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum OneOrTwo<T> {
    One(T),
    Two([T; 2]),
}

impl<T: Copy> OneOrTwo<T> {
    pub fn both(self) -> [T; 2] {
        match self {
            OneOrTwo::One(value) => [value; 2],
            OneOrTwo::Two(values) => values,
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOrTwo<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let one = |value: &Value| T::deserialize(value.clone()).map_err(|error| D::Error::custom(error.message()));
        let value = Value::deserialize(input)?;
        match value.as_array().map(Vec::as_slice) {
            None => one(&value).map(OneOrTwo::One),
            Some([first, second]) => Ok(OneOrTwo::Two([one(first)?, one(second)?])),
            Some(_) => Err(mismatch("one number, or a list of two", &value)),
        }
    }
}

/// How many parts to cut the floor into, or the parts themselves.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum CountOrList<T> {
    Count(Count<1, { limits::PARTS as u64 }>),
    List(Vec<T>),
}

/// A visitor hands each entry the same reader, so that an error names the place in the list.
impl<'de, T: Deserialize<'de>> Deserialize<'de> for CountOrList<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Either<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Either<T> {
            type Value = CountOrList<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a whole number, or a list of tables")
            }

            fn visit_f64<E: Error>(self, value: f64) -> Result<Self::Value, E> {
                let value = whole(&value.into()).map_or(value.into(), Value::Integer);
                Count::deserialize(value).map(CountOrList::Count).map_err(|error| E::custom(error.message()))
            }

            fn visit_i64<E: Error>(self, value: i64) -> Result<Self::Value, E> {
                self.visit_f64(value as f64)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, entries: A) -> Result<Self::Value, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(entries)).map(CountOrList::List)
            }
        }
        input.deserialize_any(Either(PhantomData))
    }
}
