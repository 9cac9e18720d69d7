//! A robot's side of the negotiation: what holds under every policy, and where each policy takes over.

#[cfg(test)]
#[path = "../model/inside/pilot.rs"]
mod canonical;

use smallvec::smallvec;

use super::cab::{Ask, Books, Cab, Event};
use super::{Drive, RoundTrip, first_come, inherit, two_stage};
use crate::cache::Stage;
use crate::chance::{Chance, Purpose};
use crate::floor::NodeId;
use crate::protocol::{Address, Claim, Envelope, Leg, Manner, Message, Mission, Outbox, Rule, Ticket, Timer};
use crate::routing::Site;
use crate::setup::{Policy, RobotId};
use crate::time::Time;

/// Wins a robot its course, node by node. It rides on the robot, or sits in the central arbiter.
#[derive(Clone, Debug)]
pub struct Pilot {
    books: Books,
    rules: Rules,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "the default policy's state is touched on every move")]
enum Rules {
    Inherit(inherit::Negotiator),
    TwoStage(Box<two_stage::Traveller>),
    FirstCome(Box<first_come::Follower>),
    /// The arbiter's planner steers.
    Reserve,
}

impl Pilot {
    pub fn new(robot: RobotId, site: &Site) -> Pilot {
        let books = Books {
            robot,
            mission: Mission::IDLE,
            ticket: Ticket::default(),
            ask: None,
            advances: Vec::new(),
            held: smallvec![(site.setup.robots[robot.index()].start, Ticket::default())],
            alarm: Time::ZERO,
            round_trip: RoundTrip::default(),
            detours: Vec::new(),
            chance: Chance::new(site.setup.seed, Purpose::Pilot, u64::from(robot.0)),
        };
        let rules = match site.setup.traffic.policy {
            Policy::Inherit => Rules::Inherit(Default::default()),
            Policy::TwoStage => Rules::TwoStage(Box::default()),
            Policy::FirstCome => Rules::FirstCome(Box::default()),
            Policy::Reserve => Rules::Reserve,
        };
        Pilot { books, rules }
    }

    #[inline]
    pub fn fetch(&self, stage: Stage, site: &Site) {
        if let Some(ask) = self.books.ask.as_ref().filter(|_| stage == Stage::Route) {
            site.fetch(ask.lane);
        }
        if let Rules::Inherit(rules) = &self.rules {
            rules.fetch(stage, site);
        }
    }

    /// The controls, for the planner of `reserve`.
    pub(super) fn cab<'a>(&'a mut self, drive: &'a mut Drive, site: &'a Site, out: &'a mut Outbox) -> Cab<'a> {
        Cab { site, books: &mut self.books, drive, out }
    }

    pub fn set_mission(&mut self, mission: Mission, drive: &mut Drive, site: &Site, out: &mut Outbox) {
        let mut cab = Cab { site, books: &mut self.books, drive, out };
        cab.withdraw();
        let broke_down = std::mem::replace(&mut cab.books.mission, mission).breakdowns != mission.breakdowns;
        if broke_down {
            cab.drive.halt(site, cab.out.now);
            while cab.books.held.len() > 1
                && let Some((node, ticket)) = cab.books.held.pop()
            {
                cab.release(node, ticket);
            }
        }
        cab.drive.face(site, cab.out.now, None);
        if mission.halted || broke_down {
            for &(node, _) in &cab.books.held {
                cab.out.send(Address::Node(node), Message::Halted);
            }
        }
        self.rules.act(Some(Event::Mission), &mut cab);
    }

    /// The robot has set off, so the node behind it is free.
    pub fn on_departure(&mut self, drive: &mut Drive, site: &Site, out: &mut Outbox) {
        let mut cab = Cab { site, books: &mut self.books, drive, out };
        let (node, ticket) = cab.books.held.remove(0);
        cab.release(node, ticket);
        self.rules.act(None, &mut cab);
    }

    pub fn handle(&mut self, envelope: &Envelope, drive: &mut Drive, site: &Site, out: &mut Outbox) {
        let cab = &mut Cab { site, books: &mut self.books, drive, out };
        let event = match (&envelope.message, envelope.from) {
            (Message::Timer(Timer::Steer), _) if cab.now() >= cab.books.alarm => return self.rules.act(None, cab),
            (Message::Timer(Timer::Resend), _) => on_silence(cab),
            (Message::Timer(_), _) => None,
            (&Message::Grant { ticket, clear_at }, Address::Node(node)) => {
                let Some(ask) = on_grant(node, ticket, clear_at, cab) else { return };
                self.rules.act(Some(Event::Granted), cab);
                ask.wanted.map(Event::Wanted)
            }
            (&Message::Deny { ticket, rule, until }, Address::Node(node)) => on_denial(node, ticket, rule, until, cab),
            (&Message::Queued { ticket, rule }, Address::Node(node)) => is_answer(ticket, Time::ZERO, cab).then(|| {
                // No grant is missed before the robot could use it.
                cab.expect_answer(cab.pose().ready);
                Event::Queued { node, rule }
            }),
            (&Message::Wanted { ticket, by, ping }, Address::Node(node)) => on_wanted(node, ticket, by, ping, cab),
            (message, from) => Some(Event::Other { from, message }),
        };
        if event.is_some() {
            self.rules.act(event, cab);
        }
    }
}

impl Rules {
    fn act(&mut self, event: Option<Event>, cab: &mut Cab) {
        let mission = &cab.books.mission;
        if mission.goal == Some(cab.tip()) && !mission.halted {
            cab.drive.arrives_for = Some(mission.number);
        }
        if let Some(event) = event {
            match self {
                Rules::Inherit(rules) => rules.hear(event, cab),
                Rules::TwoStage(rules) => rules.hear(event, cab),
                Rules::FirstCome(rules) => rules.hear(event, cab),
                Rules::Reserve => {}
            }
        }
        if !cab.books.mission.halted {
            match self {
                Rules::Inherit(rules) => rules.steer(cab),
                Rules::TwoStage(rules) => rules.steer(cab),
                Rules::FirstCome(rules) => rules.steer(cab),
                Rules::Reserve => {}
            }
        }
        // The node that it has just asked for may be its own already.
        if let Some(advance) = cab.books.ask.as_ref().and_then(|ask| ask.advance)
            && let Some(clear_at) = advance.clear_at
        {
            on_grant(cab.site.floor.lane(advance.lane).to, advance.ticket, clear_at, cab);
            self.act(Some(Event::Granted), cab);
        }
    }
}

/// Whether a message answers the open request. The first answer measures the round trip, if the node had
/// nothing to wait for after `ready`.
fn is_answer(ticket: Ticket, ready: Time, cab: &mut Cab) -> bool {
    let Some(ask) = cab.books.ask.as_mut().filter(|ask| ask.claim.ticket == ticket) else { return false };
    if cab.site.lossy && !ask.heard && ready <= ask.sent {
        cab.books.round_trip.answered(cab.out.now - ask.sent, ask.resends);
    }
    (ask.heard, ask.unanswered) = (true, 0);
    true
}

/// A robot moves only on a grant for its current ticket, and gives back any other that it does not hold.
fn on_grant(node: NodeId, ticket: Ticket, clear_at: Time, cab: &mut Cab) -> Option<Ask> {
    if !is_answer(ticket, clear_at - cab.site.gap, cab) {
        if let Some(place) = cab.advance_with(ticket) {
            cab.books.advances[place].clear_at = Some(clear_at);
        } else if !cab.books.held.contains(&(node, ticket)) {
            cab.release(node, ticket);
        }
        return None;
    }
    let ask = cab.books.ask.take()?;
    cab.books.held.push((node, ticket));
    cab.drive.extend(cab.site, cab.out.now, Leg { lane: ask.lane, clear_at });
    Some(ask)
}

fn on_denial(node: NodeId, ticket: Ticket, rule: Rule, until: Option<Time>, cab: &mut Cab) -> Option<Event<'static>> {
    let ready = if matches!(rule, Rule::Occupied | Rule::Picking) { Time::ZERO } else { cab.now() };
    if !is_answer(ticket, ready, cab) {
        cab.drop_advances(cab.advance_with(ticket)?);
        return None;
    }
    let ask = cab.books.ask.take()?;
    cab.drop_advances(0);
    if ask.advance.is_some() && ask.claim.manner != Manner::Try {
        // Only the try that stood in for the request has failed.
        cab.ask(ask.lane, ask.claim.manner, ask.claim.chain, ask.claim.next);
        return None;
    }
    if rule == Rule::Blocked {
        cab.note_blocked(node);
    }
    Some(Event::Denied { node, rule, until })
}

fn on_wanted(node: NodeId, ticket: Ticket, by: Claim, ping: bool, cab: &mut Cab) -> Option<Event<'static>> {
    if let Some(place) = cab.advance_with(ticket) {
        cab.drop_advances(place);
        return None;
    }
    let held = cab.books.held.contains(&(node, ticket));
    if let Some(ask) = cab.books.ask.as_mut().filter(|ask| ask.claim.ticket == ticket) {
        // The grant is lost or late. The claim keeps until it comes.
        let earlier = ask.wanted.replace(by);
        cab.displace(node, earlier, by);
    } else if !held {
        // On a sound radio the release is on its way.
        if cab.site.lossy {
            cab.release(node, ticket);
        }
        return None;
    }
    if ping {
        cab.out.send(Address::Node(node), Message::Here);
    }
    if cab.books.mission.halted {
        cab.out.send(Address::Node(node), Message::Halted);
        return None;
    }
    // A node short of the tip is being left already.
    (held && node == cab.tip()).then_some(Event::Wanted(by))
}

/// Asks again, or gives the node up for silent.
fn on_silence(cab: &mut Cab) -> Option<Event<'static>> {
    let now = cab.now();
    let ask = cab.books.ask.as_mut().filter(|ask| ask.resend_at == now)?;
    let node = cab.site.floor.lane(ask.lane).to;
    if ask.unanswered >= RoundTrip::MOST_RESENDS {
        cab.books.round_trip.answered(now - ask.sent, ask.resends);
        cab.withdraw();
        cab.note_blocked(node);
        return Some(Event::Denied { node, rule: Rule::Silent, until: None });
    }
    (ask.resends, ask.unanswered) = (ask.resends + 1, ask.unanswered + 1);
    cab.out.send(Address::Node(node), Message::Request(ask.claim));
    cab.expect_answer(now);
    None
}
