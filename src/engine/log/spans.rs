//! The span of each actor, which a filter such as `[robot{name=r3}]=debug` selects.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use tracing::{Span, info_span};

use crate::protocol::Address;
use crate::setup::Setup;
use crate::site::Topology;

const TARGET: &str = "giveway::actor";

/// The spans of one run. Each is made when it is first needed.
pub struct Spans {
    pub(super) setup: Arc<Setup>,
    topology: Topology,
    made: Mutex<FxHashMap<Address, Span>>,
}

impl Spans {
    pub(super) fn new(setup: &Arc<Setup>) -> Spans {
        Spans { setup: Arc::clone(setup), topology: Topology::new(setup), made: Mutex::default() }
    }

    /// The nodes and pilots within a controller have spans of their own, so a filter works under any arbitration.
    pub fn of(&self, address: Address) -> Span {
        let mut made = self.made.lock().unwrap_or_else(PoisonError::into_inner);
        made.entry(address).or_insert_with(|| self.make(address)).clone()
    }

    /// Writes an event about one address.
    pub(super) fn within(&self, address: Address, event: impl FnOnce()) {
        let owner = self.topology.owner(address);
        let _arbiter = (owner != address && matches!(owner, Address::Arbiter(_))).then(|| self.of(owner).entered());
        self.of(address).in_scope(event);
    }

    fn make(&self, address: Address) -> Span {
        let Setup { robots, floor, .. } = &*self.setup;
        match address {
            Address::Robot(robot) | Address::Pilot(robot, _) => {
                info_span!(target: TARGET, parent: None, "robot", name = %robots[robot.index()].name)
            }
            Address::Node(node) => info_span!(target: TARGET, parent: None, "node", name = %floor.name(node)),
            Address::Station(node) => info_span!(target: TARGET, parent: None, "station", name = %floor.name(node)),
            Address::Device(id) => {
                info_span!(target: TARGET, parent: None, "device", name = floor.plant().device(id).name())
            }
            Address::Dispatcher => info_span!(target: TARGET, parent: None, "dispatcher"),
            Address::Arbiter(area) => match self.setup.areas.parts.get(area.index()) {
                Some(area) => info_span!(target: TARGET, parent: None, "area", name = %area.name),
                None => info_span!(target: TARGET, parent: None, "arbiter"),
            },
            Address::Clock => Span::none(),
        }
    }
}
