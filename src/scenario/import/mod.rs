//! Readers for grids, benchmark instances and order lists.

pub mod grid;
pub mod league;
pub mod orders;
mod release;
pub mod scen;

use super::error::{Findings, InputError};
use super::files::Text;
use super::source::Source;

/// The scenario that a file is, or stands for.
pub fn source(text: Text, findings: &mut Findings) -> Result<Source, InputError> {
    let extension = text.path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let table = match &*extension {
        "json" => league::instance(&text, findings)?,
        "scen" => scen::instance(&text)?,
        "map" => errands_on(&text),
        "csv" | "tsv" => {
            let hint = "To run orders from it, name it as orders.file in a scenario.";
            return Err(text.whole().error("this is a table, not a scenario").hint(hint));
        }
        _ => return Source::parse(text),
    };
    Ok(Source::implied(text, table))
}

fn errands_on(floor: &Text) -> toml::Table {
    let file = file_name(floor);
    toml::toml! {
        floor.file = file
        errands.goals = "anywhere"
    }
}

fn file_name(text: &Text) -> String {
    text.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
