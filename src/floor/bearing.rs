//! Directions of travel.

/// An angle from +x towards +y. A full circle is 2³², so right angles are exact and sums wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bearing(u32);

const CIRCLE: f64 = (1u64 << 32) as f64;

impl Bearing {
    /// A quarter turn, in the units of [`Bearing::angle_to`].
    pub const QUARTER: u32 = 1 << 30;

    pub fn from_degrees(degrees: f64) -> Bearing {
        Bearing((degrees.rem_euclid(360.0) / 360.0 * CIRCLE).round() as u64 as u32)
    }

    pub fn along(dx: f64, dy: f64) -> Bearing {
        Bearing::from_degrees(libm::atan2(dy, dx).to_degrees())
    }

    pub fn degrees(self) -> f64 {
        f64::from(self.0) / CIRCLE * 360.0
    }

    /// The smaller angle between the two.
    pub fn angle_to(self, other: Bearing) -> u32 {
        (other.0.wrapping_sub(self.0) as i32).unsigned_abs()
    }

    /// Turned by at most `angle` towards `target`, the shorter way round.
    pub fn towards(self, target: Bearing, angle: u32) -> Bearing {
        let step = angle.min(self.angle_to(target));
        let rising = target.0.wrapping_sub(self.0) as i32 >= 0;
        Bearing(if rising { self.0.wrapping_add(step) } else { self.0.wrapping_sub(step) })
    }

    /// The nearest of east, south, west and north, as 0 to 3.
    pub fn quadrant(self) -> usize {
        (self.0.wrapping_add(Bearing::QUARTER / 2) >> 30) as usize
    }
}
