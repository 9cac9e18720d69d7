//! Why one robot stood at one moment, from a repeat of the run.

use serde::Serialize;

use super::areas::Outages;
use super::contact::Contact;
use super::map::{self, Pin};
use super::onlooker::{Onlooker, State};
use super::plant::{self, Setting, lasting};
use super::refusal::{Refusal, closed_nodes};
use crate::debug::{DebugError, Repeat, SavedRun, Wording, controller_title, device_title, incidents, seconds};
use crate::floor::NodeId;
use crate::protocol::{Aim, Rule};
use crate::record::word;
use crate::setup::{AreaId, FaultKind, RobotId};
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

/// One robot of the chain.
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
    #[serde(flatten)]
    contact: Contact,
    reason: String,
    #[serde(skip)]
    sentences: Vec<String>,
}

/// Why a robot stood: a sentence, and the node, the rule and the robot that held it up, where those are known.
#[derive(Default)]
struct Wait {
    sentence: String,
    wanted: Option<NodeId>,
    rule: Option<Rule>,
    holder: Option<RobotId>,
    /// Nothing that the robot did or was told shows why.
    is_unexplained: bool,
}

impl From<String> for Wait {
    fn from(sentence: String) -> Wait {
        Wait { sentence, ..Wait::default() }
    }
}

impl Moment {
    /// Repeats the run to see why this robot stood at this time, which by default is the end of the run.
    pub fn of(run: &SavedRun, how: &Repeat, robot: &str, time: Option<f64>) -> Result<Moment, DebugError> {
        let (setup, end) = (run.setup(), run.summary.sim_time);
        let wording = Wording::new(setup);
        let robot = wording.robot_named(robot)?;
        let time = time.unwrap_or(end);
        if time > end {
            return Err(DebugError::Input(format!("the run ended at {end} s, before {time} s")));
        }
        let (onlooker, verdict) = run.repeat(how, Onlooker::new(setup, Time::from_seconds(time)));
        let takeovers = onlooker.takeovers.up_to(Time::from_seconds(end));
        let outages = Outages { setup, time: onlooker.time, takeovers: &takeovers };
        verdict.map(|()| onlooker.tell(robot, &wording, &outages))
    }
}

impl Onlooker {
    fn tell(&self, robot: RobotId, wording: &Wording, outages: &Outages) -> Moment {
        let (mut robots, mut chain, mut next) = (Vec::new(), Vec::new(), Some(robot));
        while let Some(robot) = next.filter(|robot| !robots.contains(robot) && robots.len() < LONGEST_CHAIN) {
            robots.push(robot);
            let link;
            (link, next) = self.link(robot, wording, outages);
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
    fn link(&self, robot: RobotId, wording: &Wording, outages: &Outages) -> (Link, Option<RobotId>) {
        let (state, floor) = (&self.states[robot.index()], &self.setup.floor);
        let name = |robot: RobotId| self.setup.robots[robot.index()].name.clone();
        let (who, place, arrive) = (wording.robot(robot), wording.place(state.node), at(state.arrive));
        let (mut sentences, mut wait) = (Vec::new(), Wait::default());
        if state.arrive > self.time {
            let is_riding = state.lane.is_some_and(|lane| floor.lane(lane).is_ride);
            let doing = if is_riding { format!("riding {}", self.device(state.node)) } else { "driving".to_owned() };
            sentences.push(format!("Robot {who} was {doing} to {place}, to arrive at {arrive}."));
        } else {
            wait = self.wait(robot, state, outages);
            sentences.push(format!("Robot {who} had stood at {place} since {arrive}."));
            sentences.push(wait.sentence.clone());
            if let Some(wanted) = wait.wanted {
                let is_named = wait.sentence.contains(&self.device(wanted));
                sentences.extend(plant::about(&self.setup, state.node, wanted, self.time, is_named));
            }
            sentences.extend(self.areas_ahead(robot, &wait, outages));
            sentences.extend(wait.holder.map(|holder| format!("In its way was robot {}.", name(holder))));
            let next = state.next_move.map(|next| format!("It drove on at {}.", at(next.depart)));
            sentences.push(next.unwrap_or("It did not move again.".to_owned()));
        }
        let contact = self.contacts.of(robot, state.node, outages);
        sentences.extend(self.outage(robot, outages).filter(|outage| *outage != wait.sentence));
        sentences.extend(contact.sentences.iter().cloned());
        let link = Link {
            robot: name(robot),
            at: floor.number(state.node),
            waits_for: wait.wanted.map(|wanted| floor.number(wanted)),
            held_by: wait.holder.map(name),
            rule: wait.rule,
            drove_on: state.next_move.map(|next| next.depart.seconds()),
            setting: Setting::of(&self.setup, robot, state.node, wait.wanted),
            contact,
            reason: sentences.join(" "),
            sentences,
        };
        (link, wait.holder)
    }

    /// A sentence if the robot's controller is down or a standby is taking over. A central arbiter that is down gets
    /// none here, since `fault` has one for it.
    fn outage(&self, robot: RobotId, outages: &Outages) -> Option<String> {
        let area = self.contacts.area_of(robot)?;
        match self.setup.areas.parts.is_empty() {
            true => outages.takeover(area).and(outages.state(area)).map(|state| format!("The arbiter {state}.")),
            false => Some(format!(
                "Its controller, that of {}, {}.",
                controller_title(&self.setup, area),
                outages.state(area)?
            )),
        }
    }

    /// Sentences on areas that are out, other than the robot's own: that of the node it waits for, and if nothing else
    /// explains its wait, that of its goal and then any other.
    fn areas_ahead(&self, robot: RobotId, wait: &Wait, outages: &Outages) -> Vec<String> {
        let (setup, own) = (&self.setup, self.contacts.area_of(robot));
        let area_of = |node| AreaId(setup.areas.part_of(node));
        let wanted = wait.wanted.map(|node| (format!("node {} is", setup.floor.name(node)), area_of(node)));
        let goal = match self.states[robot.index()].aim {
            Aim::Reach { node, .. } if wait.is_unexplained => Some(node),
            _ => None,
        };
        let others = setup.area_ids().filter(|_| goal.is_some()).map(|area| ("its way may lie".to_owned(), area));
        let goal = goal.map(|node| (format!("its goal, node {}, is", setup.floor.name(node)), area_of(node)));
        outages.about(wanted.into_iter().chain(goal).chain(others), own)
    }

    /// Why a robot stood. The first reason that applies is given.
    fn wait(&self, robot: RobotId, state: &State, outages: &Outages) -> Wait {
        let floor = &self.setup.floor;
        // An open request is not the reason if that node has refused, or if any refusal came after it.
        let is_superseded = |ask: &(NodeId, Time)| state.waits.is_some_and(|it| it.0 == ask.0 || it.2 > ask.1);
        if let Some(fault) = self.fault(robot) {
            fault.into()
        } else if let Some((kind, until)) = state.stop {
            format!("It was at its {} stop, until {}.", word(kind), at(until)).into()
        } else if let Some(outage) = self.outage(robot, outages).filter(|_| matches!(state.aim, Aim::Reach { .. })) {
            outage.into()
        } else if let Some((node, opens)) = state.awaits_opening(self.time) {
            let (device, name) = (self.device(node), floor.name(node));
            let sentence = format!("It waited for {device} to be open at node {name}, until {}.", at(opens));
            Wait { wanted: Some(node), ..sentence.into() }
        } else if let Aim::Lift { stop } = state.aim {
            let sentence = format!("It waited for {} to call it to node {}.", self.device(stop), floor.name(stop));
            Wait { wanted: Some(stop), holder: self.in_the_lift(robot, stop), ..sentence.into() }
        } else if let Some(&(node, asked)) = state.asks.first().filter(|ask| !is_superseded(ask)) {
            let sentence =
                format!("It had asked for node {} at {}, and had not got it yet.", floor.name(node), at(asked));
            Wait { wanted: Some(node), holder: self.in_the_way(robot, node), ..sentence.into() }
        } else if let Some((node, rule, since)) = state.waits {
            let (name, code, holder) = (floor.name(node), word(rule), self.in_the_way(robot, node));
            let in_the_way = holder.map(|it| (it, self.states[it.index()].aim == Aim::Flat));
            let awaits_standby = outages.takeover(AreaId(self.setup.areas.part_of(node))).is_some();
            let refusal =
                Refusal { rule: &code, node, between: [since, self.time], holder: in_the_way, awaits_standby };
            let (since, why) = (at(since), refusal.in_words(&self.setup));
            let sentence = format!("It had asked for node {name}, which refused at {since}: {why} (rule `{code}`).");
            Wait { sentence, wanted: Some(node), rule: Some(rule), holder, is_unexplained: false }
        } else {
            let is_turning = state.next_move.is_some_and(|next| next.depart - next.turned <= self.time);
            Wait { is_unexplained: !is_turning, ..self.unrefused(state, is_turning).into() }
        }
    }

    /// The lift or door at a node, by its name.
    fn device(&self, node: NodeId) -> String {
        self.setup.floor.device_at(node).map(|device| device_title(&self.setup.floor, device)).unwrap_or_default()
    }

    /// Why a robot stood that no node had refused.
    fn unrefused(&self, state: &State, is_turning: bool) -> String {
        let name = |node| self.setup.floor.name(node);
        match state.aim {
            Aim::Idle => "It had no work.".to_owned(),
            Aim::Admission { station } => format!("It waited for the station at {} to admit it.", name(station)),
            Aim::Charger => "It waited for a free charger.".to_owned(),
            Aim::Flat => "Its battery was flat.".to_owned(),
            Aim::OutOfRange { node } => format!("Node {} was out of its battery's range.", name(node)),
            _ if is_turning => "It was turning.".to_owned(),
            _ => "No node had refused it: it was waiting for an answer, keeping the safety distance, or pausing by its policy.".to_owned(),
        }
    }

    /// A sentence if the robot has broken down or has no radio, or if the central arbiter is down.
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
