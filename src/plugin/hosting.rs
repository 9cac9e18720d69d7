//! Runs a user's policy on the seams of the built-in ones. It times the requests, and tells the record of waits.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::controls::{Controls, Intent};
use super::failure::{guard, mistake};
use super::floor::{Floor, Node};
use super::policy::{Event, NodeRule, Policy, Queue, RobotRule, Verdict};
use super::request::Request;
use crate::floor::{self, NodeId};
use crate::passage::{self, NodeView};
use crate::policy::{AnyPolicy, AnyRobotRule, Service};
use crate::protocol::{Claim, Manner, Rule};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A robot asks this share of a move before it can set off, so that priority decides and not the luck of arrival.
const LEAD: f64 = 0.7;
/// After this many requests in one instant a robot pauses, as two rules could answer each other for ever.
const MOST_REQUESTS_AT_ONCE: u8 = 16;

/// Makes a user's policy for one floor.
pub type Maker<P> = Arc<dyn Fn(Floor) -> P + Send + Sync>;

/// A user's policy in one run.
pub struct Hosted<P> {
    name: &'static str,
    floor: Arc<floor::Floor>,
    make: Maker<P>,
    /// The first agent makes it, since only a panic within an agent ends a run in good order.
    policy: OnceLock<P>,
}

impl<P: Policy> Hosted<P> {
    pub fn new(name: &'static str, make: &Maker<P>, site: &Site) -> Hosted<P> {
        Hosted { name, floor: Arc::clone(&site.floor), make: Arc::clone(make), policy: OnceLock::new() }
    }

    fn policy(&self) -> &P {
        let make = || (self.make)(Floor(&self.floor));
        self.policy.get_or_init(|| guard(|| format!("the making of the policy `{}`", self.name), make))
    }
}

impl<P: Policy> AnyPolicy for Hosted<P> {
    fn node(&self, node: NodeId) -> Box<dyn passage::NodeRule> {
        let (policy, place) = (self.policy(), Place { policy: self.name, node, floor: Arc::clone(&self.floor) });
        Box::new(HostedNode { rule: guard(|| place.to_string(), || policy.node(Node(node))), place })
    }

    fn robot(&self, robot: RobotId) -> AnyRobotRule {
        let (policy, name) = (self.policy(), self.name);
        let rule = guard(|| format!("the policy `{name}` of robot number {}", robot.0), || policy.robot(robot.0));
        let (intent, denied, burst) = Default::default();
        AnyRobotRule::Boxed(Box::new(HostedRobot { policy: name, rule, intent, denied, burst }))
    }

    fn service(&self, _: bool, _: &Site) -> Option<Box<dyn Service>> {
        None
    }
}

/// Names a node's rule in a failure.
#[derive(Clone)]
struct Place {
    policy: &'static str,
    node: NodeId,
    floor: Arc<floor::Floor>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the policy `{}` of node {}", self.policy, self.floor.name(self.node))
    }
}

#[derive(Clone)]
struct HostedNode<N> {
    place: Place,
    rule: N,
}

fn requests(claims: &[Claim]) -> SmallVec<[Request; 4]> {
    claims.iter().copied().map(Request).collect()
}

fn checked_place(place: usize, waiters: &[Request]) -> usize {
    if place >= waiters.len() {
        mistake(format!("it named waiter {place}, counted from 0, in a queue of {}", waiters.len()));
    }
    place
}

impl<N: NodeRule> passage::NodeRule for HostedNode<N> {
    fn on_request(&self, claim: &Claim, holder: Option<RobotId>, waiters: &[Claim], now: Time) -> passage::Verdict {
        let waiters = &requests(waiters);
        let queue = Queue { now: now.seconds(), holder: holder.map(|robot| robot.0), waiters };
        let decide = || match self.rule.on_request(&Request(*claim), &queue) {
            Verdict::Queue => passage::Verdict::Queue,
            Verdict::Replace(place) => passage::Verdict::Replace(checked_place(place, waiters)),
            Verdict::Deny => passage::Verdict::Deny(if holder.is_some() { Rule::Occupied } else { Rule::NotItsTurn }),
        };
        guard(|| self.place.to_string(), decide)
    }

    fn choose(&mut self, node: &mut NodeView) -> Option<usize> {
        let waiters = &requests(node.waiters());
        let queue = Queue { now: node.now().seconds(), holder: None, waiters };
        Some(guard(|| self.place.to_string(), || checked_place(self.rule.choose(&queue), waiters)))
    }

    fn order(&self, a: &Claim, b: &Claim) -> Ordering {
        guard(|| self.place.to_string(), || self.rule.order(&Request(*a), &Request(*b)))
    }

    fn is_silent_when_left(&self) -> bool {
        true
    }
}

impl<N> fmt::Debug for HostedNode<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.place, f)
    }
}

#[derive(Clone)]
struct HostedRobot<R> {
    policy: &'static str,
    rule: R,
    intent: Intent,
    /// The nodes that have lately denied the robot, each with the time from which it may ask there again.
    denied: SmallVec<[(NodeId, Time); 2]>,
    /// The instant of the last request, and how many the robot has sent in it.
    burst: (Time, u8),
}

impl<R: RobotRule> HostedRobot<R> {
    fn call(&mut self, inner: &mut passage::Controls, call: impl FnOnce(&mut R, &mut Controls)) {
        let name = &inner.site.robots()[inner.robot().index()].name;
        let who = || format!("the policy `{}` of robot {name}", self.policy);
        guard(who, || call(&mut self.rule, &mut Controls { inner, intent: &mut self.intent }));
    }

    /// Sends the rule's request, if that is due.
    fn send(&mut self, controls: &mut passage::Controls) {
        let Some(wish) = self.intent.wish.filter(|_| !self.intent.is_sent) else { return };
        let (now, node, move_time) =
            (controls.now(), controls.roads.floor.lane(wish.lane).to, controls.roads.move_time);
        self.denied.retain(|&mut (_, until)| until > now);
        let after_denial = self.denied.iter().find(|denied| denied.0 == node).map_or(Time::ZERO, |denied| denied.1);
        let after_burst = if self.burst.1 < MOST_REQUESTS_AT_ONCE { Time::ZERO } else { self.burst.0 + move_time / 2 };
        // A new request voids a grant that is on its way. A rule that kept changing its tag would never get the node.
        if !controls.holds(node)
            && !controls.awaits_answer(wish.lane)
            && controls.wait_until(after_denial.max(after_burst)).is_ready()
            && controls.wait_to_ask(controls.pose().ready, move_time.scaled(LEAD)).is_ready()
        {
            controls.ask(wish.lane, Manner::Queue, wish.chain, wish.then);
            self.intent.is_sent = true;
            self.burst = (now, if self.burst.0 == now { self.burst.1 + 1 } else { 1 });
        }
    }
}

impl<R: RobotRule> passage::RobotRule for HostedRobot<R> {
    fn on(&mut self, event: passage::Event, controls: &mut passage::Controls) {
        let event = match event {
            passage::Event::Mission => Event::Mission,
            passage::Event::Granted => Event::Granted(Node(controls.tip())),
            passage::Event::Queued { node, rule } => {
                controls.report_wait(node, rule);
                Event::Queued(Node(node))
            }
            passage::Event::Denied { node, rule, until } => {
                controls.report_wait(node, rule);
                self.denied.push((node, until.unwrap_or_default().max(controls.now() + controls.pace() / 2)));
                Event::Denied(Node(node), rule)
            }
            passage::Event::Wanted(claim) => Event::Wanted(Request(claim)),
            passage::Event::Closures { .. } => Event::Closures,
            passage::Event::Note { .. } => return,
        };
        if matches!(event, Event::Mission | Event::Granted(_) | Event::Denied(..)) {
            self.intent.wish = None;
        }
        self.call(controls, |rule, controls| rule.on(event, controls));
    }

    fn steer(&mut self, controls: &mut passage::Controls) {
        if controls.has_arrived() {
            self.intent.wish = None;
            return;
        }
        self.call(controls, R::steer);
        self.send(controls);
        controls.steer_at(self.intent.steer_at);
    }
}

impl<R> fmt::Debug for HostedRobot<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the policy `{}`, with {:?}", self.policy, self.intent)
    }
}
