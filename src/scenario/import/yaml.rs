//! YAML as Open-RMF's reader takes it: a value is text until its key asks for a number or a switch.

use std::fmt;
use std::marker::PhantomData;

use indexmap::IndexMap;
use serde::de::{DeserializeOwned, Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::scenario::error::{InputError, printable, quoted};
use crate::scenario::files::Text;
use crate::scenario::limits;

/// They look like spaces, but YAML takes them for letters.
const NO_BREAK: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

pub fn parse<T: DeserializeOwned>(text: &Text) -> Result<T, InputError> {
    // The YAML scanner takes quadratic time to reach its own limit on nesting.
    let mut depth = 0_usize;
    for (offset, byte) in text.body.bytes().enumerate() {
        depth = (depth + usize::from(b"[{".contains(&byte))).saturating_sub(usize::from(b"]}".contains(&byte)));
        if depth > limits::NESTING {
            return Err(text
                .line(text.line_of(offset))
                .error(format!("nested deeper than the limit of {}", limits::NESTING)));
        }
    }
    // Such a file may parse, with a key that has swallowed its value. If not, the parser often fails on a later line.
    if let Some((number, _)) = (1..).zip(text.body.lines()).find(|(_, line)| has_stray_space(line)) {
        return Err(text.line(number).error("a no-break space stands where YAML needs a plain one").hint("Retype it."));
    }
    serde_norway::from_str(&text.body).map_err(|error| {
        let message = error.to_string();
        let origin = error.location().map_or(text.whole(), |at| text.line(at.line()));
        origin.error(printable(message.split(" at line ").next().unwrap_or_default()))
    })
}

/// Whether a line has a no-break space that is not within a name, quotes or a comment.
fn has_stray_space(line: &str) -> bool {
    if !line.contains(NO_BREAK) {
        return false;
    }
    let (mut quote, mut in_word, mut after_stray, mut before) = (None, false, false, ' ');
    for letter in line.chars() {
        match letter {
            _ if quote.is_some() => quote = quote.filter(|&quote| quote != letter || (quote == '"' && before == '\\')),
            _ if NO_BREAK.contains(&letter) && !in_word => return true,
            _ if NO_BREAK.contains(&letter) => after_stray = true,
            ':' | ',' | ']' | '}' | '#' if after_stray => return true,
            '#' if before == ' ' => return false,
            '\'' | '"' if !in_word => quote = Some(letter),
            ':' | ',' | '[' | ']' | '{' | '}' => in_word = false,
            ' ' | '-' => {}
            _ => (in_word, after_stray) = (true, false),
        }
        before = letter;
    }
    after_stray
}

/// A number, in quotes or not.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

/// On or off, in any spelling of YAML 1.1.
#[derive(Clone, Copy, Default)]
pub struct Switch(pub bool);

impl Switch {
    pub fn spelt(word: &str) -> Option<Switch> {
        match &*word.to_lowercase() {
            "true" | "yes" | "y" | "on" | "1" => Some(Switch(true)),
            "false" | "no" | "n" | "off" | "0" | "" | "~" | "null" => Some(Switch(false)),
            _ => None,
        }
    }
}

/// Reads a value from its text. An error from within a visitor gets the value's own line.
struct Spelt<T>(&'static str, fn(&str) -> Option<T>);

impl<T> Visitor<'_> for Spelt<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_str<E: Error>(self, word: &str) -> Result<T, E> {
        self.1(word.trim()).ok_or_else(|| E::custom(format!("expected {}, found {}", self.0, quoted(word))))
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Number, D::Error> {
        input.deserialize_str(Spelt("a number", |word| word.parse().ok().filter(|it: &f64| !it.is_nan()).map(Number)))
    }
}

impl<'de> Deserialize<'de> for Switch {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Switch, D::Error> {
        input.deserialize_str(Spelt("true or false", Switch::spelt))
    }
}

/// A mapping in the order of the file. A map would keep only the last of two entries with one name.
pub struct Named<T = IgnoredAny>(pub IndexMap<String, T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Named<T>, D::Error> {
        input.deserialize_map(Entries(PhantomData))
    }
}

struct Entries<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Named<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("entries by name")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
        let mut all = IndexMap::new();
        while let Some(name) = map.next_key::<String>()? {
            if all.contains_key(&name) {
                return Err(A::Error::custom(format!("two entries are named {}", quoted(&name))));
            }
            all.insert(name, map.next_value()?);
        }
        Ok(Named(all))
    }
}
