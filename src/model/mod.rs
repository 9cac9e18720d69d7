//! Model checking: every state that two or three real robots and their nodes can reach under `inherit`, and
//! every timed run of theirs with a few mishaps.
//!
//! `docs/model-checking.md` states the method and the bounds. The files in `inside` are child modules of the agents'
//! own, where they can see private fields. Each names every field, so a new one does not compile until it is listed.
//!
//! This module exists only in tests. It imports `agents` and all above that in the list in `lib.rs`, and from further
//! down, the safety monitor of `record`.

mod border_tests;
mod case;
mod form;
mod numbers;
mod parts;
mod random_tests;
mod search;
mod tests;
mod timed;
mod timed_tests;
mod trace;
mod world;

pub use form::{Canonical, Form, NOW, SOON};
