//! `giveway export`

use std::fs;
use std::path::PathBuf;

use super::{Error, output, progress};
use crate::debug::{LeaguePlan, Repeat, SavedRun};
use crate::engine::Engine;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  giveway export runs/first --out plan")]
pub struct Arguments {
    /// A run folder
    run: PathBuf,
    /// The folder for plan.json and floor.map [default: RUN/planviz]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// What drives the agents in the repeat
    #[arg(long, value_enum, default_value = "actors")]
    engine: Engine,
}

pub fn main(arguments: Arguments) -> Result<u8, Error> {
    let run = SavedRun::open(&arguments.run)?;
    let folder = arguments.out.unwrap_or_else(|| arguments.run.join("planviz"));
    let (map_path, plan_path) = (folder.join("floor.map"), folder.join("plan.json"));
    if let Some(taken) = [&map_path, &plan_path].into_iter().find(|path| path.exists()) {
        return Err(Error::Input(format!("{} exists already. Choose another --out.", taken.display())));
    }
    let how = Repeat { engine: arguments.engine, ..Repeat::default() };
    let LeaguePlan { map, plan, omissions } =
        progress::while_repeating(&how.control, run.summary.sim_time, || LeaguePlan::of(&run, &how))?;
    fs::create_dir_all(&folder)
        .and_then(|()| fs::write(&map_path, map))
        .and_then(|()| fs::write(&plan_path, plan.to_string()))
        .map_err(|cause| Error::Other(format!("cannot write to {}: {cause}", folder.display())))?;
    let [map, plan] =
        [map_path, plan_path].map(|path| std::path::absolute(&path).unwrap_or(path).display().to_string());
    let command = shlex::try_join(["python", "script/run.py", "--map", &map, "--plan", &plan]).unwrap_or_default();
    omissions.iter().for_each(output::note);
    output::print(&format!(
        "Wrote plan.json and floor.map to {}. In PlanViz's folder, run:\n  {command}",
        folder.display()
    ))?;
    Ok(0)
}
