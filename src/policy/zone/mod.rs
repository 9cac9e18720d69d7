//! Nodes that robots cannot use independently. One [`Warden`] owns their gates, under every policy.
//!
//! A claim that the zone's rule bars never reaches its gate. It is parked, and the robot in its way hears of it as
//! if its own node were wanted.

mod exclusive;
mod two_way;

use self::two_way::TwoWay;
use super::Gate;
use super::hold::{deny, tell_queued};
use crate::floor::{NodeId, ZoneId, ZoneKind};
use crate::protocol::{Address, Claim, Envelope, Manner, Message, Outbox, Rule, Ticket};
use crate::routing::Site;
use crate::setup::{Policy, RobotId};

/// Decides who passes the nodes of one zone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warden {
    nodes: Vec<NodeId>,
    /// One for each node. A place is an index into both.
    gates: Vec<Gate>,
    /// In the order in which they came.
    parked: Vec<Parked>,
    /// Without one, the zone is exclusive.
    lane: Option<TwoWay>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Parked {
    place: usize,
    claim: Claim,
    /// The holder that knows of it, with the ticket of its grant, and whether it was told gently.
    told: Option<(RobotId, Ticket, bool)>,
}

/// Why a claim has to wait: for the holder of this place.
#[derive(Clone, Copy, Debug)]
struct Bar {
    place: usize,
    /// The claim as that holder is to see it.
    seen: Claim,
    /// Whether the holder has only to drive on. Then it is told so as to wake it, in case it is idle.
    gentle: bool,
}

impl Warden {
    pub fn new(id: ZoneId, site: &Site) -> Warden {
        let zone = site.floor.zone_by_id(id);
        let nodes: Vec<NodeId> = zone.nodes().collect();
        let lane = (zone.kind != ZoneKind::Exclusive).then(|| TwoWay::new(&nodes, site));
        // The gate of a lane's end that has another owner stays unused.
        let gate = |&node| Gate::new(site.first_on(node).filter(|_| site.floor.keeper(node) == Some(id)), site);
        Warden { gates: nodes.iter().map(gate).collect(), nodes, parked: Vec::new(), lane }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        out.reply_to(envelope);
        if let Some(lane) = &mut self.lane {
            self.parked.iter().for_each(|it| lane.on_barred(it.place, &it.claim, &self.nodes, out.now));
        }
        let place = self.nodes.iter().position(|&node| envelope.to == Address::Node(node));
        let place = place.expect("a warden gets only its own nodes' messages");
        match (&envelope.message, envelope.from) {
            (&Message::Request(claim), _) => self.on_request(place, claim, envelope, site, out),
            (_, Address::Robot(robot) | Address::Pilot(robot)) => {
                self.overhear(place, robot, &envelope.message, site, out);
                self.pass(place, envelope, site, out);
            }
            _ => self.pass(place, envelope, site, out),
        }
        self.settle(envelope, site, out);
        self.tell_holders(site, out);
    }

    fn bar(&self, place: usize, claim: &Claim, site: &Site) -> Option<Bar> {
        match &self.lane {
            _ if self.gates[place].hold.is_held_by(claim.robot) => None,
            // The planned order keeps oncoming robots apart, and a further rule could cross it.
            Some(_) if site.setup.traffic.policy == Policy::Reserve => None,
            Some(lane) => lane.bar(place, claim, &self.nodes, &self.gates, site),
            None => exclusive::bar(place, claim, &self.nodes, &self.gates, site),
        }
    }

    fn on_request(&mut self, place: usize, claim: Claim, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        let is_same = |it: &Parked| (it.place, it.claim.robot) == (place, claim.robot);
        let earlier = self.parked.iter().find(|it| is_same(it)).map(|it| it.claim.ticket);
        if earlier > Some(claim.ticket) {
            return;
        }
        self.parked.retain(|it| !is_same(it) || it.claim.ticket == claim.ticket);
        let Some(bar) = self.bar(place, &claim, site) else {
            let is_new = !self.gates[place].hold.is_held_by(claim.robot);
            if is_new && self.lane.as_ref().is_some_and(|it| it.turn_is_over(place, &claim, &self.nodes, site, out.now))
            {
                return deny(&claim, Rule::NotItsTurn, None, site, out);
            }
            return self.pass(place, envelope, site, out);
        };
        if let Some(lane) = &mut self.lane {
            lane.on_barred(place, &claim, &self.nodes, out.now);
        }
        if claim.manner == Manner::Try {
            return deny(&claim, Rule::Occupied, None, site, out);
        }
        let (is_reminder, is_silent) = (earlier == Some(claim.ticket), self.gates[bar.place].hold.holder_is_silent());
        if is_silent {
            self.parked.retain(|it| !is_same(it));
            deny(&claim, Rule::Blocked, None, site, out);
        } else {
            self.parked.extend((!is_reminder).then_some(Parked { place, claim, told: None }));
            tell_queued(&claim, Rule::Occupied, site, out);
        }
        // Whatever was lost between here and the holder is made up for by a ping.
        if is_reminder || is_silent {
            let hold = &mut self.gates[bar.place].hold;
            let by = hold.waiters.last().copied().filter(|_| bar.gentle).unwrap_or(bar.seen);
            out.speak_as(Address::Node(self.nodes[bar.place]));
            hold.tell_holder(by, true, site, out);
        }
    }

    /// What a robot tells a gate about waiters holds for parked claims too.
    fn overhear(&mut self, place: usize, sender: RobotId, message: &Message, site: &Site, out: &mut Outbox) {
        let holds = self.gates[place].hold.is_held_by(sender);
        for parked in std::mem::take(&mut self.parked) {
            let Claim { robot: asker, ticket: asked, .. } = parked.claim;
            match *message {
                Message::Release { ticket, .. } if (sender, place) == (asker, parked.place) && asked <= ticket => {}
                Message::Refuse { robot, ticket, rule } if holds && (robot, ticket) == (asker, asked) => {
                    self.deny(&parked, rule, site, out);
                }
                Message::Halted if holds && parked.told.is_some_and(|told| told.0 == sender) => {
                    self.deny(&parked, Rule::Blocked, site, out);
                }
                _ => self.parked.push(parked),
            }
        }
    }

    /// Hands a message to a gate, and notes what came of it.
    fn pass(&mut self, place: usize, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        let gate = &mut self.gates[place];
        let (before, mut claims) = (gate.hold.holder, gate.hold.waiters.clone());
        if let Message::Request(claim) = envelope.message {
            claims.push(claim);
        }
        out.speak_as(Address::Node(self.nodes[place]));
        gate.handle(envelope, site, out);
        let holder = gate.hold.holder;
        let granted = claims.iter().find(|claim| holder == Some((claim.robot, claim.ticket)));
        match (&mut self.lane, granted) {
            _ if holder == before => {}
            (Some(lane), Some(claim)) => lane.on_grant(place, claim, &self.nodes, site, out.now),
            (None, None) => exclusive::share_gap(&mut self.gates),
            _ => {}
        }
    }

    /// Parks the gates' waiters that are barred now, and lets those claims through that no longer are.
    fn settle(&mut self, cause: &Envelope, site: &Site, out: &mut Outbox) {
        loop {
            for place in 0..self.gates.len() {
                for claim in std::mem::take(&mut self.gates[place].hold.waiters) {
                    match self.bar(place, &claim, site) {
                        Some(_) => self.parked.push(Parked { place, claim, told: None }),
                        None => self.gates[place].hold.waiters.push(claim),
                    }
                }
            }
            let free = self.parked.iter().position(|it| self.bar(it.place, &it.claim, site).is_none());
            let Some(Parked { place, claim, .. }) = free.map(|index| self.parked.remove(index)) else { return };
            let (from, to) = (site.pilot(claim.robot), Address::Node(self.nodes[place]));
            self.pass(place, &Envelope { from, to, message: Message::Request(claim), ..*cause }, site, out);
        }
    }

    /// Tells each robot that is in the way, and again after each of its moves.
    fn tell_holders(&mut self, site: &Site, out: &mut Outbox) {
        let mut waiting: Vec<(Parked, Bar)> = Vec::new();
        for parked in std::mem::take(&mut self.parked) {
            out.speak_as(Address::Node(self.nodes[parked.place]));
            if !self.gates[parked.place].turns_away(&parked.claim, site, out) {
                waiting.extend(self.bar(parked.place, &parked.claim, site).map(|bar| (parked, bar)));
            }
        }
        if site.setup.traffic.policy == Policy::Inherit {
            self.keep_highest(&mut waiting, site, out);
        }
        for (mut parked, bar) in waiting {
            let hold = &mut self.gates[bar.place].hold;
            let told = hold.holder.map(|(robot, ticket)| (robot, ticket, bar.gentle && !site.is_first_edition()));
            if bar.gentle && !hold.waiters.is_empty() {
                parked.told = None;
            } else if std::mem::replace(&mut parked.told, told) != told {
                out.speak_as(Address::Node(self.nodes[bar.place]));
                hold.tell_holder(bar.seen, false, site, out);
            }
            self.parked.push(parked);
        }
    }

    /// Under `inherit` a holder has one waiter, be that parked or at its gate.
    fn keep_highest(&mut self, waiting: &mut Vec<(Parked, Bar)>, site: &Site, out: &mut Outbox) {
        waiting.sort_by_key(|(_, bar)| std::cmp::Reverse(bar.seen.chain.rank()));
        for (mut parked, bar) in std::mem::take(waiting) {
            let at_gate = self.gates[bar.place].hold.waiters.first().copied().filter(|_| !bar.gentle);
            let rival = waiting.iter().find(|it| it.1.place == bar.place).map(|it| it.1.seen).or(at_gate);
            match rival {
                Some(rival) if rival.chain == bar.seen.chain => self.deny(&parked, Rule::NoWayOut, site, out),
                Some(rival) if rival.chain.outranks(&bar.seen.chain) => self.deny(&parked, Rule::Outranked, site, out),
                _ => {
                    if let Some(ousted) = at_gate {
                        self.gates[bar.place].hold.waiters.clear();
                        self.deny(&Parked { place: bar.place, claim: ousted, told: None }, Rule::Outranked, site, out);
                        parked.told = None;
                    }
                    waiting.push((parked, bar));
                }
            }
        }
    }

    fn deny(&self, parked: &Parked, rule: Rule, site: &Site, out: &mut Outbox) {
        out.speak_as(Address::Node(self.nodes[parked.place]));
        deny(&parked.claim, rule, None, site, out);
    }
}
