//! The page of a comparison or a sweep, from plain data.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{PAGE, ReportError, Wish, document, watch_again, write_page};
use crate::debug::{Repeat, SavedRun};

/// What an experiment found. Every string but the map is shown as text.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Study {
    pub title: String,
    /// One line under the title, such as the number of runs and what the intervals mean.
    pub subtitle: String,
    /// Sentences that open the page.
    pub findings: Vec<String>,
    /// Keys and values that differ from the defaults, and are the same in all runs.
    pub settings: Vec<(String, String)>,
    /// The map of who wins, from [`WinnerMap::svg`](super::WinnerMap::svg).
    pub map: Option<String>,
    pub charts: Vec<Chart>,
    pub tables: Vec<Table>,
    /// Runs to be played side by side. The page always holds the first two, and further ones for as long as they fit.
    pub sides: Vec<Side>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Shown below it.
    pub remark: String,
}

/// Means with their intervals. Both labels name their unit.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// If there are any, x is an index into these, and the points are not joined.
    pub categories: Vec<String>,
    pub curves: Vec<Curve>,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Curve {
    pub label: String,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub interval: Option<[f64; 2]>,
}

/// A labelled upright line, as for a knee.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Mark {
    pub x: f64,
    pub label: String,
}

/// A run folder. Its replay is taken from its own page, or if it has none, from a repeat.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Side {
    pub label: String,
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Study {
    /// Writes the page into this folder, and returns its path.
    pub fn write(&self, folder: &Path) -> Result<PathBuf, ReportError> {
        let mut elements = vec![document::study_element(self)];
        for (place, side) in self.sides.iter().enumerate() {
            let element = side.element()?;
            if place >= 2 && elements.iter().map(String::len).sum::<usize>() + element.len() > document::MOST_DATA {
                break;
            }
            elements.push(element);
        }
        Ok(write_page(folder, &self.title, &elements)?)
    }
}

impl Side {
    fn element(&self) -> Result<String, ReportError> {
        let page = fs::read_to_string(self.folder.join(PAGE)).unwrap_or_default();
        if let Some(element) = document::playable_run_in(&page) {
            return Ok(element.to_owned());
        }
        let run = SavedRun::open(&self.folder)?;
        Ok(watch_again(&run, &Repeat::default(), Wish::default())?.pack(&run).element)
    }
}
