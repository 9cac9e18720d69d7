//! What a robot holds and has asked for, under every policy.

use smallvec::{SmallVec, smallvec};

use crate::chance::{Chance, Purpose};
use crate::floor::{LaneId, NodeId};
use crate::protocol::{Claim, Clearance, Mission, Ticket};
use crate::radio::{Delay, RoundTrip};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A robot that has met a loss expects more for this many requests.
const REQUESTS_AFTER_A_LOSS: u16 = 1000;

/// A pilot's own state.
#[derive(Clone, Debug)]
pub struct Claims {
    pub robot: RobotId,
    pub mission: Mission,
    pub ticket: Ticket,
    pub request: Option<Request>,
    /// For the nodes after that of `request`, in order.
    pub advances: Vec<Advance>,
    /// The robot's node and those of its course, with the ticket of each grant.
    pub held: SmallVec<[(NodeId, Ticket); 2]>,
    /// The node that it has last set off from. It may only have promised to.
    pub last_left: NodeId,
    /// If robots state their clearances: the nodes that it has released and is not clear of yet.
    pub trail: Vec<(NodeId, Clearance)>,
    /// While it has the right of way: the moves since it left the block or lift that gave it that.
    pub right_of_way: Option<u8>,
    /// The robot reaches the next node that it is granted no sooner than this. The policy sets it.
    pub not_before: Time,
    /// When the policy has asked to steer again.
    pub alarm: Time,
    /// When the one timer rings that watches over all requests while no loss is expected.
    pub resend_alarm: Time,
    /// For how many more requests it is wary: it expects losses, and resends sooner.
    pub wary_for: u16,
    pub needs_receipts: bool,
    pub round_trip: RoundTrip,
    pub delay: Delay,
    /// Nodes to keep away from, each until a time.
    pub detours: Vec<(NodeId, Time)>,
    pub chance: Chance,
}

/// A request that has had no final answer.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub lane: LaneId,
    pub claim: Claim,
    pub sent: Time,
    pub resends: u32,
    /// Resends since the node last answered.
    pub unanswered: u32,
    pub heard: bool,
    pub resend_at: Time,
    /// Another robot's claim on this node, if word of that has come before the grant.
    pub wanted: Option<Claim>,
    /// The request that was sent for this node ahead of time, and stands in for this one.
    pub advance: Option<Advance>,
}

/// A try that was sent ahead of time.
#[derive(Clone, Copy, Debug)]
pub struct Advance {
    pub lane: LaneId,
    pub ticket: Ticket,
    pub sent: Time,
    /// Known once it is granted.
    pub clearance: Option<Clearance>,
}

impl Claims {
    pub fn new(robot: RobotId, needs_receipts: bool, site: &Site) -> Claims {
        let start = site.robots()[robot.index()].start;
        Claims {
            robot,
            mission: Mission::IDLE,
            ticket: Ticket::default(),
            request: None,
            advances: Vec::new(),
            held: smallvec![(start, Ticket::default())],
            last_left: start,
            trail: Vec::new(),
            right_of_way: None,
            not_before: Time::ZERO,
            alarm: Time::ZERO,
            resend_alarm: Time::ZERO,
            wary_for: 0,
            needs_receipts,
            round_trip: RoundTrip::default(),
            delay: Delay::default(),
            detours: Vec::new(),
            chance: Chance::new(site.seed(), Purpose::Pilot, u64::from(robot.0)),
        }
    }

    pub fn next_ticket(&mut self) -> Ticket {
        self.ticket.0 += 1;
        self.wary_for = self.wary_for.saturating_sub(1);
        self.ticket
    }

    pub fn note_loss(&mut self) {
        self.wary_for = REQUESTS_AFTER_A_LOSS;
    }

    /// The wire between areas loses nothing. Silence there means that a controller is down or busy.
    pub fn expects_losses(&self, site: &Site) -> bool {
        (self.wary_for > 0 || site.radio.expects_losses) && !site.topology.has_borders()
    }

    /// The place of the advance that has this ticket.
    pub fn advance_with(&self, ticket: Ticket) -> Option<usize> {
        self.advances.iter().position(|advance| advance.ticket == ticket)
    }

    /// Takes out the advance for this lane, if it is the next.
    pub fn take_advance(&mut self, lane: LaneId) -> Option<Advance> {
        let is_next = self.request.is_none() && self.advances.first()?.lane == lane;
        is_next.then(|| self.advances.remove(0))
    }
}
