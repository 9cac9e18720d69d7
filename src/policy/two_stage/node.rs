//! A node's order of passage, the paper's list B, and the swap (section 3.2).

use std::sync::Arc;

use crate::floor::NodeId;
use crate::policy::hold::{Hold, tell_queued};
use crate::protocol::{Address, Claim, Envelope, Manner, Message, Outbox, Plan, Rule, Strategy, Ticket, Visit};
use crate::routing::Site;
use crate::setup::RobotId;
use crate::time::Time;

/// A node's state under `two-stage`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Passage {
    /// Who will pass, by planned arrival, as far as no swap has changed that.
    order: Vec<Entry>,
    questions: Vec<Question>,
    /// Who has been told of the present pick.
    warned: Vec<RobotId>,
}

/// One planned visit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Entry {
    plan: Arc<Plan>,
    index: usize,
}

/// Whether `other` is outside the stretch that it shares with a waiting robot. Only the far end can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Question {
    robot: RobotId,
    ticket: Ticket,
    other: RobotId,
    outside: Option<bool>,
}

impl Entry {
    fn visit(&self) -> &Visit {
        &self.plan.visits[self.index]
    }

    /// The last node of the lanes that this robot drives from here, and by which the other comes.
    fn far_end_of_stretch(&self, other: &Entry) -> Option<NodeId> {
        let ahead = self.plan.visits[self.index + 1..].iter();
        let behind = other.plan.visits[..other.index].iter().rev();
        ahead.zip(behind).take_while(|(mine, theirs)| mine.node == theirs.node).last().map(|(mine, _)| mine.node)
    }

    /// Whether the two meet head-on here, given that each may be `slack` behind its plan.
    fn clashes_with(&self, other: &Entry, slack: Time) -> bool {
        let overlap =
            self.visit().enter <= other.visit().leave + slack && other.visit().enter <= self.visit().leave + slack;
        overlap && (self.far_end_of_stretch(other).is_some() || other.far_end_of_stretch(self).is_some())
    }
}

impl Passage {
    pub fn handle(&mut self, envelope: &Envelope, hold: &Hold, marked_until: Time, site: &Site, out: &mut Outbox) {
        match (&envelope.message, envelope.from) {
            (Message::Announce { plan, index }, _) => {
                let entry = Entry { plan: Arc::clone(plan), index: *index as usize };
                warn_of_pick(&entry, hold, marked_until, &mut self.warned, site, out);
                self.enter(entry, site, out);
            }
            (&Message::Withdraw { number }, Address::Robot(robot) | Address::Pilot(robot)) => self.void(robot, number),
            (Message::Mark { .. }, _) => {
                self.warned.clear();
                for entry in &self.order {
                    warn_of_pick(entry, hold, marked_until, &mut self.warned, site, out);
                }
            }
            (&Message::MaySwap { robot, ticket, other }, asker) => {
                let outside = !hold.is_held_by(other) && self.put_before(robot, other);
                out.send(asker, Message::Swap { robot, ticket, other, outside });
            }
            (&Message::Swap { robot, ticket, other, outside }, _) => {
                let mut open = self.questions.iter_mut();
                if let Some(question) = open.find(|it| (it.robot, it.ticket, it.other) == (robot, ticket, other)) {
                    question.outside = Some(outside);
                    if let Some(claim) = hold.waiters.iter().find(|claim| claim.robot == robot && !outside) {
                        tell_queued(claim, Rule::NotItsTurn, site, out);
                    }
                }
            }
            _ => {}
        }
    }

    pub fn on_request(&mut self, claim: &Claim, hold: &mut Hold, site: &Site, out: &mut Outbox) {
        if let Some((holder, _)) = hold.holder {
            tell_queued(claim, Rule::Occupied, site, out);
            // A holder that is to step aside has to know which nodes to keep clear.
            if let Some(place) = self.place_of(claim.robot) {
                out.send(site.pilot(holder), Message::Clash(Arc::clone(&self.order[place].plan)));
            }
        }
        hold.enqueue(*claim, site, out);
    }

    /// The holder has gone. A visit that it has planned for after `by` is another one, and stays.
    pub fn on_left(&mut self, robot: RobotId, by: Time) {
        if let Some(place) = self.place_of(robot).filter(|&place| self.order[place].visit().enter <= by) {
            self.order.remove(place);
        }
    }

    /// The node is free, and somebody waits. The first in the order that may pass does.
    pub fn admit(&mut self, hold: &mut Hold, site: &Site, out: &mut Outbox) {
        self.forget_overdue(site, out.now);
        self.questions
            .retain(|it| hold.waiters.iter().any(|claim| (claim.robot, claim.ticket) == (it.robot, it.ticket)));
        hold.waiters
            .sort_by_key(|claim| (claim.manner == Manner::Queue, self.place_of(claim.robot).unwrap_or(usize::MAX)));
        if let Some(index) = hold.waiters.iter().position(|claim| self.may_pass(claim, site, out)) {
            let claim = hold.waiters.remove(index);
            if let Some(place @ 1..) = self.place_of(claim.robot) {
                self.order[..=place].rotate_right(1);
                out.fired(Strategy::Swap);
            }
            hold.grant(&claim, site, out);
        }
    }

    /// A robot passes if all before it are outside the stretch that it drives next.
    fn may_pass(&mut self, claim: &Claim, site: &Site, out: &mut Outbox) -> bool {
        // One that is making way must not be held up by those for whom it does so.
        let Some(place) = self.place_of(claim.robot).filter(|_| claim.manner == Manner::Queue) else { return true };
        // A tight place lets robots in as they come. Those planned before this one may be waiting for it to leave.
        if [claim.from, self.order[place].visit().node].iter().any(|&node| site.tight_place(node).is_some()) {
            return true;
        }
        let (robot, ticket, mut passes) = (claim.robot, claim.ticket, true);
        for earlier in &self.order[..place] {
            let Some(far_end) = self.order[place].far_end_of_stretch(earlier) else { continue };
            let other = earlier.plan.robot;
            let asked = self.questions.iter().find(|it| (it.robot, it.other) == (robot, other)).map(|it| it.outside);
            if asked.is_none() {
                self.questions.push(Question { robot, ticket, other, outside: None });
                out.send(Address::Node(far_end), Message::MaySwap { robot, ticket, other });
            }
            passes &= asked == Some(Some(true));
        }
        passes
    }

    /// At the far end of a stretch: holds `other` back until `robot` is through, unless it is too late for that.
    fn put_before(&mut self, robot: RobotId, other: RobotId) -> bool {
        let Some(theirs) = self.place_of(other) else { return false };
        let mine = self.place_of(robot);
        // If both ends ask at once, the higher robot wins.
        let outranks = mine.is_some_and(|mine| self.order[mine].plan.chain.outranks(&self.order[theirs].plan.chain));
        let rival = self.questions.iter().find(|it| (it.robot, it.other) == (other, robot));
        if rival.is_some_and(|rival| rival.outside.unwrap_or(!outranks)) {
            return false;
        }
        if let Some(mine) = mine.filter(|&mine| mine > theirs) {
            self.order[theirs..=mine].rotate_right(1);
        }
        true
    }

    /// Enters a visit in the order, and tells the lower robot of each pair that meets head-on.
    fn enter(&mut self, entry: Entry, site: &Site, out: &mut Outbox) {
        let (robot, number) = (entry.plan.robot, entry.plan.number);
        let outdates =
            |known: &Entry| known.plan.number > number || (known.plan.number, known.index) == (number, entry.index);
        if self.order.iter().any(|known| known.plan.robot == robot && outdates(known)) {
            return;
        }
        self.void(robot, number);
        self.forget_overdue(site, out.now);
        for other in self.order.iter().filter(|other| other.plan.robot != robot) {
            if entry.clashes_with(other, site.move_time) {
                let (high, low) =
                    if entry.plan.chain.outranks(&other.plan.chain) { (&entry, other) } else { (other, &entry) };
                out.send(site.pilot(low.plan.robot), Message::Clash(Arc::clone(&high.plan)));
            }
        }
        let goes_before = |other: &Entry| match entry.visit().arrive.cmp(&other.visit().arrive) {
            std::cmp::Ordering::Equal => entry.plan.chain.outranks(&other.plan.chain),
            unequal => unequal.is_lt(),
        };
        let place = self.order.iter().position(goes_before).unwrap_or(self.order.len());
        self.order.insert(place, entry);
    }

    fn void(&mut self, robot: RobotId, before: u32) {
        self.order.retain(|entry| entry.plan.robot != robot || entry.plan.number >= before);
        self.questions.retain(|question| question.other != robot);
    }

    /// A robot that falls behind announces anew, so an entry long overdue is one whose withdrawal was lost.
    fn forget_overdue(&mut self, site: &Site, now: Time) {
        let traffic = &site.setup.traffic;
        let grace = traffic.wait_for_turn + traffic.wait_for_node + site.move_time * 5;
        self.order.retain(|entry| entry.visit().leave + grace >= now);
    }

    fn place_of(&self, robot: RobotId) -> Option<usize> {
        self.order.iter().position(|entry| entry.plan.robot == robot)
    }
}

/// A picking robot keeps its node against any other, however high (section 3.3, case 3).
fn warn_of_pick(entry: &Entry, hold: &Hold, until: Time, warned: &mut Vec<RobotId>, site: &Site, out: &mut Outbox) {
    if until > out.now && entry.visit().enter < until && !hold.is_held_by(entry.plan.robot) {
        if !warned.contains(&entry.plan.robot) {
            warned.push(entry.plan.robot);
            out.fired(Strategy::PickingPriority);
        }
        out.send(site.pilot(entry.plan.robot), Message::Busy { until });
    }
}
