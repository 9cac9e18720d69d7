//! Works out who is stuck at the end of a run, in what way and behind whom.

use super::patience::WORST_LOSS;
use super::track::{Refusal, Track};
use super::{Evidence, Halt, Place, StuckRobot, UnservedTask, Watcher};
use crate::floor::NodeId;
use crate::protocol::Aim;
use crate::record::ledger::Entry;
use crate::record::{Outcome, word};
use crate::setup::{FaultKind, RobotId};
use crate::time::Time;

impl Watcher {
    /// Takes a last look, and returns who is stuck at `end`, if anyone is. At a standstill, that is everyone with work.
    pub fn close(&mut self, end: Time, standstill: bool, open: &[Entry], lines_unserved: u64) -> Option<Evidence> {
        self.look_at_the_end(end);
        let lost = self.lost_robots(end);
        let mut robots = self.with_work(end, open, standstill);
        robots.retain(|&robot| {
            let track = &self.tracks[robot];
            standstill || track.stalled_for(end) >= self.patience + track.grace
        });
        let unserved = self.unserved(open, &robots, standstill);
        let has_cause = !unserved.is_empty()
            || lines_unserved > 0
            || self.tracks.iter().any(Track::charges_in_vain)
            || lost.contains(&true)
            || self.lasting_faults(end).next().is_some();
        if robots.is_empty() && !(standstill && has_cause) {
            return None;
        }

        let stuck = self.describe_all(&robots, end);
        // The robots that do not merely queue decide the outcome. It is a livelock if half of them are in one.
        let heart = || stuck.iter().filter(|robot| !robot.queued);
        let is_livelocked = |robot: &StuckRobot| matches!(robot.halt, Halt::Circling | Halt::PassedOver);
        let last_progress = self.tracks.iter().map(|track| track.progress).max().unwrap_or_default();
        let fleet = self.tracks.iter().zip(&self.setup.robots).zip(lost).map(|((track, robot), lost)| Place {
            robot: robot.name.clone(),
            at: self.setup.floor.number(track.node),
            idle: !track.has_work(),
            lost,
            flat: Some(track.aim == Aim::Flat),
        });
        Some(Evidence {
            outcome: if 2 * heart().filter(|robot| is_livelocked(robot)).count() >= heart().count().max(1) {
                Outcome::Livelock
            } else {
                Outcome::Deadlock
            },
            since: heart().map(|robot| robot.since).reduce(f64::max).unwrap_or(last_progress.seconds()),
            fleet: fleet.collect(),
            stuck,
            unserved,
            lines_unserved,
        })
    }

    /// The open tasks that no robot can take. At a standstill, those that robots keep giving back count too.
    fn unserved(&self, open: &[Entry], stuck: &[usize], standstill: bool) -> Vec<UnservedTask> {
        let unserved = open.iter().filter_map(|entry| {
            let is_dropped = entry.robot.is_none_or(|robot| stuck.binary_search(&robot.index()).is_err());
            let goes_round = standstill && is_dropped && self.backlog.was_given_again(entry.task);
            let why = entry.unserved.map(word).or_else(|| goes_round.then(|| "given-back".to_owned()))?;
            Some(UnservedTask { task: entry.task.0, why })
        });
        unserved.collect()
    }

    /// Describes the stuck robots, which are in rising order, and marks those that only queue behind others of them.
    fn describe_all(&self, robots: &[usize], end: Time) -> Vec<StuckRobot> {
        let halts: Vec<Halt> = robots.iter().map(|&robot| self.halt(robot, end)).collect();
        let mut behind = vec![None; self.tracks.len()];
        for (&robot, &halt) in robots.iter().zip(&halts) {
            let blocker = self.blocker(robot, halt).map(RobotId::index);
            behind[robot] = blocker.filter(|blocker| robots.binary_search(blocker).is_ok());
        }
        let queued = queued(&behind);
        let stuck = robots.iter().zip(halts).map(|(&robot, halt)| self.describe(robot, halt, queued[robot]));
        stuck.collect()
    }

    fn halt(&self, robot: usize, end: Time) -> Halt {
        let (track, id) = (&self.tracks[robot], RobotId(robot as u32));
        let suffers = |kind| self.lasting_faults(end).any(|fault| fault.kind == kind);
        let is_recent = |time: Time| time > track.progress + self.patience / 2 && time + self.patience / 2 > end;
        let loss = self.loss_at(track);
        match track.aim {
            _ if suffers(FaultKind::RobotStops(id)) => Halt::Broken,
            _ if self.never_had_contact(id, end) => Halt::NeverInContact,
            _ if suffers(FaultKind::RadioGap(id)) => Halt::NoRadio,
            Aim::Flat => Halt::Flat,
            _ if loss >= 1.0 || (loss > WORST_LOSS && !track.has_work()) => Halt::NoReception,
            Aim::OutOfRange { .. } => Halt::OutOfRange,
            Aim::Admission { .. } => Halt::NotAdmitted,
            Aim::Lift { .. } => Halt::NotCalled,
            Aim::Charger => Halt::NoCharger,
            Aim::Reach { node, load } if self.setup.type_of(id).floor.distance(track.node, node, load).is_none() => {
                Halt::NoRoute
            }
            _ if is_recent(track.arrive) || track.charges_in_vain() => Halt::Circling,
            _ if self.refusal(track).is_some_and(|refusal| is_recent(self.nodes[refusal.node.index()].taken)) => {
                Halt::PassedOver
            }
            _ => Halt::Standing,
        }
    }

    /// Whether the robot has been without radio from the start, by a fault or because of where it stands.
    fn never_had_contact(&self, robot: RobotId, end: Time) -> bool {
        let track = &self.tracks[robot.index()];
        let mut from_the_start = self.lasting_faults(end).take_while(|fault| fault.at == Time::ZERO);
        (track.arrive == Time::ZERO && self.loss_at(track) >= 1.0)
            || from_the_start.any(|fault| fault.kind == FaultKind::RadioGap(robot))
    }

    /// The refusal that says most about why a robot stands: the newest that names a holder, or else the newest.
    fn refusal(&self, track: &Track) -> Option<Refusal> {
        let up_to_date = |refusal: &Refusal| {
            let holder = self.holder(refusal.node).filter(|_| self.nodes[track.node.index()].taken <= refusal.last);
            Refusal { holder: holder.or(refusal.holder), ..*refusal }
        };
        let refusals = || track.refusals().map(up_to_date);
        refusals().find(|refusal| refusal.holder.is_some()).or_else(|| refusals().next())
    }

    /// The next node on a shortest way to its goal, and of several, one that is held. A robot that is hemmed in may
    /// never have asked for it.
    fn next_on_its_way(&self, robot: usize) -> Option<NodeId> {
        let (track, floor) = (&self.tracks[robot], &self.setup.type_of(RobotId(robot as u32)).floor);
        let Aim::Reach { node: goal, load } = track.aim else { return None };
        let lanes = floor.lanes_from(track.node).map(|lane| floor.lane(lane));
        let ways = lanes.filter(|lane| track.node != goal && floor.admits(lane.to, load)).filter_map(|lane| {
            let millimetres = ((lane.length + floor.distance(lane.to, goal, load)?) * 1e3).round() as u64;
            Some((millimetres, self.holder(lane.to).is_none(), lane.to))
        });
        ways.min().map(|(.., node)| node)
    }

    /// The robot that has to get on before this one can.
    fn blocker(&self, robot: usize, halt: Halt) -> Option<RobotId> {
        let track = &self.tracks[robot];
        match (halt, track.aim) {
            (Halt::Standing | Halt::Circling | Halt::PassedOver, _) => match self.refusal(track) {
                Some(refusal) => refusal.holder,
                None => self.holder(self.next_on_its_way(robot)?),
            },
            (Halt::NotAdmitted, Aim::Admission { station }) | (Halt::NotCalled, Aim::Lift { stop: station }) => {
                let is_there = |node| self.lift_or_node(node) == self.lift_or_node(station);
                let admitted = |other: &Track| matches!(other.aim, Aim::Reach { node, .. } if is_there(node));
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
            Aim::Reach { node, .. }
            | Aim::OutOfRange { node }
            | Aim::Admission { station: node }
            | Aim::Lift { stop: node } => Some(number(node)),
            _ => None,
        };
        let wanted = refusal.map(|refusal| refusal.node).or_else(|| self.next_on_its_way(robot).filter(|_| waits));
        StuckRobot {
            robot: self.setup.robots[robot].name.clone(),
            number: robot as u32,
            at: number(track.node),
            goal,
            halt,
            since: track.progress.seconds(),
            waits_for: wanted.map(number).or(goal.filter(|_| matches!(halt, Halt::NotAdmitted | Halt::NotCalled))),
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
