//! The way to a flaw, as text.

use super::parts::PartId;
use super::world::{State, Transition, World};
use crate::protocol::{Address, Claim, Message};

/// How many steps show what a stuck floor goes on to do.
const SEQUEL: usize = 40;

/// One line for each step. It begins with the nodes that each robot holds afterwards.
pub struct Trace<'a> {
    world: &'a mut World,
    letters: Vec<char>,
    pub text: String,
}

impl<'a> Trace<'a> {
    pub fn new(world: &'a mut World, start: &[PartId]) -> Trace<'a> {
        let mut trace = Trace { letters: world.case.letters(), world, text: String::new() };
        trace.line(start, "start");
        trace
    }

    pub fn add(&mut self, step: Transition, after: &[PartId]) {
        let text = match step {
            Transition::Ring(message) | Transition::Deliver(message) => self.message(message),
            Transition::Double(message) => format!("{}, and a copy stays under way", self.message(message)),
            Transition::Lose(message) => format!("LOST: {}", self.message(message)),
        };
        self.line(after, &text);
    }

    /// Follows a stuck floor for a while, with each timer taking its turn.
    pub fn go_on(&mut self, mut state: State) {
        self.text += "From here the work cannot finish. It may go on like this:\n";
        for turn in 0..SEQUEL {
            let steps = self.world.steps(&state);
            let choice = if self.world.under_way(&state).is_empty() { turn % steps.len().max(1) } else { 0 };
            let Some(&step) = steps.get(choice) else { return self.text += "Nothing is left to happen.\n" };
            state = self.world.after(&state, step).expect("the search has been here").swap_remove(0);
            self.add(step, &state);
        }
    }

    fn line(&mut self, state: &[PartId], text: &str) {
        for &robot in self.world.robots(state) {
            let ground = self.world.parts.all[robot as usize].ground;
            let held = self.letters.iter().enumerate().filter(|(node, _)| (ground >> node) & 1 == 1);
            self.text += &format!("{:4}", held.map(|it| it.1).collect::<String>());
        }
        self.text += &format!("| {text}\n");
    }

    fn message(&self, message: PartId) -> String {
        let envelope = self.world.parts.envelope(message);
        let (from, to) = (self.name(envelope.from), self.name(envelope.to));
        let what = match &envelope.message {
            Message::Timer(timer) => return format!("{to}: {timer:?} timer"),
            Message::Request(claim) => describe(claim),
            Message::Wanted { by, ping, .. } => format!("{}{}", describe(by), if *ping { ", ping" } else { "" }),
            Message::Grant { ticket, .. } | Message::Release { ticket, .. } => format!("ticket {}", ticket.0),
            Message::Deny { rule, .. } | Message::Refuse { rule, .. } => format!("{rule:?}"),
            _ => String::new(),
        };
        format!("{from} to {to}: {} {what}", envelope.message.kind())
    }

    fn name(&self, address: Address) -> String {
        match address {
            Address::Node(node) => self.letters[node.index()].to_string(),
            _ => address.name(&self.world.case.setup()),
        }
    }
}

fn describe(Claim { robot, ticket, chain, manner, .. }: &Claim) -> String {
    let escape = if chain.priority.is_escape() || chain.priority.lifts() > 0 { "escape" } else { "chain" };
    format!("{manner:?} by {}, ticket {}, {escape} of {}", robot.0 + 1, ticket.0, chain.root.0 + 1)
}
