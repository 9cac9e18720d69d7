//! All that agents say: messages to each other, and facts for the record.
//!
//! This module imports `floor`, `setup` and `site`.

mod claim;
mod envelope;
mod fact;
mod message;
pub mod named;
mod note;
mod observer;
mod outbox;
mod parcel;
mod payload;
mod remote;
mod sizes;
mod task;

pub use claim::{Chain, Claim, Clearance, Manner, Priority, Rule, TaskId, Ticket};
pub use envelope::{Envelope, MessageId};
pub use fact::{Aim, Fact, LineId, Strategy, Stretch, Unserved};
pub use message::{Forwarded, Message, Timer};
pub use note::Note;
pub use observer::Observer;
pub use outbox::Outbox;
pub use parcel::Parcel;
pub use payload::{Payload, Table};
pub use remote::{Command, Header, Leg, Mission, Position, Promise, Status};
pub use task::{ChargeRequest, Job, Stop, StopKind, Task};

pub use crate::site::Address;
