//! Guesses which parts of the floor and of a controller will be read next, and has them fetched. A wrong guess
//! only costs time.

use std::ops::Range;

use super::cache::{MemoryRange, fetch};
use super::round::{Batch, Round};
use crate::agents::Agent;
use crate::floor::{Floor, LaneId};
use crate::protocol::{Address, Envelope, Fact, Message, Outbox, Timer};
use crate::site::Site;

/// A controller's pilot or gate is fetched this many messages before its turn.
const PARTS_AHEAD: usize = 3;

/// Follows each robot by the grants that it gets.
pub struct Foresight {
    /// For each robot, the lanes that leave the node granted before the last, and those that leave the last.
    lanes: Vec<[Range<u32>; 2]>,
}

impl Foresight {
    pub fn new(site: &Site) -> Foresight {
        Foresight { lanes: vec![Default::default(); site.robots().len()] }
    }

    /// Takes note of the grants among messages that are soon to be delivered. It does all in one short loop, so that
    /// the processor waits for their memory together and not one by one.
    pub fn follow<'a>(&mut self, envelopes: impl IntoIterator<Item = &'a Envelope>, floor: &Floor) {
        for envelope in envelopes {
            let Some(robot) = envelope.to.robot() else { continue };
            let lanes = &mut self.lanes[robot.index()];
            fetch(lanes);
            if let (Message::Grant { .. }, Address::Node(node)) = (&envelope.message, envelope.from) {
                let mut onward = floor.lanes_from(node);
                let (count, LaneId(first)) = (onward.len() as u32, onward.next().unwrap_or(LaneId(0)));
                lanes[0] = std::mem::replace(&mut lanes[1], first..first + count);
            }
        }
    }

    /// Fetches the lanes that a robot is likely to look at when it takes this message.
    #[inline]
    pub fn fetch_lanes(&self, envelope: &Envelope, site: &Site) {
        let Some(robot) = envelope.to.robot() else { return };
        let [granted, onward] = &self.lanes[robot.index()];
        let is_about_course = matches!(envelope.message, Message::Grant { .. } | Message::Timer(Timer::Drive));
        let lanes = if is_about_course { granted } else { onward };
        let lanes = lanes.start as usize..lanes.end as usize;
        fetch(&site.floor.lanes()[lanes.clone()]);
        fetch(&site.roads(robot).travel_times()[lanes]);
    }
}

/// Has an agent take its batch. A controller's batch is for hundreds of pilots or gates, which lie all over memory, so
/// each is fetched while those before it are at work.
#[inline]
pub fn receive_fetching(agent: &mut Agent, round: &Round, batch: &Batch, site: &Site, out: &mut Outbox) {
    let Agent::Arbiter(arbiter) = agent else { return agent.receive(round.messages(batch), site, out) };
    let part = |envelope: &Envelope| {
        fetch_payload(envelope);
        arbiter.part(envelope.to, site).map(MemoryRange::of).unwrap_or_default()
    };
    let mut parts = round.messages(batch).map(part).collect::<Vec<_>>().into_iter();
    parts.by_ref().take(PARTS_AHEAD).for_each(MemoryRange::fetch);
    agent.receive(round.messages(batch).inspect(|_| parts.next().unwrap_or_default().fetch()), site, out);
}

/// Fetches what a command or a status holds outside its envelope.
#[inline]
pub fn fetch_payload(envelope: &Envelope) {
    match &envelope.message {
        Message::Command(command) => fetch(&**command),
        Message::Status(status) => fetch(&**status),
        _ => {}
    }
}

/// Fetches the lanes that robots have set off on, and then their ends, which the record will look up.
pub fn fetch_moves(facts: &[Fact], floor: &Floor) {
    let lanes = facts.iter().filter_map(|fact| match fact {
        &Fact::Departed { lane, .. } => Some(floor.lane(lane)),
        _ => None,
    });
    lanes.clone().for_each(fetch);
    lanes.for_each(|lane| fetch(floor.node(lane.to)));
}
