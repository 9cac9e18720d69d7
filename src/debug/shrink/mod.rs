//! Cuts a run down to a small scenario that gets stuck the same way, or in which one robot still stands for long.
//!
//! It starts from a snapshot taken shortly before the oldest knot formed, and takes away whatever the knot does not
//! need. That leaves robots which are not in the knot, but delay others so that it forms. A later snapshot can do
//! without them, so the search starts again from snapshots of the small run.

mod case;
mod graph;
mod search;
mod snapshot;
mod starts;
mod symptom;
mod text;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use toml::{Table, Value};

use self::search::Shrinker;
use self::snapshot::Camera;
use self::symptom::{LongStand, Symptom};
use super::{DebugError, Repeat, SavedRun, count};
use crate::engine::{self, Engine};
use crate::record::{Folder, WriteError};
use crate::setup::Setup;
use crate::time::Time;

/// Shrinking makes hundreds of runs that nobody watches.
const INLINE: engine::Options = engine::Options { engine: Engine::Inline, threads: None };

/// How large a scenario is.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    robots: usize,
    nodes: usize,
}

impl Size {
    pub fn of(setup: &Setup) -> Size {
        Size { robots: setup.robots.len(), nodes: setup.floor.node_count() }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}", count(self.robots, "robot"), count(self.nodes, "node"))
    }
}

/// A callback that gets the text and the size of each smaller scenario as it is found.
type Keep<'a> = &'a mut dyn FnMut(&str, Size) -> Result<(), DebugError>;

/// A run that is to be shrunk.
struct Subject {
    setup: Arc<Setup>,
    settings: Table,
    symptom: Symptom,
    end: Time,
}

/// Shrinks until nothing more can go, or until it is interrupted. `home` is where the text will be saved.
/// If `robot` is given, the small scenario has to keep that robot's longest stand, and need not get stuck.
pub fn shrink(run: &SavedRun, robot: Option<&str>, how: &Repeat, home: &Path, keep: Keep) -> Result<(), DebugError> {
    let symptom = match (robot, &run.evidence) {
        (Some(robot), _) => Symptom::Stands(LongStand::of(run, robot, how)?),
        (None, Some(evidence)) => Symptom::Stuck(evidence.clone()),
        (None, None) => {
            let (folder, outcome) = (run.folder.display(), run.summary.outcome);
            let hint = "To keep one robot's longest stand, give --robot NAME";
            return Err(DebugError::Input(format!("nobody is stuck in {folder}: its outcome is `{outcome}`. {hint}")));
        }
    };
    let end = Time::from_seconds(run.summary.sim_time);
    let (settings, copies) = settings(run, home)?;
    let subject = Subject { setup: Arc::clone(run.setup()), settings, symptom, end };
    let mut read = Vec::new();
    let ended = reduce(subject, run, how, home, &mut |text, size| {
        let mut settings = text.parse().unwrap_or_default();
        read = files(&mut settings).filter_map(|name| Some(home.join(name.as_str()?))).collect();
        keep(text, size)
    });
    for path in copies.into_iter().filter(|copy| !read.contains(copy)) {
        fs::remove_file(&path).map_err(|cause| DebugError::Remove { path, cause })?;
    }
    ended
}

fn reduce(subject: Subject, run: &SavedRun, how: &Repeat, home: &Path, keep: Keep) -> Result<(), DebugError> {
    let (camera, verdict) = run.repeat(how, Camera::new(&subject));
    verdict?;
    let search = Shrinker::new(&subject, usize::MAX, &how.control, home, keep);
    let mut small = search.best_of(starts::starts(&subject, camera))?.ok_or(DebugError::NotReproduced)?;
    while small.symptom.heart().is_some_and(|(heart, _)| heart.len() < small.setup.robots.len()) {
        // The result needs no check, since the search has just run this scenario without a failure.
        let (camera, _) = engine::run(&small.setup, INLINE, Camera::new(&small));
        let search = Shrinker::new(&small, small.setup.robots.len(), &how.control, home, keep);
        let Some(smaller) = search.best_of(starts::starts(&small, camera))? else { break };
        small = smaller;
    }
    Ok(())
}

/// The names of the files that a case may read.
fn files(settings: &mut Table) -> impl Iterator<Item = &mut Value> {
    let of_interest = settings
        .iter_mut()
        .filter(|(key, _)| ["floor", "orders", "stock", "transport", "traffic"].contains(&key.as_str()));
    let tables = of_interest.flat_map(|(_, value)| match value {
        Value::Array(entries) => entries.iter_mut(),
        table => std::slice::from_mut(table).iter_mut(),
    });
    tables.filter_map(Value::as_table_mut).flatten().filter(|(key, _)| key.ends_with("file")).map(|(_, name)| name)
}

/// The run's settings. A case may need the run's own files, so they are copied to `home`. Also returns the paths of the
/// copies that are new there, so that those which no case reads can be removed.
fn settings(run: &SavedRun, home: &Path) -> Result<(Table, Vec<PathBuf>), DebugError> {
    let path = run.folder.join(Folder::SCENARIO);
    let text = fs::read_to_string(&path).map_err(|cause| DebugError::unreadable(&path, cause))?;
    let mut settings: Table = text.parse().map_err(|cause| DebugError::unreadable(&path, cause))?;
    // A dispatch function's stored answers fit only the run that they were given in. Cases use the default rule.
    settings.get_mut("dispatch").and_then(|dispatch| dispatch.as_table_mut()?.remove("answers_file"));
    let mut copies = Vec::new();
    for file in files(&mut settings) {
        let source = run.folder.join(file.as_str().unwrap_or_default());
        let bytes = fs::read(&source).map_err(|cause| DebugError::unreadable(&source, cause))?;
        let mut name = source.file_name().unwrap_or_default().to_string_lossy().into_owned();
        while fs::read(home.join(&name)).is_ok_and(|other| other != bytes) {
            name.insert(0, '_');
        }
        let copy = home.join(&name);
        if !copy.exists() {
            copies.push(copy.clone());
        }
        fs::write(&copy, bytes).map_err(WriteError::at(&copy))?;
        *file = name.into();
    }
    Ok((settings, copies))
}
