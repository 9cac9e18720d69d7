//! `giveway init`

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use super::{Error, output};
use crate::debug;

const STARTER: &str = include_str!("starter.toml");

#[derive(clap::Args)]
#[command(after_help = "Example:\n  giveway init site.toml && giveway run site.toml")]
pub struct Arguments {
    /// Where to write it. An existing file is left alone
    #[arg(default_value = "scenario.toml")]
    file: PathBuf,
}

pub fn main(Arguments { file }: Arguments) -> Result<u8, Error> {
    let path = file.to_string_lossy();
    File::create_new(&file).and_then(|mut file| file.write_all(STARTER.as_bytes())).map_err(|cause| {
        match cause.kind() {
            ErrorKind::AlreadyExists => Error::Input(format!("{path} exists already. Choose another name.")),
            ErrorKind::NotFound => Error::Input(format!("cannot write {path}: its folder does not exist")),
            _ => Error::Other(format!("cannot write {path}: {cause}")),
        }
    })?;
    output::print(&format!("Wrote {path}. To run it: {}", debug::command(&["run", &path])))?;
    Ok(0)
}
