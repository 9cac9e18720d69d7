//! An observer that finds out, in a repeat, what each robot was doing at one moment.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::contact::Contacts;
use crate::debug::Takeovers;
use crate::floor::{LaneId, NodeId};
use crate::protocol::{Address, Aim, Envelope, Fact, Message, Observer, Rule, StopKind};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// One robot at the moment.
pub struct State {
    /// Where it stands, or is driving to.
    pub node: NodeId,
    /// The lane of its last move.
    pub lane: Option<LaneId>,
    pub arrive: Time,
    pub aim: Aim,
    /// The stop that it is making, and when that ends.
    pub stop: Option<(StopKind, Time)>,
    /// The node refused to it, why, and since when.
    pub waits: Option<(NodeId, Rule, Time)>,
    /// The nodes that it has asked for and that have neither granted nor denied it, each with when it first asked.
    pub asks: Vec<(NodeId, Time)>,
    /// The latest word of a lift or door that will open for it after the moment: at which node, and when.
    opens: Option<(NodeId, Time)>,
    pub next_move: Option<NextMove>,
}

/// A robot's first move after the moment.
#[derive(Clone, Copy)]
pub struct NextMove {
    pub depart: Time,
    /// How long it turns before it departs.
    pub turned: Time,
    pub to: NodeId,
}

impl State {
    /// The node that it goes to next and when that is open, if its lift or door is not open yet.
    pub fn awaits_opening(&self, time: Time) -> Option<(NodeId, Time)> {
        self.opens.filter(|&(node, at)| at > time && self.next_move.is_none_or(|next| next.to == node))
    }
}

/// Follows the fleet up to `time`, and after it only notes each robot's arrival and next move.
pub struct Onlooker {
    pub setup: Arc<Setup>,
    pub time: Time,
    pub states: Vec<State>,
    pub contacts: Contacts,
    pub takeovers: Takeovers,
}

impl Onlooker {
    pub fn new(setup: &Arc<Setup>, time: Time) -> Onlooker {
        let states = setup.robots.iter().map(|robot| State {
            node: robot.start,
            lane: None,
            arrive: Time::ZERO,
            aim: Aim::Idle,
            stop: None,
            waits: None,
            asks: Vec::new(),
            opens: None,
            next_move: None,
        });
        let (contacts, takeovers) = (Contacts::new(setup, time), Takeovers::default());
        Onlooker { setup: Arc::clone(setup), time, states: states.collect(), contacts, takeovers }
    }

    /// The robot that keeps the asker from a node. That is the one on the node. Failing that, it is one in the node's
    /// zone, if the asker is outside, since it has to leave first. Failing that, it is the next to drive to the node,
    /// which may already hold it while it turns.
    pub fn in_the_way(&self, asker: RobotId, node: NodeId) -> Option<RobotId> {
        let floor = &self.setup.floor;
        let others = || self.others(asker);
        let in_zone = || {
            let zone = floor.zone(node).filter(|&zone| floor.zone(self.states[asker.index()].node) != Some(zone))?;
            others().find(|(state, _)| floor.zone(state.node) == Some(zone)).map(|it| it.1)
        };
        let bound_there = || {
            let moves = self.states.iter().zip((0..).map(RobotId));
            let first =
                moves.filter_map(|(it, robot)| Some((it.next_move.filter(|next| next.to == node)?.depart, robot)));
            first.min().map(|it| it.1).filter(|&robot| robot != asker)
        };
        others().find(|(state, _)| state.node == node).map(|it| it.1).or_else(in_zone).or_else(bound_there)
    }

    /// The robot that is in the lift which has this stop.
    pub fn in_the_lift(&self, asker: RobotId, stop: NodeId) -> Option<RobotId> {
        let lift = self.setup.floor.lift_at(stop)?;
        self.others(asker).find(|(state, _)| lift.stops.contains(&state.node)).map(|it| it.1)
    }

    fn others(&self, robot: RobotId) -> impl Iterator<Item = (&State, RobotId)> {
        self.states.iter().zip((0..).map(RobotId)).filter(move |it| it.1 != robot)
    }
}

impl Observer for Onlooker {
    fn fact(&mut self, now: Time, fact: Fact) {
        self.contacts.fact(now, fact);
        self.takeovers.fact(now, fact);
        let states = &mut self.states;
        match fact {
            Fact::Departed { robot, lane, turned, .. } if now > self.time => {
                let to = self.setup.floor.lane(lane).to;
                states[robot.index()].next_move.get_or_insert(NextMove { depart: now, turned, to });
            }
            Fact::Arrives { robot, at } if states[robot.index()].next_move.is_none() => {
                states[robot.index()].arrive = at;
            }
            _ if now > self.time => {}
            Fact::Departed { robot, lane, arrive, .. } => {
                let (state, node) = (&mut states[robot.index()], self.setup.floor.lane(lane).to);
                (state.node, state.lane, state.arrive, state.waits) = (node, Some(lane), arrive, None);
            }
            Fact::Waits { robot, node, rule } => {
                let waits = &mut states[robot.index()].waits;
                let since = waits.filter(|&(before, ..)| before == node).map_or(now, |(.., since)| since);
                *waits = Some((node, rule, since));
            }
            Fact::Aims { robot, aim } => states[robot.index()].aim = aim,
            Fact::StopBegan { robot, kind, until, .. } => states[robot.index()].stop = Some((kind, until)),
            Fact::StopGoesOn { robot, until } => states[robot.index()].stop = Some((StopKind::Pick, until)),
            Fact::StopEnded { robot, .. } => states[robot.index()].stop = None,
            _ => {}
        }
    }

    fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        self.contacts.message(envelope);
        self.takeovers.message(envelope, due);
        let Envelope { sent, from, to, ref message, .. } = *envelope;
        match (message, from, to) {
            _ if sent > self.time => {}
            (&Message::Opens { robot, at: Some(at), .. }, _, Address::Node(node)) if at > self.time => {
                self.states[robot.index()].opens = Some((node, at));
            }
            (Message::Request(claim), _, Address::Node(node)) => {
                let asks = &mut self.states[claim.robot.index()].asks;
                asks.extend(asks.iter().all(|ask| ask.0 != node).then_some((node, sent)));
            }
            (Message::Grant { .. } | Message::Deny { .. }, Address::Node(node), pilot)
            | (Message::Release { .. }, pilot, Address::Node(node)) => {
                pilot.robot().into_iter().for_each(|it| self.states[it.index()].asks.retain(|ask| ask.0 != node));
            }
            _ => {}
        }
    }

    fn advance(&mut self, _: Time) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}
