//! Lets agents hold whichever policy a scenario names.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;

use super::first_come::FirstCome;
use super::inherit;
use super::seam::{Policy, Service};
use crate::floor::NodeId;
use crate::passage::{Controls, Event, NodeRule, RobotRule};
use crate::protocol::Claim;
use crate::setup::{RobotId, Traffic};
use crate::site::Site;
use crate::time::Time;

/// What is known of a policy before a run. The fields are those of [`Policy`].
pub struct Listing {
    pub name: &'static str,
    pub notes: &'static [&'static str],
    pub needs_centre: bool,
    pub promises_early: bool,
    pub longest_wait: fn(&Traffic) -> Time,
    pub start: &'static Start,
    /// Whether a user's program has added it.
    pub is_added: bool,
}

/// Makes the policy for one run. A scenario holds one, and users may carry a scenario into `catch_unwind`.
type Start = dyn Fn(&Site) -> Box<dyn AnyPolicy> + Sync + RefUnwindSafe;

impl fmt::Debug for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Listing {
    pub(super) const fn of<P: Policy>() -> Listing {
        Listing {
            name: P::NAME,
            notes: P::NOTES,
            needs_centre: P::NEEDS_CENTRE,
            promises_early: P::PROMISES_EARLY,
            longest_wait: P::longest_wait,
            start: &|site| Box::new(P::new(site)),
            is_added: false,
        }
    }

    /// A user's policy has no messages of its own and no service, and may wait as long as the baseline does.
    pub fn of_user(name: &'static str, start: &'static Start) -> Listing {
        Listing { name, start, is_added: true, ..Listing::of::<FirstCome>() }
    }
}

/// A [`Policy`] whose type is not known.
pub trait AnyPolicy: Send + Sync {
    fn node(&self, node: NodeId) -> Box<dyn NodeRule>;

    fn robot(&self, robot: RobotId) -> AnyRobotRule;

    /// The service, if the policy has one and it sits in the arbiter or, without `in_arbiter`, with the dispatcher.
    fn service(&self, in_arbiter: bool, site: &Site) -> Option<Box<dyn Service>>;
}

impl fmt::Debug for dyn AnyPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a policy")
    }
}

impl<P: Policy> AnyPolicy for P {
    fn node(&self, node: NodeId) -> Box<dyn NodeRule> {
        Box::new(Policy::node(self, node))
    }

    fn robot(&self, robot: RobotId) -> AnyRobotRule {
        let rule = Policy::robot(self, robot);
        match (&rule as &dyn Any).downcast_ref::<inherit::Robot>() {
            Some(rule) => AnyRobotRule::Inherit(rule.clone()),
            None => AnyRobotRule::Boxed(Box::new(rule)),
        }
    }

    fn service(&self, in_arbiter: bool, site: &Site) -> Option<Box<dyn Service>> {
        (in_arbiter == P::NEEDS_CENTRE).then(|| Policy::service(self, site))?
    }
}

/// A [`RobotRule`] whose type is not known.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "the default policy's state lies beside its robot's, which is faster")]
pub enum AnyRobotRule {
    Inherit(inherit::Robot),
    Boxed(Box<dyn RobotRule>),
}

impl RobotRule for AnyRobotRule {
    #[inline]
    fn on(&mut self, event: Event, controls: &mut Controls) {
        match self {
            AnyRobotRule::Inherit(rule) => rule.on(event, controls),
            AnyRobotRule::Boxed(rule) => rule.on(event, controls),
        }
    }

    #[inline]
    fn steer(&mut self, controls: &mut Controls) {
        match self {
            AnyRobotRule::Inherit(rule) => rule.steer(controls),
            AnyRobotRule::Boxed(rule) => rule.steer(controls),
        }
    }

    fn on_displaced(&self, node: NodeId, earlier: Claim, controls: &mut Controls) {
        match self {
            AnyRobotRule::Inherit(rule) => rule.on_displaced(node, earlier, controls),
            AnyRobotRule::Boxed(rule) => rule.on_displaced(node, earlier, controls),
        }
    }

    fn needs_receipts(&self) -> bool {
        match self {
            AnyRobotRule::Inherit(rule) => rule.needs_receipts(),
            AnyRobotRule::Boxed(rule) => rule.needs_receipts(),
        }
    }
}
