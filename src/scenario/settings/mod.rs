//! The keys of a scenario file. Their comments are the descriptions in the JSON Schema.

mod delays;
mod fleet;
mod floor;
mod keys;
mod network;
mod plant;
mod rules;
mod values;
mod work;

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use delays::*;
pub use fleet::*;
pub use floor::*;
#[cfg(test)]
pub use keys::all_keys;
pub use keys::{check_key, schema};
pub use network::*;
pub use plant::*;
pub use rules::*;
pub use values::*;
pub use work::*;

use super::error::InputError;
use crate::setup::Rules;

/// The version of the file format that this release writes.
pub const FORMAT: u64 = 3;

/// A giveway scenario. Units are metres and seconds. Paths are relative to this file.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "giveway scenario")]
pub struct Settings {
    /// The version of this file format.
    pub format: Option<Count<1, FORMAT>>,
    /// What reports call the scenario. By default the file's name.
    pub name: Option<Name>,
    /// Decides everything that is drawn by chance.
    pub seed: Seed,
    /// When the run ends at the latest. Without it, when the work is done, or after 3600 if the work is endless.
    pub duration: Option<Period>,
    pub floor: FloorSettings,
    pub fleet: FleetSettings,
    pub league: Option<LeagueSettings>,
    pub movingai: Option<MovingAiSettings>,
    pub errands: Option<ErrandSettings>,
    pub orders: Option<OrderSettings>,
    pub stock: Option<StockSettings>,
    pub dispatch: Option<DispatchSettings>,
    pub battery: Option<BatterySettings>,
    pub traffic: TrafficSettings,
    pub network: NetworkSettings,
    /// Kinds of robot, each with its own motion, length and battery.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub robot_type: Vec<TypeEntry>,
    /// Lifts between levels.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lift: Vec<LiftEntry>,
    /// Doors that take time to open.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub door: Vec<DoorEntry>,
    /// Groups of nodes that admit one robot, or one direction, at a time.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub block: Vec<BlockEntry>,
    /// Robots, in falling priority.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub robot: Vec<RobotEntry>,
    /// Orders, one by one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub order: Vec<OrderEntry>,
    /// Loads to carry from one node to another.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub transport: Vec<TransportEntry>,
    /// What breaks during the run.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fault: Vec<FaultEntry>,
}

impl Settings {
    pub fn from_value(root: toml::Value) -> Result<Settings, InputError> {
        if let Some(format) = root.get("format").and_then(toml::Value::as_integer).filter(|&n| n > FORMAT as i64) {
            let cause = format!("this file has format {format}, and this release reads up to {FORMAT}");
            return Err(InputError::at("format", cause).hint("Install a newer giveway."));
        }
        serde_path_to_error::deserialize(root).map_err(|error| {
            let key = error.path().to_string().replace('[', ".").replace(']', "");
            keys::reword(&key, error.inner().message())
        })
    }

    /// The rules of the scenario's edition, which also say how its files are read.
    pub fn rules(&self) -> Rules {
        self.traffic.clone().traffic(self.format.map(|format| format.0)).rules
    }

    /// Every path that the settings name.
    pub fn files(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let league = self.league.iter_mut().flat_map(|league| [&mut league.agent_file, &mut league.task_file]);
        let orders = self.orders.iter_mut().flat_map(|orders| &mut orders.file);
        let movingai = self.movingai.iter_mut().map(|movingai| &mut movingai.file);
        let stock = self.stock.iter_mut().flat_map(|stock| &mut stock.file);
        let transports = self.transport.iter_mut().flat_map(|transport| &mut transport.file);
        let floor = self.floor.file.iter_mut().chain(&mut self.floor.names_file);
        let answers = self.dispatch.iter_mut().flat_map(|dispatch| &mut dispatch.answers_file);
        let rules = self.traffic.lane_weights_file.iter_mut().chain(answers);
        floor.chain(league).chain(movingai).chain(orders).chain(stock).chain(transports).chain(rules)
    }
}
