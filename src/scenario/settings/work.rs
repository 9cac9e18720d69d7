//! The keys that describe the work.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::keys::{unknown_word, words};
use super::{Count, DelaySettings, Factor, Hourly, MeanLines, Name, Place, Rate, Seconds, Share};
use crate::plugin;
use crate::scenario::limits;
use crate::setup::DispatchRule;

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
    /// A CSV file with a row for each line: release, a shelf or a sku, and optionally order, station and return.
    pub file: Option<PathBuf>,
    /// The time of day, or the date and time, at which the run starts, if the file's releases are given that way.
    #[serde(deserialize_with = "text_or_time")]
    pub start: Option<String>,
    /// Seconds for each line.
    pub pick_time: Seconds,
    /// Whether one visit serves all of the station's open lines for that shelf. By default only with `[stock]`.
    pub combine: Option<bool>,
    /// How many orders a station works on at a time, where orders have lines. By default 12.
    pub open_orders: Option<Count<1, { limits::OPEN_ORDERS }>>,
    /// How many waiting orders a station chooses from. Without a rate, so many are kept waiting.
    /// By default 50 a station.
    pub backlog: Option<Count<1, 1_000_000>>,
    /// The mean lines of a drawn order.
    /// By default 1.55 with `[stock]`, `combine`, `open_orders` or `backlog`, or else 1.
    pub lines: Option<MeanLines>,
    /// Drawn demand: this share of the shelves or SKUs gets that share of it.
    /// By default `[0.2, 0.8]` where `lines` is 1.55.
    pub skew: Option<[Share; 2]>,
    pub return_to: Option<ReturnTo>,
}

/// Where a shelf goes after its visit: to where it stood, or to the empty slot that is nearest to the station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ReturnTo {
    Same,
    Nearest,
}

/// Which shelves hold which SKU. Without a file, it is drawn in proportion to demand.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct StockSettings {
    /// A CSV file: sku and shelf.
    pub file: Option<PathBuf>,
    /// How many SKUs to draw stock for. By default those that listed orders name, or else 1000.
    pub skus: Option<Count<1, { limits::STOCK as u64 }>>,
    /// How many different SKUs each shelf holds. By default 12.
    pub skus_per_shelf: Option<Count<1, 100_000>>,
}

/// Loads that appear at one node and leave at another. Give one of `per_hour`, `release` and `file`.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct TransportEntry {
    /// The flow under which they are reported. By default where they lead from and to.
    pub name: Option<Name>,
    pub from: Option<Place>,
    pub to: Option<Place>,
    /// Poisson arrivals, until the run ends.
    pub per_hour: Option<Hourly>,
    /// When a single load appears. By default at 0.
    pub release: Option<Seconds>,
    /// A CSV file: release, from, to, and optionally load_time, unload_time, type and flow.
    pub file: Option<PathBuf>,
    /// As `orders.start`, for that file. By default the same.
    #[serde(deserialize_with = "text_or_time")]
    pub start: Option<String>,
    /// Seconds to take the load up.
    pub load_time: Seconds,
    /// Seconds to set it down.
    pub unload_time: Seconds,
    /// The only `[[robot_type]]` that may carry it. Without it, any robot that can get there.
    #[serde(rename = "type")]
    pub kind: Option<Name>,
}

/// Who gets which task.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct DispatchSettings {
    /// The nearest robot for the oldest task, which is the default, the least empty travel in all,
    /// or the quickest task first.
    #[schemars(schema_with = "words::<RuleName>")]
    pub rule: Option<RuleName>,
    /// In place of a rule: the CSV file in which a run has stored the answers of a Python function.
    pub answers_file: Option<PathBuf>,
}

/// One of the listed dispatch rules, as a word in a file.
#[derive(Clone, Debug, Default)]
pub struct RuleName(pub DispatchRule);

impl Serialize for RuleName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.name().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for RuleName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<RuleName, D::Error> {
        let (name, known) = (String::deserialize(deserializer)?, plugin::dispatch_rules());
        let rule = known.iter().find(|rule| rule.name() == name).cloned();
        rule.map(RuleName).ok_or_else(|| unknown_word(&name, known.iter().map(DispatchRule::name)))
    }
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
            combine: None,
            open_orders: None,
            backlog: None,
            lines: None,
            skew: None,
            return_to: None,
        }
    }
}

/// TOML reads a time without quotes as a type of its own.
fn text_or_time<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    let value = toml::Value::deserialize(input)?;
    Ok(Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned)))
}

/// One order. It has a line for each of its shelves and SKUs, or shows one shelf at several stations.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OrderEntry {
    /// When the order becomes known.
    #[serde(default)]
    pub release: Seconds,
    /// Where the shelf stands by then or, failing that, where it stood at the start.
    pub shelf: Option<Place>,
    /// Further shelves.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shelves: Vec<Place>,
    /// They need `[stock]`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub skus: Vec<Name>,
    /// Visited in turn. Without one, the dispatcher chooses.
    #[serde(default)]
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
