//! The choices: who waits, who goes first, and who makes way. `passage` then grants, so no policy can cause a collision.
//!
//! Each policy is a folder that implements [`seam::Policy`], and one line in [`POLICIES`].
//! This module imports `passage`, `routing` and all above them.

mod any;
mod refuge;
mod seam;

mod first_come;
mod inherit;
#[cfg(test)]
mod last_come;
mod reserve;
mod two_stage;

pub use self::any::{AnyPolicy, AnyRobotRule, Listing};
pub use self::seam::Service;

/// Every policy that a scenario can name.
pub const POLICIES: &[Listing] = &[
    Listing::of::<inherit::Inherit>(),
    Listing::of::<two_stage::TwoStage>(),
    Listing::of::<first_come::FirstCome>(),
    Listing::of::<reserve::Reserve>(),
    #[cfg(test)]
    Listing::of::<last_come::LastCome>(),
];

pub fn named(name: &str) -> Option<&'static Listing> {
    POLICIES.iter().find(|policy| policy.name == name)
}
