//! `giveway check`

use std::path::PathBuf;

use super::{Error, output};
use crate::scenario::Scenario;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  giveway check site.toml --set fleet.count=40
  giveway check plant.xml

Exit status: 0 if the scenario can be run, with or without warnings, and 2 if not.")]
pub struct Arguments {
    /// A scenario file, a benchmark instance, or a floor alone
    scenario: PathBuf,
    /// Override a key of the scenario, as in --set fleet.count=200
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print the figures and the warnings as JSON
    #[arg(long)]
    json: bool,
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    let survey = Scenario::load(&arguments.scenario, &arguments.set)?.survey();
    if arguments.json {
        output::print_json(&survey)?;
    } else {
        let warnings: String = survey.warnings.iter().map(|warning| format!("\n\nwarning: {warning}")).collect();
        output::print(&format!("{} can be run.\n\n{survey}{warnings}", survey.name))?;
    }
    Ok(0)
}
