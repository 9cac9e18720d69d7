//! How agents cope with a radio that delays, loses, doubles and reorders messages. The radio itself is in `engine`.
//!
//! This module imports `protocol` and `site`.

mod delay;
mod link;
mod mirror;
mod round_trip;

pub use delay::Delay;
pub use link::Link;
pub use mirror::Mirror;
pub use round_trip::RoundTrip;
