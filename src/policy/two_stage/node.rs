//! A node's order of passage, the paper's list B, and the swap (section 3.2).

use std::sync::Arc;

use super::note::{Note, Plan, Question};
use crate::floor::NodeId;
use crate::passage::{NodeEvent, NodeRule, NodeView, Verdict};
use crate::protocol::{Address, Claim, Manner, Rule, Strategy};
use crate::routing::Visit;
use crate::setup::RobotId;
use crate::time::Time;

/// A node's state under `two-stage`.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// Who will pass, by planned arrival, as far as no swap has changed that.
    order: Vec<Entry>,
    /// What it has asked the far ends of stretches, with the answer once that has come: whether the other is outside.
    questions: Vec<(Question, Option<bool>)>,
    /// Who has been told of the present pick.
    warned: Vec<RobotId>,
}

/// One planned visit.
#[derive(Clone, Debug)]
struct Entry {
    plan: Arc<Plan>,
    index: usize,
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

impl NodeRule for Node {
    fn on_request(&self, _: &Claim, _: Option<RobotId>, _: &[Claim], _: Time) -> Verdict {
        Verdict::Queue
    }

    /// The first in the order that may pass does.
    fn choose(&mut self, node: &mut NodeView) -> Option<usize> {
        self.forget_overdue(node);
        let waits =
            |it: &Question| node.waiters().iter().any(|claim| (claim.robot, claim.ticket) == (it.robot, it.ticket));
        self.questions.retain(|(question, _)| waits(question));
        node.sort_waiters(|claim| (claim.manner == Manner::Queue, self.place_of(claim.robot).unwrap_or(usize::MAX)));
        let chosen = (0..node.waiters().len()).find(|&waiter| self.try_to_pass(node.waiters()[waiter], node))?;
        if let Some(place @ 1..) = self.place_of(node.waiters()[chosen].robot) {
            self.order[..=place].rotate_right(1);
            node.mail().fired(Strategy::Swap);
        }
        Some(chosen)
    }

    fn on(&mut self, event: NodeEvent, node: &mut NodeView) {
        match event {
            // A holder that is to step aside has to know which nodes to keep clear.
            NodeEvent::Queued(claim) => {
                if let Some((holder, place)) = node.holder().zip(self.place_of(claim.robot)) {
                    node.tell_robot(holder, Note::Clash(Arc::clone(&self.order[place].plan)));
                }
            }
            // A visit that the robot has planned for more than a move from now is another one, and stays.
            NodeEvent::Left(robot) => {
                let by = node.now() + node.site.move_time;
                if let Some(place) = self.place_of(robot).filter(|&place| self.order[place].visit().enter <= by) {
                    self.order.remove(place);
                }
            }
            NodeEvent::Marked => {
                self.warned.clear();
                self.order.iter().for_each(|entry| warn_of_pick(entry, &mut self.warned, node));
            }
            NodeEvent::Note { from, note } => note.read().into_iter().for_each(|note| self.on_note(from, note, node)),
        }
    }
}

impl Node {
    fn on_note(&mut self, from: Address, note: &Note, node: &mut NodeView) {
        match (note, from.robot()) {
            (Note::Announce { plan, index }, _) => {
                let entry = Entry { plan: Arc::clone(plan), index: *index };
                warn_of_pick(&entry, &mut self.warned, node);
                self.enter(entry, node);
            }
            (&Note::Withdraw { before_plan }, Some(robot)) => self.void(robot, before_plan),
            (&Note::MaySwap(question), _) => {
                let outside = node.holder() != Some(question.other) && self.put_before(question.robot, question.other);
                node.mail().send(from, Note::Swap { question, outside });
            }
            (&Note::Swap { question, outside }, _) => {
                let Some((_, answer)) = self.questions.iter_mut().find(|it| it.0 == question) else { return };
                *answer = Some(outside);
                if let Some(&claim) = node.waiters().iter().find(|claim| claim.robot == question.robot && !outside) {
                    node.tell_queued(&claim, Rule::NotItsTurn);
                }
            }
            _ => {}
        }
    }

    /// A robot passes if all before it are outside the stretch that it drives next. Where that is not known yet, the
    /// far end of the stretch is asked.
    fn try_to_pass(&mut self, claim: Claim, node: &mut NodeView) -> bool {
        // One that is making way must not be held up by those for whom it does so.
        let Some(place) = self.place_of(claim.robot).filter(|_| claim.manner == Manner::Queue) else { return true };
        // A tight place lets robots in as they come. Those planned before this one may be waiting for it to leave.
        let roads = node.site.roads(claim.robot);
        if [claim.from, self.order[place].visit().node].iter().any(|&end| roads.tight_place(end).is_some()) {
            return true;
        }
        let (robot, ticket, mut passes) = (claim.robot, claim.ticket, true);
        for earlier in &self.order[..place] {
            let Some(far_end) = self.order[place].far_end_of_stretch(earlier) else { continue };
            let other = earlier.plan.robot;
            let asked = self.questions.iter().find(|(it, _)| (it.robot, it.other) == (robot, other)).map(|it| it.1);
            if asked.is_none() {
                let question = Question { robot, ticket, other };
                self.questions.push((question, None));
                node.mail().send(Address::Node(far_end), Note::MaySwap(question));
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
        let rival = self.questions.iter().find(|(it, _)| (it.robot, it.other) == (other, robot));
        if rival.is_some_and(|(_, outside)| outside.unwrap_or(!outranks)) {
            return false;
        }
        if let Some(mine) = mine.filter(|&mine| mine > theirs) {
            self.order[theirs..=mine].rotate_right(1);
        }
        true
    }

    /// Enters a visit in the order, and tells the lower robot of each pair that meets head-on.
    fn enter(&mut self, entry: Entry, node: &mut NodeView) {
        let (robot, number) = (entry.plan.robot, entry.plan.number);
        let outdates =
            |known: &Entry| known.plan.number > number || (known.plan.number, known.index) == (number, entry.index);
        if self.order.iter().any(|known| known.plan.robot == robot && outdates(known)) {
            return;
        }
        self.void(robot, number);
        self.forget_overdue(node);
        for other in self.order.iter().filter(|other| other.plan.robot != robot) {
            if entry.clashes_with(other, node.site.move_time) {
                let (high, low) =
                    if entry.plan.chain.outranks(&other.plan.chain) { (&entry, other) } else { (other, &entry) };
                node.tell_robot(low.plan.robot, Note::Clash(Arc::clone(&high.plan)));
            }
        }
        let goes_before = |other: &Entry| match entry.visit().arrive.cmp(&other.visit().arrive) {
            std::cmp::Ordering::Equal => entry.plan.chain.outranks(&other.plan.chain),
            unequal => unequal.is_lt(),
        };
        let place = self.order.iter().position(goes_before).unwrap_or(self.order.len());
        self.order.insert(place, entry);
    }

    /// Drops a robot's visits from plans numbered below `before`, and all questions about it.
    fn void(&mut self, robot: RobotId, before: u32) {
        self.order.retain(|entry| entry.plan.robot != robot || entry.plan.number >= before);
        self.questions.retain(|(question, _)| question.other != robot);
    }

    /// A robot that falls behind announces anew, so an entry long overdue is one whose withdrawal was lost.
    fn forget_overdue(&mut self, node: &NodeView) {
        let traffic = node.site.traffic();
        let grace = traffic.wait_for_turn + traffic.wait_for_node + node.site.move_time * 5;
        self.order.retain(|entry| entry.visit().leave + grace >= node.now());
    }

    fn place_of(&self, robot: RobotId) -> Option<usize> {
        self.order.iter().position(|entry| entry.plan.robot == robot)
    }
}

/// A picking robot keeps its node against any other, however high (section 3.3, case 3).
fn warn_of_pick(entry: &Entry, warned: &mut Vec<RobotId>, node: &mut NodeView) {
    let until = node.marked_until;
    if until > node.now() && entry.visit().enter < until && node.holder() != Some(entry.plan.robot) {
        if !warned.contains(&entry.plan.robot) {
            warned.push(entry.plan.robot);
            node.mail().fired(Strategy::PickingPriority);
        }
        node.tell_robot(entry.plan.robot, Note::Busy { until });
    }
}
