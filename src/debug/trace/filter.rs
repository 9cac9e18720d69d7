//! Which messages a trace shows.

use std::hash::Hash;
use std::ops::RangeInclusive;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::access_points::AccessPointFilter;
use super::agents;
use crate::debug::{DebugError, SavedRun};
use crate::floor::Device;
use crate::policy::POLICIES;
use crate::protocol::{Address, Envelope, Message};
use crate::record::Logged;
use crate::setup::Setup;
use crate::time::Time;

/// As the user gave it. A message must be to or from any of the agents that it names, or go through any of the access
/// points, and meet all the rest.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub robots: Vec<String>,
    pub nodes: Vec<String>,
    /// Each stands for its robots.
    pub types: Vec<String>,
    /// Lifts and doors, blocks and levels. Each stands for its nodes.
    pub devices: Vec<String>,
    pub blocks: Vec<String>,
    pub levels: Vec<String>,
    /// Each stands for its controller, with the robots that this has at the time, and for its nodes.
    pub areas: Vec<String>,
    pub access_points: Vec<String>,
    pub kinds: Vec<String>,
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// Whether agents' own timers and the clock's notices are shown too.
    pub timers: bool,
}

/// A filter, made ready for live messages and for stored ones. An empty list lets all through.
pub struct Matcher {
    sent: RangeInclusive<Time>,
    agents: FxHashSet<Address>,
    agent_names: FxHashSet<String>,
    /// Only if access points are named. Stored messages cannot be matched then.
    pub access_points: Option<AccessPointFilter>,
    kinds: Vec<String>,
    timers: bool,
    /// In rising order.
    ids: Vec<u64>,
}

impl Matcher {
    pub fn new(filter: &Filter, run: &SavedRun) -> Result<Matcher, DebugError> {
        let agents: FxHashSet<Address> = agents::named_in(filter, run.setup())?.into_iter().collect();
        let notes = POLICIES.iter().flat_map(|policy| policy.notes).copied();
        let known: IndexSet<&str> = Message::kinds().chain(notes).collect();
        let is_known =
            |kind: &&String| known.contains(kind.as_str()) || run.summary.messages_by_kind.contains_key(*kind);
        if let Some(kind) = filter.kinds.iter().find(|kind| !is_known(kind)) {
            let kinds = Vec::from_iter(known).join(", ");
            return Err(DebugError::Input(format!("no message is of the kind `{kind}`. The kinds are: {kinds}.")));
        }
        run.check_stretch(filter.from, filter.to)?;
        Ok(Matcher {
            sent: filter.from.map_or(Time::ZERO, Time::from_seconds)
                ..=filter.to.map_or(Time::NEVER, Time::from_seconds),
            agent_names: agents.iter().flat_map(|&agent| stored_names(agent, run.setup())).collect(),
            agents,
            access_points: AccessPointFilter::of(&filter.access_points, run.setup())?,
            kinds: filter.kinds.clone(),
            timers: filter.timers || !filter.kinds.is_empty(),
            ids: Vec::new(),
        })
    }

    /// Lets just these messages through.
    pub fn only(mut ids: Vec<u64>) -> Matcher {
        ids.sort_unstable();
        let (agents, agent_names, kinds) = Default::default();
        Matcher { sent: Time::ZERO..=Time::NEVER, agents, agent_names, access_points: None, kinds, timers: true, ids }
    }

    pub fn passes(&self, envelope: &Envelope) -> bool {
        let message = &envelope.message;
        let is_named = || match &self.access_points {
            Some(access_points) if access_points.carries(envelope) => true,
            Some(_) if self.agents.is_empty() => false,
            _ => has_either(&self.agents, &envelope.from, &envelope.to),
        };
        self.sent.contains(&envelope.sent)
            && is_named()
            && self.passes_content(envelope.id.0, message.kind(), message.is_local())
    }

    pub fn passes_stored(&self, message: &Logged) -> bool {
        self.sent.contains(&Time::from_seconds(message.sent))
            && has_either(&self.agent_names, &message.from, &message.to)
            && self.passes_content(message.id, &message.kind, message.local)
    }

    fn passes_content(&self, id: u64, kind: &str, local: bool) -> bool {
        (self.timers || !local)
            && (self.kinds.is_empty() || self.kinds.iter().any(|wanted| wanted == kind))
            && (self.ids.is_empty() || self.ids.binary_search(&id).is_ok())
    }

    /// Whether neither this message nor any later one can pass.
    pub fn is_past(&self, message: &Logged) -> bool {
        Time::from_seconds(message.sent) > *self.sent.end() || self.ids.last().is_some_and(|&last| message.id > last)
    }
}

/// What stored messages may call an agent. Older releases put its kind before a device's name even if that has the word
/// already, as in `lift goods lift`.
fn stored_names(agent: Address, setup: &Setup) -> impl Iterator<Item = String> + use<> {
    let device = if let Address::Device(id) = agent { Some(setup.floor.plant().device(id)) } else { None };
    let older = device.map(|device| match device {
        Device::Lift(lift) => format!("lift {}", lift.name),
        Device::Door(door) => format!("door {}", door.name),
    });
    older.into_iter().chain([agent.name(setup)])
}

fn has_either<T: Eq + Hash>(wanted: &FxHashSet<T>, from: &T, to: &T) -> bool {
    wanted.is_empty() || wanted.contains(from) || wanted.contains(to)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::Scenario;

    #[test]
    fn a_door_is_found_under_the_name_that_older_releases_stored() {
        let text = "floor.grid = '...'\nrobot = [{ at = [0, 0] }]\ndoor = [{ name = 'fire door', nodes = [[1, 0]] }]";
        let scenario = Scenario::from_text(text, "".as_ref(), &[]).unwrap();
        let (setup, floor) = (scenario.setup(), &scenario.setup().floor);
        let door = floor.device_at(floor.node_named("1,0").unwrap()).unwrap();
        assert_eq!(Vec::from_iter(stored_names(Address::Device(door), setup)), ["door fire door", "fire door"]);
    }
}
