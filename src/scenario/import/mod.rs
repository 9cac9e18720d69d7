//! Readers for other people's formats.
//!
//! `grid` reads pictures and MovingAI maps. `lif`, `opentcs` and `rmf` read graphs, each into a `layout`. `league` and
//! `scen` read benchmark instances, and `delays` draws those of the League. This file tells the formats apart.

mod choice;
pub mod delays;
pub mod grid;
pub mod layout;
pub mod league;
mod lif;
mod opentcs;
mod rmf;
pub mod scen;
mod yaml;

use super::error::{Findings, InputError};
use super::files::Text;
use super::settings::Settings;
use super::source::Source;

/// A floor as it was read.
pub enum Drawing {
    Grid(grid::MarkedGrid),
    Graph(Box<layout::Layout>),
}

/// Tells a floor's format by its content, as tools differ in the names that they give.
pub fn floor(text: &Text, scenario: &mut Settings, findings: &mut Findings) -> Result<Drawing, InputError> {
    let (whole, settings) = (scenario.rules().reads_whole_plants, &mut scenario.floor);
    let is_yaml =
        matches!(&*extension(text), "yaml" | "yml") || text.body.lines().any(|line| line.starts_with("levels:"));
    Ok(match text.body.trim_start().chars().next() {
        Some('<') => Drawing::Graph(opentcs::read(text, whole, findings)?.into()),
        _ if is_yaml || is_nav_graph_in_json(text) => {
            Drawing::Graph(rmf::read(text, whole, settings, findings)?.into())
        }
        first if first == Some('{') || extension(text) == "json" => {
            Drawing::Graph(lif::read(text, whole, settings, findings)?.into())
        }
        None => return Err(text.whole().error("the file is empty")),
        _ => Drawing::Grid(grid::map(text, findings)?),
    })
}

/// The scenario that a file is, or stands for.
pub fn source(text: Text, findings: &mut Findings) -> Result<Source, InputError> {
    let table = match &*extension(&text) {
        "json" if text.body.contains("\"layouts\"") || is_nav_graph_in_json(&text) => errands_on(&text),
        "json" => league::instance(&text, findings)?,
        "scen" => scen::instance(&text)?,
        "map" | "lif" | "xml" | "yaml" | "yml" => errands_on(&text),
        "csv" | "tsv" => {
            let hint = "To run orders from it, name it as orders.file in a scenario.";
            return Err(text.whole().error("this is a table, not a scenario").hint(hint));
        }
        _ => return Ok(Source::toml(text)),
    };
    Ok(Source::implied(text, table))
}

/// JSON is YAML too, so Open-RMF reads it.
fn is_nav_graph_in_json(text: &Text) -> bool {
    text.body.contains("\"levels\"") && !text.body.contains("\"layouts\"")
}

fn errands_on(floor: &Text) -> toml::Table {
    let file = file_name(floor);
    toml::toml! {
        floor.file = file
        errands.goals = "anywhere"
    }
}

fn extension(text: &Text) -> String {
    text.path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn file_name(text: &Text) -> String {
    text.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
