//! The sums of a run: where each robot's time went, what was sent, and the digest.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FleetFigures, LiftFigures, RobotFigures, RobotState, Standing, Summary, TypeFigures, TypeTotals, word};
use crate::chance::scramble;
use crate::floor::{NodeId, NodeKind};
use crate::protocol::{Aim, Envelope, Fact, MessageId, StopKind, Strategy};
use crate::setup::{FaultKind, Fleet, RobotId, Setup};
use crate::time::Time;

/// The summary lists these even if they never fired.
const STRATEGIES: [Strategy; 11] = [
    Strategy::Swap,
    Strategy::WaitForTurn,
    Strategy::WaitForNode,
    Strategy::TimeoutReplan,
    Strategy::Fault,
    Strategy::ConflictWait,
    Strategy::ConflictReplan,
    Strategy::StepAside,
    Strategy::PickingPriority,
    Strategy::Inherit,
    Strategy::Escape,
];

/// One robot's sums.
#[derive(Clone)]
struct Account {
    node: NodeId,
    distance: f64,
    drive_time: Time,
    turn_time: Time,
    wait_time: Time,
    standing: Standing,
    aim: Aim,
    finish_time: Option<Time>,
    tasks_done: u64,
    battery: Option<f64>,
}

/// Adds up facts and messages.
#[derive(Clone)]
pub struct Figures {
    setup: Arc<Setup>,
    accounts: Vec<Account>,
    digest: u64,
    moves: u64,
    charges: u64,
    /// For each lift, its rides and their time.
    rides: Vec<(u64, Time)>,
    stop_time: [Time; StopKind::Unload as usize + 1],
    fired: Vec<(Strategy, u64)>,
    /// Each kind's name and count, under the name's address and length, which are quicker to look up than its text.
    sent: FxHashMap<(usize, usize), (&'static str, u64)>,
    radio: u64,
    lost: u64,
    last_message: MessageId,
}

impl Figures {
    pub fn new(setup: &Arc<Setup>) -> Figures {
        let accounts = setup.robots.iter().map(|robot| Account {
            node: robot.start,
            distance: 0.0,
            drive_time: Time::ZERO,
            turn_time: Time::ZERO,
            wait_time: Time::ZERO,
            standing: Standing::default(),
            aim: Aim::Idle,
            finish_time: None,
            tasks_done: 0,
            battery: setup.types[robot.kind.index()].battery.map(|_| robot.charge),
        });
        Figures {
            setup: Arc::clone(setup),
            accounts: accounts.collect(),
            digest: 0,
            moves: 0,
            charges: 0,
            rides: vec![(0, Time::ZERO); setup.floor.plant().lifts.len()],
            stop_time: Default::default(),
            fired: STRATEGIES.map(|strategy| (strategy, 0)).to_vec(),
            sent: FxHashMap::default(),
            radio: 0,
            lost: 0,
            last_message: MessageId::NONE,
        }
    }

    pub fn fact(&mut self, now: Time, fact: Fact) {
        match fact {
            Fact::Departed { robot, lane, arrive, turned, loaded } => {
                let (account, driven) = (&mut self.accounts[robot.index()], self.setup.floor.lane(lane));
                account.wait_time += account.standing.depart(now, arrive, turned);
                account.turn_time += turned;
                account.drive_time += arrive - now;
                account.distance += driven.length;
                account.node = driven.to;
                self.moves += 1;
                if let Some(lift) = driven.is_ride.then(|| self.setup.floor.device_at(driven.to)).flatten() {
                    let (rides, time) = &mut self.rides[lift.0 as usize];
                    (*rides, *time) = (*rides + 1, *time + (arrive - now));
                }
                self.add_to_digest(robot, lane.0, [now, arrive], u64::from(loaded));
            }
            Fact::Arrives { robot, at } => {
                let account = &mut self.accounts[robot.index()];
                account.drive_time = account.drive_time - account.standing.hasten(at);
            }
            Fact::StopBegan { robot, kind, .. } => self.accounts[robot.index()].standing.begin_stop(now, kind),
            Fact::StopEnded { robot, kind, node, start, .. } => {
                self.accounts[robot.index()].standing.end_stop(start, now);
                self.stop_time[kind as usize] += now - start;
                self.charges += u64::from(kind == StopKind::Charge);
                self.add_to_digest(robot, node.0, [start, now], (2 + kind as u64).min(7));
            }
            Fact::Aims { robot, aim } => {
                let account = &mut self.accounts[robot.index()];
                account.standing.aim(now, aim);
                account.aim = aim;
            }
            Fact::Finished { robot, .. } => {
                let account = &mut self.accounts[robot.index()];
                account.finish_time = Some(now);
                account.tasks_done += 1;
            }
            Fact::Battery { robot, share } => {
                self.accounts[robot.index()].battery = self.setup.type_of(robot).battery.map(|_| share)
            }
            Fact::Fired { strategy, .. } => match self.fired.iter_mut().find(|(known, _)| *known == strategy) {
                Some((_, count)) => *count += 1,
                None => self.fired.push((strategy, 1)),
            },
            _ => {}
        }
    }

    #[inline]
    pub fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        // What the radio doubles was still sent once.
        if envelope.message.is_local() || std::mem::replace(&mut self.last_message, envelope.id) == envelope.id {
            return;
        }
        let kind = envelope.message.kind();
        self.sent.entry((kind.as_ptr().addr(), kind.len())).or_insert((kind, 0)).1 += 1;
        self.radio += u64::from(envelope.is_radio());
        self.lost += u64::from(due.is_none());
    }

    pub fn digest(&self) -> String {
        format!("{:016x}", self.digest)
    }

    /// Adds a move along a lane, or a stop on a node. The `tag` has three bits: 0 or 1 for a move that is empty or
    /// loaded, and from 2 on the kind of stop. To load and to unload share the last value.
    fn add_to_digest(&mut self, robot: RobotId, place: u32, [start, end]: [Time; 2], tag: u64) {
        for word in [u64::from(robot.0) << 32 | u64::from(place), start.micros(), end.micros() << 3 | tag] {
            self.digest = scramble(self.digest ^ word);
        }
    }

    /// Closes the accounts at `end`, and fills in their part of the summary.
    pub fn close(mut self, end: Time, summary: &mut Summary) -> Vec<RobotFigures> {
        for account in &mut self.accounts {
            account.wait_time += account.standing.settle(end);
            if let Some((kind, start)) = account.standing.stop {
                self.stop_time[kind as usize] += end - start;
            }
        }
        let total = |part: fn(&Account) -> Time| self.accounts.iter().map(part).fold(Time::ZERO, |a, b| a + b);
        let at_stops = self.stop_time.iter().fold(Time::ZERO, |a, &b| a + b);
        let [picking, charging] = [StopKind::Pick, StopKind::Charge].map(|kind| self.stop_time[kind as usize]);
        let station_time = self.setup.floor.nodes_of(NodeKind::Station).count() as f64 * end.seconds();
        summary.robots = self.accounts.len();
        summary.distance = to_six_places(self.accounts.iter().fold(0.0, |sum, account| sum + account.distance));
        summary.drive_time = total(|account| account.drive_time).seconds();
        summary.turn_time = total(|account| account.turn_time).seconds();
        summary.wait_time = total(|account| account.wait_time).seconds();
        summary.work_time = (at_stops - charging).seconds();
        summary.charge_time = charging.seconds();
        summary.moves = self.moves;
        summary.station_use = (station_time > 0.0).then(|| to_six_places(picking.seconds() / station_time));
        summary.charges = self.charges;
        summary.flat = self.accounts.iter().filter(|account| account.aim == Aim::Flat).count();
        summary.messages = self.sent.values().map(|(_, count)| count).sum();
        summary.radio_messages = self.radio;
        summary.lost_messages = self.lost;
        // One name may lie at several addresses.
        for &(kind, count) in self.sent.values() {
            *summary.messages_by_kind.entry(kind.to_owned()).or_default() += count;
        }
        summary.strategies = self.fired.iter().map(|&(strategy, count)| (word(strategy), count)).collect();
        summary.digest = self.digest();
        summary.fleet = fleet_figures(&self.setup.defaults);
        let named = self.setup.types.iter().enumerate().filter(|(_, it)| !it.name.is_empty());
        summary.robot_types = named.map(|(kind, it)| (it.name.clone(), self.of_type(kind))).collect();
        let lifts = self.setup.floor.plant().lifts.iter().zip(&self.rides);
        summary.lifts = lifts
            .map(|(lift, it)| (lift.name.clone(), LiftFigures { rides: it.0, ride_time: it.1.seconds() }))
            .collect();
        self.robots(end)
    }

    fn of_type(&self, kind: usize) -> TypeFigures {
        let accounts =
            || self.accounts.iter().zip(&self.setup.robots).filter(|it| it.1.kind.index() == kind).map(|it| it.0);
        let total = |part: fn(&Account) -> Time| accounts().map(part).fold(Time::ZERO, |a, b| a + b).seconds();
        let totals = TypeTotals {
            tasks_done: accounts().map(|account| account.tasks_done).sum(),
            distance: to_six_places(accounts().fold(0.0, |sum, account| sum + account.distance)),
            drive_time: total(|account| account.drive_time),
            turn_time: total(|account| account.turn_time),
            wait_time: total(|account| account.wait_time),
        };
        TypeFigures { fleet: fleet_figures(&self.setup.types[kind].fleet), count: accounts().count(), totals }
    }

    fn robots(&self, end: Time) -> Vec<RobotFigures> {
        let rows = self.accounts.iter().zip(&self.setup.robots).zip(0..);
        let mut rows: Vec<_> = rows
            .map(|((account, setup), robot)| RobotFigures {
                robot,
                name: setup.name.clone(),
                start: self.setup.floor.number(setup.start),
                heading: setup.heading.map(|heading| to_six_places(heading.degrees())),
                distance: to_six_places(account.distance),
                drive_time: account.drive_time.seconds(),
                turn_time: account.turn_time.seconds(),
                wait_time: account.wait_time.seconds(),
                finish_time: account.finish_time.map(Time::seconds),
                state: match (account.aim, account.standing.stop) {
                    (Aim::Flat, _) => RobotState::Flat,
                    (_, Some((StopKind::Charge, _))) => RobotState::Charging,
                    (Aim::Idle, None) => RobotState::Idle,
                    _ => RobotState::Working,
                },
                end: self.setup.floor.number(account.node),
                tasks_done: account.tasks_done,
                battery: account.battery.map(to_six_places),
                robot_type: Some(self.setup.types[setup.kind.index()].name.clone()).filter(|name| !name.is_empty()),
            })
            .collect();
        for fault in self.setup.faults.iter().filter(|fault| fault.at <= end && fault.until.is_none_or(|t| t > end)) {
            if let FaultKind::RobotStops(robot) = fault.kind {
                rows[robot.index()].state = RobotState::Broken;
            }
        }
        rows
    }
}

fn fleet_figures(fleet: &Fleet) -> FleetFigures {
    FleetFigures {
        speed: fleet.speed,
        turn_time: fleet.turn_time.seconds(),
        length: fleet.length,
        headway: fleet.headway.seconds(),
        acceleration: fleet.rates.map(|rates| rates.acceleration),
        braking: fleet.rates.map(|rates| rates.braking),
        loaded_speed: fleet.loaded_speed,
        bend: fleet.bend,
    }
}

/// Rounds to six places, which hides the noise of long sums.
pub fn to_six_places(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

/// A count as a rate per hour, in a run that ended at `end`.
pub fn per_hour(count: u64, end: Time) -> f64 {
    if end > Time::ZERO { to_six_places(count as f64 * 3600.0 / end.seconds()) } else { 0.0 }
}
