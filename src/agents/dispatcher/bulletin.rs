//! Makes closures common knowledge. Nodes report them by wire, and each robot is sent the whole list until it answers.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::floor::NodeId;
use crate::protocol::{Address, Envelope, Message, Outbox, Timer};
use crate::setup::{AreaId, RobotId};
use crate::site::{Closures, Site};
use crate::time::Time;

/// Each new list goes to all robots, and the ways over the floor are worked out anew for it. So the next list waits for
/// at least a move, and for one move for every this many robots.
const ROBOTS_PER_MOVE: usize = 500;
/// It also waits for one move for every this many nodes.
const NODES_PER_MOVE: usize = 20_000;
/// The list is sent again after this many moves, and then after twice as many each time, up to the second number.
const MOVES_TO_RESEND: [u64; 2] = [1, 16];

/// What the dispatcher has heard of closures, and whom it has told.
#[derive(Clone, Debug)]
pub struct Bulletin {
    /// The same list for each type of robot.
    pub published: Vec<Arc<Closures>>,
    /// The nodes that have said that they are closed, and whether that is their holder's doing.
    closed: BTreeMap<NodeId, bool>,
    /// The nodes that were asked for their state and have not answered, and when they count as closed for that.
    silent: BTreeMap<NodeId, Time>,
    /// From when on the published list is out of date.
    outdated_at: Time,
    may_publish_at: Time,
    /// The robots that have not acknowledged the published list.
    untold: BTreeSet<RobotId>,
    resend_at: Time,
    resend_moves: u64,
    alarm: Time,
}

impl Bulletin {
    pub fn new(site: &Site) -> Bulletin {
        Bulletin {
            published: site.all_open.clone(),
            closed: BTreeMap::new(),
            silent: BTreeMap::new(),
            outdated_at: Time::NEVER,
            may_publish_at: Time::ZERO,
            untold: BTreeSet::new(),
            resend_at: Time::NEVER,
            resend_moves: MOVES_TO_RESEND[0],
            alarm: Time::ZERO,
        }
    }

    /// Returns whether the message is the bulletin's, so that [`Bulletin::publish`] has to follow.
    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) -> bool {
        match (&envelope.message, envelope.from) {
            (&Message::Closed { by_holder }, Address::Node(node)) => self.note(node, Some(by_holder), out.now),
            (Message::Open, Address::Node(node)) => self.note(node, None, out.now),
            // The robot's own radio may be at fault. A controller that is up answers by wire, and so at once.
            (&Message::Unanswered { node }, _) if !self.silent.contains_key(&node) => {
                let counts_at = out.now + site.move_time / 4;
                self.silent.insert(node, counts_at);
                self.outdated_at = self.outdated_at.min(counts_at);
                out.send(Address::Node(node), Message::AskState);
            }
            (&Message::Noted { version }, Address::Robot(robot)) if version == self.published[0].version => {
                self.untold.remove(&robot);
            }
            (Message::Timer(Timer::Closures), _) => {}
            _ => return false,
        }
        true
    }

    /// Sends out a new list if one is due, or else the last one again to those who lack it. Returns whether it is new.
    pub fn publish(&mut self, radio_trip: Time, site: &Site, out: &mut Outbox) -> bool {
        let is_new = out.now >= self.outdated_at.max(self.may_publish_at) && self.renew(site, out);
        if (is_new || out.now >= self.resend_at) && !self.untold.is_empty() {
            self.untold.iter().for_each(|&robot| self.send(robot, site, out));
            let for_room = site.radio.between_closures.scaled(self.untold.len() as f64 / site.robots().len() as f64);
            self.resend_at = out.now + (site.move_time * self.resend_moves + radio_trip * 2).max(for_room);
            self.resend_moves = (self.resend_moves * 2).min(MOVES_TO_RESEND[1]);
        }
        if self.untold.is_empty() {
            self.resend_at = Time::NEVER;
        }
        let next = self.outdated_at.max(self.may_publish_at).min(self.resend_at);
        if next < Time::NEVER && (self.alarm <= out.now || next < self.alarm) {
            self.alarm = next;
            out.wake(next, Timer::Closures);
        }
        is_new
    }

    fn note(&mut self, node: NodeId, state: Option<bool>, now: Time) {
        self.silent.remove(&node);
        self.closed.remove(&node);
        self.closed.extend(state.map(|by_holder| (node, by_holder)));
        self.outdated_at = now;
    }

    /// Draws up the list anew, and returns whether it has changed.
    fn renew(&mut self, site: &Site, out: &mut Outbox) -> bool {
        let (floor, now) = (&site.floor, out.now);
        self.outdated_at = self.silent.values().copied().filter(|&at| at > now).min().unwrap_or(Time::NEVER);
        let mut nodes: Vec<NodeId> = self.silent.iter().filter(|it| *it.1 <= now).map(|it| *it.0).collect();
        // If a node of an area does not answer, its controller is down, and so are all its other nodes.
        let areas: BTreeSet<AreaId> = nodes.iter().map(|&node| site.topology.area_of(node)).collect();
        nodes.extend(
            areas.iter().filter_map(|area| site.topology.areas.parts.get(area.index())).flat_map(|it| &it.nodes),
        );
        for (&node, &by_holder) in &self.closed {
            // A robot that stands in a tight place keeps others out of all of it.
            let place = floor.tight_place(node).filter(|_| by_holder);
            nodes.extend(place.map_or(&[node][..], |zone| &floor.zone_by_id(zone).members));
        }
        let for_type = |roads| Arc::new(Closures::new(self.published[0].version + 1, nodes.clone(), roads));
        let closures: Vec<_> = site.all_roads().iter().map(for_type).collect();
        if closures[0].nodes() == self.published[0].nodes() {
            return false;
        }
        let robots = site.robots().len();
        let moves = (robots / ROBOTS_PER_MOVE).max(floor.node_count() / NODES_PER_MOVE).max(1);
        (self.published, self.may_publish_at) =
            (closures, now + (site.move_time * moves as u64).max(site.radio.between_closures));
        (self.untold, self.resend_moves) = ((0..robots as u32).map(RobotId).collect(), MOVES_TO_RESEND[0]);
        for area in site.area_ids() {
            self.published
                .iter()
                .for_each(|list| out.send(Address::Arbiter(area), Message::Closures(Arc::clone(list))));
        }
        true
    }

    fn send(&self, robot: RobotId, site: &Site, out: &mut Outbox) {
        let list = &self.published[site.roads(robot).kind.index()];
        out.send(Address::Robot(robot), Message::Closures(Arc::clone(list)));
    }
}
