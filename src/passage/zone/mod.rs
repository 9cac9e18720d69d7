//! Nodes that robots cannot use independently. One [`ZoneGate`] owns their gates, under every policy.
//!
//! A claim that the zone's rule bars never reaches its gate. It is parked (kept in a list of the zone's own), and the
//! robot in its way hears of it as if its own node were wanted.

mod bar;
mod one_way;
mod tight_place;
mod two_way;

use smallvec::SmallVec;

use self::bar::Bar;
use self::one_way::OneWay;
use self::two_way::TwoWay;
use super::gate::Gate;
use super::hold::{deny, tell_queued};
use super::node_rule::{NodeRule, Verdict};
use crate::floor::{NodeId, ZoneId, ZoneKind};
use crate::protocol::{Address, Claim, Envelope, Manner, Message, Outbox, Rule, Ticket};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// Decides who passes the nodes of one zone.
#[derive(Clone, Debug)]
pub struct ZoneGate {
    nodes: Vec<NodeId>,
    /// One for each node. A place is an index into both.
    gates: Vec<Gate>,
    /// In the order in which they came.
    parked: Vec<Parked>,
    admission: Admission,
}

/// Whom the zone admits.
#[derive(Clone, Debug)]
enum Admission {
    OneRobot,
    TwoWayLane(TwoWay),
    OneWayBlock(OneWay),
}

/// A claim on a place that the zone's rule bars for now.
#[derive(Clone, Copy, Debug)]
struct Parked {
    place: usize,
    claim: Claim,
    /// The holder that knows of it, with the ticket of its grant, and whether it was told gently.
    told: Option<(RobotId, Ticket, bool)>,
}

impl ZoneGate {
    pub fn new(id: ZoneId, rule: impl Fn(NodeId) -> Box<dyn NodeRule>, site: &Site) -> ZoneGate {
        let zone = site.floor.zone_by_id(id);
        let nodes: Vec<NodeId> = zone.nodes().collect();
        let admission = match zone.kind {
            ZoneKind::TightPlace => Admission::OneRobot,
            ZoneKind::TwoWayLane { .. } => Admission::TwoWayLane(TwoWay::new(&nodes, site)),
            ZoneKind::OneWayBlock => Admission::OneWayBlock(OneWay::default()),
        };
        // The gate of a lane's end that has another owner stays unused.
        let gate = |&node| {
            Gate::new(node, site.first_on(node).filter(|_| site.floor.keeper(node) == Some(id)), rule(node), site)
        };
        ZoneGate { gates: nodes.iter().map(gate).collect(), nodes, parked: Vec::new(), admission }
    }

    pub fn handle(&mut self, envelope: &Envelope, site: &Site, out: &mut Outbox) {
        if let Admission::TwoWayLane(lane) = &mut self.admission {
            lane.delay.measure(envelope, out.now);
        }
        for index in 0..self.parked.len() {
            self.note_barred(self.parked[index].place, self.parked[index].claim, out.now);
        }
        let place = self.nodes.iter().position(|&node| envelope.to == Address::Node(node));
        let place = place.expect("a zone gets only its own nodes' messages");
        match (&envelope.message, envelope.from) {
            (&Message::Request(claim), _) => self.on_request(place, claim, envelope, site, out),
            (_, Address::Robot(robot) | Address::Pilot(robot, _)) => {
                self.overhear(place, robot, &envelope.message, site, out);
                self.pass(place, envelope, site, out);
            }
            _ => self.pass(place, envelope, site, out),
        }
        self.settle(envelope, site, out);
        self.tell_holders(site, out);
    }

    /// The gates of the zone's nodes.
    pub fn gates(&mut self) -> impl Iterator<Item = (NodeId, &mut Gate)> {
        self.nodes.iter().copied().zip(&mut self.gates)
    }

    /// Loses what it knows of claims and turns, once its gates have lost their holders with a failed controller.
    pub fn forget(&mut self) {
        self.parked.clear();
        match &mut self.admission {
            Admission::TwoWayLane(lane) => lane.forget(&self.gates),
            Admission::OneWayBlock(block) => *block = OneWay::default(),
            Admission::OneRobot => {}
        }
    }

    /// A robot has told a standby that it stands on a node, with its back to `from`.
    pub fn restore(&mut self, node: NodeId, from: Option<NodeId>, robot: RobotId, ticket: Ticket) {
        let place = self.nodes.iter().position(|&it| it == node).expect("a zone is told only of its own nodes");
        self.gates[place].restore(robot, ticket);
        if let (Admission::TwoWayLane(lane), Some(from)) = (&mut self.admission, from) {
            lane.restore(place, from, &self.nodes);
        }
    }

    /// Whose presence keeps this claim from its gate, if anybody's does.
    fn bar(&self, place: usize, claim: &Claim, site: &Site) -> Option<Bar> {
        match &self.admission {
            Admission::OneWayBlock(block) => block.bar(place, claim, &self.nodes, &self.gates, site),
            _ if self.gates[place].hold.is_held_by(claim.robot) => None,
            // A second rule could contradict the policy's own order of passage.
            Admission::TwoWayLane(_) if self.gates[place].rule.keeps_oncoming_apart() => None,
            Admission::TwoWayLane(lane) => lane.bar(place, claim, &self.nodes, &self.gates, site),
            Admission::OneRobot => tight_place::bar(place, claim, &self.nodes, &self.gates, site),
        }
    }

    /// Whether those who come this way have had their share, while others wait.
    fn turn_is_over(&self, place: usize, claim: &Claim, site: &Site, now: Time) -> bool {
        match &self.admission {
            Admission::TwoWayLane(lane) => lane.turn_is_over(place, claim, &self.nodes, site, now),
            Admission::OneWayBlock(block) => block.turn_is_over(place, claim, &self.nodes, site, now),
            Admission::OneRobot => false,
        }
    }

    fn note_barred(&mut self, place: usize, claim: Claim, now: Time) {
        match &mut self.admission {
            Admission::TwoWayLane(lane) => lane.on_barred(place, &claim, &self.nodes, now),
            Admission::OneWayBlock(block) => block.on_barred(now),
            Admission::OneRobot => {}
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
            if is_new && self.turn_is_over(place, &claim, site, out.now) {
                return deny(&claim, Rule::NotItsTurn, None, site, out);
            }
            return self.pass(place, envelope, site, out);
        };
        self.note_barred(place, claim, out.now);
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
        // The holder is pinged, in case a message to or from it was lost.
        if is_reminder || is_silent {
            let hold = &mut self.gates[bar.place].hold;
            let by = hold.waiters.last().copied().filter(|_| bar.gentle).unwrap_or(bar.seen);
            out.speak_as(Address::Node(self.nodes[bar.place]));
            hold.tell_holder(by, true, site, out);
            self.gates[bar.place].report_obstruction(site, out);
        }
    }

    /// Applies a robot's release, refusal or halt to the parked claims, as its gate does to the waiters.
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
        match (&mut self.admission, granted) {
            _ if holder == before => {}
            (Admission::TwoWayLane(lane), Some(claim)) => lane.on_grant(place, claim, &self.nodes, site, out.now),
            (Admission::OneWayBlock(block), Some(claim)) => block.on_grant(place, claim, &self.nodes, site, out.now),
            (Admission::OneRobot | Admission::OneWayBlock(_), None) => tight_place::share_gap(&mut self.gates),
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
            let (from, to) = (site.topology.pilot(claim.robot), Address::Node(self.nodes[place]));
            self.pass(place, &Envelope { from, to, message: Message::Request(claim), ..*cause }, site, out);
        }
    }

    /// Tells each robot that is in the way, and again after each of its moves.
    fn tell_holders(&mut self, site: &Site, out: &mut Outbox) {
        let mut waiting: Vec<(Parked, Bar)> = Vec::new();
        for parked in std::mem::take(&mut self.parked) {
            out.speak_as(Address::Node(self.nodes[parked.place]));
            if !self.gates[parked.place].deny_if_closed(&parked.claim, site, out) {
                waiting.extend(self.bar(parked.place, &parked.claim, site).map(|bar| (parked, bar)));
            }
        }
        self.ask_rule(&mut waiting, site, out);
        for (mut parked, bar) in waiting {
            let hold = &mut self.gates[bar.place].hold;
            let told = hold.holder.map(|(robot, ticket)| (robot, ticket, bar.gentle && site.rules.heeds_turned_robots));
            if bar.gentle && !hold.waiters.is_empty() {
                parked.told = None;
            } else if std::mem::replace(&mut parked.told, told) != told {
                out.speak_as(Address::Node(self.nodes[bar.place]));
                hold.tell_holder(bar.seen, false, site, out);
            }
            self.parked.push(parked);
        }
    }

    /// Puts each parked claim to the rule of the node whose holder is in its way, as if it were a request for that
    /// node. Its rivals are the parked claims that the rule has kept so far, and then that node's own waiters.
    fn ask_rule(&mut self, waiting: &mut Vec<(Parked, Bar)>, site: &Site, out: &mut Outbox) {
        waiting.sort_by(|(_, a), (_, b)| self.gates[0].rule.order(&a.seen, &b.seen));
        for (mut parked, bar) in std::mem::take(waiting) {
            let gate = &self.gates[bar.place];
            let kept: SmallVec<[usize; 4]> =
                (0..waiting.len()).filter(|&it| waiting[it].1.place == bar.place).collect();
            let at_gate = gate.hold.waiters.iter().copied().filter(|_| !bar.gentle);
            let rivals: SmallVec<[Claim; 4]> = kept.iter().map(|&it| waiting[it].1.seen).chain(at_gate).collect();
            match gate.rule.on_request(&bar.seen, gate.hold.holder.map(|held| held.0), &rivals, out.now) {
                Verdict::Deny(rule) => {
                    self.deny(&parked, rule, site, out);
                    continue;
                }
                Verdict::Replace(rival) => {
                    let ousted = match kept.get(rival) {
                        Some(&it) => waiting.remove(it).0,
                        None => {
                            let claim = self.gates[bar.place].hold.waiters.remove(rival - kept.len());
                            Parked { place: bar.place, claim, told: None }
                        }
                    };
                    self.deny(&ousted, Rule::Outranked, site, out);
                    parked.told = None;
                }
                Verdict::Grant | Verdict::Queue => {}
            }
            waiting.push((parked, bar));
        }
    }

    fn deny(&self, parked: &Parked, rule: Rule, site: &Site, out: &mut Outbox) {
        out.speak_as(Address::Node(self.nodes[parked.place]));
        deny(&parked.claim, rule, None, site, out);
    }
}
