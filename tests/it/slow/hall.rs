//! A hall with shelves on one side of a wall, stations on the other, and a gap in the wall.

use giveway::Summary;

use crate::drawn::run_safely;
use crate::support::Desk;

const ROWS: usize = 19;
pub const WALL: usize = 14;
pub const MIDDLE: usize = ROWS / 2;

#[derive(Clone, Copy, Debug)]
pub struct Hall {
    pub seed: u64,
    pub duration: usize,
    pub robots: usize,
    pub stations: usize,
    pub pick_time: f64,
    /// With none, robots have no batteries.
    pub chargers: usize,
    pub charge_time: usize,
    /// The width of the gap, in cells.
    pub gap: usize,
    /// How long a door in the gap takes to open. With 0 there is none.
    pub door: f64,
    pub latency: f64,
    /// With more than 0, one arbiter decides.
    pub service_time: f64,
    /// Orders a second. With 0 they never run out.
    pub rate: f64,
}

pub const HALL: Hall = Hall {
    seed: 1,
    duration: 1200,
    robots: 12,
    stations: 4,
    pick_time: 4.0,
    chargers: 0,
    charge_time: 300,
    gap: ROWS,
    door: 0.0,
    latency: 0.0,
    service_time: 0.0,
    rate: 0.0,
};

impl Hall {
    fn cell(&self, x: usize, y: usize) -> char {
        let is_among = |places: &[usize], count: usize| places[..count].contains(&y);
        match x {
            0 if is_among(&[8, 10, 6, 12, 4, 14, 2, 16], self.chargers) => 'C',
            0 => '#',
            3..=11 if !x.is_multiple_of(7) && (2..ROWS - 2).contains(&y) && y % 4 >= 2 => 'S',
            WALL if !self.gap_rows().contains(&y) => '#',
            23 if is_among(&[7, 11, 3, 15, 9, 5, 13, 1], self.stations) => 'P',
            _ => '.',
        }
    }

    fn gap_rows(&self) -> std::ops::Range<usize> {
        let first = MIDDLE - self.gap.min(ROWS) / 2;
        first..first + self.gap.min(ROWS)
    }

    pub fn text(&self) -> String {
        let Hall { seed, duration, robots, pick_time, charge_time, door, latency, service_time, rate, .. } = *self;
        let rows: Vec<String> = (0..ROWS).map(|y| (0..25).map(|x| self.cell(x, y)).collect()).collect();
        let mut text = format!(
            "seed = {seed}\nduration = {duration}\nfloor.grid = '''\n{}\n'''\nfleet.count = {robots}\n\
             orders.pick_time = {pick_time}\nnetwork.latency = {latency}\nnetwork.service_time = {service_time}\n",
            rows.join("\n")
        );
        let doorway: Vec<_> = self.gap_rows().map(|y| [WALL, y]).collect();
        let options = [
            (rate > 0.0, format!("orders.rate = {rate}\n")),
            (service_time > 0.0, "traffic.arbitration = 'centralized'\n".to_owned()),
            (
                self.chargers > 0,
                format!("battery = {{ range = 400, charge_time = {charge_time}, charge = [0.3, 1] }}\n"),
            ),
            (
                door > 0.0,
                format!("door = [{{ name = 'gate', nodes = {doorway:?}, open_time = {door}, stays_open = 0 }}]\n"),
            ),
        ];
        text.extend(options.into_iter().filter(|it| it.0).map(|it| it.1));
        text
    }

    pub fn run(&self) -> Summary {
        run_safely(&self.text())
    }

    /// A new directory that holds this as `hall.toml`, with more keys or tables.
    pub fn desk(&self, more: &str) -> Desk {
        let desk = Desk::new();
        desk.write("hall.toml", &(self.text() + more));
        desk
    }
}
