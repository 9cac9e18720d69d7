//! Warehouse robot traffic, negotiated by actors.
//!
//! A module imports only from those above it in this list.

mod time;

mod chance;

mod floor;

mod setup;

mod protocol;

mod scenario;

mod record;

pub use scenario::{InputError, Scenario};
