//! The canonical form of an agent or a message: all that decides what happens next, in finitely many values.

use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::io::Write;

use super::numbers::{Numbers, Series, WIDTH};
use crate::agents::Agent;
use crate::chance::Chance;
use crate::floor::NodeId;
use crate::protocol::{Address, Chain, Claim, Clearance, Envelope, Message, Priority, Ticket, Timer};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// Every message is handled at this instant. Any other time is either long past or [`SOON`].
pub const NOW: Time = Time::from_micros(1_000_000_000);
pub const SOON: Time = Time::from_micros(NOW.micros() + 1);

/// State that can be brought into its canonical form.
pub trait Canonical {
    /// Shows each field to the form, or resets it if it decides nothing.
    fn visit(&mut self, form: &mut Form);
}

impl<T: Canonical> Canonical for Option<T> {
    fn visit(&mut self, form: &mut Form) {
        form.keep(&self.is_some());
        if let Some(inner) = self {
            inner.visit(form);
        }
    }
}

/// What the clock and chance would decide in a run. The search tries each in turn.
#[derive(Clone, Default)]
pub struct Moment {
    pub rings: Option<Timer>,
    /// Whether the robot has long since come to a stand, or has only just set off.
    pub stands: bool,
    /// Whether an escape is on its last try, and detours have ended.
    pub runs_out: bool,
    /// Whether the robot is to behave as if it had met a loss already.
    pub met_loss: bool,
    /// The stream that the robot draws from.
    pub chance: Option<Chance>,
}

/// One pass over an agent or a message. The pass may set it up for a [`Moment`] and renumber it, and always collects
/// its key and what the search needs to know of it.
pub struct Form<'a> {
    pub site: &'a Site,
    pub moment: Moment,
    /// With these, each number becomes its rank among them.
    pub ranks: Option<Numbers>,
    pub key: Key,
    /// The numbers that it holds.
    pub uses: Numbers,
    /// The numbers of chains that a robot only remembers having served. They do not count as in use.
    pub remembers: Numbers,
    /// The timers that the robot waits for.
    pub awaits: Vec<Timer>,
    /// The nodes that the robot stands on, or may drive to without asking again.
    pub ground: Vec<NodeId>,
    pub has_work: bool,
    /// Whether [`Moment::runs_out`] makes a difference.
    pub can_run_out: bool,
    /// The robot's stream, as it was found.
    pub chance: Option<Chance>,
}

/// The bytes of a canonical form. They are kept whole and not hashed, so that two states are never taken for one.
#[derive(Default)]
pub struct Key(pub Vec<u8>);

impl Hasher for Key {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        unreachable!("a key is compared whole")
    }
}

impl<'a> Form<'a> {
    pub fn new(site: &'a Site) -> Form<'a> {
        Form {
            site,
            moment: Moment::default(),
            ranks: None,
            key: Key::default(),
            uses: Numbers::default(),
            remembers: Numbers::default(),
            awaits: Vec::new(),
            ground: Vec::new(),
            has_work: false,
            can_run_out: false,
            chance: None,
        }
    }

    /// Adds a field to the key as it is. It must hold no time and no ticket.
    pub fn keep(&mut self, field: &impl Hash) {
        field.hash(&mut self.key);
    }

    /// The same, for a field that has no hash.
    pub fn keep_text(&mut self, field: &impl Debug) {
        writeln!(self.key.0, "{field:?}").unwrap();
    }

    /// A time for which this timer is set. It becomes now if the timer rings at this moment, and else past, soon or
    /// never.
    pub fn alarm(&mut self, timer: Timer, at: &mut Time) {
        *at = match *at {
            Time::NEVER => Time::NEVER,
            past if past <= NOW => Time::ZERO,
            _ if self.moment.rings == Some(timer) => NOW,
            _ => SOON,
        };
        self.awaits.extend((*at == SOON).then_some(timer));
        self.keep(at);
    }

    /// A time that has no timer, and so may have passed at any moment: see [`Moment::runs_out`].
    pub fn deadline(&mut self, at: &mut Time) {
        self.can_run_out |= *at > NOW;
        *at = if *at > NOW && !self.moment.runs_out { SOON } else { Time::ZERO };
        self.keep(at);
    }

    pub fn ticket(&mut self, robot: RobotId, ticket: &mut Ticket) {
        self.number(Series::Tickets(robot), &mut ticket.0);
    }

    pub fn priority(&mut self, priority: &mut Priority) {
        self.keep(&priority.is_escape());
        if !priority.is_escape() {
            return self.keep(priority);
        }
        let escape = |number: u32| Priority::escaping(Time::from_micros(number.into()), Priority::IDLE);
        // One that has no number yet has begun just now, and so after all others.
        let mut number = (0..WIDTH).find(|&number| escape(number) == *priority).unwrap_or(WIDTH - 1);
        self.number(Series::Escapes, &mut number);
        *priority = escape(number);
    }

    /// A chain that a robot only remembers. Returns whether it can still meet that chain again.
    pub fn remember(&mut self, chain: &mut Chain) -> bool {
        if self.ranks.is_some_and(|ranks| !ranks.contains(Series::Attempts(chain.root), chain.attempt)) {
            return false;
        }
        let uses = std::mem::take(&mut self.uses);
        chain.visit(self);
        self.remembers.0 |= std::mem::replace(&mut self.uses, uses).0;
        true
    }

    fn number(&mut self, series: Series, number: &mut u32) {
        if let Some(ranks) = self.ranks {
            *number = ranks.rank(series, *number);
        }
        self.uses.insert(series, *number);
        self.keep(number);
    }
}

impl Canonical for Chain {
    fn visit(&mut self, form: &mut Form) {
        let Chain { priority, root, attempt } = self;
        form.keep(root);
        form.priority(priority);
        form.number(Series::Tickets(*root), attempt);
        form.uses.insert(Series::Attempts(*root), *attempt);
    }
}

impl Canonical for Claim {
    fn visit(&mut self, form: &mut Form) {
        let Claim { robot, ticket, chain, manner, from, next, wants_receipt, has_yet_to_leave, clears_within: _ } =
            self;
        form.ticket(*robot, ticket);
        chain.visit(form);
        form.keep(&(robot, manner, from, next, wants_receipt, has_yet_to_leave));
    }
}

impl Canonical for Agent {
    fn visit(&mut self, form: &mut Form) {
        match self {
            Agent::Robot(robot) => robot.visit(form),
            Agent::Node(node) => node.visit(form),
            other => panic!("outside the model: {other:?}"),
        }
    }
}

impl Canonical for Envelope {
    fn visit(&mut self, form: &mut Form) {
        // The ids are for the record, and no message takes any time.
        let Envelope { id: _, cause: _, sent, from, to, message } = self;
        *sent = NOW;
        form.keep(&(*from, *to, message.kind()));
        let ((Address::Robot(own), _) | (_, Address::Robot(own))) = (*from, *to) else {
            panic!("outside the model: {self:?}")
        };
        match message {
            Message::Request(claim) => claim.visit(form),
            Message::Grant { ticket, clearance: Clearance { clear_at: time, .. } }
            | Message::Release { ticket, left: time, .. } => {
                form.ticket(own, ticket);
                *time = Time::ZERO;
            }
            Message::Deny { ticket, rule, until: None } | Message::Queued { ticket, rule } => {
                form.ticket(own, ticket);
                form.keep(rule);
            }
            Message::Wanted { ticket, by, ping } => {
                form.ticket(own, ticket);
                by.visit(form);
                form.keep(ping);
            }
            Message::Refuse { robot, ticket, rule } => {
                form.ticket(*robot, ticket);
                form.keep(&(robot, rule));
            }
            Message::Timer(timer) => form.keep(timer),
            Message::Here | Message::Start => {}
            other => panic!("outside the model: {other:?}"),
        }
    }
}
