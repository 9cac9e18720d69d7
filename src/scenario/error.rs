//! What is wrong with an input, and where.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::limits;

/// Input that cannot be run. It shows as the file, the line, the cause and, where there is one, a way to mend it.
#[derive(Clone, Debug)]
pub struct InputError(pub(super) Vec<Mistake>);

#[derive(Clone, Debug)]
pub(super) struct Mistake {
    pub origin: Origin,
    pub cause: String,
    pub hint: Option<String>,
}

/// Where a value came from.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    /// A dotted key of the scenario. If its value is a text of several lines, it may come with the number of one.
    /// `Source` later turns it into a line of the file, or an override.
    Key(String, Option<usize>),
    Override(String),
    File(Arc<Path>),
    Line(Arc<Path>, usize),
}

impl Origin {
    pub fn key(key: impl Into<String>) -> Origin {
        Origin::Key(key.into(), None)
    }

    /// A part of this value. In a file of lines, that is the same line.
    pub fn part(&self, part: impl fmt::Display) -> Origin {
        match self {
            Origin::Key(key, _) => Origin::key(format!("{key}.{part}")),
            other => other.clone(),
        }
    }

    pub fn error(&self, cause: impl Into<String>) -> InputError {
        InputError(vec![Mistake { origin: self.clone(), cause: cause.into(), hint: None }])
    }
}

impl InputError {
    pub(super) fn at(key: impl Into<String>, cause: impl Into<String>) -> InputError {
        Origin::key(key).error(cause)
    }

    pub(super) fn hint(self, hint: impl Into<String>) -> InputError {
        self.hint_if(Some(hint.into()))
    }

    pub(super) fn hint_if(mut self, hint: Option<String>) -> InputError {
        self.0[0].hint = hint.or(self.0[0].hint.take());
        self
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Mistake { origin, cause, hint }) in self.0.iter().enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            match origin {
                Origin::Key(key, _) => write!(f, "{key}: {cause}")?,
                Origin::Override(text) => write!(f, "--set {}: {cause}", printable(text))?,
                Origin::File(path) => write!(f, "{}: {cause}", path.display())?,
                Origin::Line(path, line) => write!(f, "{}, line {line}: {cause}", path.display())?,
            }
            if let Some(hint) = hint {
                write!(f, "\n  {hint}")?;
            }
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}

/// What the checks have found so far. They go on after an error, so that one pass shows several.
#[derive(Default)]
pub(super) struct Findings {
    errors: Vec<Mistake>,
    pub warnings: Vec<String>,
}

impl Findings {
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// Notes an error. Fails once there are enough to show.
    pub fn refuse(&mut self, error: InputError) -> Result<(), InputError> {
        self.errors.extend(error.0);
        if self.errors.len() < limits::ERRORS_SHOWN { Ok(()) } else { self.verdict() }
    }

    /// Fails with the errors noted, if there are any.
    pub fn verdict(&mut self) -> Result<(), InputError> {
        if self.errors.is_empty() { Ok(()) } else { Err(InputError(std::mem::take(&mut self.errors))) }
    }
}

/// The user's text, cut short and with nothing that a terminal would act on.
pub(super) fn printable(text: &str) -> String {
    const LONGEST: usize = 80;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() { shown + "…" } else { shown }
}

pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", printable(text))
}

/// The first few of a list, and how many more there are.
pub(super) fn some_of(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(5).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// Suggests the known word that is nearest to a misspelt one, if any is near.
pub(super) fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let word = printable(word).to_lowercase();
    let scored = known.into_iter().map(|known| (strsim::jaro_winkler(&word, &known.to_lowercase()), known));
    let (_, nearest) = scored.filter(|(score, _)| *score > 0.8).min_by(|a, b| b.0.total_cmp(&a.0))?;
    Some(format!("Did you mean {}?", quoted(nearest)))
}
