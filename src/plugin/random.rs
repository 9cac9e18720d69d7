//! A policy that answers at random, for the model checker. The property tests include this file too.

use super::{Ask, Controls, Event, Node, NodeRule, Policy, Queue, Request, RobotRule, Verdict, add_policy};

/// Adds the policy for one stream of answers, unless it is there already, and returns its name.
pub fn random_policy(stream: u64) -> String {
    let name = format!("random-{stream}");
    _ = add_policy(&name, move |_| Random(stream));
    name
}

#[derive(Clone)]
struct Random(u64);

impl Random {
    /// A number below `bound`, which depends on this rule's state and on `salt`.
    fn below(&self, bound: usize, salt: u64) -> usize {
        let mixed = (self.0 ^ salt.wrapping_mul(0x9e37_79b9_7f4a_7c15)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 31).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) as usize % bound
    }

    fn draw(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        self.below(bound, 0)
    }

    /// Asks mostly for the way to the goal, so that robots also get to stations, lifts and chargers.
    fn act(&mut self, controls: &mut Controls) {
        let next = controls.next_nodes();
        match self.draw(16) {
            0 => controls.withdraw(),
            1..=3 if !next.is_empty() => {
                let [to, then] = [(); 2].map(|()| next[self.draw(next.len())]);
                controls.ask(Ask::to(to).then(then).tag(self.draw(3) as u32));
            }
            4..=11 if controls.asked().is_none() => {
                let first = controls.route(&[]).and_then(|route| route.first().copied());
                first.into_iter().for_each(|node| controls.ask(Ask::to(node)));
            }
            _ => {}
        }
    }
}

impl Policy for Random {
    type Node = Random;
    type Robot = Random;

    fn node(&self, node: Node) -> Random {
        Random(self.0 << 32 | node.index() as u64)
    }

    fn robot(&self, robot: u32) -> Random {
        Random(!(self.0 << 32 | u64::from(robot)))
    }
}

impl NodeRule for Random {
    fn on_request(&self, request: &Request, queue: &Queue) -> Verdict {
        let (waiters, salt) = (queue.waiters().len(), queue.now().to_bits() ^ u64::from(request.robot()));
        match self.below(8, salt) {
            0 => Verdict::Deny,
            1..=3 if waiters > 0 => Verdict::Replace(self.below(waiters, !salt)),
            _ => Verdict::Queue,
        }
    }

    fn order(&self, a: &Request, b: &Request) -> std::cmp::Ordering {
        self.below(4, a.robot().into()).cmp(&self.below(4, b.robot().into()))
    }

    fn choose(&mut self, queue: &Queue) -> usize {
        self.draw(queue.waiters().len())
    }
}

impl RobotRule for Random {
    fn on(&mut self, event: Event, controls: &mut Controls) {
        match (event, self.draw(4)) {
            (Event::Wanted(request), 0) => controls.refuse(&request),
            (Event::Wanted(request), 1) => {
                let first = controls.refuge(&request, &[]).and_then(|route| route.first().copied());
                first.into_iter().for_each(|node| controls.ask(Ask::to(node).priority(request.priority())));
            }
            (_, 2) => self.act(controls),
            _ => {}
        }
    }

    fn steer(&mut self, controls: &mut Controls) {
        self.act(controls);
        controls.steer_at(controls.now() + controls.move_time() * (1 + self.draw(20)) as f64 / 10.0);
    }
}
