//! How crowded a floor is. The constants of routing and of making way have one value for a free floor and one for a
//! crowded one, and this says where between them to go.

/// By the share of nodes that are occupied, a floor counts as free up to the first figure and as crowded from the
/// second.
const OCCUPIED: [f32; 2] = [0.2, 0.3];
/// The same by the share of its time that the fleet loses. The more crowded of the two counts.
const LOST: [f32; 2] = [0.05, 0.17];

/// From 0 on a free floor to 1 on a crowded one.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Pressure(f32);

impl Pressure {
    /// The crowded values suit robots that have a second choice of lane. So they count only for the `share` of trips
    /// that get a field over the whole floor.
    pub fn new(occupied: f32, lost: f32, share: f64) -> Pressure {
        let within = |value: f32, [least, most]: [f32; 2]| ((value - least) / (most - least)).clamp(0.0, 1.0);
        Pressure(within(occupied, OCCUPIED).max(within(lost, LOST)) * share.max(0.0) as f32)
    }

    /// A constant's value, given those for a free floor and a crowded one.
    #[inline]
    pub fn between(self, [free, crowded]: [f32; 2]) -> f32 {
        free + (crowded - free) * self.0
    }

    /// Whether the floor is nearer to crowded than to free.
    pub fn is_high(self) -> bool {
        self.0 > 0.5
    }
}
