//! How diagrams label their agents.

use rustc_hash::FxHashMap;

use super::agents::robot_ids;
use crate::debug::controller_title;
use crate::protocol::Address;
use crate::setup::{AreaId, Setup};

/// What heads an agent's lifeline or track: its name, with a robot's type or a node's level and area.
#[derive(Default)]
pub struct Headings(FxHashMap<String, String>);

impl Headings {
    pub fn new(setup: &Setup) -> Headings {
        let floor = &*setup.floor;
        let types = robot_ids(setup).map(|robot| (Address::Robot(robot), setup.type_of(robot).name.clone()));
        let places = floor.node_ids().flat_map(|node| {
            let level = floor.level_name(node).filter(|_| floor.plant().levels.len() > 1).map(str::to_owned);
            let area =
                (setup.areas.parts.len() > 1).then(|| controller_title(setup, AreaId(setup.areas.part_of(node))));
            let both = Vec::from_iter(level.iter().cloned().chain(area)).join(", ");
            [(Address::Node(node), both), (Address::Station(node), level.unwrap_or_default())]
        });
        let known = types.chain(places).filter(|it| !it.1.is_empty());
        Headings(known.map(|(agent, remark)| (agent.name(setup), remark)).collect())
    }

    pub fn of(&self, agent: &str) -> String {
        self.0.get(agent).map_or_else(|| agent.to_owned(), |remark| format!("{agent} ({remark})"))
    }
}
