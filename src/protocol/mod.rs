//! All that agents say: messages to each other, and facts for the record.
//!
//! This module imports only `floor` and `setup`.

mod envelope;
mod fact;
mod message;
mod observer;
mod task;

pub use envelope::{Address, Envelope, MessageId};
pub use fact::{Aim, Fact, Strategy, Unserved};
pub use message::{Message, Rule};
pub use observer::Observer;
pub use task::{StopKind, TaskId};
