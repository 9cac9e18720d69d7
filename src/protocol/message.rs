//! The messages that all policies share. Their fields, as serialized, are what traces and logs show.

use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};
use serde_json::Value;
use strum::{IntoStaticStr, VariantNames};

use super::claim::{Claim, Clearance, Rule, TaskId, Ticket};
use super::named;
use super::note::Note;
use super::parcel::Parcel;
use super::remote::{Command, Position, Status};
use super::task::Job;
use crate::floor::NodeId;
use crate::setup::{RobotId, Setup};
use crate::site::{Address, Closures};
use crate::time::Time;

/// What one agent tells another.
#[derive(Clone, Debug, Serialize, IntoStaticStr, VariantNames)]
#[serde(untagged)]
#[strum(serialize_all = "kebab-case")]
pub enum Message {
    // Between a robot and a node, under every policy.
    Request(Claim),
    /// The node is the robot's, from the times given.
    Grant {
        ticket: Ticket,
        #[serde(flatten)]
        clearance: Clearance,
    },
    /// The request is over. `until` is when the reason ends, if the node knows.
    Deny {
        ticket: Ticket,
        rule: Rule,
        #[serde(skip_serializing_if = "Option::is_none")]
        until: Option<Time>,
    },
    /// The request waits.
    Queued {
        ticket: Ticket,
        rule: Rule,
    },
    /// The robot gives up a node, or its place in the queue. It does not stand on the node after `left`, which may be a
    /// promise that it has yet to keep.
    Release {
        ticket: Ticket,
        left: Time,
        /// Only from robots that state their clearances, and only if they are not clear yet.
        #[serde(flatten)]
        clearance: Option<Clearance>,
    },
    /// To the holder, whose grant had `ticket`: another robot waits. With `ping`, the node wants a sign of life.
    Wanted {
        #[serde(skip)]
        ticket: Ticket,
        #[serde(flatten, serialize_with = "with_asker")]
        by: Claim,
        ping: bool,
    },
    /// From the holder: it will not make way for this request.
    Refuse {
        #[serde(rename = "asker", serialize_with = "named::robot")]
        robot: RobotId,
        ticket: Ticket,
        rule: Rule,
    },
    /// From the holder: it cannot drive, so nobody should wait for it.
    Halted,
    /// From the holder: the answer to a ping.
    Here,

    /// To the holder, whose grant had `ticket`: it has been halted or silent. It answers `Here`, `Halted` or `Release`.
    Probe {
        ticket: Ticket,
    },

    // Closures, with the dispatcher.
    /// From a node: nobody can pass it. With `by_holder` that is because its holder is halted or silent, and otherwise
    /// because of a fault.
    Closed {
        by_holder: bool,
    },
    /// From a node: it can be passed again.
    Open,
    /// From a robot: this node does not answer it.
    Unanswered {
        #[serde(serialize_with = "named::node")]
        node: NodeId,
    },
    /// To a node that a robot has found silent. It answers `Closed` or `Open` once its controller is up.
    AskState,
    /// To each robot: all that is closed now.
    #[serde(serialize_with = "closed_nodes")]
    Closures(Arc<Closures>),
    /// The robot's answer.
    Noted {
        version: u32,
    },

    /// From a station to its node: the holder is of top priority until then.
    Mark {
        until: Time,
    },

    // Between a station and the dispatcher, where orders have lines.
    /// From a station: this visit's shelf is there, and any line that it was given is picked.
    NextLine {
        #[serde(serialize_with = "named::robot")]
        robot: RobotId,
        task: TaskId,
    },
    /// The answer: whether there is a line to pick from that shelf.
    PickLine {
        more: bool,
    },

    // Between a lift or a door and its nodes.
    /// From a node: it is about to grant this request.
    MayEnter {
        #[serde(serialize_with = "named::robot")]
        robot: RobotId,
        ticket: Ticket,
    },
    /// The answer: the way is open from this time. With none, it is not that robot's turn.
    Opens {
        #[serde(serialize_with = "named::robot")]
        robot: RobotId,
        ticket: Ticket,
        at: Option<Time>,
    },
    /// From a lift: the node is to ask its holder whether it is still there.
    AskHolder,
    /// From a node: its holder is out of it by this time.
    Vacated {
        clear_at: Time,
    },

    /// One of a policy's own messages.
    #[serde(skip)]
    Note(Arc<dyn Note>),

    // Work.
    Job {
        #[serde(skip)]
        number: u32,
        #[serde(flatten)]
        job: Job,
    },
    /// All jobs up to this number have arrived.
    Ack {
        number: u32,
    },

    // Between a robot and the central arbiter, or an area's controller.
    Command(Arc<Command>),
    Status(Arc<Status>),
    /// From a standby: the robot is to give up its course, and to obey only commands of this term.
    Recall {
        term: u32,
    },
    /// The answer.
    Position(Arc<Position>),

    // Between two areas' controllers.
    /// The robot's course now ends at this node of the receiver, which decides for it from here on.
    HandOver {
        #[serde(serialize_with = "named::node")]
        at: NodeId,
        #[serde(skip)]
        pilot: Box<Parcel>,
    },
    /// What has come for a robot that the sender has handed on.
    #[serde(serialize_with = "kind_and_fields")]
    Forward(Arc<Forwarded>),

    // From the clock, or from the agent itself.
    Start,
    Fault {
        begins: bool,
    },
    /// The controller has failed with all that it knew, and its standby starts.
    TakeOver,
    Timer(Timer),
    /// What a lift senses: its cabin has set off for this stop with a robot in it.
    Carries {
        #[serde(serialize_with = "named::node")]
        to: NodeId,
    },
}

/// A message as it was first sent.
#[derive(Clone, Debug)]
pub struct Forwarded {
    pub from: Address,
    pub sent: Time,
    pub message: Message,
}

/// Why an agent has asked to be woken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "for", rename_all = "lowercase")]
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
    /// A standby asks again after the robots that have not answered, or sees whether all have come to a stand.
    Recall,
    /// An order is due.
    Order,
    /// A transport is due.
    Transport,
    /// A robot checks how much charge it has lost by standing.
    Drain,
    /// A robot should be at its parking place by now.
    Parking,
    /// The dispatcher checks that robots still answer.
    RollCall,
    /// A service publishes what it has worked out.
    Publish,
    /// A node asks after a holder that is halted or silent.
    Probe,
    /// The dispatcher sends out the list of closures, or sends it again.
    Closures,
    /// A station or a lift sees whether the robots that it has admitted still answer.
    Lease,
    /// A robot looks again at a way that is closed, a charger that it has not reached, or a move that it would not
    /// make.
    Review,
}

impl Message {
    /// Whether it is an agent's own timer, what it senses, or a notice from the clock. These never count as messages
    /// sent.
    #[inline]
    pub fn is_local(&self) -> bool {
        matches!(
            self,
            Message::Start | Message::Fault { .. } | Message::TakeOver | Message::Timer(_) | Message::Carries { .. }
        )
    }

    /// The name of its kind, as logs and files show it.
    #[inline]
    pub fn kind(&self) -> &'static str {
        match self {
            Message::Job { job, .. } => job.into(),
            Message::Note(note) => note.kind(),
            other => other.into(),
        }
    }

    /// The names of all kinds but the policies' own.
    pub fn kinds() -> impl Iterator<Item = &'static str> {
        Message::VARIANTS.iter().filter(|kind| !["job", "note"].contains(kind)).chain(Job::VARIANTS).copied()
    }

    /// The message's fields in order, with robots and nodes under the names that the user knows.
    pub fn details(&self, setup: &Setup) -> IndexMap<String, Value> {
        let json = named::with_names(setup, || match self {
            Message::Note(note) => note.to_json(),
            other => serde_json::to_vec(other),
        });
        // A kind with no fields is written as null.
        let fields: Option<_> =
            json.and_then(|json| serde_json::from_slice(&json)).expect("a message has named fields");
        fields.unwrap_or_default()
    }
}

/// A claim that is passed on has to say whose it is.
fn with_asker<S: Serializer>(claim: &Claim, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct PassedOn<'a> {
        #[serde(serialize_with = "named::robot")]
        by: RobotId,
        #[serde(flatten)]
        claim: &'a Claim,
    }
    PassedOn { by: claim.robot, claim }.serialize(serializer)
}

fn closed_nodes<S: Serializer>(closures: &Closures, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Summary {
        version: u32,
        closed: usize,
    }
    Summary { version: closures.version, closed: closures.nodes().len() }.serialize(serializer)
}

/// A policy's own message is shown only by its kind.
fn kind_and_fields<S: Serializer>(forwarded: &Forwarded, serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Inner {
        message: &'static str,
        #[serde(flatten)]
        fields: Option<IndexMap<String, Value>>,
    }
    let message = &forwarded.message;
    let fields = serde_json::to_vec(message).ok().and_then(|json| serde_json::from_slice(&json).ok());
    Inner { message: message.kind(), fields }.serialize(serializer)
}
