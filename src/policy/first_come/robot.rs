//! A robot follows its shortest route, and gives way only when it is idle.

use crate::floor::NodeId;
use crate::policy::cab::{Cab, Event};
use crate::policy::refuge;
use crate::protocol::{Claim, Manner, Strategy, Visit};
use crate::routing::{Search, Target};
use crate::time::Time;

/// A robot's state under `first-come`.
#[derive(Clone, Debug, Default)]
pub struct Follower {
    /// The nodes after the tip, the next one last.
    route: Vec<NodeId>,
    /// The newest claim on the tip.
    wanted: Option<Claim>,
    gives_up_at: Time,
    rests_until: Time,
}

impl Follower {
    pub fn hear(&mut self, event: Event, cab: &mut Cab) {
        match event {
            Event::Mission => *self = Follower { wanted: self.wanted, ..Follower::default() },
            Event::Granted => {
                self.route.pop();
                self.wanted = None;
            }
            Event::Queued { node, rule } => {
                cab.out.fired(Strategy::WaitForNode);
                cab.report_wait(node, rule);
            }
            Event::Denied { node, rule, until } => {
                cab.report_wait(node, rule);
                if until.is_some() || !self.go_round(node, cab) {
                    self.rests_until = until.unwrap_or(cab.now() + cab.site.move_time * 2);
                }
            }
            Event::Wanted(claim) => self.wanted = Some(claim),
            Event::Other { .. } => {}
        }
    }

    pub fn steer(&mut self, cab: &mut Cab) {
        if cab.has_arrived() || !cab.is_past(self.rests_until) {
            return;
        }
        if let Some(ask) = cab.books.ask {
            if !cab.is_past(self.gives_up_at) {
                return;
            }
            if self.go_round(cab.site.floor.lane(ask.lane).to, cab) {
                cab.out.fired(Strategy::TimeoutReplan);
            }
            cab.withdraw();
        }
        if self.route.is_empty() {
            let route = if cab.books.mission.goal.is_some() { shortest(cab, None) } else { self.step_aside(cab) };
            self.follow(route);
        }
        let pose = cab.pose();
        let Some(&next) = self.route.last().filter(|&&next| !cab.holds(next)) else { return };
        if let Some(lane) = cab.site.floor.lane_between(pose.node, next)
            && cab.may_ask(pose.ready, cab.site.move_time.scaled(0.7))
        {
            let after = self.route.iter().rev().nth(1).map_or(next, |&node| node);
            cab.ask(lane, Manner::Queue, cab.own_chain(), after);
            // Two robots that met must not both give up at once, and meet again on the other side.
            let patience = cab.site.setup.traffic.wait_for_node.scaled(1.0 + cab.books.chance.share());
            self.gives_up_at = pose.ready + patience.max(cab.site.move_time) + cab.site.radio_trip;
            cab.is_past(self.gives_up_at);
        }
    }

    /// Takes a route that avoids this node, if there is one. An idle robot gives up instead, until asked again.
    fn go_round(&mut self, node: NodeId, cab: &Cab) -> bool {
        if cab.books.mission.goal.is_none() {
            self.route.clear();
        }
        self.follow(shortest(cab, Some(node)))
    }

    fn step_aside(&mut self, cab: &mut Cab) -> Option<Vec<Visit>> {
        let claim = self.wanted.take()?;
        let route = refuge::nearest(cab, &|node| node == claim.next, &[claim.from])
            .or_else(|| refuge::nearest(cab, &|_| false, &[claim.from]))?;
        cab.out.fired(Strategy::StepAside);
        Some(route)
    }

    fn follow(&mut self, route: Option<Vec<Visit>>) -> bool {
        let Some(visits) = route else { return false };
        self.route = visits[1..].iter().rev().map(|visit| visit.node).collect();
        true
    }
}

fn shortest(cab: &Cab, shunned: Option<NodeId>) -> Option<Vec<Visit>> {
    let mission = &cab.books.mission;
    let search =
        Search { counts_turns: true, ..Search::new(cab.site, cab.pose(), Target::Node(mission.goal?), mission.load) };
    let open = Search { allows: &|_, to| Some(to) != shunned && !cab.is_blocked(to), ..search }.run(cab.now());
    open.or_else(|| if shunned.is_none() { search.run(cab.now()) } else { None })
}
