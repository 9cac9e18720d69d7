//! `giveway merge`

use std::path::PathBuf;

use super::{Error, output, sweep_text};
use crate::experiment;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shards' folders, or the one that they share
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the whole sweep [default: the one that the shards share]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result as JSON instead of a table
    #[arg(long)]
    json: bool,
}

pub fn main(Arguments { folders, out, json }: Arguments) -> Result<u8, Error> {
    let ((Some(out), _) | (None, [out])) = (&out, &folders[..]) else {
        return Err(Error::Input("name the folder for the whole sweep with --out".to_owned()));
    };
    let (store, doubled) = experiment::merge(&folders, out)?;
    let concluded = sweep_text::conclude(&store, json);
    doubled.iter().for_each(|sentence| output::note(format!("warning: {sentence}")));
    sweep_text::demand_whole(&store, "Run what is missing with --shard, and merge again.")?;
    concluded.map(|()| 0)
}
