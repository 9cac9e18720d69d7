//! Repeats the experiments of Wang (2019), beside its figures: `cargo run --example paper`.

use std::error::Error;
use std::path::Path;

use giveway::{Outcome, Run, RunResult, Scenario};

/// Trips, and the share of the time that the paper's routing saved it.
const TRIPS: [(u32, f64); 3] = [(4, 1.5), (8, 1.1), (12, 0.6)];
/// What h2 does, the setting for that, and the paper's metres and seconds.
const HEAD_ON: [(&str, &str, f64, f64); 3] = [
    ("alone", "robot.0=none", 126.39, 132.39),
    ("only waits", "traffic.on_conflict=wait", 126.39, 162.86),
    ("takes the cheaper", "traffic.on_conflict=cheaper", 142.55, 146.25),
];

fn run(name: &str, setting: &str) -> Result<RunResult, Box<dyn Error>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("scenarios/paper/{name}.toml"));
    let result = Run::new().run(&Scenario::load(&path, &[setting.to_owned()])?)?;
    match result.summary.outcome {
        Outcome::Finished => Ok(result),
        outcome => Err(format!("{name} with {setting} ended as {outcome}").into()),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("trips  routing    metres  driving  turning  waiting  total s   saved  in the paper");
    for (trips, paper) in TRIPS {
        let mut plain = None;
        for routing in ["shortest", "heat"] {
            let summary = run(&format!("trips-{trips}"), &format!("traffic.routing={routing}"))?.summary;
            let (metres, drive, turn, wait) =
                (summary.distance, summary.drive_time, summary.turn_time, summary.wait_time);
            let total = drive + turn + wait;
            print!("{trips:>5}  {routing:<8} {metres:>8.2} {drive:>8.2} {turn:>8.2} {wait:>8.2} {total:>8.2}");
            match plain.replace(total) {
                Some(plain) => println!(" {:>5.1} % {paper:>11.1} %", 100.0 * (1.0 - total / plain)),
                None => println!(),
            }
        }
    }
    println!("\nh2, head-on         metres  seconds  in the paper");
    for (conduct, setting, metres, seconds) in HEAD_ON {
        let result = run("head-on", setting)?;
        let h2 = result.robot("h2").ok_or("the scenario has no robot h2")?;
        let time = h2.finish_time.ok_or("h2 did not finish")?;
        println!("{conduct:<17} {:>8.2} {time:>8.2}  {metres:.2} m, {seconds:.2} s", h2.distance);
    }
    Ok(())
}
