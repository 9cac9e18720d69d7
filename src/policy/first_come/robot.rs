//! A robot follows its shortest route, and gives way only when it is idle, or to let an idle robot out.

use crate::floor::NodeId;
use crate::passage::{Controls, Event, RobotRule};
use crate::policy::{refuge, shortest};
use crate::protocol::{Claim, Manner, Strategy};
use crate::routing::Visit;
use crate::time::Time;

/// A robot's state under `first-come`.
#[derive(Clone, Debug, Default)]
pub struct Robot {
    /// The nodes after the tip, the next one last.
    route: Vec<NodeId>,
    /// The newest claim on the tip, and when it came.
    wanted: Option<(Claim, Time)>,
    /// Whether the route leads out of a dead end, or out of the way of a robot that leaves one.
    evades: bool,
    /// The node that it waits for, and from when on it stands. Never, once that wait is counted.
    wait: Option<(NodeId, Time)>,
    gives_up_at: Time,
    rests_until: Time,
}

impl RobotRule for Robot {
    fn on(&mut self, event: Event, controls: &mut Controls) {
        self.count_wait(controls);
        match event {
            Event::Mission => *self = Robot { wanted: self.wanted, ..Robot::default() },
            Event::Granted => {
                self.route.pop();
                (self.wanted, self.wait) = (None, None);
                if self.route.is_empty() && std::mem::take(&mut self.evades) {
                    self.rests_until = controls.pose().ready + refuge::passing_time(controls);
                }
            }
            Event::Queued { node, rule } => {
                if self.wait.is_none_or(|wait| wait.0 != node) {
                    self.wait = Some((node, refuge::ready_for(node, controls)));
                }
                controls.report_wait(node, rule);
            }
            Event::Denied { node, rule, until } => {
                controls.report_wait(node, rule);
                if until.is_some() || !self.go_round(node, controls) {
                    self.rests_until = until.unwrap_or(controls.now() + controls.roads.move_time * 2);
                }
            }
            Event::Wanted(claim) => self.wanted = Some((claim, controls.now())),
            Event::Closures { before } => {
                if !self.evades && controls.is_outdated(self.route.iter().rev().copied(), before) {
                    self.route.clear();
                    controls.withdraw();
                }
            }
            Event::Note { .. } => {}
        }
    }

    fn steer(&mut self, controls: &mut Controls) {
        if controls.has_arrived() || controls.wait_until(self.rests_until).is_pending() {
            return;
        }
        self.count_wait(controls);
        // A robot that still waits asks again at each timeout.
        let stale = controls.now()
            - (controls.site.traffic().wait_for_node + controls.roads.move_time + controls.radio_trip()) * 2;
        self.wanted.take_if(|&mut (_, came)| came < stale);
        self.let_out(controls);
        if let Some(lane) = controls.asked() {
            if controls.wait_until(self.gives_up_at).is_pending() {
                return;
            }
            if self.go_round(controls.roads.floor.lane(lane).to, controls) {
                controls.fired(Strategy::TimeoutReplan);
            }
            controls.withdraw();
        }
        if self.route.is_empty() {
            let route = if controls.mission().goal.is_some() {
                shortest::to_goal(controls, &[])
            } else {
                self.step_aside(controls)
            };
            self.follow(route);
        }
        let pose = controls.pose();
        let Some(&next) = self.route.last().filter(|&&next| !controls.holds(next)) else { return };
        if let Some(lane) = controls.roads.floor.lane_between(pose.node, next)
            && controls.wait_to_ask(pose.ready, controls.roads.move_time.scaled(0.7)).is_ready()
        {
            let after = self.route.iter().rev().nth(1).map_or(next, |&node| node);
            controls.ask(lane, if self.evades { Manner::Push } else { Manner::Queue }, controls.own_chain(), after);
            // Two robots that met must not both give up at once, and meet again on the other side.
            let patience = controls.site.traffic().wait_for_node.scaled(1.0 + controls.chance().share());
            self.gives_up_at = pose.ready + patience.max(controls.roads.move_time) + controls.radio_trip();
            controls.steer_at(self.gives_up_at);
        }
    }
}

impl Robot {
    /// Takes a route that avoids this node, if there is one. An idle robot gives up instead, until asked again.
    fn go_round(&mut self, node: NodeId, controls: &Controls) -> bool {
        if std::mem::take(&mut self.evades) || controls.mission().goal.is_none() {
            self.route.clear();
        }
        self.follow(shortest::to_goal(controls, &[node]))
    }

    fn step_aside(&mut self, controls: &mut Controls) -> Option<Vec<Visit>> {
        let (claim, _) = self.wanted.take()?;
        let route = refuge::nearest(controls, &|node| node == claim.next, &[claim.from])
            .or_else(|| refuge::nearest(controls, &|_| false, &[claim.from]));
        // With no other way it leaves through the asker's node, unless the asker is doing just that.
        self.evades = route.is_none() || claim.manner == Manner::Push;
        let route = route.or_else(|| refuge::way_out(controls).filter(|_| claim.manner != Manner::Push))?;
        controls.fired(Strategy::StepAside);
        Some(route)
    }

    /// Backs off, if the robot ahead can only make way through this one's node.
    fn let_out(&mut self, controls: &mut Controls) {
        let next = self
            .route
            .iter()
            .rev()
            .find(|&&node| !controls.roads.is_one_place(node, controls.tip()))
            .filter(|_| !self.evades);
        let is_ahead = |claim: &Claim| next.is_some_and(|&next| controls.roads.is_one_place(next, claim.from));
        let Some((claim, _)) = self.wanted.take_if(|(claim, _)| claim.manner == Manner::Push && is_ahead(claim)) else {
            return;
        };
        let route = refuge::nearest(controls, &|node| node == claim.next, &[claim.from]);
        if self.follow(route) {
            self.evades = true;
            controls.fired(Strategy::StepAside);
            controls.withdraw();
        }
    }

    /// A wait counts once the robot has stood for it.
    fn count_wait(&mut self, controls: &mut Controls) {
        if let Some((_, since)) = self.wait.as_mut().filter(|wait| wait.1 < controls.now()) {
            *since = Time::NEVER;
            controls.fired(Strategy::WaitForNode);
        }
    }

    fn follow(&mut self, route: Option<Vec<Visit>>) -> bool {
        let Some(visits) = route else { return false };
        self.route = visits[1..].iter().rev().map(|visit| visit.node).collect();
        true
    }
}
