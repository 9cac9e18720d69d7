//! Messages as logs and traces show them.

use serde_json::{Value, json};

use super::{Claim, Job, Message};
use crate::floor::NodeId;
use crate::setup::{RobotId, Setup};

/// Lists each kind's name beside its pattern, so that the two cannot drift apart.
macro_rules! kinds {
    ($($kind:ident $name:literal $pattern:pat,)*) => {
        enum Kind { $($kind),* }

        impl Message {
            /// The names of all kinds, as logs and files show them.
            pub const KINDS: &[&str] = &[$($name),*];

            /// This message's place in [`Message::KINDS`].
            pub fn kind_index(&self) -> usize {
                match self { $($pattern => Kind::$kind as usize),* }
            }
        }
    };
}

kinds! {
    Request "request" Message::Request(_),
    Grant "grant" Message::Grant { .. },
    Deny "deny" Message::Deny { .. },
    Queued "queued" Message::Queued { .. },
    Release "release" Message::Release { .. },
    Wanted "wanted" Message::Wanted { .. },
    Refuse "refuse" Message::Refuse { .. },
    Halted "halted" Message::Halted,
    Here "here" Message::Here,
    Announce "announce" Message::Announce { .. },
    Withdraw "withdraw" Message::Withdraw { .. },
    Clash "clash" Message::Clash(_),
    Busy "busy" Message::Busy { .. },
    MaySwap "may-swap" Message::MaySwap { .. },
    Swap "swap" Message::Swap { .. },
    Mark "mark" Message::Mark { .. },
    Route "route" Message::Route { .. },
    AskCosts "ask-costs" Message::AskCosts,
    Costs "costs" Message::Costs(_),
    Idle "idle" Message::Job { job: Job::Idle { .. }, .. },
    Assign "assign" Message::Job { job: Job::Assign(_), .. },
    Finished "finished" Message::Job { job: Job::Finished(_), .. },
    GiveBack "give-back" Message::Job { job: Job::GiveBack(_), .. },
    Unavailable "unavailable" Message::Job { job: Job::Unavailable, .. },
    MayBegin "may-begin" Message::Job { job: Job::MayBegin(_), .. },
    Begin "begin" Message::Job { job: Job::Begin(_), .. },
    Revoke "revoke" Message::Job { job: Job::Revoke(_), .. },
    Ping "ping" Message::Job { job: Job::Ping, .. },
    NeedsCharge "needs-charge" Message::Job { job: Job::NeedsCharge { .. }, .. },
    Charge "charge" Message::Job { job: Job::Charge(_), .. },
    Charged "charged" Message::Job { job: Job::Charged, .. },
    Book "book" Message::Job { job: Job::Book { .. }, .. },
    Admit "admit" Message::Job { job: Job::Admit, .. },
    Unbook "unbook" Message::Job { job: Job::Unbook, .. },
    Dock "dock" Message::Job { job: Job::Dock { .. }, .. },
    Undock "undock" Message::Job { job: Job::Undock, .. },
    Ack "ack" Message::Ack { .. },
    Command "command" Message::Command(_),
    Status "status" Message::Status(_),
    Start "start" Message::Start,
    Fault "fault" Message::Fault { .. },
    Timer "timer" Message::Timer(_),
}

type Details = Vec<(&'static str, Value)>;

macro_rules! details {
    ($($name:literal: $value:expr),*) => { vec![$(($name, json!($value))),*] };
}

impl Message {
    pub fn kind(&self) -> &'static str {
        Message::KINDS[self.kind_index()]
    }

    /// The message's fields, with robots and nodes under the names that the user knows.
    pub fn details(&self, setup: &Setup) -> Details {
        let names = Names(setup);
        match self {
            Message::Request(claim) => names.claim(claim),
            Message::Grant { ticket, clear_at } => details!("ticket": ticket.0, "clear_at": clear_at),
            Message::Deny { ticket, rule, until: Some(until) } => {
                details!("ticket": ticket.0, "rule": rule, "until": until)
            }
            Message::Deny { ticket, rule, .. } | Message::Queued { ticket, rule } => {
                details!("ticket": ticket.0, "rule": rule)
            }
            Message::Release { ticket, left } => details!("ticket": ticket.0, "left": left),
            Message::Wanted { by, ping, .. } => {
                [details!("by": names.robot(by.robot)), names.claim(by), details!("ping": ping)].concat()
            }
            Message::Refuse { robot, ticket, rule } => {
                details!("asker": names.robot(*robot), "ticket": ticket.0, "rule": rule)
            }
            Message::Announce { plan, index } => {
                let visit = plan.visits[*index as usize];
                details!("plan": plan.number, "enter": visit.enter, "leave": visit.leave)
            }
            Message::Withdraw { number } => details!("before_plan": number),
            Message::Clash(plan) => details!("with": names.robot(plan.robot), "plan": plan.number),
            Message::Busy { until } | Message::Mark { until } => details!("until": until),
            Message::MaySwap { robot, other, .. } => {
                details!("asker": names.robot(*robot), "other": names.robot(*other))
            }
            Message::Swap { robot, other, outside, .. } => {
                details!("asker": names.robot(*robot), "other": names.robot(*other), "outside": outside)
            }
            Message::Route { lanes, replaces } => details!("lanes": lanes.len(), "replaces": replaces),
            Message::Job { job, .. } => names.job(job),
            Message::Ack { number } => details!("number": number),
            Message::Command(command) => {
                let nodes: Vec<_> = command.legs.iter().map(|leg| names.node(setup.floor.lane(leg.lane).to)).collect();
                details!("version": command.header.version, "drive": nodes)
            }
            Message::Status(status) => details!(
                "version": status.header.version,
                "moves": status.moves,
                "goal": status.mission.goal.map(|goal| names.node(goal))
            ),
            Message::Fault { begins } => details!("begins": begins),
            Message::Timer(timer) => details!("for": format!("{timer:?}").to_lowercase()),
            Message::Halted | Message::Here | Message::AskCosts | Message::Costs(_) | Message::Start => Vec::new(),
        }
    }
}

struct Names<'a>(&'a Setup);

impl Names<'_> {
    fn robot(&self, robot: RobotId) -> &str {
        &self.0.robots[robot.index()].name
    }

    fn node(&self, node: NodeId) -> String {
        self.0.floor.name(node)
    }

    fn claim(&self, claim: &Claim) -> Details {
        details!(
            "ticket": claim.ticket.0,
            "manner": claim.manner,
            "chain": self.robot(claim.chain.root),
            "priority": claim.chain.priority.describe()
        )
    }

    fn job(&self, job: &Job) -> Details {
        match job {
            Job::Idle { at, .. } | Job::NeedsCharge { at, .. } => details!("at": self.node(*at)),
            Job::Assign(task) => {
                let stops: Vec<_> = task.stops.iter().map(|&(_, node)| self.node(node)).collect();
                details!("task": task.id, "stops": stops)
            }
            Job::Finished(task) | Job::GiveBack(task) | Job::MayBegin(task) | Job::Begin(task) | Job::Revoke(task) => {
                details!("task": task)
            }
            Job::Charge(charger) => details!("charger": self.node(*charger)),
            Job::Book { travel, urgent, .. } => details!("travel": travel, "urgent": urgent),
            Job::Dock { task, duration } => details!("task": task, "duration": duration),
            Job::Unavailable | Job::Ping | Job::Charged | Job::Admit | Job::Unbook | Job::Undock => Vec::new(),
        }
    }
}
