//! What the dispatcher gives out after any news, in this order: tasks, chargers for robots that are low, spare
//! chargers, and parking places.

use std::sync::Arc;

use super::{Assignment, Dispatcher};
use crate::dispatch::{Board, Books};
use crate::protocol::{Address, Job, Outbox};
use crate::site::Site;

/// If idle robots can take none of the visits that were planned for them, up to this many more are planned.
const SPARE_VISITS: usize = 16;

impl Dispatcher {
    pub(super) fn allot(&mut self, site: &Site, out: &mut Outbox) {
        self.assign(site, out);
        self.call_from_chargers(site, out);
        let (closures, Books { idle, chargers, top_ups, parking, .. }) = (&self.bulletin.published, &mut self.books);
        while let Some((robot, charger)) = chargers.allot(closures, site) {
            parking.leave(robot);
            self.link.send(Address::Robot(robot), Job::Charge { charger }, site, out);
        }
        while let Some(robot) = top_ups.evict(chargers, out.now, site) {
            self.link.send(Address::Robot(robot), Job::BreakOff, site, out);
        }
        while let Some((robot, charger)) = top_ups.begin(idle, chargers, out.now, closures, site) {
            parking.leave(robot);
            self.link.send(Address::Robot(robot), Job::TopUp { charger }, site, out);
        }
        let mut parks = false;
        for (robot, place) in parking.allot(idle, closures, site) {
            self.link.send(Address::Robot(robot), Job::Park { place }, site, out);
            parks = true;
        }
        if site.rules.leases && (parks || chargers.holders().next().is_some()) {
            self.plan_roll_call(out);
        }
    }

    /// Gives out the tasks that the dispatch rule assigns.
    fn assign(&mut self, site: &Site, out: &mut Outbox) {
        let closures = &self.bulletin.published;
        self.books.orders.plan_visits(self.books.idle.len(), closures, site, out);
        loop {
            let mut board = Board::new(&mut self.books, !self.busy.is_empty(), closures, site, out);
            self.rule.assign(&mut board);
            for (robot, task) in board.close() {
                self.busy.insert(robot);
                self.books.parking.leave(robot);
                self.link.send(Address::Robot(robot), Job::Assign(Arc::clone(&task)), site, out);
                self.assignments.insert(task.id, Assignment { robot, task, has_begun: false });
            }
            let idle = self.books.idle.len();
            if idle == 0 || !self.books.orders.plan_visits(idle + SPARE_VISITS, closures, site, out) {
                break;
            }
        }
        if (site.radio.may_lose || site.work().lines().is_some()) && !self.assignments.is_empty() {
            self.plan_roll_call(out);
        }
    }

    /// Offers the work that no other idle robot has taken to those that top up.
    fn call_from_chargers(&mut self, site: &Site, out: &mut Outbox) {
        let on_call = self.books.top_ups.on_call(out.now, site);
        if on_call.is_empty() {
            return;
        }
        on_call.iter().for_each(|&(robot, idle)| self.books.idle.insert(robot, idle));
        self.assign(site, out);
        for (robot, _) in on_call {
            match self.books.idle.remove(robot) {
                Some(_) => {}
                None if self.busy.contains(&robot) => self.books.top_ups.end(robot),
                // It is too low for the task, and so charges to the end.
                None => self.books.top_ups.forget(robot),
            }
        }
    }
}
