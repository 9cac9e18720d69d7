//! Why one robot stood at one moment, from a repeat of the run.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::Serialize;

use super::map::{self, Pin};
use super::rule_in_words;
use crate::debug::{DebugError, Repeat, SavedRun, Wording, seconds};
use crate::floor::NodeId;
use crate::protocol::{Aim, Envelope, Fact, Observer, Rule, StopKind};
use crate::record::word;
use crate::setup::{FaultKind, RobotId, Setup};
use crate::time::Time;

const LONGEST_CHAIN: usize = 12;

/// The robot asked about, then the one in its way, and so on.
#[derive(Serialize)]
pub struct Moment {
    time: f64,
    chain: Vec<Link>,
    #[serde(skip)]
    pub text: String,
}

#[derive(Serialize)]
struct Link {
    robot: String,
    at: u64,
    waits_for: Option<u64>,
    held_by: Option<String>,
    rule: Option<Rule>,
    /// When it next set off, if ever.
    drove_on: Option<f64>,
    reason: String,
    #[serde(skip)]
    sentences: Vec<String>,
}

/// One robot at the moment.
#[derive(Clone, Copy)]
struct State {
    /// Where it stands, or is driving to.
    node: NodeId,
    arrive: Time,
    aim: Aim,
    stop: Option<(StopKind, Time)>,
    /// The node refused to it, why, and since when.
    waits: Option<(NodeId, Rule, Time)>,
    /// When it next sets off, how long it turns before that, and for which node.
    next_move: Option<(Time, Time, NodeId)>,
}

/// Follows the fleet up to `time`, and after it only notes each robot's next move.
struct Onlooker {
    setup: Arc<Setup>,
    time: Time,
    states: Vec<State>,
}

impl Observer for Onlooker {
    fn fact(&mut self, now: Time, fact: Fact) {
        let states = &mut self.states;
        match fact {
            Fact::Departed { robot, lane, turned, .. } if now > self.time => {
                states[robot.index()].next_move.get_or_insert((now, turned, self.setup.floor.lane(lane).to));
            }
            _ if now > self.time => {}
            Fact::Departed { robot, lane, arrive, .. } => {
                let state = &mut states[robot.index()];
                (state.node, state.arrive, state.waits) = (self.setup.floor.lane(lane).to, arrive, None);
            }
            Fact::Arrives { robot, at } if now <= self.time => states[robot.index()].arrive = at,
            Fact::Waits { robot, node, rule } => {
                let waits = &mut states[robot.index()].waits;
                let since = waits.filter(|&(before, ..)| before == node).map_or(now, |(.., since)| since);
                *waits = Some((node, rule, since));
            }
            Fact::Aims { robot, aim } => states[robot.index()].aim = aim,
            Fact::StopBegan { robot, kind, until, .. } => states[robot.index()].stop = Some((kind, until)),
            Fact::StopEnded { robot, .. } => states[robot.index()].stop = None,
            _ => {}
        }
    }

    fn message(&mut self, _: &Envelope, _: Option<Time>) {}

    fn advance(&mut self, _: Time) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Moment {
    /// Without a time, it is the end of the run.
    pub fn of(run: &SavedRun, how: &Repeat, robot: &str, time: Option<f64>) -> Result<Moment, DebugError> {
        let (setup, end) = (run.setup(), run.summary.sim_time);
        let robot = Wording::new(setup).robot_named(robot)?;
        let time = time.unwrap_or(end);
        if time > end {
            return Err(DebugError::Input(format!("the run ended at {end} s, before {time} s")));
        }
        let start = |node| State { node, arrive: Time::ZERO, aim: Aim::Idle, stop: None, waits: None, next_move: None };
        let states = setup.robots.iter().map(|robot| start(robot.start)).collect();
        let onlooker = Onlooker { setup: Arc::clone(setup), time: Time::from_seconds(time), states };
        let (onlooker, verdict) = run.repeat(how, onlooker);
        verdict.map(|()| onlooker.tell(robot))
    }
}

impl Onlooker {
    fn tell(&self, robot: RobotId) -> Moment {
        let (mut robots, mut chain, mut next) = (Vec::new(), Vec::new(), Some(robot));
        while let Some(robot) = next.filter(|robot| !robots.contains(robot) && robots.len() < LONGEST_CHAIN) {
            robots.push(robot);
            let link;
            (link, next) = self.link(robot);
            chain.push(link);
        }
        let mut lines = vec![format!("At {}:", seconds(self.time.seconds()))];
        lines.extend(chain.iter().map(|link| format!("  {}", link.sentences.join("\n    "))));
        lines.extend(next.map(|robot| match robots.contains(&robot) {
            true => "  So they wait for each other in a cycle.".to_owned(),
            false => "  The line goes on.".to_owned(),
        }));
        let pins = self.states.iter().zip(&self.setup.robots).zip(0..).map(|((state, robot), id)| Pin {
            node: state.node,
            name: &robot.name,
            told: robots.contains(&RobotId(id)),
            stuck: false,
        });
        let map = map::draw(&self.setup.floor, self.states[robot.index()].node, &pins.collect::<Vec<_>>());
        Moment { time: self.time.seconds(), chain, text: format!("{}\n\n{map}", lines.join("\n")) }
    }

    /// What one robot was doing, and who was in its way.
    fn link(&self, robot: RobotId) -> (Link, Option<RobotId>) {
        let (state, floor) = (self.states[robot.index()], &self.setup.floor);
        let name = |robot: RobotId| self.setup.robots[robot.index()].name.clone();
        let (node, at) = (floor.name(state.node), |time: Time| seconds(time.seconds()));
        let (driving, fault) = (state.arrive > self.time, self.fault(robot));
        let waits = state.waits.filter(|_| !driving && state.stop.is_none() && fault.is_none());
        let holder = waits.and_then(|(wanted, ..)| self.holder(wanted)).filter(|&holder| holder != robot);
        let mut sentences = Vec::new();
        if driving {
            sentences.push(format!(
                "Robot {} was driving to node {node}, to arrive at {}.",
                name(robot),
                at(state.arrive)
            ));
        } else {
            sentences.push(format!("Robot {} had stood at node {node} since {}.", name(robot), at(state.arrive)));
            sentences.push(match (fault, state.stop, waits) {
                (Some(fault), ..) => fault,
                (_, Some((kind, until)), _) => format!("It was at its {} stop, until {}.", word(kind), at(until)),
                (.., Some((wanted, rule, since))) => {
                    let (wanted, since, rule) = (floor.name(wanted), at(since), word(rule));
                    format!(
                        "It had asked for node {wanted}, which refused at {since}: {} (rule `{rule}`).",
                        rule_in_words(&rule)
                    )
                }
                _ => self.unrefused(&state),
            });
            sentences.extend(holder.map(|holder| format!("In its way was robot {}.", name(holder))));
            let next = state.next_move.map(|(time, ..)| format!("It drove on at {}.", at(time)));
            sentences.push(next.unwrap_or("It did not move again.".to_owned()));
        }
        let link = Link {
            robot: name(robot),
            at: floor.number(state.node),
            waits_for: waits.map(|(wanted, ..)| floor.number(wanted)),
            held_by: holder.map(name),
            rule: waits.map(|(_, rule, _)| rule),
            drove_on: state.next_move.map(|(time, ..)| time.seconds()),
            reason: sentences.join(" "),
            sentences,
        };
        (link, holder)
    }

    /// The robot on the node, or else the next to drive there, which may hold it while it still turns.
    fn holder(&self, node: NodeId) -> Option<RobotId> {
        let robots = || self.states.iter().zip((0..).map(RobotId));
        let bound_there =
            robots().filter_map(|(state, robot)| Some((state.next_move.filter(|next| next.2 == node)?.0, robot)));
        robots().find(|(state, _)| state.node == node).map(|(_, robot)| robot).or_else(|| Some(bound_there.min()?.1))
    }

    /// Why a robot stood that no node had refused.
    fn unrefused(&self, state: &State) -> String {
        let name = |node| self.setup.floor.name(node);
        match (state.aim, state.next_move) {
            (Aim::Idle, _) => "It had no work.".to_owned(),
            (Aim::Admission { station }, _) => format!("It waited for the station at {} to admit it.", name(station)),
            (Aim::Lift { stop }, _) => format!("It waited for the lift at {} to call it.", name(stop)),
            (Aim::Charger, _) => "It waited for a free charger.".to_owned(),
            (Aim::Flat, _) => "Its battery was flat.".to_owned(),
            (Aim::OutOfRange { node }, _) => format!("Node {} was out of its battery's range.", name(node)),
            (_, Some((depart, turned, _))) if depart - turned <= self.time => "It was turning.".to_owned(),
            _ => "No node had refused it: it was waiting for an answer, or keeping the safety distance.".to_owned(),
        }
    }

    fn fault(&self, robot: RobotId) -> Option<String> {
        let faults = self.setup.faults.iter();
        faults.filter(|fault| fault.at <= self.time && fault.until.is_none_or(|end| end > self.time)).find_map(
            |fault| {
                let what = match fault.kind {
                    FaultKind::RobotStops(hit) if hit == robot => "It had broken down",
                    FaultKind::RadioGap(hit) if hit == robot => "It had no radio",
                    FaultKind::ArbiterDown(None) => "The arbiter was down",
                    _ => return None,
                };
                let end = fault.until.map_or("for good".to_owned(), |end| format!("until {}", seconds(end.seconds())));
                Some(format!("{what}, {end}."))
            },
        )
    }
}
