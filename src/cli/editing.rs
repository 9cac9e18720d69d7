//! `giveway schema` and `giveway completions`: help for editors and shells.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Error, output};
use crate::scenario::Scenario;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(giveway completions bash)
  giveway completions fish > ~/.config/fish/completions/giveway.fish")]
pub struct Arguments {
    shell: Shell,
}

pub fn schema() -> Result<u8, Error> {
    output::print(&Scenario::schema()).map(|()| 0)
}

pub fn completions(arguments: Arguments) -> Result<u8, Error> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::Arguments::command(), "giveway", &mut script);
    output::print(&String::from_utf8_lossy(&script)).map(|()| 0)
}
