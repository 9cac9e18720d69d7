//! Every message.

use std::sync::Arc;

use super::{Claim, Command, Job, LaneCosts, Plan, Rule, Status, Ticket};
use crate::floor::LaneId;
use crate::setup::RobotId;
use crate::time::Time;

/// What one agent tells another.
#[derive(Clone, Debug)]
pub enum Message {
    // Between a robot and a node, under every policy.
    Request(Claim),
    /// The node is the robot's. It must not arrive before `clear_at`.
    Grant {
        ticket: Ticket,
        clear_at: Time,
    },
    /// The request is over. `until` is when the reason ends, if the node knows.
    Deny {
        ticket: Ticket,
        rule: Rule,
        until: Option<Time>,
    },
    /// The request waits.
    Queued {
        ticket: Ticket,
        rule: Rule,
    },
    /// The robot gives up a node, or its place in the queue. It has not stood on the node since `left`.
    Release {
        ticket: Ticket,
        left: Time,
    },
    /// To the holder, whose grant had `ticket`: another robot waits. With `ping`, the node wants a sign of life.
    Wanted {
        ticket: Ticket,
        by: Claim,
        ping: bool,
    },
    /// From the holder: it will not make way for this request.
    Refuse {
        robot: RobotId,
        ticket: Ticket,
        rule: Rule,
    },
    /// From the holder: it cannot drive, so nobody should wait for it.
    Halted,
    /// From the holder: the answer to a ping.
    Here,

    // Time windows, under `two-stage`.
    /// The robot will pass this node as visit `index` of its plan.
    Announce {
        plan: Arc<Plan>,
        index: u32,
    },
    /// Plans before this number are void.
    Withdraw {
        number: u32,
    },
    /// From a node: this plan of another robot is in the way.
    Clash(Arc<Plan>),
    /// From a node: a robot picks here until then.
    Busy {
        until: Time,
    },
    /// From a node to the far end of a stretch: may `robot` go before `other`?
    MaySwap {
        robot: RobotId,
        ticket: Ticket,
        other: RobotId,
    },
    /// The answer: only if `other` has not entered the stretch.
    Swap {
        robot: RobotId,
        ticket: Ticket,
        other: RobotId,
        outside: bool,
    },

    /// From a station to its node: the holder is of top priority until then.
    Mark {
        until: Time,
    },

    // Routing, with the dispatcher.
    /// A route that the robot means to drive. It may take the place of the robot's last.
    Route {
        lanes: Arc<[LaneId]>,
        replaces: bool,
    },
    AskCosts,
    Costs(LaneCosts),

    // Work.
    Job {
        number: u32,
        job: Job,
    },
    /// All jobs up to this number have arrived.
    Ack {
        number: u32,
    },

    // Between a robot and the central arbiter.
    Command(Arc<Command>),
    Status(Arc<Status>),

    // From the clock, or from the agent itself.
    Start,
    Fault {
        begins: bool,
    },
    Timer(Timer),
}

/// Why an agent has asked to be woken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Timer {
    /// The robot can set off, or has arrived.
    Drive,
    /// A stop is over.
    Stop,
    /// The pilot has something to decide.
    Steer,
    /// A request has had no answer.
    Resend,
    /// A job has had no acknowledgement.
    ResendJob,
    /// A command or a status has had no acknowledgement.
    Resync,
    /// An order is due.
    Order,
    /// The dispatcher checks that robots still answer.
    RollCall,
    /// The dispatcher answers those who reported a route.
    Publish,
}

impl Message {
    /// Whether it is an agent's own timer or a notice from the clock. These never count as messages sent.
    pub fn is_local(&self) -> bool {
        matches!(self, Message::Start | Message::Fault { .. } | Message::Timer(_))
    }
}
