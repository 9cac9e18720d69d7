//! Vehicles and plants drawn from a seed: types of robot, and floors with levels, lifts, doors and blocks.

use std::fmt::Write;

use crate::drawn::Dice;
use crate::drawn_work::{battery, dispatch, lines, transports};

/// The keys that say how a robot moves. It is no longer than `room`.
pub fn vehicle(dice: &mut Dice, room: f64) -> String {
    let speed = dice.pick(&[0.7, 1.0, 1.5, 2.0]);
    let mut text = format!("speed = {speed:?}\nlength = {:?}\n", room * dice.pick(&[0.5, 0.8, 1.0]));
    writeln!(text, "turn_time = {:?}\nheadway = {:?}", dice.pick(&[0.0, 0.6, 1.5]), dice.pick(&[0.0, 0.0, 0.3]))
        .unwrap();
    if dice.percent(80) {
        let rates = [0.4, 1.0, 2.5];
        writeln!(text, "acceleration = {:?}\nbraking = {:?}", dice.pick(&rates), dice.pick(&rates)).unwrap();
    }
    if dice.percent(30) {
        writeln!(text, "loaded_speed = {:?}\nbend = {:?}", speed * 0.6, dice.pick(&[0.0, 45.0, 90.0])).unwrap();
    }
    text
}

/// Up to three levels, each a lattice of lanes, with two types of robot and their work.
pub fn plant(dice: &mut Dice) -> String {
    let (levels, width, height) = (dice.roll(1..=3), dice.roll(4..=6), dice.roll(3..=5));
    let mut plant = Plant { pitch: dice.pick(&[1.5, 2.0, 4.0]), ..Plant::default() };
    (0..levels).for_each(|level| plant.add_level(dice, level, [width, height]));
    for row in (0..dice.roll(1..=2)).filter(|_| levels > 1).map(|lift| lift * (height - 1)) {
        let stops: Vec<String> = (0..levels).map(|level| plant.add_spur(level, [0, row], [-1, 0], "floor")).collect();
        let (travel, door) = (dice.pick(&[2.0, 8.0]), dice.pick(&[0.0, 1.5]));
        writeln!(plant.tables, "[[lift]]\nstops = {stops:?}\ntravel_time = {travel:?}\ndoor_time = {door:?}").unwrap();
    }
    if dice.percent(60) {
        let nodes = [name(dice.roll(0..=levels - 1), [dice.roll(2..=width - 1), dice.roll(0..=height - 1)])];
        writeln!(plant.tables, "[[door]]\nnodes = {nodes:?}\nopen_time = {:?}", dice.pick(&[0.5, 4.0])).unwrap();
    }
    if dice.percent(70) {
        let (level, y) = (dice.roll(0..=levels - 1), dice.roll(1..=height - 2));
        let nodes: Vec<String> = (1..=dice.roll(2..=width - 2)).map(|x| name(level, [x, y])).collect();
        writeln!(plant.tables, "[[block]]\nnodes = {nodes:?}\nadmits = '{}'", dice.pick(&["one", "one-way"])).unwrap();
    }
    let spur = |plant: &mut Plant, dice: &mut Dice, x, kind| {
        let level = dice.roll(0..=levels - 1);
        match kind {
            "shelf" => plant.add_spur(level, [x, 0], [0, -1], kind),
            _ => plant.add_spur(level, [x, height - 1], [0, 1], kind),
        }
    };
    let has_orders = dice.percent(40);
    if has_orders {
        (1..width).for_each(|x| drop(spur(&mut plant, dice, x, "shelf")));
        spur(&mut plant, dice, 1, "station");
        spur(&mut plant, dice, 3, "charger");
        writeln!(plant.tables, "[orders]\ncount = {}\npick_time = 3.0", dice.roll(3..=8)).unwrap();
        if dice.percent(50) {
            plant.tables += &lines(dice);
        }
        if dice.percent(50) {
            plant.tables += &battery(dice);
        }
    }
    let hauls = dice.percent(40);
    if hauls {
        // The outer columns are open to all, and the first has no door or block.
        let places = (0..levels).flat_map(|level| (0..height).map(move |y| format!("'{}'", name(level, [0, y]))));
        plant.tables += &transports(dice, &places.collect::<Vec<_>>());
    }
    plant.tables += &dispatch(dice);
    let bays = (1..height - 1).filter(|_| has_orders || hauls).take(dice.roll(0..=2));
    let parking: Vec<String> = bays.map(|y| plant.add_spur(0, [width - 1, y], [1, 0], "floor")).collect();
    for name in ["small", "large"] {
        write!(plant.tables, "[[robot_type]]\nname = '{name}'\n{}", vehicle(dice, 1.4)).unwrap();
    }
    // Robots start on the outer rows, where no block is.
    let mut free: Vec<String> = (0..levels)
        .flat_map(|level| (0..width).flat_map(move |x| [0, height - 1].map(|y| name(level, [x, y]))))
        .collect();
    for _ in 0..dice.roll(2..=2 + 2 * levels) {
        let (at, kind) = (free.swap_remove(dice.roll(0..=free.len() - 1)), dice.pick(&["small", "large"]));
        let goal = |_| name(dice.roll(0..=levels - 1), [dice.roll(0..=width - 1), dice.roll(0..=height - 1)]);
        let goals: Vec<String> = (0..if has_orders || hauls { 0 } else { 3 }).map(goal).collect();
        writeln!(plant.tables, "[[robot]]\nat = '{at}'\ntype = '{kind}'\ngoals = {goals:?}").unwrap();
    }
    format!(
        "[floor]\nparking = {parking:?}\nnodes = [\n{}]\nlanes = [\n{}]\n{}",
        plant.nodes, plant.lanes, plant.tables
    )
}

fn name(level: usize, [x, y]: [usize; 2]) -> String {
    format!("{level}/{x}/{y}")
}

#[derive(Default)]
struct Plant {
    pitch: f64,
    nodes: String,
    lanes: String,
    tables: String,
}

impl Plant {
    /// Every row and both outer columns are open to all, so every type can get everywhere.
    fn add_level(&mut self, dice: &mut Dice, level: usize, [width, height]: [usize; 2]) {
        for [x, y] in (0..width).flat_map(|x| (0..height).map(move |y| [x, y])) {
            let here = name(level, [x, y]);
            self.add_node(&here, level, [x as f64, y as f64], "floor");
            if x > 0 {
                let limit = dice.pick(&["", "", "", ", speed_limit = 0.5"]);
                self.add_lane(&name(level, [x - 1, y]), &here, &format!(", two_way = true{limit}"));
            }
            let kinds = [", two_way = true", ", two_way = true, types = ['small']", ", types = ['large']", ""];
            if y > 0 && (x == 0 || x + 1 == width) {
                self.add_lane(&name(level, [x, y - 1]), &here, kinds[0]);
            } else if y > 0 && dice.percent(80) {
                self.add_lane(&name(level, [x, y - 1]), &here, dice.pick(&kinds));
            }
        }
    }

    /// Adds a dead end beside a node of the lattice, and returns its name.
    fn add_spur(&mut self, level: usize, [x, y]: [usize; 2], [east, north]: [i32; 2], kind: &str) -> String {
        let (from, spur) = (name(level, [x, y]), format!("{} {east} {north}", name(level, [x, y])));
        self.add_node(&spur, level, [x as f64 + f64::from(east), y as f64 + f64::from(north)], kind);
        self.add_lane(&from, &spur, ", two_way = true");
        spur
    }

    fn add_node(&mut self, name: &str, level: usize, place: [f64; 2], kind: &str) {
        let [x, y] = place.map(|steps| steps * self.pitch);
        writeln!(self.nodes, "{{ name = '{name}', x = {x:?}, y = {y:?}, level = 'L{level}', kind = '{kind}' }},")
            .unwrap();
    }

    fn add_lane(&mut self, from: &str, to: &str, more: &str) {
        writeln!(self.lanes, "{{ from = '{from}', to = '{to}'{more} }},").unwrap();
    }
}
