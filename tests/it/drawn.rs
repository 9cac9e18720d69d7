//! Floors and fleets drawn from a seed, for the property tests.

use std::fmt::Write;
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use giveway::{Engine, Run, Scenario, Summary};
use rand_pcg::Pcg64;
use rand_pcg::rand_core::{Rng, SeedableRng};

/// The seeds to try: the usual number, or `GIVEWAY_SEEDS`, which is a count or `FIRST..END`.
pub fn seeds(usual: u64) -> Range<u64> {
    let Ok(wanted) = std::env::var("GIVEWAY_SEEDS") else { return 0..usual };
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    first.parse().unwrap()..end.parse().unwrap()
}

pub struct Dice(Pcg64);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(Pcg64::seed_from_u64(seed))
    }

    pub fn roll(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.0.next_u64() as usize % (range.end() - range.start() + 1)
    }

    pub fn percent(&mut self, share: usize) -> bool {
        self.roll(0..=99) < share
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.roll(0..=items.len() - 1)]
    }
}

/// A grid in which every open cell can reach every other. Cells are numbered row by row.
pub struct Layout {
    width: usize,
    cells: Vec<char>,
    /// Each robot's start and goals.
    pub robots: Vec<(usize, Vec<usize>)>,
}

impl Layout {
    pub fn of(rows: &[String]) -> Layout {
        Layout { width: rows[0].len(), cells: rows.concat().chars().collect(), robots: Vec::new() }
    }

    /// Walls and one-way cells are in percent. All but the largest part that hangs together is walled up.
    pub fn draw(dice: &mut Dice, sides: RangeInclusive<usize>, walls: usize, one_way: usize) -> Layout {
        let (width, height) = (dice.roll(sides.clone()), dice.roll(sides));
        let mut cell = |_| match (dice.percent(walls), dice.percent(one_way)) {
            (true, _) => '#',
            (_, true) => dice.pick(&['<', '>', '^', 'v']),
            _ => '.',
        };
        let mut layout = Layout { width, cells: (0..width * height).map(&mut cell).collect(), robots: Vec::new() };
        layout.cells[0] = '.';
        let mut largest: Vec<usize> = Vec::new();
        for cell in layout.open() {
            if !largest.contains(&cell) {
                let (ahead, behind) = (layout.reach(cell, true), layout.reach(cell, false));
                let part: Vec<usize> = (0..ahead.len()).filter(|&other| ahead[other] && behind[other]).collect();
                largest = if part.len() > largest.len() { part } else { largest };
            }
        }
        layout.open().into_iter().filter(|cell| !largest.contains(cell)).for_each(|cell| layout.cells[cell] = '#');
        layout
    }

    pub fn open(&self) -> Vec<usize> {
        (0..self.cells.len()).filter(|&cell| self.cells[cell] != '#').collect()
    }

    /// The cells that a robot can drive to from this one, or with `forwards` false come from.
    pub fn neighbours(&self, cell: usize, forwards: bool) -> impl Iterator<Item = usize> {
        let (x, width) = (cell % self.width, self.width);
        let sides = [
            ((x + 1 < width).then_some(cell + 1), ['>', '<']),
            ((x > 0).then(|| cell - 1), ['<', '>']),
            ((cell + width < self.cells.len()).then_some(cell + width), ['v', '^']),
            (cell.checked_sub(width), ['^', 'v']),
        ];
        sides.into_iter().filter_map(move |(other, arrows)| {
            let against = arrows[usize::from(forwards)];
            other.filter(|&other| {
                self.cells[other] != '#' && self.cells[other] != against && self.cells[cell] != against
            })
        })
    }

    fn reach(&self, from: usize, forwards: bool) -> Vec<bool> {
        let (mut reached, mut open) = (vec![false; self.cells.len()], vec![from]);
        while let Some(cell) = open.pop() {
            if !std::mem::replace(&mut reached[cell], true) {
                open.extend(self.neighbours(cell, forwards));
            }
        }
        reached
    }

    pub fn with_robots(mut self, dice: &mut Dice, count: usize, goals: usize) -> Layout {
        let (open, mut free) = (self.open(), self.open());
        for _ in 0..count.clamp(1, open.len()) {
            let start = free.swap_remove(dice.roll(0..=free.len() - 1));
            self.robots.push((start, (0..goals).map(|_| dice.pick(&open)).collect()));
        }
        self
    }

    pub fn place(&self, cell: usize) -> [usize; 2] {
        [cell % self.width, cell / self.width]
    }

    /// The floor and the robots, as the tables of a scenario file. Robot n is called `rn`.
    pub fn tables(&self) -> String {
        let rows: Vec<String> = self.cells.chunks(self.width).map(String::from_iter).collect();
        let mut text = format!("[floor]\ngrid = '''\n{}\n'''\n", rows.join("\n"));
        for (number, (start, goals)) in self.robots.iter().enumerate() {
            let goals: Vec<_> = goals.iter().map(|&goal| self.place(goal)).collect();
            writeln!(text, "[[robot]]\nname = 'r{number}'\nat = {:?}\ngoals = {goals:?}", self.place(*start)).unwrap();
        }
        text
    }
}

/// Runs a scenario, and claims that no rule of the floor was broken, no task or shelf was lost or doubled, and all
/// waiting has a cause.
pub fn run_safely(text: &str) -> Summary {
    let scenario = Scenario::from_text(text, Path::new(""), &[]).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let summary = Run::new().engine(Engine::Inline).run(&scenario).unwrap().summary;
    assert_eq!(summary.failure, None, "in this scenario:\n{text}");
    let booked: f64 = summary.wait_by_cause.values().sum();
    assert!(
        (booked - summary.wait_time).abs() < 1e-3,
        "{booked} s of {} s have a cause in:\n{text}",
        summary.wait_time
    );
    summary
}

/// Claims that at least this percentage of all draws are good. A small sample may miss it by one standard deviation
/// and one draw more. From 4,000 draws on it may not.
#[track_caller]
pub fn assert_share(what: &str, good: usize, all: usize, percent: f64) {
    println!("{good} of {all} {what}");
    let expected = all as f64 * (1.0 - percent / 100.0);
    let allowed = if all < 4000 { expected + expected.sqrt() + 1.0 } else { expected };
    assert!(all > 0 && (all - good) as f64 <= allowed, "only {good} of {all} {what}");
}
