//! `giveway report`

use std::path::PathBuf;

use super::values::moment;
use super::{Error, output, progress};
use crate::debug::{Repeat, SavedRun, seconds};
use crate::engine::Engine;
use crate::experiment::Store;
use crate::report::{self, Stretch, Wish, Written};
use crate::time::Time;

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
    /// Include the messages around this time, as many as fit
    #[arg(long, value_name = "SECONDS", value_parser = moment, allow_negative_numbers = true)]
    messages_at: Option<f64>,
    /// What drives the agents in the repeat
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    let messages = arguments.messages || arguments.messages_at.is_some();
    if Store::is_at(&arguments.run) {
        if arguments.from.is_some() || arguments.to.is_some() || messages {
            let advice = "Give them a comparison's folder under runs/, and then report the comparison again.";
            return Err(Error::Input(format!("--from, --to and --messages are for one run. {advice}")));
        }
        let (_, page) = Store::open(&arguments.run)?.publish()?;
        return output::print(&page.to_string_lossy()).map(|()| 0);
    }
    let run = SavedRun::open(&arguments.run)?;
    let wish = Wish { stretch: stretch(&arguments, &run)?, messages, focus: focus(&arguments, &run)? };
    let how = Repeat { engine: arguments.engine, ..Repeat::default() };
    let written = progress::while_repeating(&how.control, run.summary.sim_time, || report::rewrite(&run, &how, wish))?;
    output::print(&describe(&written, run.summary.sim_time))?;
    Ok(0)
}

fn stretch(arguments: &Arguments, run: &SavedRun) -> Result<Stretch, Error> {
    run.check_stretch(arguments.from, arguments.to)?;
    let to = arguments.to.map_or(Time::NEVER, Time::from_seconds);
    Ok(arguments.from.map_or(Stretch::UpTo(to), |from| Stretch::Between(Time::from_seconds(from), to)))
}

fn focus(arguments: &Arguments, run: &SavedRun) -> Result<Option<Time>, Error> {
    let (from, to) = (arguments.from.unwrap_or(0.0), arguments.to.unwrap_or(f64::INFINITY).min(run.summary.sim_time));
    match arguments.messages_at {
        Some(at) if at < from || at > to => {
            Err(Error::Input(format!("--messages-at {at} is outside the replay, which goes from {from} to {to} s")))
        }
        at => Ok(at.map(Time::from_seconds)),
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
