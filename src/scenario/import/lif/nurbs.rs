//! The length of a NURBS curve, which is how LIF describes a bent edge.

const HIGHEST_DEGREE: usize = 10;
/// Chords between two knots. With these, a quarter circle comes out 0.01 % short.
const CHORDS: usize = 32;

pub struct Curve {
    pub degree: usize,
    pub knots: Vec<f64>,
    /// x, y and weight.
    pub points: Vec<[f64; 3]>,
}

pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    libm::hypot(b[0] - a[0], b[1] - a[1])
}

impl Curve {
    /// Its length and its two ends. None if the knots and points do not make a curve.
    pub fn measure(&self) -> Option<(f64, [[f64; 2]; 2])> {
        let fits =
            (1..=HIGHEST_DEGREE).contains(&self.degree) && self.knots.len() == self.points.len() + self.degree + 1;
        if !fits || !self.knots.is_sorted() {
            return None;
        }
        let (mut length, mut ends) = (0.0, None::<[[f64; 2]; 2]>);
        for span in (self.degree..self.points.len()).filter(|&span| self.knots[span] < self.knots[span + 1]) {
            let (low, high) = (self.knots[span], self.knots[span + 1]);
            let points: Vec<[f64; 2]> =
                (0..=CHORDS).map(|step| self.at(span, low + (high - low) * step as f64 / CHORDS as f64)).collect();
            length += points.windows(2).map(|chord| distance(chord[0], chord[1])).sum::<f64>();
            ends = Some([ends.map_or(points[0], |ends| ends[0]), points[CHORDS]]);
        }
        ends.filter(|_| length > 0.0 && length.is_finite()).map(|ends| (length, ends))
    }

    /// De Boor's algorithm, on the points times their weights.
    fn at(&self, span: usize, knot: f64) -> [f64; 2] {
        let first = span - self.degree;
        let mut blend: Vec<[f64; 3]> =
            self.points[first..=span].iter().map(|&[x, y, weight]| [x * weight, y * weight, weight]).collect();
        for round in 1..=self.degree {
            for index in (round..=self.degree).rev() {
                let (low, high) = (self.knots[first + index], self.knots[span + 1 + index - round]);
                let share = (knot - low) / (high - low);
                blend[index] =
                    [0, 1, 2].map(|part| (1.0 - share) * blend[index - 1][part] + share * blend[index][part]);
            }
        }
        let [x, y, weight] = blend[self.degree];
        [x / weight, y / weight]
    }
}
