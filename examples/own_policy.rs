//! The `giveway` command with one more traffic policy, `courteous`. To set it against the default:
//!
//! ```sh
//! cargo run --release --example own_policy -- compare --vary traffic.policy=inherit,courteous
//! ```

use std::cmp::Ordering;
use std::process::ExitCode;

use giveway::plugin::{self, Ask, Controls, Event, Node, NodeRule, Policy, Priority, Request, RobotRule};

fn main() -> Result<ExitCode, plugin::NameError> {
    plugin::add_policy("courteous", |_floor| Courteous)?;
    Ok(giveway::command_line())
}

/// Nodes serve the highest priority. Robots make way for higher ones, and go round whatever holds them up for long.
#[derive(Clone)]
struct Courteous;

impl Policy for Courteous {
    type Node = Courteous;
    type Robot = Robot;

    fn node(&self, _: Node) -> Courteous {
        Courteous
    }

    fn robot(&self, _: u32) -> Robot {
        Robot::default()
    }
}

impl NodeRule for Courteous {
    fn order(&self, a: &Request, b: &Request) -> Ordering {
        b.priority().cmp(&a.priority())
    }
}

#[derive(Clone, Default)]
struct Robot {
    /// The nodes after the tip.
    route: Vec<Node>,
    /// While it makes way: the priority of the robot that it makes way for.
    borrowed: Option<Priority>,
    gives_up_at: f64,
}

impl RobotRule for Robot {
    fn on(&mut self, event: Event, controls: &mut Controls) {
        match event {
            Event::Mission | Event::Closures => self.follow(None, None, controls),
            Event::Granted(_) => _ = self.route.remove(0),
            Event::Denied(node, _) => self.follow(controls.route(&[node]), None, controls),
            Event::Wanted(request) => {
                let outranks = request.priority() > self.borrowed.unwrap_or(controls.priority());
                // A robot that is driving away will free its node soon enough.
                let is_in_the_way = self.route.first().is_none_or(|&next| next == request.from());
                if outranks && is_in_the_way {
                    match controls.refuge(&request, &[]) {
                        None => controls.refuse(&request),
                        refuge => self.follow(refuge, Some(request.priority()), controls),
                    }
                }
            }
            _ => {}
        }
    }

    fn steer(&mut self, controls: &mut Controls) {
        if let Some(node) = controls.asked() {
            if controls.now() < self.gives_up_at {
                return;
            }
            self.follow(controls.route(&[node]), None, controls);
        }
        if self.route.is_empty() {
            self.follow(controls.route(&[]), None, controls);
        }
        if let Some(&next) = self.route.first() {
            let then = self.route.get(1).copied().unwrap_or(next);
            controls.ask(Ask::to(next).then(then).priority(self.borrowed.unwrap_or(controls.priority())));
            // Two robots that have met must not give up at the same moment, or they would meet again.
            self.gives_up_at = controls.now() + controls.move_time() * (6.0 + 6.0 * controls.random());
            controls.steer_at(self.gives_up_at);
        }
    }
}

impl Robot {
    fn follow(&mut self, route: Option<Vec<Node>>, borrowed: Option<Priority>, controls: &mut Controls) {
        controls.withdraw();
        (self.route, self.borrowed) = (route.unwrap_or_default(), borrowed);
    }
}
