//! Mirroring, turning or rescaling a scenario changes its throughput only within noise.

use std::fmt::Write;

use super::{CAPABLE, Grid, motion, run};
use crate::drawn::{Dice, seeds};

/// The grid as a graph, turned by so many degrees and scaled.
fn graph(grid: &Grid, degrees: f64, scale: f64) -> String {
    let (sin, cos) = (libm::sin(degrees.to_radians()) * scale, libm::cos(degrees.to_radians()) * scale);
    let (mut nodes, mut lanes) = (String::new(), String::new());
    for (symbol, kind) in [('.', "floor"), ('S', "shelf"), ('P', "station"), ('C', "charger")] {
        for [column, row] in grid.cells(symbol) {
            let [x, y] = [column as f64 * cos - row as f64 * sin, column as f64 * sin + row as f64 * cos];
            writeln!(nodes, "{{ name = '{column} {row}', x = {x:?}, y = {y:?}, kind = '{kind}' }},").unwrap();
            for [to_x, to_y] in [[column + 1, row], [column, row + 1]] {
                if grid.0.get(to_y).and_then(|row| row.get(to_x)).is_some_and(|&it| it != '#') {
                    writeln!(lanes, "{{ from = '{column} {row}', to = '{to_x} {to_y}', two_way = true }},").unwrap();
                }
            }
        }
    }
    format!("[floor]\nnodes = [\n{nodes}]\nlanes = [\n{lanes}]\n")
}

#[test]
fn mirroring_turning_or_rescaling_changes_throughput_only_within_noise() {
    const FORMS: [&str; 7] = ["as drawn", "mirrored", "turned", "a graph at 30°", "at 45°", "larger", "slower"];
    let mut totals = [0; FORMS.len()];
    for seed in seeds(12) {
        let dice = &mut Dice::new(seed);
        let (hall, (_, speed, turn_time)) = (Grid::hall(dice), motion(dice));
        let robots = hall.cells('.').len() * dice.roll(5..=20) / 100;
        let mirrored = Grid(hall.0.iter().map(|row| row.iter().rev().copied().collect()).collect());
        let turned = Grid((0..hall.0[0].len()).map(|x| hall.0.iter().rev().map(|row| row[x]).collect()).collect());
        // Each form's floor, and by how much its lengths and its times are multiplied.
        let forms = [
            (hall.table(), 1.0, 1.0),
            (mirrored.table(), 1.0, 1.0),
            (turned.table(), 1.0, 1.0),
            (graph(&hall, 30.0, 1.0), 1.0, 1.0),
            (graph(&hall, 45.0, 1.0), 1.0, 1.0),
            (hall.table() + "pitch = 10\n", 10.0, 1.0),
            (hall.table(), 1.0, 10.0),
        ];
        for (total, (floor, metres, seconds)) in totals.iter_mut().zip(forms) {
            let [duration, turn_time, lift_time] = [400.0 / speed, turn_time, 2.0].map(|it| it * seconds);
            let (speed, length) = (speed * metres / seconds, 0.95 * metres);
            let fleet = format!("count = {robots}\nspeed = {speed:?}\nturn_time = {turn_time:?}\nlength = {length:?}");
            let work =
                if seed % 2 == 0 { "[errands]".to_owned() } else { format!("[orders]\npick_time = {lift_time:?}") };
            let text = format!(
                "seed = {seed}\nduration = {duration:?}\n{floor}[fleet]\n{fleet}\nlift_time = {lift_time:?}\n{work}"
            );
            *total += run(&text, CAPABLE[seed as usize % CAPABLE.len()]).tasks_done;
        }
    }
    for (form, total) in FORMS.iter().zip(totals) {
        assert!(total.abs_diff(totals[0]) * 100 <= totals[0] * 4, "{form}: {totals:?}");
    }
}
