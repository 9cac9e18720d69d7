//! One run, on a thread of its own. The caller's thread waits without the GIL, and takes it only to look for Ctrl-C,
//! to show progress and to call the dispatch function. That function thus runs where a debugger and signals reach it.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use giveway::{Control, Detail, Engine, Run, RunError, embedding};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::dispatch::Question;
use crate::scenario::Scenario;
use crate::{Error, InputError};

/// How often the caller's thread looks for Ctrl-C and shows progress.
const LOOK: Duration = Duration::from_millis(100);
/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A question, and where its answer goes.
type Call = (Question, Sender<Result<Vec<(u64, u32)>, String>>);

/// The arguments of `giveway.run` that say how to run. The package has checked them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    out: PathBuf,
    force: bool,
    record: String,
    report: bool,
    engine: String,
    threads: Option<usize>,
}

impl Options {
    fn run(self, control: &Control) -> Run {
        let engine = if self.engine == "inline" { Engine::Inline } else { Engine::Actors };
        let detail = match &*self.record {
            "summary" => Detail::Summary,
            "messages" => Detail::Messages,
            _ => Detail::Moves,
        };
        let run = Run::new().engine(engine).threads(self.threads).control(control);
        run.out(self.out).overwrite(self.force).record(detail).report(self.report)
    }
}

/// Writes the run folder. An exception in `dispatch` or `progress`, or Ctrl-C, ends the run and is raised once the
/// folder is complete.
#[pyfunction]
pub fn run(
    scenario: &Scenario,
    options: Options,
    dispatch: Option<&Bound<PyAny>>,
    progress: &Bound<PyAny>,
) -> PyResult<()> {
    let (py, control, (asking, calls)) = (progress.py(), Control::default(), bounded(0));
    let running = start(options.run(&control), &scenario.0, dispatch.is_some(), asking)?;
    let mut caller = Caller { scenario: &scenario.0, dispatch, progress, control, raised: None };
    caller.serve(&calls)?;
    let ended = py.detach(|| running.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    caller.raised.map_or(Ok(()), Err)?;
    ended.map_err(|error| match error {
        RunError::HoldsRun(_) => {
            InputError::new_err(format!("{error}. Choose another `out`, or replace it with `force`."))
        }
        RunError::Occupied(_) => InputError::new_err(format!("{error}. Choose another `out`.")),
        _ => Error::new_err(error.to_string()),
    })
}

/// The run is over once its thread has dropped `asking`.
fn start(
    run: Run,
    scenario: &Arc<giveway::Scenario>,
    has_function: bool,
    asking: Sender<Call>,
) -> PyResult<JoinHandle<Result<(), RunError>>> {
    let scenario = Arc::clone(scenario);
    let work = move || {
        let asking = Arc::new(asking);
        // An actor that is still being dropped may outlive the run, and must not keep the channel open.
        let lent = Arc::downgrade(&asking);
        let ask = move |now, tasks, robots| {
            let (answering, answer) = bounded(1);
            let call = (Question { now, tasks, robots }, answering);
            drop(lent.upgrade().map(|asking| asking.send(call)));
            answer.recv().unwrap_or_else(|_| Err("its caller has gone".to_owned()))
        };
        if has_function { embedding::run_with_function(&run, &scenario, ask) } else { run.run(&scenario) }.map(drop)
    };
    Ok(thread::Builder::new().name("giveway".to_owned()).stack_size(STACK_BYTES).spawn(work)?)
}

/// The Python side of a run.
struct Caller<'a, 'py> {
    scenario: &'a Arc<giveway::Scenario>,
    dispatch: Option<&'a Bound<'py, PyAny>>,
    progress: &'a Bound<'py, PyAny>,
    control: Control,
    /// The exception that has ended the run.
    raised: Option<PyErr>,
}

impl Caller<'_, '_> {
    /// Answers until the run is over. On a second Ctrl-C it returns at once, and leaves the run to close its folder.
    fn serve(&mut self, calls: &Receiver<Call>) -> PyResult<()> {
        let (py, mut next_look) = (self.progress.py(), Instant::now() + LOOK);
        loop {
            match py.detach(|| calls.recv_deadline(next_look)) {
                Ok((question, answering)) => _ = answering.send(self.answer(&question)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            if Instant::now() < next_look {
                continue;
            }
            next_look = Instant::now() + LOOK;
            if self.raised.is_some() {
                py.check_signals()?;
            } else if let Err(error) = py.check_signals().and_then(|()| self.show_progress()) {
                self.control.interrupt();
                self.raised = Some(error);
            }
        }
    }

    fn show_progress(&self) -> PyResult<()> {
        self.progress.call1(embedding::share_done(&self.control, self.scenario)).map(drop)
    }

    /// A run that is being interrupted still finishes its instant, in which nothing more is assigned.
    fn answer(&mut self, question: &Question) -> Result<Vec<(u64, u32)>, String> {
        let Some(function) = self.dispatch.filter(|_| self.raised.is_none()) else { return Ok(Vec::new()) };
        question.put_to(function, self.scenario).or_else(|error| {
            let (cause, is_ctrl_c) = (error.to_string(), error.is_instance_of::<PyKeyboardInterrupt>(function.py()));
            self.raised = Some(error);
            if is_ctrl_c {
                self.control.interrupt();
            }
            if is_ctrl_c { Ok(Vec::new()) } else { Err(cause) }
        })
    }
}
