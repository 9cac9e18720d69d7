//! The controls that every policy steers a robot with: ask for a node, refuse, set an alarm, turn.

use smallvec::SmallVec;

use super::advance::Advance;
use super::{Drive, RoundTrip};
use crate::chance::Chance;
use crate::floor::{LaneId, NodeId};
use crate::protocol::{Address, Chain, Claim, Fact, Manner, Message, Mission, Outbox, Rule, Ticket, Timer};
use crate::routing::{Pose, Site};
use crate::setup::{Policy, RobotId};
use crate::time::Time;

/// A robot goes round a blocked or silent node for this many moves, and then tries it again.
const DETOUR_MOVES: u64 = 30;

/// What a policy hears of.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// The robot has a new mission. Its request, if it had one, is withdrawn.
    Mission,
    /// The course is one node longer.
    Granted,
    Denied {
        node: NodeId,
        rule: Rule,
        until: Option<Time>,
    },
    Queued {
        node: NodeId,
        rule: Rule,
    },
    /// Another robot waits for the last node of the course.
    Wanted(Claim),
    /// A message that only some policies use.
    Other {
        from: Address,
        message: &'a Message,
    },
}

/// A request that has had no final answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ask {
    pub lane: LaneId,
    pub claim: Claim,
    pub sent: Time,
    pub resends: u32,
    /// Resends since the node last answered.
    pub unanswered: u32,
    pub heard: bool,
    pub resend_at: Time,
    /// A claim on the node that has overtaken the grant.
    pub wanted: Option<Claim>,
    /// The request that was sent for this node ahead of time, and stands in for this one.
    pub advance: Option<Advance>,
}

/// What a pilot remembers under every policy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Books {
    pub robot: RobotId,
    pub mission: Mission,
    pub ticket: Ticket,
    pub ask: Option<Ask>,
    /// For the nodes after that of `ask`, in order.
    pub advances: Vec<Advance>,
    /// The robot's node and those of its course, with the ticket of each grant.
    pub held: SmallVec<[(NodeId, Ticket); 2]>,
    pub alarm: Time,
    pub round_trip: RoundTrip,
    /// Nodes to keep away from, each until a time.
    pub detours: Vec<(NodeId, Time)>,
    pub chance: Chance,
}

/// A pilot's books, with the robot's motion and its outbox, for the time of one message.
pub struct Cab<'a> {
    pub site: &'a Site,
    pub books: &'a mut Books,
    pub drive: &'a mut Drive,
    pub out: &'a mut Outbox,
}

impl Cab<'_> {
    pub fn now(&self) -> Time {
        self.out.now
    }

    /// The last node that the robot has been granted. All decisions are about the step after it.
    pub fn tip(&self) -> NodeId {
        self.drive.tip(self.site)
    }

    pub fn pose(&self) -> Pose {
        self.drive.pose_at_tip(self.site, self.now())
    }

    /// The chain of the robot's own mission.
    pub fn own_chain(&self) -> Chain {
        Chain { priority: self.books.mission.priority, root: self.books.robot, attempt: self.books.ticket.0 }
    }

    /// Whether the course ends at the goal, so that the robot is not to be moved.
    pub fn has_arrived(&self) -> bool {
        self.drive.arrives_for == Some(self.books.mission.number)
    }

    /// Whether it is time to ask for one more node, if the robot is to set off at `leaves`. If not, the policy
    /// is asked to steer again when it is.
    ///
    /// A robot asks `lead` early. Then priority decides rather than the luck of arrival, and latency is hidden.
    pub fn may_ask(&mut self, leaves: Time, lead: Time) -> bool {
        let lookahead = self.site.setup.traffic.lookahead;
        let at = leaves - lead - self.site.radio_trip - self.site.move_time * (lookahead as u64 - 1);
        !self.is_full() && self.is_past(at)
    }

    /// Whether the robot holds as many nodes ahead as it may.
    pub fn is_full(&self) -> bool {
        self.drive.course.len() >= self.site.setup.traffic.lookahead
    }

    /// Whether this time has come. If not, the policy is asked to steer again then.
    pub fn is_past(&mut self, at: Time) -> bool {
        let now = self.now();
        if now < at && (self.books.alarm <= now || at < self.books.alarm) {
            self.books.alarm = at;
            self.out.wake(at, Timer::Steer);
        }
        now >= at
    }

    /// Whether the robot has yet to leave this node. It cannot ask for it again before.
    pub fn holds(&self, node: NodeId) -> bool {
        self.books.held.iter().any(|held| held.0 == node)
    }

    /// Asks for the end of a lane from the tip, and turns towards it meanwhile.
    pub fn ask(&mut self, lane: LaneId, manner: Manner, chain: Chain, next: NodeId) {
        let advance = self.take_advance(lane);
        // A new ticket for the same node replaces the old one there.
        if advance.is_none() && self.books.ask.take_if(|ask| ask.lane == lane).is_none() {
            self.withdraw();
        }
        let (from, to) = (self.site.floor.lane(lane).from, self.site.floor.lane(lane).to);
        assert!(!self.holds(to), "a robot asked for a node that it holds");
        self.books.ticket.0 += 1;
        let (ticket, sent) = advance.map_or((self.books.ticket, self.now()), |advance| (advance.ticket, advance.sent));
        let claim = Claim { robot: self.books.robot, ticket, chain, manner, from, next };
        let (heard, resend_at) = (advance.is_some_and(|advance| advance.clear_at.is_some()), Time::NEVER);
        self.books.ask =
            Some(Ask { lane, claim, sent, resends: 0, unanswered: 0, heard, resend_at, wanted: None, advance });
        if advance.is_none() {
            self.out.send(Address::Node(to), Message::Request(claim));
        }
        self.expect_answer(sent);
        self.face(lane);
    }

    /// Sets the timer for asking again, one timeout after `from`.
    pub fn expect_answer(&mut self, from: Time) {
        // Within the central arbiter nothing is lost.
        if let Some(ask) = self.books.ask.as_mut().filter(|_| self.site.lossy && !self.site.centralized) {
            ask.resend_at = (from + self.books.round_trip.timeout(ask.resends)).max(self.out.now);
            self.out.wake(ask.resend_at, Timer::Resend);
        }
    }

    pub fn face(&mut self, lane: LaneId) {
        self.drive.face(self.site, self.out.now, Some(self.site.floor.lane(lane).bearing));
    }

    /// Takes back all open requests.
    pub fn withdraw(&mut self) {
        self.drop_advances(0);
        if let Some(ask) = self.books.ask.take() {
            self.release(self.site.floor.lane(ask.lane).to, ask.claim.ticket);
        }
    }

    /// Gives up a node. The robot's last departure is the latest that it can have stood there.
    pub fn release(&mut self, node: NodeId, ticket: Ticket) {
        self.out.send(Address::Node(node), Message::Release { ticket, left: self.drive.departed });
    }

    /// Tells the tip that the robot will not make way for this claim.
    pub fn refuse(&mut self, claim: &Claim, rule: Rule) {
        self.out.send(Address::Node(self.tip()), Message::Refuse { robot: claim.robot, ticket: claim.ticket, rule });
    }

    /// A claim on a node has taken the place of an `earlier` one that has had no answer.
    ///
    /// Under `inherit` only one of them still waits. If messages can overtake each other, that may be the earlier
    /// one, which would then wait for ever. So it is refused. The node ignores that if it has ousted it already.
    pub fn displace(&mut self, node: NodeId, earlier: Option<Claim>, claim: Claim) {
        let is_unsure =
            self.site.disorderly && !self.site.centralized && self.site.setup.traffic.policy == Policy::Inherit;
        if let Some(Claim { robot, ticket, .. }) = earlier.filter(|&earlier| is_unsure && earlier != claim) {
            self.out.send(Address::Node(node), Message::Refuse { robot, ticket, rule: Rule::Refused });
        }
    }

    pub fn report_wait(&mut self, node: NodeId, rule: Rule) {
        self.out.report(Fact::Waits { robot: self.books.robot, node, rule });
    }

    pub fn note_blocked(&mut self, node: NodeId) {
        let now = self.now();
        self.books.detours.retain(|&(other, until)| other != node && until > now);
        self.books.detours.push((node, now + self.site.move_time * DETOUR_MOVES));
    }

    pub fn is_blocked(&self, node: NodeId) -> bool {
        self.books.detours.iter().any(|&(other, until)| other == node && until > self.now())
    }
}
