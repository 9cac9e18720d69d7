//! The queue at whoever arbitrates or decides.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::time::Time;

/// One queue, served by one or several workers. Messages book their service as they are sent, though they may arrive in
/// another order.
#[derive(Debug, Default)]
pub struct Server {
    /// Those that have been needed so far.
    workers: SmallVec<[Worker; 1]>,
}

/// Start and end of each unbroken busy spell.
#[derive(Debug, Default)]
struct Worker(BTreeMap<Time, Time>);

impl Server {
    /// Books the first free spell from `arrival` on, with any of so many workers, and returns its end.
    pub fn serve(&mut self, workers: usize, now: Time, arrival: Time, service: Time) -> Time {
        let mut best = (Time::NEVER, Time::NEVER, 0);
        for (number, worker) in self.workers.iter_mut().enumerate() {
            worker.forget_before(now);
            let [since, start] = worker.first_free(arrival, service);
            best = best.min((start, since, number));
            if start == arrival {
                break;
            }
        }
        if best.0 > arrival && self.workers.len() < workers {
            best = (arrival, arrival, self.workers.len());
            self.workers.push(Worker::default());
        }
        let (start, since, number) = best;
        self.workers[number].book(since, start + service);
        start + service
    }
}

impl Worker {
    fn forget_before(&mut self, now: Time) {
        while self.0.first_key_value().is_some_and(|(_, &end)| end < now) {
            self.0.pop_first();
        }
    }

    /// The start of the busy spell that a message would become part of, and when its own service would start.
    fn first_free(&self, arrival: Time, service: Time) -> [Time; 2] {
        let during = self.0.range(..=arrival).next_back().filter(|(_, end)| **end >= arrival);
        let (since, mut start) = during.map_or((arrival, arrival), |(&since, &end)| (since, end));
        // A gap too short for this message is lost.
        for (&next, &until) in self.0.range(since + Time::from_micros(1)..) {
            if next >= start + service {
                break;
            }
            start = until;
        }
        [since, start]
    }

    /// Marks the worker as busy between these times, and merges the spells within them into that one.
    fn book(&mut self, since: Time, end: Time) {
        while let Some((&within, _)) = self.0.range(since..end).next_back().filter(|it| *it.0 > since) {
            self.0.remove(&within);
        }
        self.0.insert(since, end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ends<const N: usize>(workers: usize, arrivals: [u64; N]) -> [u64; N] {
        let mut server = Server::default();
        arrivals.map(|at| server.serve(workers, Time::ZERO, Time::from_micros(at), Time::from_micros(10)).micros())
    }

    #[test]
    fn messages_queue_in_turn_and_an_early_one_uses_a_gap() {
        assert_eq!(ends(1, [50, 50, 55, 20, 45]), [60, 70, 80, 30, 90]);
    }

    #[test]
    fn a_message_goes_to_the_worker_that_is_free_first() {
        assert_eq!(ends(2, [50, 52, 53, 54, 55, 90]), [60, 62, 70, 72, 80, 100]);
    }
}
