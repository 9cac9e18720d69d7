//! A policy's own messages. Only that policy's agents understand them, and all others pass them on unread.

use std::any::Any;
use std::fmt::Debug;

use serde::Serialize;

use super::payload::Payload;

/// An enum of a policy's messages.
pub trait Note: Any + Debug + Send + Sync + Legible {
    /// What it costs an access point.
    fn payload(&self) -> Payload {
        Payload::SMALL
    }
}

/// Any enum is this if it derives `Serialize` for its fields and `strum::IntoStaticStr` for the names of its kinds.
pub trait Legible {
    fn kind(&self) -> &'static str;

    fn to_json(&self) -> serde_json::Result<Vec<u8>>;
}

impl<T: Serialize> Legible for T
where
    for<'a> &'a T: Into<&'static str>,
{
    fn kind(&self) -> &'static str {
        self.into()
    }

    fn to_json(&self) -> serde_json::Result<Vec<u8>> {
        serde_json::to_vec(self)
    }
}

impl dyn Note {
    /// The note as the policy wrote it, if it is of that type.
    pub fn read<T: Note>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }
}
