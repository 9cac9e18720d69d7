//! The choices that a policy makes at a node: who may wait, and who goes next.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt::Debug;

use dyn_clone::DynClone;

use super::hold::{Hold, tell_queued};
use super::mail::Mail;
use crate::protocol::{Address, Claim, Note, Outbox, Rule};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// One node's part of a policy. Whatever it answers, the node has one holder.
pub trait NodeRule: Any + Debug + DynClone + Send {
    /// Decides a new request. A zone asks this too, about a claim that has to wait for the holder of another node.
    fn on_request(&self, claim: &Claim, holder: Option<RobotId>, waiters: &[Claim], now: Time) -> Verdict;

    /// The node is free and somebody waits. Returns the place among the waiters of the one that gets it, if any does.
    fn choose(&mut self, node: &mut NodeView) -> Option<usize>;

    /// Hears of what else happens at the node.
    fn on(&mut self, _event: NodeEvent, _node: &mut NodeView) {}

    /// Whether it never sends or reports anything on [`NodeEvent::Left`]. That lets the actors run a little faster.
    fn is_silent_when_left(&self) -> bool {
        false
    }

    /// The order in which a zone looks at the claims that wait for it. Equal ones stay in the order of arrival.
    fn order(&self, _: &Claim, _: &Claim) -> Ordering {
        Ordering::Equal
    }

    /// Whether the policy itself keeps oncoming robots out of a two-way lane. If not, the lane does.
    fn keeps_oncoming_apart(&self) -> bool {
        false
    }

    /// Whether the policy's robots find their own way out of a tight place, even under rules that do not tell them of
    /// those. Other robots are then told that the asker stands beside them.
    fn holders_find_exits(&self) -> bool {
        false
    }
}

dyn_clone::clone_trait_object!(NodeRule);

/// What becomes of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It gets the node at once if that is free, and otherwise waits.
    Grant,
    /// It waits, and the holder is told.
    Queue,
    /// It waits in place of this waiter, which is denied as outranked.
    Replace(usize),
    Deny(Rule),
}

/// What a node's rule hears of.
#[derive(Clone, Copy, Debug)]
pub enum NodeEvent<'a> {
    /// This claim has to wait for the holder, who is told next.
    Queued(&'a Claim),
    /// The holder has released the node.
    Left(RobotId),
    /// The holder has begun to pick or charge.
    Marked,
    /// One of the policy's own messages.
    Note { from: Address, note: &'a dyn Note },
}

/// What a rule may see and do at its node.
pub struct NodeView<'a> {
    pub site: &'a Site,
    /// The holder picks or charges until then, by its station's word.
    pub marked_until: Time,
    pub(super) hold: &'a mut Hold,
    pub(super) out: &'a mut Outbox,
}

impl NodeView<'_> {
    pub fn now(&self) -> Time {
        self.out.now
    }

    pub fn holder(&self) -> Option<RobotId> {
        self.hold.holder.map(|(robot, _)| robot)
    }

    /// In the order of arrival, unless the rule has sorted them.
    pub fn waiters(&self) -> &[Claim] {
        &self.hold.waiters
    }

    pub fn sort_waiters<K: Ord>(&mut self, key: impl FnMut(&Claim) -> K) {
        self.hold.waiters.sort_by_key(key);
    }

    /// Tells a waiter why it waits.
    pub fn tell_queued(&mut self, claim: &Claim, rule: Rule) {
        tell_queued(claim, rule, self.site, self.out);
    }

    /// Sends one of the policy's messages to whoever decides for a robot.
    pub fn tell_robot(&mut self, robot: RobotId, note: impl Note) {
        let pilot = self.site.topology.pilot(robot);
        self.mail().send(pilot, note);
    }

    pub fn mail(&mut self) -> Mail<'_> {
        Mail::new(self.out)
    }
}
