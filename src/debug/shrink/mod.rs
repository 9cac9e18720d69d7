//! Cuts a stuck run down to a small scenario that gets stuck the same way.
//!
//! It starts from a snapshot taken shortly before the oldest knot formed. Then it takes away robots, goals, orders,
//! faults and rows and columns of the floor, for as long as the result is still stuck.

mod case;
mod snapshot;
mod starts;

use std::path::Path;
use std::sync::Arc;
use std::{fmt, fs};

use toml::Table;

use self::case::Case;
use super::knots::{Knot, knots};
use super::{DebugError, Repeat, SavedRun, count};
use crate::engine::{self, Engine};
use crate::record::{Evidence, Folder, Outcome, Recorder, RunResult, StuckRobot};
use crate::scenario::Scenario;
use crate::setup::{Policy, Setup};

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

/// Is given the text of each smaller scenario as it is found.
type Keep<'a> = &'a mut dyn FnMut(&str, Size) -> Result<(), DebugError>;

/// Shrinks until nothing more can go, or until it is interrupted. `home` is where the text will be saved.
pub fn shrink(run: &SavedRun, how: &Repeat, home: &Path, keep: Keep) -> Result<(), DebugError> {
    let Some(evidence) = run.evidence.as_ref() else {
        let (folder, outcome) = (run.folder.display(), run.summary.outcome);
        return Err(DebugError::Input(format!("nobody is stuck in {folder}: its outcome is `{outcome}`")));
    };
    let knots = knots(evidence);
    let starts = starts::starts(run, how, &settings(run, home)?, knots.first())?;
    let mut search = Search { run, how, home, evidence, oldest: knots.first(), keep, must_be_solvable: false };
    for mut case in starts {
        if search.accepts(&case)? {
            return search.reduce(&mut case);
        }
    }
    Err(DebugError::NotReproduced)
}

/// The run's settings. A floor that is no grid cannot be written out, so its file is copied to `home`.
fn settings(run: &SavedRun, home: &Path) -> Result<Table, DebugError> {
    let text = fs::read_to_string(run.folder.join(Folder::SCENARIO))?;
    let mut settings: Table =
        text.parse().map_err(|cause| DebugError::Input(format!("{}: {cause}", Folder::SCENARIO)))?;
    let file = settings.get_mut("floor").and_then(|floor| floor.get_mut("file"));
    if let Some(file) = file.filter(|_| run.setup().floor.grid_size().is_none()) {
        let source = run.folder.join(file.as_str().unwrap_or_default());
        let (bytes, mut name) =
            (fs::read(&source)?, source.file_name().unwrap_or_default().to_string_lossy().into_owned());
        while fs::read(home.join(&name)).is_ok_and(|other| other != bytes) {
            name.insert(0, '_');
        }
        fs::write(home.join(&name), bytes)?;
        *file = name.into();
    }
    Ok(settings)
}

struct Search<'a> {
    run: &'a SavedRun,
    how: &'a Repeat,
    home: &'a Path,
    evidence: &'a Evidence,
    oldest: Option<&'a Knot<'a>>,
    keep: Keep<'a>,
    /// Cropping must not turn a policy's jam into a floor on which no policy could pass.
    must_be_solvable: bool,
}

impl Search<'_> {
    fn reduce(&mut self, case: &mut Case) -> Result<(), DebugError> {
        loop {
            let before = case.text(self.run.setup());
            self.thin(case, |case| &mut case.robots)?;
            self.thin(case, |case| &mut case.orders)?;
            self.thin(case, |case| &mut case.faults)?;
            for robot in 0..case.robots.len() {
                self.thin(case, |case| &mut case.robots[robot].1.goals)?;
            }
            self.must_be_solvable =
                self.load(&case.text(self.run.setup())).map_or(Ok(false), |setup| self.is_solvable(&setup))?;
            self.crop(case)?;
            if case.text(self.run.setup()) == before {
                return Ok(());
            }
        }
    }

    /// Takes ever smaller runs of items out of one of the case's lists.
    fn thin<T>(&mut self, case: &mut Case, list: impl Fn(&mut Case) -> &mut Vec<T>) -> Result<(), DebugError> {
        let mut stride = list(case).len();
        while stride > 0 {
            let mut end = list(case).len();
            while end > 0 {
                let (start, mut smaller) = (end.saturating_sub(stride), case.clone());
                list(&mut smaller).drain(start..end);
                if self.accepts(&smaller)? {
                    *case = smaller;
                }
                end = start;
            }
            stride /= 2;
        }
        Ok(())
    }

    /// Moves each side of the window in, by ever smaller steps.
    fn crop(&mut self, case: &mut Case) -> Result<(), DebugError> {
        let mut step =
            case.window.map_or(0, |window| window.map(|[first, last]| last - first).into_iter().max().unwrap_or(0));
        while step > 0 {
            for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                while let Some(mut window) = case.window.filter(|window| window[axis][1] - window[axis][0] >= step) {
                    window[axis][side] = if side == 0 { window[axis][0] + step } else { window[axis][1] - step };
                    match case.cropped(&self.run.setup().floor, window) {
                        Some(smaller) if self.accepts(&smaller)? => *case = smaller,
                        _ => break,
                    }
                }
            }
            step /= 2;
        }
        Ok(())
    }

    /// Runs the case from its own text, and keeps it if it is stuck the same way.
    fn accepts(&mut self, case: &Case) -> Result<bool, DebugError> {
        let text = case.text(self.run.setup());
        let Some(setup) = self.load(&text) else { return Ok(false) };
        let result = self.play(&setup)?;
        if !self.is_alike(&result) || self.must_be_solvable && !self.is_solvable(&setup)? {
            return Ok(false);
        }
        let heading = format!("# Cut down from a larger run. It ends in a {}.\n", result.summary.outcome);
        (self.keep)(&(heading + &text), Size::of(&setup))?;
        Ok(true)
    }

    /// A cut may leave no valid scenario, such as one with a goal out of reach.
    fn load(&self, text: &str) -> Option<Arc<Setup>> {
        Scenario::from_text(text, self.home, &[]).ok().map(|scenario| Arc::clone(scenario.setup()))
    }

    fn play(&self, setup: &Arc<Setup>) -> Result<RunResult, DebugError> {
        let options = engine::Options { engine: Engine::Inline, threads: None };
        let (mut recorder, ended) = engine::run(setup, options, Recorder::new(setup, self.how.control.clone()));
        ended.unwrap_or_else(|failure| recorder.fail(failure));
        let result = recorder.finish().expect("it writes nothing");
        if self.how.control.is_interrupted() { Err(DebugError::Interrupted) } else { Ok(result) }
    }

    /// The same outcome, and a knot of the same form as the run's oldest, with a robot that was stuck in the run.
    fn is_alike(&self, result: &RunResult) -> bool {
        let Some(found) = result.evidence.as_ref().filter(|_| result.summary.outcome == self.evidence.outcome) else {
            return false;
        };
        let Some(oldest) = self.oldest else {
            let why = |evidence: &Evidence| evidence.unserved.first().map(|task| task.why.clone());
            return found.stuck.is_empty() && why(found) == why(self.evidence);
        };
        let is_familiar = |robot: &&StuckRobot| {
            self.evidence.stuck.iter().any(|old| old.robot == robot.robot)
                && oldest.heart.iter().any(|old| old.halt == robot.halt)
        };
        knots(found).iter().any(|knot| knot.is_cycle() == oldest.is_cycle() && knot.heart.iter().any(is_familiar))
    }

    /// Whether `inherit`, the policy that gives way best, gets the work done.
    fn is_solvable(&self, setup: &Setup) -> Result<bool, DebugError> {
        let mut setup = setup.clone();
        if std::mem::replace(&mut setup.traffic.policy, Policy::Inherit) == Policy::Inherit {
            return Ok(false);
        }
        Ok(matches!(self.play(&Arc::new(setup))?.summary.outcome, Outcome::Finished | Outcome::TimeUp))
    }
}
