//! `giveway compare`

use std::path::PathBuf;

use super::sweep_options::{self, Options};
use super::{Error, progress, sweep_text};
use crate::experiment::{Axis, ExperimentError, Kind, Part, Plan, SCENARIO, Store};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    options: Options,
    /// More scenarios, such as other layouts, to set against the first
    #[arg(value_name = "SCENARIO")]
    others: Vec<PathBuf>,
    /// Repeat the comparison at each of these values, to find where it flips. Two keys give a map of who wins
    #[arg(long, value_name = "KEY=A,B,...", value_parser = Axis::parse)]
    across: Vec<Axis>,
}

pub fn main(Arguments { options, others, across }: Arguments) -> Result<u8, Error> {
    let mut request = options.request(Kind::Compare, &across)?;
    if !others.is_empty() {
        let values =
            request.scenario.iter().chain(&others).map(|it| toml::Value::from(&*it.to_string_lossy()).to_string());
        request.vary.insert(0, Axis { key: SCENARIO.to_owned(), values: values.collect() });
    }
    if request.vary.iter().all(|axis| axis.key == "seed") {
        let values = ["distributed", "centralized"].map(String::from).to_vec();
        request.vary.push(Axis { key: "traffic.arbitration".to_owned(), values });
    }
    let (plan, limits) = (sweep_options::check(request)?, options.limits());
    let folder = options.out.clone().unwrap_or_else(|| fitting_folder(&plan));
    let plan = sweep_options::continued_in(&folder, plan)?;
    if options.dry_run {
        return sweep_text::dry_run(&plan, &folder, Part::WHOLE, &limits, options.json);
    }
    let (store, grid) = (Store::begin(&folder, &plan)?, plan.into_grid());
    let control = progress::interrupted_by_ctrl_c();
    sweep_options::run_here(&store, &grid, Part::WHOLE, &limits, &control)?;
    sweep_text::conclude(&store, options.json)?;
    if control.is_interrupted() {
        return Err(Error::Other("interrupted. The same command goes on from here.".to_owned()));
    }
    Ok(0)
}

/// The first of `NAME`, `NAME-2` and so on that is new, or holds this comparison from this build. Users edit and
/// compare in turn, so a changed scenario gets a new folder instead of an error.
fn fitting_folder(plan: &Plan) -> PathBuf {
    let first = sweep_options::default_folder(plan);
    let (mut folder, mut number) = (first.clone(), 1);
    let is_taken = |folder: &PathBuf| match Store::look(folder, plan) {
        Ok(store) => store.is_some_and(|store| !store.manifest.is_of_this_build()),
        Err(error) => matches!(error, ExperimentError::Differs(_)),
    };
    while is_taken(&folder) {
        number += 1;
        folder = format!("{}-{number}", first.display()).into();
    }
    folder
}
