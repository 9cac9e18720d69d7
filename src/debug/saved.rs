//! A run folder, read back and repeated.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::wording::command_of;
use super::{DebugError, Wording};
use crate::engine::{self, Engine};
use crate::protocol::{Envelope, Fact, MessageId, Observer};
use crate::record::{Control, Evidence, Folder, Outcome, Recorder, RunResult, Summary, Waits};
use crate::scenario::{Scenario, read_text};
use crate::setup::Setup;
use crate::time::Time;
use crate::{plugin, policy};

/// A run that has ended.
pub struct SavedRun {
    pub folder: PathBuf,
    pub scenario: Scenario,
    pub summary: Summary,
    /// Only if anything was stuck at its end.
    pub evidence: Option<Evidence>,
    /// The folders of the first release have none.
    pub waits: Option<Waits>,
    /// Names the run's policy or dispatch rule, if that is a plug-in which this program does not have. `scenario` then
    /// has a built-in one in its place, so the run can be read but not repeated.
    pub lacks: Option<String>,
}

/// How to repeat a run.
#[derive(Clone, Debug, Default)]
pub struct Repeat {
    pub engine: Engine,
    pub control: Control,
}

impl SavedRun {
    pub fn open(folder: &Path) -> Result<SavedRun, DebugError> {
        let path = folder.join(Folder::SUMMARY);
        if !path.is_file() {
            let cause = match (folder.exists(), folder.is_dir()) {
                (false, _) => "it does not exist",
                (_, false) => "it is a file. `giveway run` makes a run folder from a scenario",
                _ => "it has no summary.json. If its run is still going or was killed, that has not been written",
            };
            return Err(DebugError::Input(format!("{} is no run folder: {cause}", folder.display())));
        }
        let summary: Summary = read_json(&path)?;
        if summary.format != Summary::FORMAT {
            let (path, found, known) = (path.display(), summary.format, Summary::FORMAT);
            return Err(DebugError::Input(format!("{path} has format {found}, but this release reads {known}")));
        }
        let path = folder.join(Folder::SCENARIO);
        let (lacking, stand_ins): (Vec<String>, Vec<String>) =
            if summary.host.program.is_some() { lacking_in(&path).into_iter().unzip() } else { Default::default() };
        let (scenario, lacks) =
            (Scenario::load(&path, &stand_ins)?, (!lacking.is_empty()).then(|| lacking.join(" and ")));
        let path = folder.join(Folder::EVIDENCE);
        let evidence: Option<Evidence> =
            (summary.outcome.is_stuck() || path.exists()).then(|| read_json(&path)).transpose()?;
        if evidence.as_ref().is_some_and(|evidence| !Wording::new(scenario.setup()).fits(evidence)) {
            let (path, other) = (path.display(), Folder::SCENARIO);
            return Err(DebugError::Input(format!(
                "{path} names robots or nodes that {other} beside it does not have"
            )));
        }
        let path = folder.join(Folder::WAITS);
        let waits: Option<Waits> = path.exists().then(|| read_json(&path)).transpose()?;
        Ok(SavedRun { folder: folder.to_owned(), scenario, summary, evidence, waits, lacks })
    }

    pub fn setup(&self) -> &Arc<Setup> {
        self.scenario.setup()
    }

    /// Refuses a `--from` that is after the end of the run, and a `--to` that is before the `--from`.
    pub fn check_stretch(&self, from: Option<f64>, to: Option<f64>) -> Result<(), DebugError> {
        let (from, end) = (from.unwrap_or(0.0), self.summary.sim_time);
        if from > end {
            Err(DebugError::Input(format!("--from {from} is after the end of the run: it ended at {end} s")))
        } else if let Some(to) = to.filter(|&to| to < from) {
            Err(DebugError::Input(format!("--to {to} is before --from {from}")))
        } else {
            Ok(())
        }
    }

    /// A command on this run, to be typed.
    pub fn command(&self, name: &str, arguments: &[&str]) -> String {
        let folder = self.folder.to_string_lossy();
        let words = [&[name, &*folder], arguments].concat();
        match self.summary.host.program.as_ref().filter(|_| self.lacks.is_some()) {
            Some(program) => command_of(program, &words),
            None => super::command(&words),
        }
    }

    /// If this program cannot repeat the run, a sentence on what it lacks and which program made the run.
    pub fn needs(&self) -> Option<String> {
        let (lacks, program, folder) =
            (self.lacks.as_ref()?, self.summary.host.program.as_ref()?, self.folder.display());
        let program = command_of(program, &[]);
        Some(format!("to repeat {folder} takes {lacks}, which this program lacks. The run was made by: {program}"))
    }

    /// Repeats the run for what its folder does not hold.
    pub fn record_anew(&self, how: &Repeat) -> Result<RunResult, DebugError> {
        let (mut recorder, verdict) =
            self.repeat(how, Recorder::new(self.setup(), Control::default()).past_standstills());
        verdict?;
        recorder.stop_at(Time::from_seconds(self.summary.sim_time));
        Ok(recorder.finish().expect("it writes nothing"))
    }

    /// Shows the run to `observer` again, up to its stored end. It is an error if the repeat has another digest than
    /// the run, unless the observer has stopped it early.
    pub fn repeat<O: Observer>(&self, how: &Repeat, observer: O) -> (O, Result<(), DebugError>) {
        if let Some(needs) = self.needs() {
            return (observer, Err(DebugError::Input(needs)));
        }
        let by_watcher = self.summary.outcome.is_stuck() || self.summary.outcome == Outcome::Failed;
        let checked = Checked {
            recorder: Recorder::new(self.setup(), how.control.clone()).past_standstills(),
            observer,
            end: Time::from_seconds(self.summary.sim_time),
            stored: by_watcher.then(|| (self.summary.digest.clone(), self.summary.messages)),
            messages: (0, MessageId::NONE),
            left_early: false,
        };
        // A failure of the engine needs no report: either the run failed in the same way, or the digests will differ.
        let (checked, _) = engine::run(self.setup(), engine::Options { engine: how.engine, threads: None }, checked);
        let found = checked.recorder.digest();
        let verdict = if how.control.is_interrupted() {
            Err(DebugError::Interrupted)
        } else if checked.left_early || found == self.summary.digest {
            Ok(())
        } else {
            let (then, now) = (&self.summary.version, env!("CARGO_PKG_VERSION"));
            let cause = if then == now {
                let own = "Or its own policy or dispatch rule has changed, or depends on more than it is told.";
                let own = self.summary.host.program.as_ref().map_or(String::new(), |_| format!(" {own}"));
                format!("Its scenario or inputs were changed, or another build of giveway made it.{own}")
            } else {
                format!("It was made by giveway {then}, and this is {now}.")
            };
            Err(DebugError::Differs { folder: self.folder.clone(), stored: self.summary.digest.clone(), found, cause })
        };
        (checked.observer, verdict)
    }
}

/// The plug-ins that a stored scenario names and this program does not have. Each comes as its name for a sentence, and
/// an override that puts a built-in one in its place, so that the scenario loads.
fn lacking_in(scenario: &Path) -> Vec<(String, String)> {
    let settings: toml::Table = read_text(scenario).ok().and_then(|text| text.parse().ok()).unwrap_or_default();
    let name = |table: &str, key: &str| settings.get(table)?.get(key)?.as_str();
    let policy = name("traffic", "policy").filter(|name| policy::named(name).is_none());
    let rule = name("dispatch", "rule").filter(|&name| plugin::dispatch_rules().iter().all(|it| it.name() != name));
    // `first-come` stands in for a policy because the watcher has the same patience with it as with any plug-in.
    let policy = policy.map(|name| (format!("the policy {name:?}"), "traffic.policy=first-come".to_owned()));
    policy
        .into_iter()
        .chain(rule.map(|name| (format!("the dispatch rule {name:?}"), "dispatch.rule=none".to_owned())))
        .collect()
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, DebugError> {
    let text = fs::read_to_string(path).map_err(|cause| DebugError::unreadable(path, cause))?;
    serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|cause| DebugError::unreadable(path, cause))
}

/// An observer of a repeat, with a recorder beside it that works out the digest to check.
struct Checked<O> {
    recorder: Recorder,
    observer: O,
    end: Time,
    /// The stored digest and number of messages, if the watcher may have ended the run. Such a run stopped either
    /// before or after the events of the instant `end`. If the repeat matches these two before that instant, it stops
    /// there.
    stored: Option<(String, u64)>,
    /// How many messages were sent, counted as in the summary, and the last of them.
    messages: (u64, MessageId),
    left_early: bool,
}

impl<O: Observer> Observer for Checked<O> {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.recorder.fact(now, fact);
        self.observer.fact(now, fact);
    }

    fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        if !envelope.message.is_local() && self.messages.1 != envelope.id {
            self.messages = (self.messages.0 + 1, envelope.id);
        }
        self.observer.message(envelope, due);
    }

    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        let is_complete = |stored: &(String, u64)| *stored == (self.recorder.digest(), self.messages.0);
        // The first instant sets the robots' aims even if nothing is sent, so it is always shown.
        let may_end_before = next == self.end && next > Time::ZERO;
        if next > self.end || (may_end_before && self.stored.as_ref().is_some_and(is_complete)) {
            return ControlFlow::Break(());
        }
        self.recorder.advance(next)?;
        self.observer.advance(next).map_break(|()| self.left_early = true)
    }
}
