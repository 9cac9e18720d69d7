//! From what the user asks for to a plan in which every combination is known to load.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::axis::{Axis, canonical};
use super::curves::FLEET;
use super::grid::{Grid, MOST_POINTS, MOST_RUNS, Point, label};
use super::{Result, Target, memory, refuse};
use crate::scenario::{Scenario, Snapshot};

/// Which command an experiment belongs to. The two differ mainly in how their results are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    #[default]
    Sweep,
    Compare,
}

/// An experiment as it is typed or written in a file.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub kind: Kind,
    /// Without one, the built-in warehouse.
    pub scenario: Option<PathBuf>,
    pub set: Vec<String>,
    pub across: Vec<Axis>,
    pub vary: Vec<Axis>,
    pub seeds: Option<usize>,
    pub warm_up: Option<f64>,
    pub targets: Vec<Target>,
}

/// A checked experiment.
pub struct Plan {
    pub request: Request,
    pub name: String,
    pub grid: Grid,
    pub warnings: Vec<String>,
    /// Each point's frozen scenario, by the point's id.
    pub(super) scenarios: BTreeMap<String, String>,
    pub(super) inputs: BTreeMap<PathBuf, Arc<[u8]>>,
}

impl Plan {
    /// Keeps only the grid, to free the memory of the scenarios once they are stored.
    pub fn into_grid(self) -> Grid {
        self.grid
    }
}

impl Request {
    /// Loads a point just as `giveway run` would.
    pub(super) fn load(&self, point: &Point) -> Result<Scenario> {
        let overrides: Vec<_> = self.set.iter().cloned().chain(point.overrides()).collect();
        let loaded = match point.scenario().map(PathBuf::from).or(self.scenario.clone()) {
            Some(path) => Scenario::load(&path, &overrides),
            None => Scenario::built_in(&overrides),
        };
        loaded.or_else(|error| match &point.settings[..] {
            [] => Err(error.into()),
            settings => refuse(format!("with {}:\n{error}", label(settings))),
        })
    }

    /// The grid, with no seeds yet unless `seed` is varied.
    fn grid(&self) -> Result<Grid> {
        let across = self.across.len();
        let mut grid = Grid { axes: Vec::new(), across, seeds: Vec::new(), parts: 1, needs: Vec::new() };
        let mut keys = BTreeSet::new();
        for (place, mut axis) in self.across.iter().chain(&self.vary).cloned().enumerate() {
            if !keys.insert(axis.key.clone()) {
                return refuse(format!("{} is varied twice. Give all its values in one list.", axis.key));
            }
            if axis.key == "seed" {
                if self.seeds.is_some() || place < across {
                    return refuse("give the seeds either as --seeds N or as --vary seed=A,B,...");
                }
                let seed = |value: &String| value.parse::<i64>().ok().and_then(|seed| u64::try_from(seed).ok());
                let Some(seeds) = axis.values.iter().map(seed).collect::<Option<BTreeSet<_>>>() else {
                    return refuse("a seed is a whole number from 0");
                };
                grid.seeds = seeds.into_iter().collect();
                continue;
            }
            // Only a variant may be listed twice, to compare it with itself.
            let mut seen = BTreeSet::new();
            axis.values
                .retain(|value| seen.insert(canonical(value)) || (self.kind == Kind::Compare && place >= across));
            grid.axes.push(axis);
        }
        Ok(grid)
    }

    /// Loads every combination, and tells `progress` how many of how many are done. Nothing is written.
    pub fn check(self, progress: impl Fn(usize, usize)) -> Result<Plan> {
        let mut grid = self.grid()?;
        let usual = if self.kind == Kind::Compare { 5 } else { 3 };
        let seeds = if grid.seeds.is_empty() { self.seeds.unwrap_or(usual) } else { grid.seeds.len() };
        if grid.point_count() > MOST_POINTS || grid.point_count().saturating_mul(seeds) > MOST_RUNS {
            return refuse(format!("an experiment has at most {MOST_POINTS} combinations and {MOST_RUNS} runs"));
        }
        if self.kind == Kind::Compare && grid.axes[grid.across..].iter().all(|axis| axis.values.len() < 2) {
            return refuse("a comparison needs two variants, as in --vary traffic.policy=inherit,two-stage");
        }
        if self.kind == Kind::Sweep && !self.targets.is_empty() && grid.axes.iter().all(|axis| axis.key != FLEET) {
            return refuse("a target needs sizes to choose from, as in --vary fleet.count=10..50:10");
        }
        let (mut scenarios, mut inputs, mut warnings, mut name) = (BTreeMap::new(), BTreeMap::new(), Vec::new(), None);
        for (place, point) in grid.points().into_iter().enumerate() {
            progress(place, grid.point_count());
            let scenario = self.load(&point)?;
            let setup = scenario.setup();
            if let Some((warm_up, duration)) = self.warm_up.zip(setup.duration).filter(|it| it.0 >= it.1.seconds()) {
                return refuse(format!("a warm-up of {warm_up} s leaves nothing of a duration of {duration} s"));
            }
            if grid.seeds.is_empty() {
                grid.seeds = (setup.seed..).take(seeds).collect();
            }
            grid.needs.push(memory::guess(setup));
            name.get_or_insert_with(|| scenario.name().to_owned());
            warnings.extend_from_slice(scenario.warnings());
            let Snapshot { text, inputs: named } = scenario.snapshot();
            scenarios.insert(point.id, text);
            inputs.extend(named);
        }
        let mut seen = BTreeSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        Ok(Plan { request: self, name: name.unwrap_or_default(), grid, warnings, scenarios, inputs })
    }
}
