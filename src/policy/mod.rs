//! The choices: who waits, who goes first, and who makes way.
//! `passage` then grants, so no policy can cause a collision.
//!
//! Each built-in policy is a folder that implements [`seam::Policy`], and one line in [`POLICIES`].
//! `plugin` adds users' own.
//! This module imports `passage`, `routing` and all that are above them in the list in `lib.rs`.

mod any;
pub mod refuge;
mod seam;
pub mod shortest;

mod first_come;
mod inherit;
mod reserve;
mod two_stage;

use std::sync::{PoisonError, RwLock};

pub use self::any::{AnyPolicy, AnyRobotRule, Listing};
pub use self::seam::Service;

/// The built-in policies. The first is the default.
pub const POLICIES: &[Listing] = &[
    Listing::of::<inherit::Inherit>(),
    Listing::of::<two_stage::TwoStage>(),
    Listing::of::<first_come::FirstCome>(),
    Listing::of::<reserve::Reserve>(),
];

static ADDED: RwLock<Vec<&'static Listing>> = RwLock::new(Vec::new());

/// Lists a user's policy unless its name is taken, and returns whether it did.
pub fn add(listing: Listing) -> bool {
    let mut added = ADDED.write().unwrap_or_else(PoisonError::into_inner);
    let is_new = POLICIES.iter().chain(added.iter().copied()).all(|other| other.name != listing.name);
    added.extend(is_new.then(|| &*Box::leak(Box::new(listing))));
    is_new
}

/// Every policy that a scenario can name, the built-in ones first.
pub fn all() -> Vec<&'static Listing> {
    POLICIES.iter().chain(ADDED.read().unwrap_or_else(PoisonError::into_inner).iter().copied()).collect()
}

pub fn named(name: &str) -> Option<&'static Listing> {
    all().into_iter().find(|policy| policy.name == name)
}
