//! Plays the rest of the floor to one agent. What the agent says comes back as short lines of text.

use std::sync::Arc;

use crate::floor::{Bearing, Floor, Load, Node, NodeId};
use crate::motion::Motion;
use crate::passage::{Gate, Pilot};
use crate::policy::inherit::{Inherit, Robot};
use crate::policy::seam::Policy;
use crate::protocol::{
    Address, Chain, Claim, Envelope, Manner, Message, MessageId, Mission, Outbox, Priority, Rule, TaskId, Ticket, Timer,
};
use crate::record::word;
use crate::setup::{Fleet, RobotId, RobotSetup, Setup};
use crate::site::Site;
use crate::time::Time;

/// The robot under test. Robots with lower numbers have higher priority.
pub const OWN: RobotId = RobotId(5);

/// A floor on which each lower-case letter names a node, with the robot under test and one node's gate.
pub struct Bench {
    site: Site,
    letters: Vec<char>,
    pilot: Pilot<Robot>,
    motion: Motion,
    gate: (NodeId, Gate),
    out: Outbox,
    /// The robot's last request, and its node.
    pub asked: Option<(NodeId, Claim)>,
    /// The ticket by which it holds the end of its course.
    tip_ticket: Ticket,
    alarm: Time,
}

fn priority(robot: u32) -> Priority {
    Priority::of_task(Time::ZERO, TaskId(robot.into()))
}

impl Bench {
    /// The robot starts on `start`, facing east. The gate is that node's.
    pub fn new(picture: &str, start: char, turn_time: Time) -> Bench {
        let nodes = picture.chars().filter(|&it| it != '#' && !it.is_whitespace());
        let floor = Floor::picture(&picture.replace(|it: char| it.is_ascii_lowercase(), "."));
        Bench::on(floor, nodes.collect(), start, turn_time)
    }

    /// Nodes `a`, `b` and so on at these places along x, with two-way lanes between them.
    pub fn on_line(places: &[f64], start: char) -> Bench {
        let nodes = places.iter().map(|&x| Node::at(x, 0.0)).collect();
        let lanes = places.windows(2).zip(0..).flat_map(|(ends, node)| {
            let (here, next, length) = (NodeId(node), NodeId(node + 1), ends[1] - ends[0]);
            [(here, next, length), (next, here, length)]
        });
        Bench::on(Floor::new(nodes, lanes.collect()), ('a'..='z').take(places.len()).collect(), start, Time::ZERO)
    }

    fn on(floor: Floor, letters: Vec<char>, start: char, turn_time: Time) -> Bench {
        let start = NodeId(letters.iter().position(|&it| it == start).unwrap() as u32);
        let heading = Some(Bearing::from_degrees(0.0));
        let robot = RobotSetup { heading, ..RobotSetup::new(String::new(), start) };
        let fleet = Fleet { turn_time, ..Fleet::default() };
        let site = Site::new(&Arc::new(Setup::plain(floor, fleet, vec![robot.clone(); 10])));
        let policy = Inherit::new(&site);
        Bench {
            pilot: Pilot::new(OWN, policy.robot(OWN), &site),
            motion: Motion::new(&robot),
            gate: (start, Gate::new(start, Some(OWN), Box::new(policy.node(start)), &site)),
            site,
            letters,
            out: Outbox::default(),
            asked: None,
            tip_ticket: Ticket::default(),
            alarm: Time::NEVER,
        }
    }

    pub fn node(&self, letter: char) -> NodeId {
        NodeId(self.letters.iter().position(|&it| it == letter).unwrap() as u32)
    }

    /// Another robot's claim, in its own chain. `way` is where it comes from and where it goes afterwards.
    pub fn claim(&self, robot: u32, manner: Manner, way: &str) -> Claim {
        let [from, next] = [0, 1].map(|place| self.node(way.chars().nth(place).unwrap()));
        let chain = Chain { priority: priority(robot), root: RobotId(robot), attempt: 0 };
        Claim {
            robot: RobotId(robot),
            ticket: Ticket(1),
            chain,
            manner,
            from,
            next,
            wants_receipt: false,
            has_yet_to_leave: false,
            clears_within: 0,
        }
    }

    /// A message from a robot to the gate.
    pub fn tell_node(&mut self, from: RobotId, message: Message) -> Vec<String> {
        let envelope = self.envelope(Address::Robot(from), Address::Node(self.gate.0), message);
        self.gate.1.handle(&envelope, &self.site, &mut self.out);
        self.said()
    }

    /// Gives the robot a goal, at which it is to stay for so long.
    pub fn send(&mut self, goal: char, stay: Time) -> Vec<String> {
        let (goal, priority) = (Some(self.node(goal)), priority(OWN.0));
        let mission = Mission { number: 1, goal, stay, load: Load::Empty, priority, ..Mission::IDLE };
        self.pilot.set_mission(mission, &mut self.motion, &self.site, &mut self.out);
        self.said()
    }

    /// Tells the robot that another waits for the end of its course.
    pub fn wanted(&mut self, by: Claim) -> Vec<String> {
        let tip = self.motion.tip(self.site.roads(OWN));
        let ticket = self.tip_ticket;
        self.tell_robot(tip, Message::Wanted { ticket, by, ping: false })
    }

    pub fn deny(&mut self, rule: Rule) -> Vec<String> {
        let (node, claim) = self.asked.unwrap();
        self.tell_robot(node, Message::Deny { ticket: claim.ticket, rule, until: None })
    }

    /// Grants the robot's request, and has it set off.
    pub fn grant(&mut self) -> Vec<String> {
        let (node, claim) = self.asked.unwrap();
        self.tip_ticket = claim.ticket;
        self.tell_robot(node, Message::Grant { ticket: claim.ticket, clearance: Default::default() });
        let roads = self.site.roads(OWN);
        self.motion.depart(roads, self.motion.promise_from(self.out.now, || 1.0, roads));
        self.pilot.on_departure(&mut self.motion, &self.site, &mut self.out);
        self.said()
    }

    /// Moves on to the time at which the robot wants to steer again.
    pub fn wait(&mut self) -> Vec<String> {
        self.out.now = self.alarm;
        self.tell_robot(self.gate.0, Message::Timer(Timer::Steer))
    }

    pub fn seconds(&self) -> f64 {
        self.out.now.seconds()
    }

    fn tell_robot(&mut self, from: NodeId, message: Message) -> Vec<String> {
        let envelope = self.envelope(Address::Node(from), Address::Robot(OWN), message);
        self.pilot.handle(&envelope, &mut self.motion, &self.site, &mut self.out);
        self.said()
    }

    fn envelope(&self, from: Address, to: Address, message: Message) -> Envelope {
        Envelope { id: MessageId::NONE, cause: MessageId::NONE, sent: self.out.now, from, to, message }
    }

    fn said(&mut self) -> Vec<String> {
        let mut steers = self.out.timers.drain(..).filter(|it| matches!(it.1.message, Message::Timer(Timer::Steer)));
        self.alarm = steers.next_back().map_or(self.alarm, |it| it.0);
        let mut lines = Vec::new();
        for Envelope { to, message, .. } in self.out.messages.drain(..) {
            lines.push(match (message, to) {
                (Message::Request(claim), Address::Node(node)) => {
                    self.asked = Some((node, claim));
                    format!("{} {} for {}", word(claim.manner), self.letters[node.index()], claim.chain.root.0)
                }
                (Message::Release { .. }, Address::Node(node)) => format!("release {}", self.letters[node.index()]),
                (Message::Refuse { robot, rule, .. }, _) => format!("refuse {}: {}", robot.0, word(rule)),
                (Message::Grant { .. }, Address::Robot(robot)) => format!("grant {}", robot.0),
                (Message::Deny { rule, .. }, Address::Robot(robot)) => format!("deny {}: {}", robot.0, word(rule)),
                (Message::Wanted { by, .. }, Address::Robot(robot)) => format!("tell {} of {}", robot.0, by.robot.0),
                _ => continue,
            });
        }
        lines
    }
}
