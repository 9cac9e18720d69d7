//! An experiment's folder. Every file appears whole or not at all, and shards on several machines may share it.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::grid::{Grid, Part, Point};
use super::manifest::{FORMAT, Manifest};
use super::row::Row;
use super::{ExperimentError, Kind, Plan, Request, Result, changes, refuse};
use crate::record::WriteError;
use crate::record::atomic::{write, write_by_way_of, write_new};
use crate::setup::NEWEST_EDITION;

const MANIFEST: &str = "experiment.json";
const LOCKS: &str = ".locks";
/// The override under which a scenario that names no edition has the first.
pub(super) const FORMAT_1: &str = "format=1";
const CHANGES_SHOWN: usize = 12;

/// An open experiment folder.
pub struct Store {
    pub path: PathBuf,
    pub manifest: Manifest,
}

impl Store {
    pub fn is_at(path: &Path) -> bool {
        path.join(MANIFEST).is_file()
    }

    pub fn open(path: &Path) -> Result<Store> {
        let file = path.join(MANIFEST);
        let bytes = fs::read(&file)
            .or_else(|cause| refuse(format!("{} is no sweep or comparison: {MANIFEST}: {cause}", path.display())))?;
        match serde_json::from_slice::<Manifest>(&bytes) {
            Ok(manifest) if manifest.format > FORMAT => refuse(format!("{} needs a newer giveway", path.display())),
            Ok(manifest) if !manifest.grids.is_empty() && manifest.grids.iter().all(Grid::is_sound) => {
                Ok(Store { path: path.to_owned(), manifest }.migrated())
            }
            Ok(_) => refuse(format!("{} is damaged: its grids do not add up", file.display())),
            Err(cause) => refuse(format!("{} is damaged: {cause}", file.display())),
        }
    }

    /// The override that keeps the experiment under its own edition, if that is not the newest.
    fn older_format(&self) -> Option<String> {
        let first = self.manifest.grids[0].points().swap_remove(0);
        let table: toml::Table = fs::read_to_string(self.scenario(&first.id)).ok()?.parse().ok()?;
        // Format 1 had no key for its edition.
        let edition = table.get("traffic")?.get("edition").map_or(Some(1), toml::Value::as_integer)?;
        (edition < NEWEST_EDITION as i64).then(|| format!("format={edition}"))
    }

    /// Adds `format=N` to the overrides of an experiment of an older edition. Without it, the commands that repeat its
    /// runs would get the newest edition.
    fn migrated(mut self) -> Store {
        if let Some(format) = self.older_format().filter(|format| !self.manifest.set.contains(format)) {
            self.manifest.set.insert(0, format);
        }
        self
    }

    /// If the folder holds an experiment of an older edition, returns the request with the override that keeps it under
    /// that edition.
    pub fn continuation(path: &Path, request: &Request) -> Option<Request> {
        let format = Store::open(path).ok()?.older_format().filter(|format| !request.set.contains(format))?;
        Some(Request { set: [&[format], &request.set[..]].concat(), ..request.clone() })
    }

    /// The folder as it stands, if it exists and the plan may be added to it. Nothing is written.
    pub fn look(path: &Path, plan: &Plan) -> Result<Option<Store>> {
        let Some(store) = Store::existing(path)? else { return Ok(None) };
        store.refuse_changes(changes::of_manifest(&store.manifest.carried_over(), &plan.manifest()))?;
        let stored = |id: &String| fs::read_to_string(store.scenario(id)).ok();
        let mut shared = plan.scenarios.iter().filter_map(|(id, new)| Some((stored(id)?, new))).peekable();
        if shared.peek().is_none() {
            // The plan shares no combination with the folder. To see whether the scenario is still the same, load one
            // of the folder's combinations with it, and compare that.
            let witness = store.manifest.newest().points().swap_remove(0);
            if let Some(old) = stored(&witness.id) {
                let new = plan.request.load(&witness).map(|scenario| scenario.snapshot().text);
                let changes = new.map(|new| changes::of_scenario(&old, &new));
                store.refuse_changes(changes.unwrap_or_else(|error| vec![error.to_string()]))?;
            }
        }
        shared.try_for_each(|(old, new)| store.refuse_changes(changes::of_scenario(&old, new)))?;
        Ok(Some(store))
    }

    /// Makes the folder, or extends it by the plan.
    pub fn begin(path: &Path, plan: &Plan) -> Result<Store> {
        let _lock = Store::lock(path)?;
        let mut store = Store { path: path.to_owned(), manifest: plan.manifest() };
        if let Some(Store { manifest: old, .. }) = Store::look(path, plan)? {
            store.manifest.grids = old.grids;
            store.manifest.builds.extend(old.builds);
        }
        store.add([plan.grid.clone()])?;
        for (name, bytes) in &plan.inputs {
            write_new(&store.scenarios().join(name), bytes)?;
        }
        plan.scenarios.iter().try_for_each(|(id, text)| write_new(&store.scenario(id), text.as_bytes()))?;
        Ok(store)
    }

    /// Makes the folder if need be, and locks it against other processes for as long as the returned file is open. It
    /// refuses a folder that holds something other than an experiment.
    pub(super) fn lock(path: &Path) -> Result<File> {
        Store::existing(path)?;
        let lock = lock_file(path, "folder")?;
        // Some network file systems have no locks. Files still appear whole there.
        _ = lock.lock();
        Ok(lock)
    }

    /// Opens the experiment at this path. A missing or empty folder gives `None`, and anything else is an error.
    pub(super) fn existing(path: &Path) -> Result<Option<Store>> {
        let is_ours = |entry: io::Result<fs::DirEntry>| entry.is_ok_and(|entry| entry.file_name() == LOCKS);
        let is_taken = fs::read_dir(path).map_or(path.exists(), |mut entries| !entries.all(is_ours));
        match (Store::is_at(path), is_taken) {
            (true, _) => Store::open(path).map(Some),
            (false, false) => Ok(None),
            (false, true) => Err(ExperimentError::Differs(format!(
                "{} exists, and is neither empty nor an experiment's folder",
                path.display()
            ))),
        }
    }

    pub(super) fn refuse_changes(&self, mut changes: Vec<String>) -> Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        if changes.len() > CHANGES_SHOWN {
            let more = format!("and {} more", changes.len() - CHANGES_SHOWN);
            changes.splice(CHANGES_SHOWN.., [more]);
        }
        let (path, changes) = (self.path.display(), changes.join("\n  "));
        Err(ExperimentError::Differs(format!("{path} holds results that must not be mixed with these:\n  {changes}")))
    }

    pub(super) fn refuse_other_release(&self, version: &str) -> Result<()> {
        let change = format!("the release of giveway was {}, and is now {version}", self.manifest.version);
        self.refuse_changes(Vec::from_iter((version != self.manifest.version).then_some(change)))
    }

    /// Adds grids to the manifest and writes it. An older grid is dropped if a new one has all its runs.
    pub(super) fn add(&mut self, grids: impl IntoIterator<Item = Grid>) -> Result<()> {
        for grid in grids {
            let ids: BTreeSet<_> = grid.points().into_iter().map(|point| point.id).collect();
            let seeds: BTreeSet<_> = grid.seeds.iter().collect();
            let is_held = |old: &Grid| {
                old.seeds.iter().all(|seed| seeds.contains(seed)) && old.points().iter().all(|it| ids.contains(&it.id))
            };
            self.manifest.grids.retain(|old| !is_held(old));
            self.manifest.grids.push(grid);
        }
        // The temporary file goes among the locks, which `existing` ignores. Anywhere else, it would make a new folder
        // look as if it held something else.
        let (path, drafts) = (self.path.join(MANIFEST), self.path.join(LOCKS));
        Ok(write_by_way_of(&drafts, &path, |file| Ok(serde_json::to_writer_pretty(file, &self.manifest)?))?)
    }

    /// Keeps a second process from doing the same part at the same time, for as long as the file is open.
    pub fn lock_part(&self, part: Part) -> Result<File> {
        let lock = lock_file(&self.path, &format!("{}-of-{}", part.number, part.of))?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => refuse(format!("another giveway is at work in {}", self.path.display())),
            _ => Ok(lock),
        }
    }

    pub(super) fn scenarios(&self) -> PathBuf {
        self.path.join("scenarios")
    }

    pub(super) fn scenario(&self, id: &str) -> PathBuf {
        self.scenarios().join(format!("{id}.toml"))
    }

    /// The run folder of this run, if it gets one. A comparison keeps those of its first seed, and a sweep none.
    pub(super) fn run_folder(&self, grid: &Grid, point: &Point, seed: u64) -> Option<PathBuf> {
        let keeps = self.manifest.kind == Kind::Compare && seed == grid.seeds[0];
        keeps.then(|| self.path.join("runs").join(format!("{}-seed-{seed}", point.id)))
    }

    pub(super) fn row_path(&self, point: &Point, seed: u64) -> PathBuf {
        self.path.join("rows").join(&point.id).join(format!("{seed}.json"))
    }

    /// A row that is damaged counts as never run.
    pub(super) fn row(&self, point: &Point, seed: u64) -> Result<Option<Row>> {
        let path = self.row_path(point, seed);
        match fs::read(&path) {
            Ok(bytes) => Ok(serde_json::from_slice(&bytes).ok()),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(ExperimentError::Other(format!("cannot read {}: {cause}", path.display()))),
        }
    }

    pub(super) fn put(&self, point: &Point, seed: u64, row: &Row) -> Result<()> {
        Ok(write(&self.row_path(point, seed), |file| Ok(serde_json::to_writer(file, row)?))?)
    }
}

fn lock_file(folder: &Path, name: &str) -> Result<File> {
    let locks = folder.join(LOCKS);
    Ok(fs::create_dir_all(&locks).and_then(|()| File::create(locks.join(name))).map_err(WriteError::at(folder))?)
}
