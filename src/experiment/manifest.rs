//! What an experiment's folder has been asked for, and by which program.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io;
use std::sync::LazyLock;

use flate2::CrcWriter;
use serde::{Deserialize, Serialize};

use super::axis::{canonical, number};
use super::grid::{Grid, Point};
use super::{Kind, Plan, Target, program};
use crate::debug;

pub const FORMAT: u32 = 1;
/// The earlier releases whose runs this one repeats, under their own editions of the rules.
/// The tests store runs of each.
const REPEATED_RELEASES: [&str; 1] = ["0.1.0"];

/// The checksum of this program's file.
static BUILD: LazyLock<Option<u32>> = LazyLock::new(|| {
    let mut sum = CrcWriter::new(io::sink());
    io::copy(&mut File::open(program::file().ok()?).ok()?, &mut sum).ok()?;
    Some(sum.crc().sum())
});

/// What `experiment.json` holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub version: String,
    /// Checksums of the programs that have worked on it. Two builds of one release may have different code.
    pub builds: BTreeSet<u32>,
    pub kind: Kind,
    pub name: String,
    /// The scenario and the overrides as they were last typed, for the commands that repeat runs.
    pub scenario: Option<String>,
    pub set: Vec<String>,
    pub warm_up: f64,
    /// As they were last typed. They change no run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub targets: Vec<Target>,
    /// All that has been asked for, the newest last.
    pub grids: Vec<Grid>,
}

impl Manifest {
    pub fn keys(&self) -> Vec<&str> {
        self.grids[0].axes.iter().map(|axis| axis.key.as_str()).collect()
    }

    pub fn newest(&self) -> &Grid {
        &self.grids[self.grids.len() - 1]
    }

    /// The manifest under this release's version, if this release can go on with the experiment.
    pub fn carried_over(&self) -> Manifest {
        let is_repeated = REPEATED_RELEASES.contains(&self.version.as_str());
        let version = if is_repeated { env!("CARGO_PKG_VERSION") } else { &self.version };
        Manifest { version: version.to_owned(), ..self.clone() }
    }

    pub fn is_of_this_build(&self) -> bool {
        self.builds.iter().all(|&build| Some(build) == *BUILD)
    }

    /// Every combination that has been asked for, with its seeds. Numbers rise, and words keep their order.
    pub(super) fn runs(&self) -> Vec<(Point, BTreeSet<u64>)> {
        let (mut runs, mut places) = (Vec::<(Point, BTreeSet<u64>)>::new(), BTreeMap::new());
        for grid in &self.grids {
            for point in grid.points() {
                let place = *places.entry(point.id.clone()).or_insert(runs.len());
                if place == runs.len() {
                    runs.push((point, BTreeSet::new()));
                }
                runs[place].1.extend(&grid.seeds);
            }
        }
        for key in self.keys().into_iter().rev() {
            let mut ranks = BTreeMap::new();
            let axes = self.grids.iter().flat_map(|grid| &grid.axes).filter(|axis| axis.key == key);
            for (rank, value) in axes.flat_map(|axis| &axis.values).enumerate() {
                ranks.entry(canonical(value)).or_insert(rank);
            }
            let rank = |point: &Point| ranks.get(&canonical(point.value(key)));
            let size = |point: &Point| number(point.value(key)).unwrap_or(f64::NEG_INFINITY);
            runs.sort_by(|(a, _), (b, _)| size(a).total_cmp(&size(b)).then_with(|| rank(a).cmp(&rank(b))));
        }
        runs
    }

    /// The command that repeats a run, from the folder in which the experiment was started.
    pub(super) fn command(&self, point: &Point, seed: u64) -> String {
        let path = point.scenario().or(self.scenario.clone());
        let path = path.map(|path| if path.starts_with('-') { format!("./{path}") } else { path });
        let set = self.set.iter().cloned().chain(point.overrides()).chain([format!("seed={seed}")]);
        let words: Vec<_> =
            ["run".to_owned()].into_iter().chain(path).chain(set.flat_map(|it| ["--set".to_owned(), it])).collect();
        debug::command(&words.iter().map(String::as_str).collect::<Vec<_>>())
    }
}

impl Plan {
    pub(super) fn manifest(&self) -> Manifest {
        Manifest {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            builds: BUILD.iter().copied().collect(),
            kind: self.request.kind,
            name: self.name.clone(),
            scenario: self.request.scenario.as_ref().map(|path| path.to_string_lossy().into_owned()),
            set: self.request.set.clone(),
            warm_up: self.request.warm_up.unwrap_or(0.0),
            targets: self.request.targets.clone(),
            grids: vec![self.grid.clone()],
        }
    }
}
