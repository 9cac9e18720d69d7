//! What a user's rule steers a robot with.

use super::failure;
use super::floor::{Floor, Node};
use super::request::{Priority, Request};
use crate::floor::{LaneId, Load, NodeId};
use crate::passage;
use crate::policy::{refuge, shortest};
use crate::protocol::{Chain, Rule};
use crate::routing::Visit;
use crate::time::Time;

/// What a robot asks of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Ask {
    node: Node,
    then: Node,
    priority: Option<Priority>,
    tag: u32,
}

impl Ask {
    /// Asks for this node, which has to be among [`Controls::next_nodes`].
    pub fn to(node: Node) -> Ask {
        Ask { node, then: node, priority: None, tag: 0 }
    }

    /// Says where the robot will go afterwards, so that the holder does not step there.
    pub fn then(self, then: Node) -> Ask {
        Ask { then, ..self }
    }

    /// Asks with this priority in place of the robot's own, such as that of a robot for which it makes way.
    pub fn priority(self, priority: Priority) -> Ask {
        Ask { priority: Some(priority), ..self }
    }

    /// Attaches a number of your own, such as a bid or the time waited. Node rules and the holder can read it.
    pub fn tag(self, tag: u32) -> Ask {
        Ask { tag, ..self }
    }
}

/// An [`Ask`] in the terms of `passage`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Wish {
    pub lane: LaneId,
    pub chain: Chain,
    pub then: NodeId,
}

/// What the rule has asked of its controls, kept from one call to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Intent {
    /// The request that is open, or waits to be sent.
    pub wish: Option<Wish>,
    pub is_sent: bool,
    pub steer_at: Time,
}

/// One robot's knowledge and its means to act, for the time of one call.
pub struct Controls<'a, 'b> {
    pub(super) inner: &'a mut passage::Controls<'b>,
    pub(super) intent: &'a mut Intent,
}

impl<'b> Controls<'_, 'b> {
    /// Simulated seconds since the start.
    pub fn now(&self) -> f64 {
        self.inner.now().seconds()
    }

    /// The robot's place in the fleet, from 0.
    pub fn robot(&self) -> u32 {
        self.inner.robot().0
    }

    /// The whole floor, with the lanes of all robot types.
    pub fn floor(&self) -> Floor<'b> {
        Floor(&self.inner.site.floor)
    }

    /// The seconds for a typical lane and one round trip over the radio. A wait counted in these suits any site.
    pub fn move_time(&self) -> f64 {
        (self.inner.roads.move_time + self.inner.radio_trip()).seconds()
    }

    /// The last node that the robot has been granted. It may still be on its way there. All choices are about the step
    /// after it.
    pub fn tip(&self) -> Node {
        Node(self.inner.tip())
    }

    /// Where the robot has to go. Without a goal, it only makes way. The way to another level has a lift as a goal.
    pub fn goal(&self) -> Option<Node> {
        self.inner.mission().goal.map(Node)
    }

    /// Whether it carries a shelf.
    pub fn is_loaded(&self) -> bool {
        self.inner.mission().load != Load::Empty
    }

    /// The robot's own priority. It rises within a block or a lift, with no event, so that others clear the way out.
    pub fn priority(&self) -> Priority {
        Priority::of(self.inner.own_chain())
    }

    /// The neighbours of the tip that the robot may drive to, given its type and its load.
    pub fn next_nodes(&self) -> Vec<Node> {
        let floor = &self.inner.roads.floor;
        let ends = floor.lanes_from(self.inner.tip()).map(|lane| floor.lane(lane).to);
        ends.filter(|&node| self.inner.admits(node)).map(Node).collect()
    }

    /// Whether the node is closed, or the robot has lately found it blocked.
    pub fn is_blocked(&self, node: Node) -> bool {
        self.inner.is_blocked(node.0)
    }

    /// The quickest route from the tip to the goal, without the tip. It counts turns and lane weights, keeps off
    /// the nodes to `avoid`, and goes round blocked nodes if it can. It is no longer than the battery allows.
    pub fn route(&self, avoid: &[Node]) -> Option<Vec<Node>> {
        let shunned: Vec<NodeId> = avoid.iter().map(|node| node.0).collect();
        shortest::to_goal(self.inner, &shunned).map(after_tip)
    }

    /// The seconds from any node to the goal at top speed, with no turns and no traffic. Each call is a search.
    pub fn seconds_to_goal(&self, from: Node) -> Option<f64> {
        let mission = self.inner.mission();
        self.inner.closures.seconds(from.0, mission.goal?, mission.load)
    }

    /// The route to the nearest node that is out of the way of another robot, without the tip. It keeps off that
    /// robot's node and the nodes to `avoid`.
    pub fn refuge(&self, from: &Request, avoid: &[Node]) -> Option<Vec<Node>> {
        let shunned: Vec<NodeId> = [from.0.from].into_iter().chain(avoid.iter().map(|node| node.0)).collect();
        refuge::nearest(self.inner, &|node| node == from.0.next, &shunned).map(after_tip)
    }

    /// The node that the robot has asked for, until it is granted or denied.
    pub fn asked(&self) -> Option<Node> {
        self.intent.wish.map(|wish| Node(self.inner.roads.floor.lane(wish.lane).to))
    }

    /// Asks for the next node, in place of any other request. The same request again changes nothing.
    ///
    /// It is sent when it is due: early enough for the radio and for braking, and after a denial by that node no sooner
    /// than half a move later. A change to an open request, such as a new tag, is sent once the node has answered that.
    /// Nothing is sent while the tip is the goal. A node that is not among [`Controls::next_nodes`] ends the run as failed.
    pub fn ask(&mut self, ask: Ask) {
        let (floor, tip) = (&self.inner.roads.floor, self.inner.tip());
        let Some(lane) = floor.lane_between(tip, ask.node.0).filter(|_| self.inner.admits(ask.node.0)) else {
            let (to, from) = (floor.name(ask.node.0), floor.name(tip));
            failure::mistake(format!("it asked for node {to}, which the robot may not drive to from {from}"));
        };
        let chain = ask.priority.unwrap_or_else(|| self.priority()).chain(ask.tag);
        let wish = Wish { lane, chain, then: ask.then.0 };
        if self.intent.wish != Some(wish) {
            // A request for the same node is replaced there by the new one, with no message to withdraw it.
            if self.inner.asked().is_some_and(|open| open != lane) {
                self.inner.withdraw();
            }
            (self.intent.wish, self.intent.is_sent) = (Some(wish), false);
        }
    }

    /// Takes back the request, if there is one.
    pub fn withdraw(&mut self) {
        self.inner.withdraw();
        self.intent.wish = None;
    }

    /// Says that the robot will not make way. The other robot's request is denied.
    pub fn refuse(&mut self, request: &Request) {
        self.inner.refuse(self.inner.tip(), &request.0, Rule::Refused);
    }

    /// Has the rule steer again at this time, in place of any time that it has named before. A past time never comes.
    pub fn steer_at(&mut self, seconds: f64) {
        self.intent.steer_at = Time::from_micros((seconds * 1e6).floor() as u64) + Time::from_micros(1);
    }

    /// A number from 0 up to 1, from the robot's own stream. The scenario's seed decides it.
    pub fn random(&mut self) -> f64 {
        self.inner.chance().share()
    }
}

fn after_tip(visits: Vec<Visit>) -> Vec<Node> {
    visits.iter().skip(1).map(|visit| Node(visit.node)).collect()
}
