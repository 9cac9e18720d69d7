//! The limit that a run names, checked by easing each thing in turn.

use giveway::Limit;

use super::hall::{HALL, Hall};
use crate::drawn::{Dice, assert_share, seeds};

/// A site with one or two things that may be short, by more or by less.
fn draw(seed: u64) -> Hall {
    let mut dice = Dice::new(seed);
    let mut hall = Hall { seed, duration: 2400, robots: dice.roll(4..=20), stations: dice.roll(3..=4), ..HALL };
    for _ in 0..dice.roll(1..=2) {
        match dice.roll(0..=7) {
            0 => hall.rate = hall.robots as f64 / dice.roll(100..=400) as f64,
            1 => (hall.stations, hall.pick_time) = (dice.roll(1..=2), dice.roll(6..=30) as f64),
            2 => (hall.chargers, hall.charge_time) = (dice.roll(1..=3), dice.roll(60..=300)),
            3 => (hall.gap, hall.robots) = (1, hall.robots + dice.roll(0..=20)),
            4 => hall.latency = dice.roll(1..=15) as f64 / 10.0,
            5 => hall.service_time = dice.roll(1..=15) as f64 / 100.0,
            6 => (hall.gap, hall.door) = (hall.gap.min(dice.roll(1..=3)), dice.roll(4..=20) as f64),
            _ => {}
        }
    }
    hall
}

/// Demand and the fleet grow by a quarter. Everything else is doubled, or takes half the time.
fn eased(hall: Hall) -> Vec<(Limit, Hall)> {
    let all = [
        (Limit::Demand, Hall { rate: hall.rate * 1.25, ..hall }),
        (Limit::Robots, Hall { robots: (hall.robots * 5 + 2) / 4, ..hall }),
        (Limit::Stations, Hall { stations: hall.stations * 2, ..hall }),
        (Limit::Chargers, Hall { chargers: hall.chargers * 2, ..hall }),
        (Limit::Traffic, Hall { gap: hall.gap * 2, ..hall }),
        (Limit::Radio, Hall { latency: hall.latency / 2.0, ..hall }),
        (Limit::Arbiter, Hall { service_time: hall.service_time / 2.0, ..hall }),
        (Limit::Device, Hall { door: hall.door / 2.0, ..hall }),
    ];
    all.into_iter().filter(|it| it.1.text() != hall.text()).collect()
}

#[test]
fn easing_the_named_limit_gains_the_most_on_nine_sites_of_ten() {
    let is_right = |&seed: &u64| {
        let (hall, summary) = (draw(seed), draw(seed).run());
        let gain = |other: Hall| other.run().tasks_done as i64 - summary.tasks_done as i64;
        let gains: Vec<_> = eased(hall).into_iter().map(|(limit, other)| (limit, gain(other))).collect();
        let most = gains.iter().map(|it| it.1).max().unwrap();
        let is_right = gains.contains(&(summary.limit.unwrap(), most));
        let all = summary.sim_time * summary.robots as f64;
        let shares: Vec<_> = summary.wait_by_cause.values().map(|time| (time / all * 100.0).round()).collect();
        println!(
            "{is_right} {seed}: {:?} of {} tasks, waiting {shares:?}, gains {gains:?}",
            summary.limit, summary.tasks_done
        );
        is_right
    };
    assert_share("limits are right", seeds(20).filter(is_right).count(), seeds(20).count(), 90.0);
}
