//! `report.html`: a run or an experiment on one page, which needs no server and no network.
//!
//! A [`Gatherer`] watches the run and keeps what the page shows, in bounded memory. `document` packs that with the
//! page's own files, which are in `page/`. `page/types.d.ts` describes the data as the page reads it.
//! This module imports `record` and `debug`, and no policy or agent.

mod backlog;
mod bins;
mod causes;
mod document;
mod figures;
mod gatherer;
mod map;
mod messages;
mod parts;
mod plant;
mod study;
mod tally;
mod tape;
mod winner_map;
mod wish;

use std::io::Write;
use std::path::{Path, PathBuf};

pub use gatherer::{Beside, Gatherer};
pub use study::{Chart, Curve, Mark, Point, Side, Study, Table};
pub use tape::Stretch;
pub use winner_map::{Cell, Line, Panel, Tone, WinnerMap};
pub use wish::Wish;

use crate::debug::{DebugError, Repeat, SavedRun};
use crate::record::{WriteError, atomic};

/// The page's name in its folder.
pub const PAGE: &str = "report.html";

/// Why no page was written. An earlier page is then left as it was.
#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error(transparent)]
    Repeat(#[from] DebugError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// What a written page holds, in seconds from and to.
pub struct Written {
    pub path: PathBuf,
    pub replay: Option<[f64; 2]>,
    pub messages: Option<[f64; 2]>,
}

/// Writes the page of a run that `gatherer` has watched.
pub fn write(run: &SavedRun, gatherer: Gatherer) -> Result<Written, WriteError> {
    let packed = gatherer.pack(run);
    let path = write_page(&run.folder, run.scenario.name(), &[packed.element])?;
    Ok(Written { path, replay: packed.replay, messages: packed.messages })
}

/// Repeats a run, and writes its page again.
pub fn rewrite(run: &SavedRun, how: &Repeat, wish: Wish) -> Result<Written, ReportError> {
    Ok(write(run, watch_again(run, how, wish)?)?)
}

fn watch_again(run: &SavedRun, how: &Repeat, wish: Wish) -> Result<Gatherer, DebugError> {
    let (gatherer, verdict) = run.repeat(how, Gatherer::new(run.setup(), wish.for_run(run)));
    verdict.map(|()| gatherer)
}

fn write_page(folder: &Path, title: &str, elements: &[String]) -> Result<PathBuf, WriteError> {
    let path = folder.join(PAGE);
    atomic::write(&path, |file| file.write_all(document::html(title, elements).as_bytes()))?;
    Ok(path)
}
