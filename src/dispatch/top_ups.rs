//! Idle robots that charge on spare chargers, until there is work or a robot that is low needs the charger.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::chargers::Chargers;
use super::idlers::{Idle, Idlers};
use crate::floor::{Load, NodeId};
use crate::setup::RobotId;
use crate::site::{Closures, Site};
use crate::time::Time;

/// A top-up has to gain this share of a full charge. Or else a robot that is nudged off its charger would go straight
/// back.
const LEAST_GAIN: f64 = 0.05;
/// A robot that has not worked since it charged has to gain this many times the distance to the charger as well. Or
/// else it might shuttle between the charger and a far parking place.
const WAYS_TO_GAIN: f64 = 3.0;

/// Who tops up, and who would like to.
#[derive(Clone, Debug, Default)]
pub struct TopUps {
    /// Idle robots that would gain by it. Some may have found work since.
    wanting: BTreeSet<RobotId>,
    active: BTreeMap<RobotId, TopUp>,
    /// Those that have been told to break off, or given a task, and still hold their chargers.
    leaving: BTreeSet<RobotId>,
}

#[derive(Clone, Copy, Debug)]
struct TopUp {
    charger: NodeId,
    /// What the robot last said, and when.
    idle: Idle,
    said_at: Time,
}

impl TopUp {
    /// The robot with what it has gained since, if it has got there.
    fn by(&self, now: Time, site: &Site) -> Idle {
        let battery = site.all_roads()[self.idle.kind.index()].battery.filter(|_| self.idle.at == self.charger);
        let charged = battery.map(|it| it.after_charging(self.idle.range_mm as f64 / 1e3, now - self.said_at));
        Idle { range_mm: charged.map_or(self.idle.range_mm, |metres| (metres * 1e3) as u64), ..self.idle }
    }
}

impl TopUps {
    /// A robot says that it is idle. Returns whether it is one that tops up.
    pub fn on_idle(&mut self, robot: RobotId, idle: Idle, now: Time, closures: &[Arc<Closures>]) -> bool {
        if let Some(top_up) = self.active.get_mut(&robot) {
            (top_up.idle, top_up.said_at) = (idle, now);
            return true;
        }
        let closures = &closures[idle.kind.index()];
        let Some(battery) = closures.roads.battery.filter(|battery| battery.charge_when_idle > 0.0) else {
            return false;
        };
        let range = idle.range_mm as f64 / 1e3;
        let is_worth = |way: f64| {
            battery.charged() - range >= battery.range * LEAST_GAIN + if idle.fresh { way * WAYS_TO_GAIN } else { 0.0 }
        };
        if range < battery.range * battery.charge_when_idle
            && closures.to_charger(idle.at, Load::Empty).is_some_and(is_worth)
        {
            self.wanting.insert(robot);
        } else {
            self.wanting.remove(&robot);
        }
        self.leaving.contains(&robot)
    }

    /// The robot has left its charger, or keeps it for a whole charge.
    pub fn forget(&mut self, robot: RobotId) {
        self.wanting.remove(&robot);
        self.active.remove(&robot);
        self.leaving.remove(&robot);
    }

    /// The robot has been given a task, and will break off for it.
    pub fn end(&mut self, robot: RobotId) {
        self.leaving.extend(self.active.remove(&robot).map(|_| robot));
    }

    /// The robots that top up, each with the charge that it should have by now.
    pub fn on_call(&self, now: Time, site: &Site) -> Vec<(RobotId, Idle)> {
        self.active.iter().map(|(&robot, top_up)| (robot, top_up.by(now, site))).collect()
    }

    /// If a robot waits for a charger that nobody is leaving yet, ends the top-up of the fullest robot and returns that
    /// robot.
    pub fn evict(&mut self, chargers: &Chargers, now: Time, site: &Site) -> Option<RobotId> {
        let is_needed = chargers.waiting() > self.leaving.len();
        let (&robot, _) = self.active.iter().filter(|_| is_needed).max_by_key(|it| it.1.by(now, site).range_mm)?;
        self.end(robot);
        Some(robot)
    }

    /// Gives the emptiest idle robot that wants one a charger that nobody waits for.
    pub fn begin(
        &mut self,
        idlers: &mut Idlers,
        chargers: &mut Chargers,
        now: Time,
        closures: &[Arc<Closures>],
        site: &Site,
    ) -> Option<(RobotId, NodeId)> {
        while chargers.has_free() && chargers.waiting() == 0 {
            self.wanting.retain(|&robot| idlers.get(robot).is_some());
            let wanting = self.wanting.iter().filter_map(|&robot| Some((robot, *idlers.get(robot)?)));
            let (robot, idle) = wanting.min_by_key(|it| it.1.range_mm)?;
            self.wanting.remove(&robot);
            if let Some(charger) = chargers.lend(robot, &idle, closures, site) {
                idlers.remove(robot);
                self.active.insert(robot, TopUp { charger, idle, said_at: now });
                return Some((robot, charger));
            }
        }
        None
    }
}
