//! `giveway explain`

use std::path::PathBuf;

use super::trace::moment;
use super::{Error, output, progress};
use crate::debug::{Explanation, Moment, Repeat, SavedRun};
use crate::engine::Engine;

#[derive(clap::Args)]
pub struct Arguments {
    /// A run folder
    run: PathBuf,
    /// Say why this robot stood, in any run. This repeats the run
    #[arg(long, value_name = "NAME")]
    robot: Option<String>,
    /// The moment to ask about [default: the end of the run]
    #[arg(long, value_name = "SECONDS", requires = "robot", value_parser = moment, allow_negative_numbers = true)]
    at: Option<f64>,
    /// Print JSON, with every stuck robot
    #[arg(long)]
    json: bool,
    /// What drives the agents in the repeat
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    let run = SavedRun::open(&arguments.run)?;
    let mut explanation = Explanation::of(&run);
    if let Some(robot) = &arguments.robot {
        let how = Repeat { engine: arguments.engine, ..Repeat::default() };
        let ask = || Moment::of(&run, &how, robot, arguments.at);
        explanation.moment = Some(progress::while_repeating(&how.control, run.summary.sim_time, ask)?);
    }
    if arguments.json {
        output::print_json(&explanation)?;
    } else {
        output::print(explanation.moment.as_ref().map_or(&explanation.text, |moment| &moment.text))?;
    }
    Ok(0)
}
