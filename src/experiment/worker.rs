//! One run in a process of its own, so that a crash loses only that run, and its memory is freed when it ends.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{fs, thread};

use clap::ValueEnum;
use crossbeam_channel::Sender;
use serde::{Deserialize, Serialize};

use super::program;
use super::row::Row;
use super::store::FORMAT_1;
use crate::engine::Engine;
use crate::run::Run;
use crate::scenario::Scenario;
use crate::time::Time;

/// How many characters of a crashed process's output are kept.
const OUTPUT_KEPT: usize = 300;

/// What the process is to do.
#[derive(Debug, clap::Args)]
pub struct WorkerArguments {
    #[arg(long)]
    pub(super) scenario: PathBuf,
    #[arg(long)]
    pub(super) seed: u64,
    #[arg(long)]
    pub(super) warm_up: f64,
    #[arg(long, value_enum)]
    pub(super) engine: Engine,
    #[arg(long)]
    pub(super) keep: Option<PathBuf>,
}

/// The last line that the process writes.
#[derive(Serialize, Deserialize)]
pub enum Answer {
    Row(Row),
    /// The run folder could not be written. Other runs would fail in the same way, so the experiment stops.
    CannotGoOn(String),
}

/// A process at work. Dropping this ends it.
pub struct Worker(Child);

impl WorkerArguments {
    /// Does the run, in the worker's process.
    pub fn run(self) -> io::Result<()> {
        thread::spawn(|| {
            // Standard input closes when the experiment's process ends, even by a kill. The worker must not outlive it.
            _ = io::copy(&mut io::stdin(), &mut io::sink());
            std::process::exit(1);
        });
        writeln!(io::stdout(), "\n{}", serde_json::to_string(&self.answer())?)
    }

    fn answer(self) -> Answer {
        // A frozen scenario has no `format` key. Only one of format 1 leaves out its edition too, so reading each as
        // format 1 gives all the edition that they were frozen with.
        let overrides = [format!("seed={}", self.seed), FORMAT_1.to_owned()];
        let scenario = match Scenario::load(&self.scenario, &overrides) {
            Ok(scenario) => scenario,
            Err(error) => return Answer::Row(Row::Crashed { cause: error.to_string() }),
        };
        let mut run = Run::new().engine(self.engine).threads(1).measure_after(Time::from_seconds(self.warm_up));
        if let Some(folder) = self.keep {
            // An earlier attempt may have been killed half-way.
            _ = fs::remove_dir_all(&folder);
            run = run.out(folder);
        }
        match run.run(&scenario) {
            Ok(result) => Answer::Row(Row::Ran {
                summary: result.summary.into(),
                measured: result.measured.unwrap_or_default().into(),
            }),
            Err(error) => Answer::CannotGoOn(error.to_string()),
        }
    }

    /// Starts the process. Once it is over, `ended` gets its id and all that it wrote.
    pub(super) fn start(&self, ended: Sender<(u32, Vec<u8>)>) -> io::Result<Worker> {
        let (mut reader, writer) = io::pipe()?;
        let engine = self.engine.to_possible_value().expect("every engine has a name");
        let launcher = program::launcher()?;
        let mut command = Command::new(&launcher[0]);
        command.args(&launcher[1..]).args(["inner", "run", "--engine", engine.get_name()]);
        command.args([format!("--seed={}", self.seed), format!("--warm-up={}", self.warm_up)]);
        command.arg("--scenario").arg(std::path::absolute(&self.scenario)?);
        if let Some(folder) = &self.keep {
            command.arg("--keep").arg(std::path::absolute(folder)?);
        }
        command.env_remove("RUST_LOG").stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        let worker = Worker(command.spawn()?);
        let id = worker.id();
        thread::Builder::new().spawn(move || {
            let mut written = Vec::new();
            _ = reader.read_to_end(&mut written);
            _ = ended.send((id, written));
        })?;
        Ok(worker)
    }
}

impl Worker {
    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// Reads the answer from all that an ended process wrote. If there is none, the error says how it crashed.
    pub fn answer(mut self, written: &[u8]) -> Result<Answer, String> {
        let written = String::from_utf8_lossy(written);
        serde_json::from_str(written.lines().last().unwrap_or_default()).map_err(|_| {
            let status = self.0.wait().map_or_else(|cause| cause.to_string(), |status| status.to_string());
            let words: String =
                written.split_whitespace().flat_map(|it| [" ", it]).flat_map(str::chars).take(OUTPUT_KEPT).collect();
            format!("its process ended with {status}{}{words}", if words.is_empty() { "" } else { ":" })
        })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
