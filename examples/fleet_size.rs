//! Runs the built-in shift with three sizes of fleet: `cargo run --release --example fleet_size`.

use giveway::{Engine, Run, Scenario};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let warehouse = Scenario::built_in(&[])?;
    println!("robots  outcome   tasks an hour");
    for robots in [8, 16, 32] {
        let scenario = warehouse.with(&[format!("fleet.count={robots}")])?;
        let summary = Run::new().engine(Engine::Inline).run(&scenario)?.summary;
        println!("{robots:>6}  {:<8}  {:>13.0}", summary.outcome, summary.throughput);
    }
    Ok(())
}
