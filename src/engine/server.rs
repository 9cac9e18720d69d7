//! The queue at whoever arbitrates.

use std::collections::BTreeMap;

use crate::time::Time;

/// When one server is busy. Messages book their service as they are sent, though they may arrive in another order.
#[derive(Debug, Default)]
pub struct Server {
    /// Start and end of each unbroken busy spell.
    busy: BTreeMap<Time, Time>,
}

impl Server {
    /// Books the first free spell from `arrival` on, and returns its end.
    pub fn serve(&mut self, now: Time, arrival: Time, service: Time) -> Time {
        while self.busy.first_key_value().is_some_and(|(_, &end)| end < now) {
            self.busy.pop_first();
        }
        let during = self.busy.range(..=arrival).next_back().filter(|(_, end)| **end >= arrival);
        let (start, mut end) = during.map_or((arrival, arrival), |(&start, &end)| (start, end));
        // A gap too short for this message is lost.
        while let Some((&next, &until)) =
            self.busy.range(start + Time::from_micros(1)..).next().filter(|it| *it.0 < end + service)
        {
            self.busy.remove(&next);
            end = until;
        }
        self.busy.insert(start, end + service);
        end + service
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_queue_in_turn_and_an_early_one_uses_a_gap() {
        let mut server = Server::default();
        let mut serve = |arrival| server.serve(Time::ZERO, Time::from_micros(arrival), Time::from_micros(10)).micros();
        assert_eq!([serve(50), serve(50), serve(55), serve(20), serve(45)], [60, 70, 80, 30, 90]);
    }
}
