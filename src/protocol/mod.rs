//! All that agents say: messages to each other, and facts for the record.
//!
//! This module imports only `floor` and `setup`.

mod claim;
mod describe;
mod envelope;
mod fact;
mod message;
mod observer;
mod outbox;
mod plan;
mod remote;
mod task;

pub use claim::{Chain, Claim, Manner, Priority, Rule, Ticket};
pub use envelope::{Address, Envelope, MessageId};
pub use fact::{Aim, Fact, Strategy, Unserved};
pub use message::{Message, Timer};
pub use observer::Observer;
pub use outbox::Outbox;
pub use plan::{FlowCosts, Landmarks, LaneCosts, Plan, Visit};
pub use remote::{Command, Header, Leg, Mission, Status};
pub use task::{Job, StopKind, Task, TaskId};
