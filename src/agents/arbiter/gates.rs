//! The gates of all nodes that one controller owns.

use rustc_hash::FxHashMap;

use crate::floor::{Bearing, NodeId};
use crate::passage::{Gate, ZoneGate};
use crate::policy::AnyPolicy;
use crate::protocol::{Address, Envelope, Outbox, Ticket};
use crate::setup::{AreaId, RobotId};
use crate::site::Site;

/// In the order of the floor's nodes.
#[derive(Clone, Debug)]
pub struct Gates {
    plain: Vec<(NodeId, Gate)>,
    zones: Vec<ZoneGate>,
    /// Each node's place in one of the two.
    places: FxHashMap<NodeId, u32>,
}

impl Gates {
    pub fn new(area: AreaId, policy: &dyn AnyPolicy, site: &Site) -> Gates {
        let mut gates = Gates { plain: Vec::new(), zones: Vec::new(), places: FxHashMap::default() };
        let listed = site.topology.areas.parts.get(area.index()).map(|part| part.nodes.clone());
        for node in listed.unwrap_or_else(|| site.floor.node_ids().collect()) {
            let place = match site.floor.keeper(node) {
                Some(zone) => *gates.places.entry(site.floor.owner(node)).or_insert_with(|| {
                    gates.zones.push(ZoneGate::new(zone, |node| policy.node(node), site));
                    gates.zones.len() as u32 - 1
                }),
                None => {
                    gates.plain.push((node, Gate::new(node, site.first_on(node), policy.node(node), site)));
                    gates.plain.len() as u32 - 1
                }
            };
            gates.places.insert(node, place);
        }
        gates
    }

    pub fn handle(&mut self, node: NodeId, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        let place = self.places[&node] as usize;
        match site.floor.keeper(node) {
            Some(_) => self.zones[place].handle(envelope, site, out),
            None => self.plain[place].1.handle(envelope, site, out),
        }
    }

    /// A node's gate, unless the node is in a zone.
    pub fn plain(&self, node: NodeId, site: &Site) -> Option<&Gate> {
        site.floor.keeper(node).is_none().then(|| &self.plain[self.places[&node] as usize].1)
    }

    /// See [`Gate::forget`].
    pub fn forget(&mut self, is_known: impl Fn(RobotId) -> bool, policy: &dyn AnyPolicy) {
        self.all().for_each(|(node, gate)| gate.forget(&is_known, policy.node(node)));
        self.zones.iter_mut().for_each(ZoneGate::forget);
    }

    /// See [`Gate::probe`].
    pub fn probe(&mut self, site: &Site, out: &mut Outbox) {
        for (node, gate) in self.all() {
            out.speak_as(Address::Node(node));
            gate.probe(site, out);
        }
    }

    /// See [`Gate::restore`].
    pub fn restore(&mut self, (node, heading): (NodeId, Option<Bearing>), robot: RobotId, ticket: Ticket, site: &Site) {
        let (place, floor) = (self.places[&node] as usize, &site.floor);
        if floor.keeper(node).is_none() {
            return self.plain[place].1.restore(robot, ticket);
        }
        let behind = floor.lanes_into(node).iter().map(|&lane| floor.lane(lane)).find(|it| Some(it.bearing) == heading);
        self.zones[place].restore(node, behind.map(|lane| lane.from), robot, ticket);
    }

    fn all(&mut self) -> impl Iterator<Item = (NodeId, &mut Gate)> {
        let plain = self.plain.iter_mut().map(|(node, gate)| (*node, gate));
        plain.chain(self.zones.iter_mut().flat_map(ZoneGate::gates))
    }
}
