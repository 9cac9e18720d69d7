//! A robot asks for its next node, makes way for higher chains, and refuses the rest.

#[cfg(test)]
#[path = "../../model/inside/inherit.rs"]
mod canonical;

use std::sync::Arc;
use std::task::Poll;

use super::approach::Approach;
use super::attempt::Attempt;
use super::beat::Beat;
use super::cornering::Cornering;
use super::escape::Escape;
use super::navigator::Navigator;
use super::note::Note;
use super::tight::{self, Tried};
use super::timing::{lead, wait_for_beat, wait_for_turning};
use crate::floor::NodeId;
use crate::passage::{Controls, Event, RobotRule};
use crate::protocol::{Chain, Claim, Manner, Rule, Strategy};
use crate::routing::FlowCosts;
use crate::site::Pose;
use crate::time::Time;

/// A stop of more than this many moves is worth going round.
const LONG_STOP: u64 = 12;

/// A robot's state under `inherit`.
#[derive(Clone, Debug)]
pub struct Robot {
    attempt: Option<Attempt>,
    /// Who waits for the tip, and has had no answer.
    waiter: Option<Claim>,
    rests_until: Time,
    escape: Option<Escape>,
    cornering: Cornering,
    navigator: Navigator,
    approach: Option<Box<Approach>>,
    beat: Option<Beat>,
    /// The last chains that it failed to make way for, and its answer to each.
    served: [Option<(Chain, Rule)>; 4],
    tried: Tried,
}

impl RobotRule for Robot {
    fn on(&mut self, event: Event, controls: &mut Controls) {
        match event {
            Event::Mission => {
                (self.attempt, self.rests_until) = (None, Time::ZERO);
                self.waiter.take_if(|_| controls.mission().halted);
                self.navigator.on_mission(controls);
                Approach::update(&mut self.approach, &mut self.navigator, controls);
            }
            Event::Granted => {
                let made_way = self.attempt.take().is_some_and(|attempt| attempt.steps_aside());
                if made_way {
                    controls.fired(Strategy::StepAside);
                }
                let left = controls.before_tip().expect("a robot that is granted a node has yet to set off for it");
                (self.waiter, self.rests_until) = (None, Time::ZERO);
                self.step_on_escape(left, controls);
                let waited_for = self.approach.as_ref().map(|approach| approach.keeper(controls));
                self.navigator.on_grant(waited_for, controls);
                Approach::update(&mut self.approach, &mut self.navigator, controls);
            }
            Event::Denied { node, rule, until } => self.on_denial(node, rule, until, controls),
            Event::Wanted(claim) => {
                if let Some(earlier) = self.waiter.replace(claim).filter(|&earlier| earlier != claim) {
                    self.on_displaced(controls.tip(), earlier, controls);
                }
            }
            Event::Note { from, note } => match (note.read(), &mut self.approach) {
                (Some(Note::Costs { table }), _) => {
                    self.navigator.on_costs(table, controls);
                    Approach::update(&mut self.approach, &mut self.navigator, controls);
                }
                (Some(&Note::Wait { until }), Some(approach)) => approach.on_answer(from, Some(until), controls),
                (Some(Note::Go), Some(approach)) => approach.on_answer(from, None, controls),
                _ => {}
            },
            Event::Closures { .. } => {
                // An attempt of its own follows the old route.
                if self.navigator.on_closures(controls) && self.attempt.take_if(|it| it.pusher.is_none()).is_some() {
                    controls.withdraw();
                }
                Approach::update(&mut self.approach, &mut self.navigator, controls);
            }
            Event::Queued { .. } => {}
        }
    }

    fn steer(&mut self, controls: &mut Controls) {
        if controls.has_arrived() {
            return self.keep_goal(controls);
        }
        let stands_back = self.attempt.is_none()
            && self.escape.is_none()
            && self.approach.as_mut().is_some_and(|approach| approach.wait_for_turn(controls).is_pending());
        let outranked = self.answer_waiter(stands_back, controls);
        if self.attempt.is_none() || outranked {
            let has_aim = controls.mission().goal.is_some() && !stands_back || self.escape.is_some();
            if !(outranked || has_aim && controls.wait_until(self.rests_until).is_ready()) || controls.is_full() {
                return;
            }
            let pose = controls.pose();
            if controls.wait_to_ask(pose.ready, lead(outranked, controls)).is_pending() {
                return;
            }
            self.attempt = Some(self.begin(outranked, pose, controls));
            self.ask_or_fail(controls);
        } else if controls.asked().is_none() {
            self.ask_or_fail(controls);
        }
        let roads = controls.roads;
        if let Some(field) = self.navigator.field.as_mut().filter(|_| self.escape.is_none())
            && controls.lookahead() > 1
            && self.attempt.as_ref().is_some_and(Attempt::is_on_first_choice)
        {
            controls.ask_ahead(|lane| field.best_from(roads.floor.lane(lane).to, Some(roads.floor.lane(lane).bearing)));
        }
    }

    /// A node has only one waiter. If messages can overtake each other, that may be the earlier one, which would then
    /// wait for ever. So it is refused. The node ignores that if it has ousted it already.
    fn on_displaced(&self, node: NodeId, earlier: Claim, controls: &mut Controls) {
        if controls.expects_reordering() {
            controls.refuse(node, &earlier, Rule::Refused);
        }
    }

    fn needs_receipts(&self) -> bool {
        false
    }
}

impl Robot {
    pub fn new(plain: &Arc<FlowCosts>, beat: Option<Beat>) -> Robot {
        Robot {
            attempt: None,
            waiter: None,
            rests_until: Time::ZERO,
            escape: None,
            cornering: Cornering::default(),
            navigator: Navigator::new(plain),
            approach: None,
            beat,
            served: [None; 4],
            tried: Tried::default(),
        }
    }

    /// Takes any escape one step further. After its last step the robot does not turn back at once, so that the other
    /// gets to the fork first.
    fn step_on_escape(&mut self, left: NodeId, controls: &Controls) {
        let (roads, escaped) = (controls.roads, matches!(self.escape, Some(Escape::ToFork(_))));
        self.escape = self.escape.and_then(|escape| escape.stepped(left, controls));
        if !roads.is_one_place(left, controls.tip()) {
            let fork = (escaped && self.escape.is_none()).then_some(left);
            self.cornering.moved(fork);
            let own_exit = fork.and_then(|_| tight::own_exit(controls.tip(), &mut self.navigator, roads));
            if own_exit.is_some_and(|to| roads.is_one_place(to, left)) {
                self.rests_until = controls.pose().ready + roads.move_time + controls.radio_trip();
            }
        }
    }

    /// A robot with work to do at its goal stays. One that only has to touch it answers once it has.
    fn keep_goal(&mut self, controls: &mut Controls) {
        let stay = controls.mission().stay;
        if let Some(claim) = self.waiter.take_if(|_| stay > Time::ZERO) {
            controls.refuse(
                controls.tip(),
                &claim,
                if stay > controls.roads.move_time * LONG_STOP { Rule::Picking } else { Rule::Refused },
            );
        }
    }

    /// Refuses the waiter if it has no hope. Returns whether the robot has to begin making way for it. One that
    /// `stands_back` from a doorway does so for anybody, like an idle one.
    fn answer_waiter(&mut self, stands_back: bool, controls: &mut Controls) -> bool {
        let Some(claim) = self.waiter else { return false };
        if self.attempt.as_ref().is_some_and(|attempt| attempt.pusher == Some(claim)) {
            return false;
        }
        let makes_way = self.attempt.as_ref().is_some_and(|attempt| attempt.pusher.is_some());
        if !makes_way && let Some(escape) = self.cornering.resume(&claim, controls) {
            self.refuse(Rule::Refused, false, controls);
            self.begin_escape(escape, controls);
            return false;
        }
        if !makes_way && self.escape.is_none() && self.cornering.is_bound_to_recur(&claim, controls) {
            self.refuse(Rule::NoWayOut, true, controls);
            return false;
        }
        let chain = self.attempt.as_ref().map_or_else(|| self.own_chain(controls), |attempt| attempt.chain);
        let is_idle =
            stands_back || self.attempt.is_none() && self.escape.is_none() && controls.mission().goal.is_none();
        // A robot makes way for each chain only once, and repeats its answer after that. Otherwise a cancelled chain
        // could circle a loop for ever within one instant.
        let served = self.served.iter().flatten().find(|served| served.0 == claim.chain).map(|served| served.1);
        let rule = match served {
            _ if claim.chain.root == controls.robot() || claim.chain == chain => Rule::NoWayOut,
            Some(rule) => rule,
            None if is_idle || claim.chain.outranks(&chain) => return true,
            // The lower waiter is left waiting, and gets the node if the robot drives on.
            None => return false,
        };
        self.refuse(rule, served == Some(Rule::NoWayOut), controls);
        false
    }

    fn own_chain(&self, controls: &Controls) -> Chain {
        let chain = controls.own_chain();
        self.escape.map_or(chain, |escape| Chain { priority: escape.priority(), ..chain })
    }

    /// A new attempt: to make way for the waiter, to go on with an escape, or to follow the robot's own route.
    fn begin(&mut self, makes_way: bool, pose: Pose, controls: &mut Controls) -> Attempt {
        let chain = self.own_chain(controls);
        match (self.waiter.filter(|_| makes_way), self.escape) {
            (Some(claim), _) => {
                controls.fired(Strategy::Inherit);
                self.escape = None;
                let is_at_a_loss = self.cornering.is_at_a_loss(&claim);
                if self.approach.as_ref().is_some_and(|approach| approach.stays_back(controls)) {
                    return Attempt::standing_back(claim, pose, &mut self.navigator, controls);
                }
                Attempt::making_way(claim, &self.tried, is_at_a_loss, pose, &mut self.navigator, controls)
            }
            (None, Some(escape)) => escape.attempt(chain, pose, &mut self.navigator, controls),
            (None, None) => Attempt::own(chain, pose, &mut self.navigator, controls),
        }
    }

    /// Sends the attempt's next request once it is time to, or fails the attempt if it has none left.
    fn ask_or_fail(&mut self, controls: &mut Controls) {
        let Some(attempt) = &mut self.attempt else { return };
        let stands = controls.motion().course.is_empty() && controls.now() >= controls.motion().ready;
        attempt.widen(stands, &mut self.navigator, controls);
        match attempt.next() {
            // With look-ahead it may have yet to leave that node. It asks once it has.
            Some((lane, _)) if controls.holds(controls.roads.floor.lane(lane).to) => controls.withdraw(),
            Some((lane, _)) if attempt.pusher.is_none() && wait_for_turning(lane, controls).is_pending() => {
                controls.withdraw();
                controls.face(lane);
            }
            Some((lane, manner)) => {
                // A robot with another behind it keeps moving. The two cross as a platoon.
                let beat =
                    self.beat.filter(|_| attempt.pusher.is_none() && self.escape.is_none() && self.waiter.is_none());
                let Poll::Ready(arrival) = wait_for_beat(beat, lane, controls) else {
                    controls.withdraw();
                    return controls.face(lane);
                };
                controls.arrive_no_sooner(arrival.unwrap_or_default());
                let escaping = self.escape.and_then(|escape| escape.after(lane, &mut self.navigator, controls));
                let after = escaping.unwrap_or_else(|| tight::after(lane, &mut self.navigator, controls));
                controls.ask(lane, manner, attempt.chain, after);
            }
            None => self.fail(controls),
        }
    }

    fn on_denial(&mut self, node: NodeId, rule: Rule, until: Option<Time>, controls: &mut Controls) {
        if let Some(attempt) = &mut self.attempt {
            attempt.denied(rule);
            self.tried.note(attempt.chain, node, attempt.hopeless, controls);
        }
        let is_long = until.is_none_or(|until| until > controls.now() + controls.roads.move_time * LONG_STOP);
        if rule == Rule::Picking && is_long {
            controls.note_blocked(node);
        }
        if controls.is_blocked(node) {
            self.navigator.on_blocked(node, controls);
        }
        if let Some(until) = until.filter(|_| controls.mission().goal == Some(node)) {
            self.rests_until = until;
        }
    }

    /// No neighbour is to be had. The robot tells its waiter so, and rests.
    fn fail(&mut self, controls: &mut Controls) {
        let Some(attempt) = self.attempt.take() else { return };
        controls.withdraw();
        if let Some((lane, rule)) = attempt.setback {
            controls.report_wait(controls.roads.floor.lane(lane).to, rule);
            controls.face(lane);
            self.navigator.on_failure(controls.roads.floor.lane(lane).to, controls);
        }
        // Rests end on a coarse grid, so that a large fleet's messages come in few, full rounds.
        let tick = controls.roads.move_time / 10;
        let rest = tick * (3 + controls.chance().below(5) as u64);
        self.rests_until = self.rests_until.max(controls.now() + rest);
        let rule = if attempt.hopeless && attempt.pusher.is_some() && !attempt.holds_back {
            Rule::NoWayOut
        } else {
            Rule::Refused
        };
        if attempt.pusher.is_some() {
            self.served.rotate_right(1);
            self.served[0] = Some((attempt.chain, rule));
        } else {
            self.escape = self.escape.and_then(|escape| escape.failed(attempt.hopeless));
        }
        self.refuse(rule, rule == Rule::NoWayOut, controls);
        if controls.mission().goal.is_some() || self.escape.is_some() {
            controls.steer_at(self.rests_until);
        }
    }

    /// Refuses the waiter. If the robot `has_no_way` out and the waiter evicts, the robot is cornered and begins an
    /// escape.
    fn refuse(&mut self, rule: Rule, has_no_way: bool, controls: &mut Controls) {
        let Some(claim) = self.waiter.take() else { return };
        controls.refuse(controls.tip(), &claim, rule);
        if has_no_way
            && claim.manner == Manner::Evict
            && let Some(escape) = self.cornering.escape(&claim, controls)
        {
            self.begin_escape(escape, controls);
        }
    }

    fn begin_escape(&mut self, escape: Escape, controls: &mut Controls) {
        controls.fired(Strategy::Escape);
        controls.withdraw();
        (self.escape, self.attempt) = (Some(escape), None);
        self.rests_until = controls.now() + controls.roads.move_time / 10;
    }
}
