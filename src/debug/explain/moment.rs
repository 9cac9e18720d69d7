//! Why one robot stood at one moment, from a repeat of the run.

use serde::Serialize;

use super::map::{self, Pin};
use super::onlooker::{Onlooker, State};
use super::plant::{self, Setting, lasting};
use super::refusal::{Refusal, closed_nodes};
use crate::debug::{DebugError, Repeat, SavedRun, Wording, device_title, incidents, seconds};
use crate::floor::NodeId;
use crate::protocol::{Aim, Rule};
use crate::record::word;
use crate::setup::{FaultKind, RobotId};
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
    #[serde(flatten)]
    setting: Setting,
    reason: String,
    #[serde(skip)]
    sentences: Vec<String>,
}

/// Why a robot stood.
#[derive(Default)]
struct Cause {
    sentence: String,
    wanted: Option<NodeId>,
    rule: Option<Rule>,
    holder: Option<RobotId>,
}

impl From<String> for Cause {
    fn from(sentence: String) -> Cause {
        Cause { sentence, ..Cause::default() }
    }
}

impl Moment {
    /// Without a time, it is the end of the run.
    pub fn of(run: &SavedRun, how: &Repeat, robot: &str, time: Option<f64>) -> Result<Moment, DebugError> {
        let (setup, end) = (run.setup(), run.summary.sim_time);
        let wording = Wording::new(setup);
        let robot = wording.robot_named(robot)?;
        let time = time.unwrap_or(end);
        if time > end {
            return Err(DebugError::Input(format!("the run ended at {end} s, before {time} s")));
        }
        let (onlooker, verdict) = run.repeat(how, Onlooker::new(setup, Time::from_seconds(time)));
        verdict.map(|()| onlooker.tell(robot, &wording))
    }
}

impl Onlooker {
    fn tell(&self, robot: RobotId, wording: &Wording) -> Moment {
        let (mut robots, mut chain, mut next) = (Vec::new(), Vec::new(), Some(robot));
        while let Some(robot) = next.filter(|robot| !robots.contains(robot) && robots.len() < LONGEST_CHAIN) {
            robots.push(robot);
            let link;
            (link, next) = self.link(robot, wording);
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
        let (pins, closed): (Vec<_>, _) = (pins.collect(), closed_nodes(&self.setup, self.time));
        let map = map::draw(&self.setup.floor, self.states[robot.index()].node, &pins, &closed);
        Moment { time: self.time.seconds(), chain, text: format!("{}\n\n{map}", lines.join("\n")) }
    }

    /// What one robot was doing, and who was in its way.
    fn link(&self, robot: RobotId, wording: &Wording) -> (Link, Option<RobotId>) {
        let (state, floor) = (&self.states[robot.index()], &self.setup.floor);
        let name = |robot: RobotId| self.setup.robots[robot.index()].name.clone();
        let (who, place, arrive) = (wording.robot(robot), wording.place(state.node), at(state.arrive));
        let (mut sentences, mut cause) = (Vec::new(), Cause::default());
        if state.arrive > self.time {
            let is_riding = state.lane.is_some_and(|lane| floor.lane(lane).is_ride);
            let doing = if is_riding { format!("riding {}", self.device(state.node)) } else { "driving".to_owned() };
            sentences.push(format!("Robot {who} was {doing} to {place}, to arrive at {arrive}."));
        } else {
            cause = self.cause(robot, state);
            sentences.push(format!("Robot {who} had stood at {place} since {arrive}."));
            sentences.push(cause.sentence.clone());
            if let Some(wanted) = cause.wanted {
                let is_named = cause.sentence.contains(&self.device(wanted));
                sentences.extend(plant::about(&self.setup, state.node, wanted, self.time, is_named));
            }
            sentences.extend(cause.holder.map(|holder| format!("In its way was robot {}.", name(holder))));
            let next = state.next_move.map(|(time, ..)| format!("It drove on at {}.", at(time)));
            sentences.push(next.unwrap_or("It did not move again.".to_owned()));
        }
        let link = Link {
            robot: name(robot),
            at: floor.number(state.node),
            waits_for: cause.wanted.map(|wanted| floor.number(wanted)),
            held_by: cause.holder.map(name),
            rule: cause.rule,
            drove_on: state.next_move.map(|(time, ..)| time.seconds()),
            setting: Setting::of(&self.setup, robot, state.node, cause.wanted),
            reason: sentences.join(" "),
            sentences,
        };
        (link, cause.holder)
    }

    fn cause(&self, robot: RobotId, state: &State) -> Cause {
        let floor = &self.setup.floor;
        let is_refusal_as_new = |ask: &(NodeId, Time)| state.waits.is_some_and(|it| it.0 == ask.0 || it.2 > ask.1);
        if let Some(fault) = self.fault(robot) {
            fault.into()
        } else if let Some((kind, until)) = state.stop {
            format!("It was at its {} stop, until {}.", word(kind), at(until)).into()
        } else if let Some((node, opens)) = state.awaits_opening(self.time) {
            let (device, name) = (self.device(node), floor.name(node));
            let sentence = format!("It waited for {device} to be open at node {name}, until {}.", at(opens));
            Cause { wanted: Some(node), ..sentence.into() }
        } else if let Aim::Lift { stop } = state.aim {
            let sentence = format!("It waited for {} to call it to node {}.", self.device(stop), floor.name(stop));
            Cause { wanted: Some(stop), holder: self.in_the_lift(robot, stop), ..sentence.into() }
        } else if let Some(&(node, asked)) = state.asks.first().filter(|ask| !is_refusal_as_new(ask)) {
            let sentence =
                format!("It had asked for node {} at {}, and had not got it yet.", floor.name(node), at(asked));
            Cause { wanted: Some(node), holder: self.in_the_way(robot, node), ..sentence.into() }
        } else if let Some((node, rule, since)) = state.waits {
            let (name, code, holder) = (floor.name(node), word(rule), self.in_the_way(robot, node));
            let in_the_way = holder.map(|it| (it, self.states[it.index()].aim == Aim::Flat));
            let refusal = Refusal { rule: &code, node, between: [since, self.time], holder: in_the_way };
            let (since, why) = (at(since), refusal.in_words(&self.setup));
            let sentence = format!("It had asked for node {name}, which refused at {since}: {why} (rule `{code}`).");
            Cause { sentence, wanted: Some(node), rule: Some(rule), holder }
        } else {
            self.unrefused(state).into()
        }
    }

    /// The lift or door at a node, by its name.
    fn device(&self, node: NodeId) -> String {
        self.setup.floor.device_at(node).map(|device| device_title(&self.setup.floor, device)).unwrap_or_default()
    }

    /// Why a robot stood that no node had refused.
    fn unrefused(&self, state: &State) -> String {
        let name = |node| self.setup.floor.name(node);
        match (state.aim, state.next_move) {
            (Aim::Idle, _) => "It had no work.".to_owned(),
            (Aim::Admission { station }, _) => format!("It waited for the station at {} to admit it.", name(station)),
            (Aim::Charger, _) => "It waited for a free charger.".to_owned(),
            (Aim::Flat, _) => "Its battery was flat.".to_owned(),
            (Aim::OutOfRange { node }, _) => format!("Node {} was out of its battery's range.", name(node)),
            (_, Some((depart, turned, _))) if depart - turned <= self.time => "It was turning.".to_owned(),
            _ => "No node had refused it: it was waiting for an answer, or keeping the safety distance.".to_owned(),
        }
    }

    fn fault(&self, robot: RobotId) -> Option<String> {
        incidents(&self.setup).filter(|it| it.is_on(self.time)).find_map(|it| {
            let what = match it.fault.kind {
                FaultKind::RobotStops(hit) if hit == robot => "It had broken down",
                FaultKind::RadioGap(hit) if hit == robot => "It had no radio",
                FaultKind::ArbiterDown(None) => "The arbiter was down",
                _ => return None,
            };
            Some(format!("{what}, {}.", lasting(it.fault.until)))
        })
    }
}

fn at(time: Time) -> String {
    seconds(time.seconds())
}
