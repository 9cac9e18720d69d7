//! The fastest way along a row of lanes that ends at rest, in closed form.

use smallvec::SmallVec;

use crate::setup::Rates;

/// Some metres with one speed limit.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub metres: f64,
    pub limit: f64,
}

/// How a robot drives one span: it speeds up from `entry` to `peak`, holds that, and brakes to `exit`.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    pub entry: f64,
    pub peak: f64,
    pub exit: f64,
    /// The seconds for which it holds its peak speed.
    pub cruise: f64,
    rates: Rates,
}

/// One ramp for each span, for a robot that enters the first at `speed` and is able to stop by the end of the last.
pub fn ramps(speed: f64, spans: &[Span], rates: Rates) -> SmallVec<[Ramp; 4]> {
    let Rates { acceleration, braking } = rates;
    // Backwards: the most with which it may leave each span, and still brake for all that follows.
    let mut most_at_exit: SmallVec<[f64; 4]> = SmallVec::from_elem(0.0, spans.len());
    for index in (1..spans.len()).rev() {
        let Span { metres, limit } = spans[index];
        let can_brake_from = (most_at_exit[index] * most_at_exit[index] + 2.0 * braking * metres).sqrt();
        most_at_exit[index - 1] = can_brake_from.min(limit).min(spans[index - 1].limit);
    }
    let mut next_entry = speed;
    let ramp = |(&Span { metres, limit }, most_at_exit): (&Span, f64)| {
        let entry = next_entry;
        let exit = (entry * entry + 2.0 * acceleration * metres).sqrt().min(most_at_exit);
        // Where the curve of speeding up from the entry meets that of braking to the exit.
        let meeting = (2.0 * acceleration * braking * metres + braking * entry * entry + acceleration * exit * exit)
            / (acceleration + braking);
        let peak = meeting.sqrt().min(limit).max(entry).max(exit);
        let on_slopes =
            (peak * peak - entry * entry) / (2.0 * acceleration) + (peak * peak - exit * exit) / (2.0 * braking);
        next_entry = exit;
        let cruise = if peak > 0.0 { (metres - on_slopes).max(0.0) / peak } else { 0.0 };
        Ramp { entry, peak, exit, cruise, rates }
    };
    spans.iter().zip(most_at_exit).map(ramp).collect()
}

impl Ramp {
    /// Its three stretches, each as its seconds, its speed at the start and its acceleration. Any may take no time.
    pub fn stretches(&self) -> [[f64; 3]; 3] {
        let Rates { acceleration, braking } = self.rates;
        [
            [(self.peak - self.entry) / acceleration, self.entry, acceleration],
            [self.cruise, self.peak, 0.0],
            [(self.peak - self.exit) / braking, self.peak, -braking],
        ]
    }

    /// The seconds that it takes over its first metres, and the highest speed among those.
    pub fn first(&self, mut metres: f64) -> (f64, f64) {
        let (mut seconds, mut highest) = (0.0, self.entry);
        for [lasts, speed, acceleration] in self.stretches() {
            let driven = metres.min((speed + acceleration * lasts / 2.0) * lasts);
            let reached = (speed * speed + 2.0 * acceleration * driven).max(0.0).sqrt();
            seconds += if driven > 0.0 { 2.0 * driven / (speed + reached) } else { 0.0 };
            (metres, highest) = (metres - driven, highest.max(reached));
        }
        (seconds, highest)
    }
}

/// A robot brakes towards a node, and must not pass it until `margin` seconds before it would have stopped there.
/// Returns the speed from which it may speed up again, to no more than `limit`, and still not be early.
pub fn speed_to_resume_from(margin: f64, limit: f64, Rates { acceleration, braking }: Rates) -> f64 {
    // From a speed v it reaches the node at `growth` × v, unless the limit is lower.
    let growth = (1.0 + acceleration / braking).sqrt();
    let below_limit = margin / (1.0 / braking - (growth - 1.0) / acceleration);
    if below_limit * growth <= limit {
        return below_limit;
    }
    let gain_at_limit = limit / (2.0 * braking);
    limit - ((gain_at_limit - margin).max(0.0) * 2.0 * limit / (1.0 / acceleration + 1.0 / braking)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(speed: f64, spans: &[[f64; 2]], rates: Rates) -> Vec<f64> {
        let spans: Vec<Span> = spans.iter().map(|&[metres, limit]| Span { metres, limit }).collect();
        ramps(speed, &spans, rates).iter().map(|ramp| ramp.stretches().iter().map(|it| it[0]).sum()).collect()
    }

    #[test]
    fn a_robot_brakes_before_a_slow_lane_and_not_in_it() {
        let rates = Rates { acceleration: 1.0, braking: 0.5 };
        // 2 s up to speed, 2 s at it and 2 s down to 1 m/s make 9 m. Then 3 s at 1 m/s, and 2 s to stop.
        assert_eq!(seconds(0.0, &[[9.0, 2.0], [4.0, 1.0]], rates), [6.0, 5.0]);
    }

    #[test]
    fn a_robot_that_resumes_from_the_speed_given_passes_the_node_just_in_time() {
        for (acceleration, braking, margin) in [(1.0, 1.0, 0.1), (1.0, 1.0, 0.7), (0.3, 2.0, 0.2), (5.0, 0.5, 1.2)] {
            let rates = Rates { acceleration, braking };
            let speed = speed_to_resume_from(margin, 1.5, rates);
            let to_node = seconds(speed, &[[speed * speed / (2.0 * braking), 1.5], [100.0, 1.5]], rates)[0];
            assert!((speed / braking - to_node - margin).abs() < 1e-9, "{rates:?}, {margin}");
        }
    }
}
