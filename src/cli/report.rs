//! `giveway report`

use std::path::PathBuf;

use super::trace::moment;
use super::{Error, output, progress};
use crate::debug::{Repeat, SavedRun, knots, seconds};
use crate::engine::Engine;
use crate::experiment::Store;
use crate::report::{self, MESSAGES_ASKED, ReportError, Stretch, Wish, Written};
use crate::time::Time;

/// How long before a run got stuck its messages begin, unless the user says.
const LEAD: Time = Time::from_micros(5_000_000);

#[derive(clap::Args)]
pub struct Arguments {
    /// A run folder, or that of a comparison or a sweep
    run: PathBuf,
    /// Replay from this time on, for as long as fits in a page [default: the whole run, or as much of its end as fits]
    #[arg(long, value_name = "SECONDS", value_parser = moment, allow_negative_numbers = true)]
    from: Option<f64>,
    /// Replay up to this time
    #[arg(long, value_name = "SECONDS", value_parser = moment, allow_negative_numbers = true)]
    to: Option<f64>,
    /// Include the replay's messages, as many as fit
    #[arg(long)]
    messages: bool,
    /// What drives the agents in the repeat
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
}

impl From<ReportError> for Error {
    fn from(error: ReportError) -> Error {
        match error {
            ReportError::Repeat(error) => error.into(),
            ReportError::Write(error) => Error::Other(error.to_string()),
        }
    }
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    if Store::is_at(&arguments.run) {
        if arguments.from.is_some() || arguments.to.is_some() || arguments.messages {
            let advice = "Give them a comparison's folder under runs/, and then report the comparison again.";
            return Err(Error::Input(format!("--from, --to and --messages are for one run. {advice}")));
        }
        let (_, page) = Store::open(&arguments.run)?.publish()?;
        return output::print(&page.to_string_lossy()).map(|()| 0);
    }
    let run = SavedRun::open(&arguments.run)?;
    let wish = Wish { stretch: stretch(&arguments, &run)?, messages: arguments.messages };
    let how = Repeat { engine: arguments.engine, ..Repeat::default() };
    let written = progress::while_repeating(&how.control, run.summary.sim_time, || report::rewrite(&run, &how, wish))?;
    output::print(&describe(&written, run.summary.sim_time))?;
    Ok(0)
}

fn stretch(arguments: &Arguments, run: &SavedRun) -> Result<Stretch, Error> {
    let (end, to) = (run.summary.sim_time, arguments.to.map_or(Time::NEVER, Time::from_seconds));
    match (arguments.from, arguments.to) {
        (Some(from), _) if from > end => {
            Err(Error::Input(format!("--from {from} is after the end of the run, at {end} s")))
        }
        (Some(from), Some(to)) if to < from => Err(Error::Input(format!("--to {to} is before --from {from}"))),
        (Some(from), _) => Ok(Stretch::Between(Time::from_seconds(from), to)),
        // Messages are kept from the start of a stretch, so it must be known beforehand.
        (None, _) if arguments.messages && run.summary.messages > MESSAGES_ASKED as u64 => {
            let since = run.evidence.iter().flat_map(knots).next().map(|knot| Time::from_seconds(knot.since()));
            Ok(Stretch::Between(since.filter(|&since| since <= to).unwrap_or_default() - LEAD, to))
        }
        (None, _) => Ok(Stretch::UpTo(to)),
    }
}

fn describe(written: &Written, end: f64) -> String {
    let span = |[from, to]: [f64; 2]| match from == 0.0 && to == end {
        true => "the whole run".to_owned(),
        false => format!("{} to {}, of {}", seconds(from), seconds(to), seconds(end)),
    };
    let replay = written.replay.map_or("none: the floor or the fleet is too large for a page".to_owned(), span);
    let messages = written.messages.map_or("none".to_owned(), span);
    format!("{}\n  replay    {replay}\n  messages  {messages}", written.path.display())
}
