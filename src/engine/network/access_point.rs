//! One access point: a single queue for both directions, sent at its bit rate.

use std::collections::VecDeque;

use crate::time::Time;

/// A frame carries this many bytes at most, and each one costs the overhead.
const FRAME_BYTES: usize = 1400;

#[derive(Debug)]
pub struct AccessPoint {
    bit_rate: f64,
    overhead: usize,
    buffer: usize,
    /// When each message that it holds will have been sent.
    queue: VecDeque<Time>,
    /// All that is booked is over by then.
    free_at: Time,
    /// The air time that broadcast tables, such as lane costs, still need after `free_at`. They are sent while no
    /// message waits, and also get one frame before each message.
    tables_left: Time,
}

impl AccessPoint {
    pub fn new(bit_rate: f64, overhead: usize, buffer: usize) -> AccessPoint {
        AccessPoint { bit_rate, overhead, buffer, queue: VecDeque::new(), free_at: Time::ZERO, tables_left: Time::ZERO }
    }

    pub fn air_time(&self, bytes: usize) -> Time {
        let frames = bytes.div_ceil(FRAME_BYTES).max(1);
        Time::from_seconds((bytes + frames * self.overhead) as f64 * 8.0 / self.bit_rate)
    }

    /// Queues a message, and returns when it goes on the air and when it is through. None if the buffer is full.
    pub fn send(&mut self, now: Time, bytes: usize) -> Option<[Time; 2]> {
        self.advance(now);
        if self.queue.len() >= self.buffer {
            return None;
        }
        let frame = self.tables_left.min(self.air_time(FRAME_BYTES));
        let start = self.free_at + frame;
        (self.free_at, self.tables_left) = (start + self.air_time(bytes), self.tables_left - frame);
        self.queue.push_back(self.free_at);
        Some([start, self.free_at])
    }

    /// Queues a table for all its robots, and returns the air time that this needs.
    pub fn broadcast(&mut self, now: Time, bytes: usize) -> Time {
        self.advance(now);
        self.tables_left += self.air_time(bytes);
        self.air_time(bytes)
    }

    /// When the tables will be through, if no further message comes between.
    pub fn tables_sent_at(&self) -> Time {
        self.free_at + self.tables_left
    }

    fn advance(&mut self, now: Time) {
        while self.queue.front().is_some_and(|&end| end <= now) {
            self.queue.pop_front();
        }
        self.tables_left = self.tables_left - (now - self.free_at);
        self.free_at = self.free_at.max(now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chance::{Chance, Purpose};

    /// 250 bytes with the overhead, at a million bits a second.
    const AIR_TIME: f64 = 0.002;

    #[test]
    fn under_poisson_load_a_message_waits_as_in_an_m_d_1_queue() {
        for load in [0.3, 0.6, 0.8] {
            let (mut point, mut chance) = (AccessPoint::new(1e6, 200, 1000), Chance::new(1, Purpose::Network, 0));
            let (mut now, mut waited, count) = (Time::ZERO, Time::ZERO, 400_000);
            for _ in 0..count {
                now += Time::from_seconds(chance.exponential(load / AIR_TIME));
                waited += point.send(now, 50).unwrap()[0] - now;
            }
            let (measured, expected) = (waited.seconds() / count as f64, load * AIR_TIME / (2.0 * (1.0 - load)));
            println!("load {load}: {measured} s against {expected} s");
            assert!((measured / expected - 1.0).abs() < 0.03, "load {load}: {measured} s against {expected} s");
        }
    }

    #[test]
    fn a_full_buffer_drops_messages_until_one_is_through() {
        let mut point = AccessPoint::new(1e6, 200, 2);
        let sent = [0, 0, 1999, 2000].map(|at| point.send(Time::from_micros(at), 50).map(|it| it[1].micros()));
        assert_eq!(sent, [Some(2000), Some(4000), None, Some(6000)]);
    }

    #[test]
    fn a_table_holds_a_message_up_for_one_frame_and_uses_the_idle_time() {
        let mut point = AccessPoint::new(1e6, 200, 10);
        assert_eq!(point.broadcast(Time::ZERO, 14_000).micros(), 128_000);
        assert_eq!(point.send(Time::ZERO, 50).unwrap().map(Time::micros), [12_800, 14_800]);
        assert_eq!(point.tables_sent_at().micros(), 130_000);
        assert_eq!(point.send(Time::from_micros(130_000), 50).unwrap().map(Time::micros), [130_000, 132_000]);
    }
}
