//! Takes robots, goals, orders, faults, types, fixtures and floor away from a case,
//! for as long as it keeps its symptom.

use std::path::Path;
use std::sync::Arc;

use super::case::{Case, Extent};
use super::text::text;
use super::{INLINE, Keep, Size, Subject};
use crate::debug::{DebugError, picture};
use crate::engine;
use crate::policy::POLICIES;
use crate::record::{Control, Outcome, Recorder, RunResult};
use crate::scenario::Scenario;
use crate::setup::Setup;
use crate::time::Time;

pub struct Shrinker<'a> {
    subject: &'a Subject,
    symbols: Vec<char>,
    /// Only a case with fewer robots than this is worth keeping.
    to_beat: usize,
    best: Option<Subject>,
    /// Cropping must not turn one policy's jam into a floor on which no policy could pass.
    must_be_solvable: bool,
    control: &'a Control,
    home: &'a Path,
    keep: Keep<'a>,
}

impl<'a> Shrinker<'a> {
    pub fn new(subject: &'a Subject, to_beat: usize, control: &'a Control, home: &'a Path, keep: Keep<'a>) -> Self {
        let symbols = picture::symbols(&subject.setup.floor);
        Shrinker { subject, symbols, to_beat, best: None, must_be_solvable: false, control, home, keep }
    }

    /// Reduces one start after another, until one is worth keeping.
    pub fn best_of(mut self, starts: Vec<Case>) -> Result<Option<Subject>, DebugError> {
        for mut case in starts {
            if self.best.is_none() && self.accepts(&case)? {
                self.reduce(&mut case)?;
            }
        }
        Ok(self.best)
    }

    fn reduce(&mut self, case: &mut Case) -> Result<(), DebugError> {
        loop {
            let before = self.text(case);
            self.thin(case, |case| &mut case.robots)?;
            self.thin(case, |case| &mut case.orders)?;
            self.thin(case, |case| &mut case.faults)?;
            for robot in 0..case.robots.len() {
                self.thin(case, |case| &mut case.robots[robot].1.goals)?;
            }
            if let Some(best) = &self.best {
                self.must_be_solvable = self.is_solvable(&best.setup)?;
                self.crop_grid(case)?;
                self.crop_graph(case)?;
                self.strip(case)?;
            }
            if self.text(case) == before {
                return Ok(());
            }
        }
    }

    fn text(&self, case: &Case) -> String {
        text(case, &self.subject.setup, &self.symbols)
    }

    /// Takes away the types, lifts, doors, blocks and parking places that the case does not need.
    fn strip(&mut self, case: &mut Case) -> Result<(), DebugError> {
        if !matches!(case.extent, Extent::AsGiven) {
            self.thin(case, |case| &mut case.types)?;
            self.thin(case, |case| &mut case.devices)?;
            self.thin(case, |case| &mut case.blocks)?;
            self.thin(case, |case| &mut case.parking)?;
        }
        Ok(())
    }

    fn crop_graph(&mut self, case: &mut Case) -> Result<(), DebugError> {
        match case.nodes() {
            Some(_) => self.thin(case, |case| case.nodes().expect("its floor stays a graph")),
            None => Ok(()),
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
                self.adopt(case, smaller)?;
                end = start;
            }
            stride /= 2;
        }
        Ok(())
    }

    /// Moves each side of the window in, by ever smaller steps.
    fn crop_grid(&mut self, case: &mut Case) -> Result<(), DebugError> {
        let mut step = case.window().iter().flatten().map(|[first, last]| last - first).max().unwrap_or(0);
        while step > 0 {
            for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                while let Some(mut window) = case.window().filter(|window| window[axis][1] - window[axis][0] >= step) {
                    window[axis][side] = if side == 0 { window[axis][0] + step } else { window[axis][1] - step };
                    if !self.adopt(case, Case { extent: Extent::Grid(window), ..case.clone() })? {
                        break;
                    }
                }
            }
            step /= 2;
        }
        Ok(())
    }

    /// Puts the smaller case in the place of the other if it will do, and tells whether it did.
    fn adopt(&mut self, case: &mut Case, smaller: Case) -> Result<bool, DebugError> {
        let Some(smaller) = smaller.fitted(&self.subject.setup) else { return Ok(false) };
        let will_do = self.accepts(&smaller)?;
        if will_do {
            *case = smaller;
        }
        Ok(will_do)
    }

    /// Runs the case from its own text, and tells whether it has the same symptom.
    fn accepts(&mut self, case: &Case) -> Result<bool, DebugError> {
        let text = self.text(case);
        // A cut may leave no valid scenario, such as one with a goal out of reach.
        let Ok(scenario) = Scenario::from_text(&text, self.home, &[]) else { return Ok(false) };
        let setup = scenario.setup();
        let result = self.play(setup)?;
        let end = Time::from_seconds(result.summary.sim_time);
        let Some(symptom) = self.subject.symptom.in_run(setup, result) else { return Ok(false) };
        if self.must_be_solvable && !self.is_solvable(setup)? {
            return Ok(false);
        }
        if setup.robots.len() < self.to_beat {
            let heading = format!("# Cut down from a larger run. {}", symptom.sentence());
            (self.keep)(&format!("{heading}\n{text}"), Size::of(setup))?;
            let settings = text.parse().expect("it has just been read");
            self.best = Some(Subject { setup: Arc::clone(setup), settings, symptom, end });
        }
        Ok(true)
    }

    fn play(&self, setup: &Arc<Setup>) -> Result<RunResult, DebugError> {
        let (mut recorder, ended) = engine::run(setup, INLINE, Recorder::new(setup, self.control.clone()));
        ended.unwrap_or_else(|failure| recorder.fail(failure));
        let result = recorder.finish().expect("it writes nothing");
        if self.control.is_interrupted() { Err(DebugError::Interrupted) } else { Ok(result) }
    }

    /// Whether the first other policy in the list, which is the strongest, gets the work done.
    fn is_solvable(&self, setup: &Setup) -> Result<bool, DebugError> {
        let mut setup = setup.clone();
        let other = POLICIES.iter().find(|other| other.name != setup.traffic.policy).expect("there are several");
        (setup.traffic.policy, setup.traffic.longest_wait) = (other.name, (other.longest_wait)(&setup.traffic));
        Ok(matches!(self.play(&Arc::new(setup))?.summary.outcome, Outcome::Finished | Outcome::TimeUp))
    }
}
