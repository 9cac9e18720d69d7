//! `giveway explain`

use std::path::PathBuf;

use super::values::moment;
use super::{Error, output, progress};
use crate::debug::{DebugError, Explanation, Moment, Repeat, SavedRun, Slowdown};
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
    /// Say why the fleet was slow from this time on [default: 0]
    #[arg(long, value_name = "SECONDS", conflicts_with = "robot", value_parser = moment, allow_negative_numbers = true)]
    from: Option<f64>,
    /// And up to this time [default: the end of the run]
    #[arg(long, value_name = "SECONDS", conflicts_with = "robot", value_parser = moment, allow_negative_numbers = true)]
    to: Option<f64>,
    /// Print JSON, with every stuck robot
    #[arg(long)]
    json: bool,
    /// What drives the agents in the repeat
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    let run = SavedRun::open(&arguments.run)?;
    if let Some(needs) = run.needs().filter(|_| arguments.robot.is_none()) {
        output::note(format!("note: {needs}"));
    }
    let mut explanation = Explanation::of(&run);
    let (how, end) = (Repeat { engine: arguments.engine, ..Repeat::default() }, run.summary.sim_time);
    let has_stretch = arguments.from.or(arguments.to).is_some();
    if let Some(robot) = &arguments.robot {
        let ask = || Moment::of(&run, &how, robot, arguments.at);
        let moment = progress::while_repeating(&how.control, end, ask)?;
        explanation.text.clone_from(&moment.text);
        explanation.moment = Some(moment);
    } else if has_stretch || run.waits.is_some() || run.evidence.is_none() {
        let ask = || Slowdown::of(&run, &how, arguments.from, arguments.to);
        match progress::while_repeating(&how.control, end, ask) {
            // What the folder itself says still holds.
            Err(error @ DebugError::Differs { .. }) if !has_stretch => output::note(format!("warning: {error}")),
            answer => explanation.add(answer?, has_stretch),
        }
    }
    if arguments.robot.is_none() {
        explanation.add_loads(&run);
    }
    if arguments.json {
        output::print_json(&explanation)?
    } else {
        output::print(&explanation.text)?
    }
    Ok(0)
}
