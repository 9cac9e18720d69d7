//! Which of many rectangles meet, in time that grows in step with their number.
//!
//! They are sorted along a Z-order curve, packed into a tree, and the tree is walked against itself. With the R-trees
//! of rstar, reading a large graph took nearly twice as long. The safety monitor does use rstar, and so checks this
//! code independently.

/// How many children each rectangle of the tree has.
const FAN: usize = 4;

/// The floor would have too many nodes, or so many of them and their lanes overlap that comparing them takes too long.
#[derive(Debug)]
pub struct TooLarge;

#[derive(Clone, Copy)]
pub struct Bounds {
    low: [f64; 2],
    high: [f64; 2],
}

impl Bounds {
    pub fn between(a: [f64; 2], b: [f64; 2]) -> Bounds {
        Bounds { low: [a[0].min(b[0]), a[1].min(b[1])], high: [a[0].max(b[0]), a[1].max(b[1])] }
    }

    pub fn square([x, y]: [f64; 2], side: f64) -> Bounds {
        Bounds { low: [x - side / 2.0, y - side / 2.0], high: [x + side / 2.0, y + side / 2.0] }
    }

    pub fn meets(&self, other: &Bounds) -> bool {
        (0..2).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    fn around(all: &[Bounds]) -> Bounds {
        all.iter().fold(all[0], |a, b| Bounds {
            low: Bounds::between(a.low, b.low).low,
            high: Bounds::between(a.high, b.high).high,
        })
    }

    /// Its centre's place on the Z-order curve through `whole`.
    fn z_order(&self, whole: &Bounds) -> u64 {
        let side = (whole.high[0] - whole.low[0]).max(whole.high[1] - whole.low[1]);
        let step =
            |axis: usize| (self.low[axis].midpoint(self.high[axis]) - whole.low[axis]) / side * (1u64 << 32) as f64;
        spread(step(0) as u32) << 1 | spread(step(1) as u32)
    }
}

/// Moves bit n to bit 2n.
fn spread(bits: u32) -> u64 {
    [16, 8, 4, 2, 1]
        .iter()
        .fold(u64::from(bits), |bits, shift| (bits | bits << shift) & (u64::MAX / ((1 << shift) + 1)))
}

/// Visits each two rectangles that meet, once, with the lower index first.
pub fn pairs(all: &[Bounds], mut visit: impl FnMut(usize, usize)) -> Result<(), TooLarge> {
    if all.len() < 2 {
        return Ok(());
    }
    let whole = Bounds::around(all);
    let mut order: Vec<(u64, usize)> = all.iter().map(|bounds| bounds.z_order(&whole)).zip(0..).collect();
    order.sort_unstable();
    let leaves: Vec<Bounds> = order.iter().map(|&(_, index)| all[index]).collect();
    let above = |level: &Vec<Bounds>| (level.len() > FAN).then(|| level.chunks(FAN).map(Bounds::around).collect());
    let levels: Vec<Vec<Bounds>> = std::iter::successors(Some(leaves), above).collect();

    let mut budget = 10_000_000 + 50 * all.len();
    // Each entry is a level, and two groups of it whose members have yet to be compared.
    let mut open = vec![(levels.len() - 1, 0, 0)];
    while let Some((height, one, other)) = open.pop() {
        let level = &levels[height];
        let members = |group: usize| group * FAN..level.len().min((group + 1) * FAN);
        for a in members(one) {
            for b in members(other).filter(|&b| a <= b && level[a].meets(&level[b])) {
                budget = budget.checked_sub(1).ok_or(TooLarge)?;
                if height > 0 {
                    open.push((height - 1, a, b));
                } else if a != b {
                    visit(order[a].1.min(order[b].1), order[a].1.max(order[b].1));
                }
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_comparing_all_with_all_does() {
        let point = |index: usize| [(index * 37 % 101) as f64, (index * 53 % 89) as f64];
        let mut all: Vec<Bounds> = (0..500).map(|index| Bounds::square(point(index), (index % 7) as f64)).collect();
        all.extend([Bounds::between(point(1), point(2)), Bounds::between([9.0, 9.0], [1e7, -1e7])]);
        let mut found = Vec::new();
        pairs(&all, |a, b| found.push((a, b))).unwrap();
        found.sort();
        let every_two = (0..all.len()).flat_map(|a| (a + 1..all.len()).map(move |b| (a, b)));
        assert_eq!(found, Vec::from_iter(every_two.filter(|&(a, b)| all[a].meets(&all[b]))));
        assert!(found.len() > 500);
    }

    #[test]
    fn a_heap_in_one_place_is_refused() {
        assert!(pairs(&vec![Bounds::square([0.0, 0.0], 1.0); 10_000], |_, _| {}).is_err());
    }
}
