//! Who is stuck, where and on whom, in the user's names. A stuck run saves this as `stuck.json`.

use serde::{Deserialize, Serialize};

use super::Watcher;
use super::track::{Refusal, Track};
use crate::floor::NodeId;
use crate::protocol::Aim;
use crate::record::ledger::Entry;
use crate::record::{Outcome, word};
use crate::setup::{FaultKind, RobotId};
use crate::time::Time;

/// All that the watcher knew when the run ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub outcome: Outcome,
    /// The time from which none of the robots at the heart of it advanced.
    pub since: f64,
    pub stuck: Vec<StuckRobot>,
    pub unserved: Vec<UnservedTask>,
    /// Where every robot stood, in the fleet's order.
    pub fleet: Vec<Place>,
}

/// One stuck robot. Nodes are given by their numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StuckRobot {
    pub robot: String,
    /// Its place in the fleet.
    pub number: u32,
    pub at: u64,
    pub goal: Option<u64>,
    pub halt: Halt,
    /// Its last progress.
    pub since: f64,
    pub waits_for: Option<u64>,
    pub held_by: Option<String>,
    /// By which rule it was refused, and when first and last.
    pub rule: Option<String>,
    pub refused: Option<[f64; 2]>,
    /// Whether it merely waits behind other stuck robots.
    pub queued: bool,
}

/// In what way a robot is stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Halt {
    Standing,
    /// It moves, to no end.
    Circling,
    /// Others keep getting the node that it waits for.
    PassedOver,
    /// It waits for a station to admit it.
    NotAdmitted,
    NoCharger,
    /// No way leads to its goal.
    NoRoute,
    OutOfRange,
    Flat,
    Broken,
    NoRadio,
}

/// An open task that no robot can take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnservedTask {
    pub task: u64,
    pub why: String,
}

/// A robot's node, and whether it could give way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub robot: String,
    pub at: u64,
    pub idle: bool,
    /// Whether it is flat, or broken or silent for good.
    pub lost: bool,
}

impl Watcher {
    /// Who is stuck at `end`, if anyone is. At a standstill, that is everyone with work.
    pub fn evidence(&mut self, end: Time, standstill: bool, open: &[Entry]) -> Option<Evidence> {
        self.look(end);
        let lost = self.lost_robots(end);
        let mut has_task = vec![false; self.tracks.len()];
        open.iter().filter_map(|entry| entry.robot).for_each(|robot| has_task[robot.index()] = true);
        let is_stuck = |&robot: &usize| {
            let track = &self.tracks[robot];
            let has_work = if lost[robot] { has_task[robot] } else { track.has_work() };
            has_work && (standstill || track.clock() + self.patience <= end)
        };
        let robots: Vec<usize> = (0..self.tracks.len()).filter(is_stuck).collect();
        let unserved = open.iter().filter_map(|entry| Some((entry.task.0, word(entry.unserved?))));
        let unserved: Vec<_> = unserved.map(|(task, why)| UnservedTask { task, why }).collect();
        let has_cause = !unserved.is_empty() || lost.contains(&true) || self.lasting_faults(end).next().is_some();
        if robots.is_empty() && !(standstill && has_cause) {
            return None;
        }

        let halts: Vec<Halt> = robots.iter().map(|&robot| self.halt(robot, end)).collect();
        let mut behind = vec![None; self.tracks.len()];
        for (&robot, &halt) in robots.iter().zip(&halts) {
            let blocker = self.blocker(robot, halt).map(RobotId::index);
            behind[robot] = blocker.filter(|blocker| robots.binary_search(blocker).is_ok());
        }
        let queued = queued(&behind);
        let stuck = robots.iter().zip(halts).map(|(&robot, halt)| self.describe(robot, halt, queued[robot]));
        let stuck: Vec<StuckRobot> = stuck.collect();

        let heart = || stuck.iter().filter(|robot| !robot.queued);
        let lives = |robot: &StuckRobot| matches!(robot.halt, Halt::Circling | Halt::PassedOver);
        let last_progress = self.tracks.iter().map(|track| track.progress).max().unwrap_or_default();
        let fleet = self.tracks.iter().zip(&self.setup.robots).zip(lost).map(|((track, robot), lost)| Place {
            robot: robot.name.clone(),
            at: self.setup.floor.number(track.node),
            idle: !track.has_work(),
            lost,
        });
        Some(Evidence {
            outcome: if 2 * heart().filter(|robot| lives(robot)).count() >= heart().count().max(1) {
                Outcome::Livelock
            } else {
                Outcome::Deadlock
            },
            since: heart().map(|robot| robot.since).reduce(f64::max).unwrap_or(last_progress.seconds()),
            fleet: fleet.collect(),
            stuck,
            unserved,
        })
    }

    fn halt(&self, robot: usize, end: Time) -> Halt {
        let (track, id) = (&self.tracks[robot], RobotId(robot as u32));
        let suffers = |kind| self.lasting_faults(end).any(|fault| fault.kind == kind);
        let is_recent = |time: Time| time > track.progress + self.patience / 2 && time + self.patience / 2 > end;
        match track.aim {
            _ if suffers(FaultKind::RobotStops(id)) => Halt::Broken,
            _ if suffers(FaultKind::RadioGap(id)) => Halt::NoRadio,
            Aim::Flat => Halt::Flat,
            Aim::OutOfRange { .. } => Halt::OutOfRange,
            Aim::Admission { .. } => Halt::NotAdmitted,
            Aim::Charger => Halt::NoCharger,
            Aim::Reach { node, load } if self.setup.floor.distance(track.node, node, load).is_none() => Halt::NoRoute,
            _ if is_recent(track.arrive) => Halt::Circling,
            _ if self.refusal(track).is_some_and(|refusal| is_recent(self.nodes[refusal.node.index()].taken)) => {
                Halt::PassedOver
            }
            _ => Halt::Standing,
        }
    }

    /// The refusal that tells most: the newest that names a holder, or else the newest.
    fn refusal(&self, track: &Track) -> Option<Refusal> {
        let up_to_date = |refusal: &Refusal| {
            let holder = self.holder(refusal.node).filter(|_| self.nodes[track.node.index()].taken <= refusal.last);
            Refusal { holder: holder.or(refusal.holder), ..*refusal }
        };
        let refusals = || track.refusals().map(up_to_date);
        refusals().find(|refusal| refusal.holder.is_some()).or_else(|| refusals().next())
    }

    /// The robot that has to get on before this one can.
    fn blocker(&self, robot: usize, halt: Halt) -> Option<RobotId> {
        let track = &self.tracks[robot];
        match (halt, track.aim) {
            (Halt::Standing | Halt::Circling | Halt::PassedOver, _) => self.refusal(track)?.holder,
            (Halt::NotAdmitted, Aim::Admission { station }) => {
                let admitted = |other: &Track| matches!(other.aim, Aim::Reach { node, .. } if node == station);
                let first = self.tracks.iter().position(admitted).map(|robot| RobotId(robot as u32));
                first.or(self.holder(station))
            }
            _ => None,
        }
    }

    fn describe(&self, robot: usize, halt: Halt, queued: bool) -> StuckRobot {
        let (track, number) = (&self.tracks[robot], |node: NodeId| self.setup.floor.number(node));
        let waits = matches!(halt, Halt::Standing | Halt::Circling | Halt::PassedOver);
        let refusal = self.refusal(track).filter(|_| waits);
        let goal = match track.aim {
            Aim::Reach { node, .. } | Aim::OutOfRange { node } | Aim::Admission { station: node } => Some(number(node)),
            _ => None,
        };
        StuckRobot {
            robot: self.setup.robots[robot].name.clone(),
            number: robot as u32,
            at: number(track.node),
            goal,
            halt,
            since: track.progress.seconds(),
            waits_for: refusal.map(|refusal| number(refusal.node)).or(goal.filter(|_| halt == Halt::NotAdmitted)),
            held_by: self.blocker(robot, halt).map(|holder| self.setup.robots[holder.index()].name.clone()),
            rule: refusal.map(|refusal| word(refusal.rule)),
            refused: refusal.map(|refusal| [refusal.first.seconds(), refusal.last.seconds()]),
            queued,
        }
    }
}

/// Given whom each waits behind, finds those that are neither on a cycle nor at the head of a line.
fn queued(behind: &[Option<usize>]) -> Vec<bool> {
    let mut followers = vec![0; behind.len()];
    behind.iter().flatten().for_each(|&ahead| followers[ahead] += 1);
    let mut tails: Vec<usize> = (0..behind.len()).filter(|&robot| followers[robot] == 0).collect();
    let mut queued = vec![false; behind.len()];
    while let Some(robot) = tails.pop() {
        let Some(ahead) = behind[robot] else { continue };
        queued[robot] = true;
        followers[ahead] -= 1;
        if followers[ahead] == 0 {
            tails.push(ahead);
        }
    }
    queued
}
