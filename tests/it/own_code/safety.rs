//! No answer of a policy breaks a rule of the floor. `GIVEWAY_SEEDS=5000 cargo test --release own_code` tries more.

use std::path::Path;

use giveway::{Engine, Run, Scenario};

use super::random::random_policy;
use crate::chaos::draw;
use crate::drawn::{run_safely, seeds};

/// A drawn floor, fleet, radio and faults, under a policy that answers at random.
fn drawn(seed: u64) -> String {
    let (calm, faults) = draw(seed);
    let policy = format!("policy = '{}'", random_policy(seed % 16));
    let lines = calm.lines().filter(|line| !line.starts_with("duration"));
    let lines: Vec<&str> = lines.map(|line| if line.starts_with("policy") { &policy } else { line }).collect();
    format!("duration = 300\n{}\n{faults}", lines.join("\n"))
}

#[test]
fn a_policy_that_answers_at_random_breaks_no_rule() {
    let (mut moves, mut tasks) = (0, 0);
    for summary in seeds(200).map(|seed| run_safely(&drawn(seed))) {
        (moves, tasks) = (moves + summary.moves, tasks + summary.tasks_done);
    }
    println!("{moves} moves, {tasks} tasks");
    assert!(tasks > seeds(200).count() as u64, "the robots hardly got to their stops");
}

#[test]
fn it_gives_one_digest_under_both_engines_and_on_any_threads() {
    for seed in 0..12 {
        let scenario = Scenario::from_text(&drawn(seed), Path::new(""), &["duration=60".to_owned()]).unwrap();
        let runs = [Run::new().engine(Engine::Inline), Run::new(), Run::new().threads(3)];
        let digests = runs.map(|run| run.run(&scenario).unwrap().summary.digest);
        assert!(digests.iter().all(|digest| *digest == digests[0]), "seed {seed}: {digests:?}");
    }
}
