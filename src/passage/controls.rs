//! The controls that every policy steers a robot with: ask for a node, refuse, wait, turn.

use std::sync::Arc;
use std::task::Poll;

use super::claims::{Claims, Request};
use super::mail::Mail;
use crate::chance::Chance;
use crate::floor::{LaneId, NodeId};
use crate::motion::Motion;
use crate::protocol::{
    Address, Chain, Claim, Clearance, Manner, Message, Mission, Outbox, Rule, Strategy, Ticket, Timer,
};
use crate::setup::RobotId;
use crate::site::{Closures, Pose, Roads, Site};
use crate::time::Time;

/// A robot goes round a blocked or silent node for this many moves, and then tries it again.
const DETOUR_MOVES: u64 = 30;
/// A robot that has left a block keeps the right of way for this many moves, and then up to the next junction.
const MOVES_WITH_RIGHT_OF_WAY: u8 = 3;
/// However slow the radio, a robot that brakes asks for no more nodes ahead than this, unless the scenario says so.
const MOST_LOOKAHEAD: u64 = 8;

/// A robot's claims, its motion and its outbox, for the time of one message.
pub struct Controls<'a> {
    pub site: &'a Site,
    pub roads: &'a Roads,
    /// The closed nodes, as the robot has last heard.
    pub closures: &'a Arc<Closures>,
    pub(super) claims: &'a mut Claims,
    pub(super) motion: &'a mut Motion,
    pub(super) out: &'a mut Outbox,
}

impl<'a> Controls<'a> {
    pub(super) fn new(
        claims: &'a mut Claims,
        closures: &'a Arc<Closures>,
        motion: &'a mut Motion,
        site: &'a Site,
        out: &'a mut Outbox,
    ) -> Self {
        // A robot on a closed node has no place in the shape that is left, and goes by that of the whole floor.
        let goes_by_whole_floor = closures.is_empty() || claims.held.iter().any(|held| closures.contains(held.0));
        let roads = if goes_by_whole_floor { site.roads(claims.robot) } else { &closures.roads };
        Controls { site, roads, closures, claims, motion, out }
    }

    pub fn now(&self) -> Time {
        self.out.now
    }

    pub fn robot(&self) -> RobotId {
        self.claims.robot
    }

    pub fn mission(&self) -> Mission {
        self.claims.mission
    }

    pub fn motion(&self) -> &Motion {
        self.motion
    }

    /// The lane whose end the robot has asked for, if it has had no final answer.
    pub fn asked(&self) -> Option<LaneId> {
        self.claims.request.as_ref().map(|request| request.lane)
    }

    /// Whether it has asked for this lane, and the node has yet to answer.
    pub fn awaits_answer(&self, lane: LaneId) -> bool {
        self.claims.request.is_some_and(|request| request.lane == lane && !request.heard)
    }

    /// The robot's own random stream.
    pub fn chance(&mut self) -> &mut Chance {
        &mut self.claims.chance
    }

    /// The time to allow for a question and its answer over the radio.
    pub fn radio_trip(&self) -> Time {
        self.claims.delay.round_trip(self.site)
    }

    /// The last node that the robot has been granted. All decisions are about the step after it.
    pub fn tip(&self) -> NodeId {
        self.claims.held[self.claims.held.len() - 1].0
    }

    /// The node before the tip, unless the robot has left it already.
    pub fn before_tip(&self) -> Option<NodeId> {
        self.claims.held.iter().rev().nth(1).map(|held| held.0)
    }

    /// How the robot will stand at its tip, if nothing holds it up.
    pub fn pose(&self) -> Pose {
        self.motion.pose_at_tip(self.roads, self.now())
    }

    /// The chain of the robot's own mission. One in a block or a lift goes before those that wait outside, so that
    /// they clear its way out.
    pub fn own_chain(&self) -> Chain {
        let priority = self.claims.mission.priority;
        let priority = if self.claims.right_of_way.is_some() { priority.with_right_of_way() } else { priority };
        Chain { priority, root: self.claims.robot, attempt: self.claims.ticket.0 }
    }

    /// Whether the robot may drive onto a node with what it carries. It enters a lift only when that is its goal.
    #[inline]
    pub fn admits(&self, node: NodeId) -> bool {
        let (floor, mission) = (&self.roads.floor, &self.claims.mission);
        floor.admits(node, mission.load) && (floor.lift_at(node).is_none() || mission.goal == Some(node))
    }

    /// How many nodes the robot may hold ahead. One that brakes needs one for each move that a round trip lasts, or
    /// it would slow down between grants. It does without them behind a queue at its access point, as most such
    /// requests fail, and all make the queue longer.
    #[inline]
    pub fn lookahead(&self) -> usize {
        let is_queued = || self.site.radio.is_shared() && self.claims.delay.in_queues() * 2 > self.roads.move_time;
        let most = || if is_queued() { 1 } else { MOST_LOOKAHEAD };
        let needed = |_| (self.radio_trip().micros() / self.roads.move_time.micros().max(1) + 1).min(most());
        self.site.traffic().lookahead.max(self.roads.fleet.rates.map_or(1, needed) as usize)
    }

    /// Whether the course ends at the goal, so that the robot is not to be moved.
    pub fn has_arrived(&self) -> bool {
        self.motion.arrives_for == Some(self.claims.mission.number)
    }

    /// Whether the robot holds as many nodes ahead as it may.
    pub fn is_full(&self) -> bool {
        self.motion.course.len() >= self.lookahead()
    }

    /// Whether the robot has yet to leave this node. It cannot ask for it again before.
    pub fn holds(&self, node: NodeId) -> bool {
        self.claims.held.iter().any(|held| held.0 == node)
    }

    /// Whether the node is closed, or the robot has lately found it blocked.
    pub fn is_blocked(&self, node: NodeId) -> bool {
        !self.closures.lets_pass(self.tip(), node)
            || self.claims.detours.iter().any(|&(other, until)| other == node && until > self.now())
    }

    /// The nodes that the robot keeps away from, each until a time.
    pub fn detours(&self) -> impl Iterator<Item = (NodeId, Time)> {
        self.claims.detours.iter().copied().filter(|&(_, until)| until > self.now())
    }

    /// How long the route from the tip may be, for the battery's sake.
    pub fn most_metres(&self) -> f64 {
        match self.claims.mission.odometer_limit {
            u64::MAX => f64::INFINITY,
            limit => limit.saturating_sub(self.motion.odometer) as f64 / 1e3 - self.motion.metres_ahead(self.roads),
        }
    }

    /// Whether new closures are a reason to plan again: one lies on the `route` ahead, or a way through a node that
    /// has reopened could be shorter than that route.
    pub fn is_outdated(&self, route: impl Iterator<Item = NodeId> + Clone, before: &Closures) -> bool {
        let (floor, tip) = (&self.roads.floor, self.tip());
        let Some(goal) = self.claims.mission.goal else { return false };
        let hops = [tip].into_iter().chain(route.clone()).zip(route.clone());
        let lanes = hops.filter_map(|(from, to)| floor.lane_between(from, to));
        let metres: f64 = lanes.map(|lane| floor.lane(lane).length).sum();
        let could_be_shorter = |node| floor.least_distance(tip, node) + floor.least_distance(node, goal) < metres;
        route.into_iter().any(|node| self.closures.contains(node) && !before.contains(node))
            || self.closures.reopened_since(before).any(could_be_shorter)
    }

    /// Ready if this time has come. If not, the policy is asked to steer again then.
    pub fn wait_until(&mut self, at: Time) -> Poll<()> {
        let now = self.now();
        if now >= at {
            return Poll::Ready(());
        }
        if self.claims.alarm <= now || at < self.claims.alarm {
            self.claims.alarm = at;
            self.out.wake(at, Timer::Steer);
        }
        Poll::Pending
    }

    /// Has the policy steer again at this time, if it lies ahead.
    pub fn steer_at(&mut self, at: Time) {
        _ = self.wait_until(at);
    }

    /// Ready if it is time to ask for one more node, given that the robot is to set off at `leaves`. If not, the policy
    /// is asked to steer again when it is.
    ///
    /// A robot asks `lead` early. Then priority decides rather than the luck of arrival, and latency is hidden. One
    /// that could roll on asks in time not to brake.
    pub fn wait_to_ask(&mut self, leaves: Time, lead: Time) -> Poll<()> {
        if self.is_full() {
            return Poll::Pending;
        }
        let mut at = leaves - lead - self.radio_trip() - self.roads.move_time * (self.lookahead() as u64 - 1);
        if self.roads.fleet.rates.is_some() && at > self.now() {
            let braking = if leaves > self.pose().ready { Time::ZERO } else { self.motion.braking_time(self.roads) };
            at = self.roads.tick_before(at - braking);
        }
        // While a departure is overdue, every time after it moves on with the clock, and a timer would chase it.
        let is_overdue = || self.motion.departure(self.roads).is_some_and(|departure| departure <= self.now());
        if at > self.now() && self.roads.rules.awaits_late_departures && is_overdue() {
            return Poll::Pending;
        }
        self.wait_until(at)
    }

    /// Asks for the end of a lane from the tip, and turns towards it meanwhile. `next` is where it would go afterwards.
    pub fn ask(&mut self, lane: LaneId, manner: Manner, chain: Chain, next: NodeId) {
        let advance = self.claims.take_advance(lane);
        // A new ticket for the same node replaces the old one there.
        if advance.is_none() && self.claims.request.take_if(|request| request.lane == lane).is_none() {
            self.withdraw();
        }
        let (from, to) = (self.roads.floor.lane(lane).from, self.roads.floor.lane(lane).to);
        assert!(from == self.tip(), "a robot asked for a lane that does not begin where its course ends");
        assert!(!self.holds(to), "a robot asked for a node that it holds");
        let fresh = (self.claims.next_ticket(), self.now());
        let (ticket, sent) = advance.map_or(fresh, |advance| (advance.ticket, advance.sent));
        let wants_receipt = self.claims.needs_receipts || self.suspects_loss();
        let (robot, has_yet_to_leave) = (self.claims.robot, self.has_yet_to_leave(to));
        let clears_within =
            self.clearance_at(to).map_or(0, |it| (it.clear_at - self.now()).micros().div_ceil(1000) as u32);
        let claim = Claim { robot, ticket, chain, manner, from, next, wants_receipt, has_yet_to_leave, clears_within };
        let (heard, resend_at) = (advance.is_some_and(|advance| advance.clearance.is_some()), Time::NEVER);
        self.claims.request =
            Some(Request { lane, claim, sent, resends: 0, unanswered: 0, heard, resend_at, wanted: None, advance });
        if advance.is_none() {
            self.out.send(Address::Node(to), Message::Request(claim));
        }
        self.expect_answer(sent);
        self.face(lane);
    }

    /// Has the robot reach the next node that it is granted no sooner than this.
    pub fn arrive_no_sooner(&mut self, at: Time) {
        self.claims.not_before = at;
    }

    pub fn face(&mut self, lane: LaneId) {
        self.motion.face(self.roads, self.out.now, Some(self.roads.floor.lane(lane).bearing));
    }

    /// Takes back all open requests.
    pub fn withdraw(&mut self) {
        self.drop_advances(0);
        if let Some(request) = self.claims.request.take() {
            self.release(self.roads.floor.lane(request.lane).to, request.claim.ticket);
        }
    }

    /// Tells a node of the robot's that it will not make way for this claim.
    pub fn refuse(&mut self, node: NodeId, claim: &Claim, rule: Rule) {
        self.out.send(Address::Node(node), Message::Refuse { robot: claim.robot, ticket: claim.ticket, rule });
    }

    pub fn note_blocked(&mut self, node: NodeId) {
        let now = self.now();
        if self.closures.contains(node) {
            return;
        }
        self.claims.detours.retain(|&(other, until)| other != node && until > now);
        self.claims.detours.push((node, now + self.roads.move_time * DETOUR_MOVES));
    }

    /// Tells the record which node the robot waits for, and why.
    pub fn report_wait(&mut self, node: NodeId, rule: Rule) {
        let robot = self.claims.robot;
        self.mail().report_wait(robot, node, rule);
    }

    pub fn fired(&mut self, strategy: Strategy) {
        self.out.fired(strategy);
    }

    pub fn mail(&mut self) -> Mail<'_> {
        Mail::new(self.out)
    }

    /// Whether the robot has released this node by a promise that it has still to keep.
    pub(super) fn has_yet_to_leave(&self, node: NodeId) -> bool {
        (node == self.claims.last_left && self.motion.promise.departs > self.now()) || self.clearance_at(node).is_some()
    }

    /// What the robot has stated for a node that it has released, unless it is clear of that by now.
    fn clearance_at(&self, node: NodeId) -> Option<Clearance> {
        self.claims.trail.iter().rfind(|it| it.0 == node && it.1.clear_at > self.now()).map(|it| it.1)
    }

    /// Gives or takes the right of way, now that the robot has a new tip.
    pub(super) fn note_right_of_way(&mut self) {
        let (floor, tip) = (&self.roads.floor, self.tip());
        let keeps = |&moves: &u8| moves <= MOVES_WITH_RIGHT_OF_WAY || floor.lanes_from(tip).len() < 3;
        let later = self.claims.right_of_way.map(|moves| moves.saturating_add(1)).filter(keeps);
        self.claims.right_of_way = if floor.is_in_block(tip) { Some(0) } else { later };
    }

    /// Gives up a node. The robot's last departure is the latest that it can have stood there.
    pub(super) fn release(&mut self, node: NodeId, ticket: Ticket) {
        let left = if node == self.claims.last_left {
            self.motion.promise.departs
        } else {
            self.motion.promise.departs.min(self.now())
        };
        self.out.send(Address::Node(node), Message::Release { ticket, left, clearance: self.clearance_at(node) });
    }

    /// Gives back all advances from this place on.
    pub(super) fn drop_advances(&mut self, from: usize) {
        while self.claims.advances.len() > from
            && let Some(advance) = self.claims.advances.pop()
        {
            self.release(self.roads.floor.lane(advance.lane).to, advance.ticket);
        }
    }
}
