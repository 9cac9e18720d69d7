//! The time from request to grant, as the robot feels it.

use smallvec::SmallVec;

use crate::floor::NodeId;
use crate::protocol::{Address, Aim, Claim, Envelope, Message, Ticket};
use crate::setup::{RobotId, Setup};
use crate::time::Time;

/// Follows each robot with a goal as it negotiates its steps.
///
/// A step lasts from the first request for it, through any denials, until the grant is on board. Where a server has the
/// robot's pilot, the request is made there, from the robot's newest status, so the time that this status took is
/// added. Either way a step includes one radio trip up, the arbiter's queue, and one trip down.
pub struct GrantDelays(Vec<Asker>);

#[derive(Clone, Default)]
struct Asker {
    has_goal: bool,
    /// With look-ahead, a robot asks for several in a row.
    open: SmallVec<[Wish; 2]>,
    /// Requests up to this one are resends.
    newest: Ticket,
    /// When each step began that a server has granted, and that the robot has not yet heard of.
    untold: SmallVec<[Time; 2]>,
    /// The term and the version of its newest status. Versions start anew with each term.
    status: (u32, u32),
    /// When the robot first sent a status that has not yet got through.
    unheard: Option<Time>,
    /// How long its last status took to get through, with any resends.
    uplink: Time,
}

/// A step that the robot has asked for.
#[derive(Clone, Copy)]
struct Wish {
    from: NodeId,
    to: NodeId,
    ticket: Ticket,
    /// When the step began. It is taken away by the grant.
    asked: Option<Time>,
}

impl GrantDelays {
    pub fn new(setup: &Setup) -> GrantDelays {
        GrantDelays(vec![Asker::default(); setup.robots.len()])
    }

    pub fn aims(&mut self, robot: RobotId, aim: Aim) {
        let asker = &mut self.0[robot.index()];
        asker.has_goal = matches!(aim, Aim::Reach { .. });
        asker.open.clear();
    }

    /// The start and the end of each step that this message ends.
    pub fn message(&mut self, envelope: &Envelope, due: Option<Time>) -> SmallVec<[(Time, Time); 2]> {
        match (&envelope.message, envelope.from, envelope.to, due) {
            (Message::Request(claim), _, Address::Node(to), _) => {
                self.0[claim.robot.index()].request(claim, to, envelope.sent);
            }
            (&Message::Grant { ticket, .. }, _, Address::Robot(robot), Some(due)) => {
                return self.0[robot.index()].grant(ticket).into_iter().map(|asked| (asked, due)).collect();
            }
            (&Message::Grant { ticket, .. }, _, Address::Pilot(robot, _), _) => {
                let asker = &mut self.0[robot.index()];
                let asked = asker.grant(ticket);
                asker.untold.extend(asked);
            }
            // Each command holds the robot's whole course.
            (Message::Command(_), _, Address::Robot(robot), Some(due)) => {
                return self.0[robot.index()].untold.drain(..).map(|asked| (asked, due)).collect();
            }
            (Message::Status(status), Address::Robot(robot), ..) => {
                self.0[robot.index()].report((status.header.term, status.header.version), envelope.sent, due);
            }
            _ => {}
        }
        SmallVec::new()
    }
}

impl Asker {
    fn request(&mut self, &Claim { from, ticket, .. }: &Claim, to: NodeId, sent: Time) {
        if ticket <= self.newest || !self.has_goal {
            return;
        }
        self.newest = ticket;
        let again = self.open.iter().position(|step| step.from == from);
        let asked = again.and_then(|place| self.open[place].asked).or(Some(sent - self.uplink));
        // Steps that do not lead here have been given up.
        let before = again.or_else(|| Some(self.open.iter().position(|step| step.to == from)? + 1));
        self.open.truncate(before.unwrap_or(0));
        self.open.push(Wish { from, to, ticket, asked });
    }

    fn grant(&mut self, ticket: Ticket) -> Option<Time> {
        let asked = self.open.iter_mut().find(|step| step.ticket == ticket)?.asked.take();
        let done = self.open.iter().take_while(|step| step.asked.is_none()).count();
        self.open.drain(..done);
        asked
    }

    fn report(&mut self, version: (u32, u32), sent: Time, due: Option<Time>) {
        if version > self.status {
            self.status = version;
            self.unheard.get_or_insert(sent);
        }
        if let Some((due, since)) = due.zip(self.unheard) {
            (self.uplink, self.unheard) = (due - since, None);
        }
    }
}
