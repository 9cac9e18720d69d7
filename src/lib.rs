//! Warehouse robot traffic, negotiated by actors.
//!
//! A module imports only from those above it in this list.

mod time;

mod chance;

mod floor;

mod setup;

mod protocol;

mod routing;

mod policy;

mod agents;

mod scenario;

mod record;

mod engine;

pub use scenario::{InputError, Scenario};
