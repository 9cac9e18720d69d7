//! The tape of events that the page replays.

use super::code::{TAGS, VALUES};
use super::*;
use crate::floor::LaneId;

const ROBOTS: u32 = 20;
const BUDGET: usize = 20_000;

/// Every robot sets off once a second, on the lane whose number is the time.
fn record(seconds: u32, stretch: Stretch) -> ([u64; 2], Vec<u8>) {
    record_on(Tape::new(ROBOTS as usize, stretch, BUDGET), seconds)
}

fn record_on(mut tape: Tape, seconds: u32) -> ([u64; 2], Vec<u8>) {
    for second in 0..seconds {
        let now = Time::SECOND * u64::from(second);
        let (lane, arrive) = (LaneId(second), now + Time::SECOND);
        for robot in (0..ROBOTS).map(RobotId) {
            tape.fact(now, Fact::Departed { robot, lane, arrive, turned: Time::ZERO, loaded: false });
        }
        tape.advance(arrive);
        assert!(tape.reels.len() <= REELS + 1);
    }
    let (span, bytes) = tape.close(Time::SECOND * u64::from(seconds));
    (span.map(|time| time.seconds() as u64), bytes)
}

/// The seconds at which the last robot sets off, each checked against its lane.
fn departures(bytes: &[u8]) -> Vec<u64> {
    let numbers = bytes.split_inclusive(|&byte| byte < 0x80);
    let mut numbers = numbers.map(|bytes| bytes.iter().rfold(0, |high, &byte| high << 7 | u64::from(byte & 0x7f)));
    let (mut clock, mut seconds) = (0, Vec::new());
    while let Some(head) = numbers.next() {
        let (subject, values) =
            (head / TAGS, numbers.by_ref().take(VALUES[(head % TAGS) as usize]).collect::<Vec<_>>());
        if head % TAGS == Tag::Clock as u64 {
            clock = if subject % 2 == 0 { clock + subject / 2 } else { clock - subject.div_ceil(2) };
        } else if subject == u64::from(ROBOTS - 1) {
            assert_eq!(values[0] / 2 * 1000, clock);
            seconds.push(clock / 1000);
        }
    }
    seconds
}

#[test]
fn a_short_run_is_kept_whole() {
    let (span, bytes) = record(50, Stretch::UpTo(Time::NEVER));
    assert_eq!((span, departures(&bytes)), ([0, 50], (0..50).collect()));
}

#[test]
fn a_long_run_keeps_as_much_of_its_end_as_fits() {
    let ([from, to], bytes) = record(10_000, Stretch::UpTo(Time::NEVER));
    assert!((BUDGET * 7 / 8..=BUDGET).contains(&bytes.len()));
    assert_eq!((to, departures(&bytes)), (10_000, (from..10_000).collect()));
}

#[test]
fn a_chosen_stretch_ends_where_it_is_told_to_or_when_it_is_full() {
    let (span, bytes) = record(10_000, Stretch::Between(Time::SECOND * 300, Time::SECOND * 320));
    assert_eq!((span, departures(&bytes)), ([300, 320], (300..=320).collect()));
    let ([from, to], bytes) = record(10_000, Stretch::Between(Time::SECOND * 300, Time::NEVER));
    assert!((BUDGET..BUDGET + 200).contains(&bytes.len()));
    assert_eq!((from, departures(&bytes)), (300, (300..=to).collect()));
}

#[test]
fn a_long_run_keeps_the_moment_that_it_is_told_to_rather_than_its_end() {
    let tape = Tape::new(ROBOTS as usize, Stretch::UpTo(Time::NEVER), BUDGET).including(Some(Time::SECOND * 3000));
    let ([from, to], bytes) = record_on(tape, 10_000);
    assert!(from <= 3000 && to > 3000 && bytes.len() < BUDGET + 200, "{from} to {to}");
    assert_eq!(departures(&bytes), (from..=to).collect::<Vec<_>>());
}

#[test]
fn a_still_holds_only_the_last_move() {
    let (span, bytes) = record(500, Stretch::Still);
    assert_eq!((span, departures(&bytes)), ([500, 500], vec![499]));
}
