//! The keys that describe the work.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use super::{Count, DelaySettings, Factor, Place, Rate, Seconds, Share};

/// Endless trips: each robot gets a new goal as soon as it reaches the last.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ErrandSettings {
    pub goals: ErrandGoals,
}

/// Any node, or only those that the floor marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ErrandGoals {
    #[default]
    Anywhere,
    Endpoints,
}

/// Goods to person. Orders are drawn from the seed, unless `file` or `[[order]]` lists them.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct OrderSettings {
    /// How many orders. Without it, drawn orders never run out. It cuts a list short.
    pub count: Option<Count<1, 1_000_000_000>>,
    /// Poisson arrivals a second. Without it, an idle robot gets an order at once.
    pub rate: Option<Rate>,
    /// The share of drawn orders that visit a second station.
    pub two_stations: Share,
    /// A CSV file: release, shelf_x, shelf_y, station_x, station_y, and optionally order, return_x, return_y.
    pub file: Option<PathBuf>,
    /// The time of day, or the date and time, at which the run starts, if the file's releases are given that way.
    #[serde(deserialize_with = "text_or_time")]
    pub start: Option<String>,
    /// Seconds at each station.
    pub pick_time: Seconds,
}

impl Default for OrderSettings {
    fn default() -> OrderSettings {
        OrderSettings {
            count: None,
            rate: None,
            two_stations: Share(0.0),
            file: None,
            start: None,
            pick_time: Seconds(10.0),
        }
    }
}

/// TOML reads a time without quotes as a type of its own.
fn text_or_time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    let value = toml::Value::deserialize(input)?;
    Ok(Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned)))
}

/// Fetch one shelf, show it at stations, and set it down.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OrderEntry {
    /// When the order becomes known.
    #[serde(default)]
    pub release: Seconds,
    /// Where the shelf stands by then or, failing that, where it stood at the start.
    pub shelf: Place,
    /// Visited in turn.
    pub stations: Vec<Place>,
    /// An empty slot. By default the shelf goes back to where it stood.
    pub return_to: Option<Place>,
}

/// The robots and tasks of a League of Robot Runners instance. Its map is `floor.file`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LeagueSettings {
    /// The robots' starts.
    pub agent_file: PathBuf,
    /// The tasks.
    pub task_file: PathBuf,
    pub assignment: Assignment,
    /// Open tasks per robot, under `pool`. By default 1.
    pub tasks_revealed: Option<Factor>,
    pub delays: Option<DelaySettings>,
}

/// Who gets which task: one of the three strategies of 2023, or the pool of 2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Assignment {
    Roundrobin,
    RoundrobinFixed,
    Greedy,
    Pool,
}

/// The robots of a MovingAI scenario, each with one goal. Its map is `floor.file`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MovingAiSettings {
    /// A `.scen` file.
    pub file: PathBuf,
}
