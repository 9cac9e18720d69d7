//! What is checked: a floor, its robots, a radio and the bounds.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::numbers::MOST_ROBOTS;
use crate::floor::{Floor, NodeId};
use crate::protocol::Message;
use crate::setup::{Fleet, RobotSetup, Setup, Traffic};
use crate::time::Time;

/// One start, and how far to look from it.
#[derive(Clone, Debug)]
pub struct Case {
    /// A picture in which each lower-case letter names a node.
    pub floor: &'static str,
    /// A word for each robot, the highest priority first: its start, and then its goals.
    pub robots: String,
    /// Whether the robots have met a loss before the start. If not, they ask for no receipts until they do.
    pub wary: bool,
    /// How many messages may be lost or doubled, in all.
    pub faults: usize,
    /// Timers ring only while at most this many messages are under way.
    pub backlog: usize,
    pub lookahead: usize,
    /// Whether robots stand at their goals for a while.
    pub dwells: bool,
    /// Plants a bug, by changing each message as it arrives.
    pub tamper: fn(&mut Message),
}

impl Case {
    pub fn new(floor: &'static str, robots: &str) -> Case {
        let robots = robots.to_owned();
        Case { floor, robots, wary: true, faults: 2, backlog: 1, lookahead: 1, dwells: false, tamper: |_| {} }
    }

    /// The letters of the nodes, in the order of their ids.
    pub fn letters(&self) -> Vec<char> {
        self.floor.chars().filter(char::is_ascii_lowercase).collect()
    }

    pub fn setup(&self) -> Arc<Setup> {
        let (letters, plain) = (self.letters(), self.floor.replace(|it: char| it.is_ascii_lowercase(), "."));
        let node = |letter| NodeId(letters.iter().position(|&it| it == letter).unwrap() as u32);
        let robot = |(number, word): (usize, &str)| {
            let mut nodes = word.chars().map(node);
            let robot = RobotSetup::new(format!("{}", number + 1), nodes.next().unwrap());
            RobotSetup { goals: nodes.collect(), dwell: Time::SECOND * u64::from(self.dwells), ..robot }
        };
        let robots: Vec<_> = self.robots.split(' ').enumerate().map(robot).collect();
        assert!(robots.len() <= MOST_ROBOTS);
        let setup = Setup::plain(Floor::picture(&plain), Fleet { turn_time: Time::ZERO, ..Fleet::default() }, robots);
        Arc::new(Setup { traffic: Traffic { lookahead: self.lookahead, ..Traffic::default() }, ..setup })
    }

    /// This case from every solvable start of so many robots, each of which has one goal or none.
    pub fn every_start(&self, robots: usize) -> Vec<Case> {
        let letters = self.letters();
        let trips = |from| {
            letters.iter().map(move |&to| String::from_iter([from].into_iter().chain((to != from).then_some(to))))
        };
        let words: Vec<String> = letters.iter().copied().flat_map(trips).collect();
        let mut fleets: Vec<Vec<&str>> = vec![Vec::new()];
        for _ in 0..robots {
            // Idle robots have no priority, so one order of them is enough: last, and sorted.
            let may_follow = |other: &str, word: &str| {
                other[..1] != word[..1] && (other.len() > 1 || (word.len() == 1 && other < word))
            };
            let pairs = fleets.iter().flat_map(|fleet| words.iter().map(move |word| (fleet, word.as_str())));
            let fitting = pairs.filter(|(fleet, word)| fleet.iter().all(|other| may_follow(other, word)));
            fleets = fitting.map(|(fleet, word)| [&fleet[..], &[word]].concat()).collect();
        }
        let cases = fleets
            .iter()
            .filter(|fleet| fleet[0].len() > 1)
            .map(|fleet| Case { robots: fleet.join(" "), ..self.clone() });
        cases.filter(Case::is_solvable).collect()
    }

    /// Whether any order of moves takes all robots to their goals. It knows nothing of the policy.
    pub fn is_solvable(&self) -> bool {
        let setup = self.setup();
        let (floor, robots) = (&setup.floor, &setup.robots);
        let reach = |robot: usize, node: NodeId, done: usize| {
            (node, done + robots[robot].goals[done..].iter().take_while(|&&goal| goal == node).count())
        };
        let start: Vec<_> = robots.iter().enumerate().map(|(robot, it)| reach(robot, it.start, 0)).collect();
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(fleet) = open.pop() {
            if fleet.iter().zip(robots).all(|(&(_, done), it)| done == it.goals.len()) {
                return true;
            }
            for (robot, &(node, done)) in fleet.iter().enumerate() {
                let neighbours = floor.lanes_from(node).map(|lane| floor.lane(lane).to);
                for free in neighbours.filter(|&to| fleet.iter().all(|other| other.0 != to)) {
                    let mut next = fleet.clone();
                    next[robot] = reach(robot, free, done);
                    open.extend(seen.insert(next.clone()).then_some(next));
                }
            }
        }
        false
    }
}
