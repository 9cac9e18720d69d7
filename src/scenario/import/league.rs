//! Instances of the League of Robot Runners: a JSON file that names a map, an agent file and a task file.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::floor::{Bearing, NodeId};
use crate::scenario::error::{Findings, InputError, Origin, quoted, some_of};
use crate::scenario::files::Text;
use crate::scenario::ground::Ground;
use crate::scenario::robots::Crew;
use crate::scenario::settings::{Assignment, LeagueSettings, Place};
use crate::scenario::work::Tasks;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a League of Robot Runners instance")]
struct Instance {
    map_file: String,
    agent_file: String,
    task_file: String,
    team_size: f64,
    num_tasks_reveal: Option<f64>,
    task_assignment_strategy: Option<String>,
    /// The ticks that a move or a turn takes.
    agent_counter: Option<f64>,
    agent_size: Option<f64>,
    delay_config: Option<DelayConfig>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// The League requires every key.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a delayConfig")]
struct DelayConfig {
    seed: f64,
    min_delay: f64,
    max_delay: f64,
    event_model: String,
    p_delay: f64,
    duration_model: String,
    gauss_mean_ratio: f64,
    gauss_std_ratio: f64,
}

/// The scenario that an instance stands for.
pub fn instance(text: &Text, findings: &mut Findings) -> Result<toml::Table, InputError> {
    let instance: Instance = text.json()?;
    let Instance { map_file, agent_file, task_file, team_size, .. } = instance;
    let unused = instance.others.keys().map(String::as_str).filter(|key| *key != "version");
    let unused =
        some_of(unused.chain(instance.agent_size.filter(|&size| size != 1.0).map(|_| "agentSize")).map(quoted));
    if !unused.is_empty() {
        findings.warn(format!("The instance has settings that are not simulated: {unused}."));
    }
    let assignment =
        instance.task_assignment_strategy.map_or("pool".to_owned(), |name| name.to_lowercase().replace('_', "-"));
    let revealed = instance.num_tasks_reveal.unwrap_or(1.0);
    if assignment == "greedy" {
        findings
            .warn("The League deals `greedy` tasks in the order of its robots. Here the nearest idle robot gets each.");
    }
    let mut league = toml::toml! {
        agent_file = agent_file
        task_file = task_file
        assignment = assignment
        tasks_revealed = revealed
    };
    if let Some(config) = instance.delay_config {
        league.insert("delays".to_owned(), delays(config, instance.agent_counter).into());
    }
    Ok(toml::toml! {
        floor.file = map_file
        fleet.count = team_size
        league = league
    })
}

fn delays(config: DelayConfig, ticks_per_move: Option<f64>) -> toml::Table {
    let mut delays = toml::toml! {
        chance = (config.p_delay)
        events = (config.event_model)
        shortest = (config.min_delay)
        longest = (config.max_delay)
        lengths = (config.duration_model)
        mean = (config.gauss_mean_ratio)
        deviation = (config.gauss_std_ratio)
        seed = (config.seed)
    };
    delays.extend(ticks_per_move.map(|ticks| ("ticks_per_second".to_owned(), ticks.into())));
    delays
}

/// The first `count` robots. All face east.
pub fn robots(text: &Text, ground: &Ground, count: usize) -> Result<Crew, InputError> {
    let mut crew = Crew::default();
    for (number, line) in entries(text)?.into_iter().take(count) {
        let origin = text.line(number);
        crew.add(location(line, ground, &origin)?, Some(origin)).heading = Some(Bearing::from_degrees(0.0));
    }
    Ok(crew)
}

pub fn tasks(text: &Text, ground: &Ground, settings: &LeagueSettings) -> Result<Tasks, InputError> {
    let assignment = settings.assignment;
    let revealed = settings.tasks_revealed.map_or(1.0, |factor| factor.0);
    if revealed == 0.0 {
        return Err(InputError::at("league.tasks_revealed", "must be more than 0"));
    }
    let mut tasks = Tasks { path: text.path.clone(), lines: Vec::new(), goals: Vec::new(), assignment, revealed };
    for (number, line) in entries(text)? {
        let origin = text.line(number);
        let goals = line.trim_end_matches(',').split(',').map(|goal| location(goal.trim(), ground, &origin));
        let goals: Vec<NodeId> = goals.collect::<Result<_, _>>()?;
        if goals.len() > 1 && matches!(assignment, Assignment::Roundrobin | Assignment::RoundrobinFixed) {
            return Err(origin.error("a task with several locations cannot be assigned round robin"));
        }
        tasks.lines.push(number);
        tasks.goals.push(goals);
    }
    Ok(tasks)
}

/// The lines after the count. As in the League's own reader, lines beyond the count are not part of the instance.
fn entries(text: &Text) -> Result<Vec<(usize, &str)>, InputError> {
    let lines = text.lines().map(|(number, line)| (number, line.split('#').next().unwrap_or_default().trim()));
    let mut lines = lines.filter(|(_, line)| !line.is_empty());
    let (number, first) = lines.next().ok_or_else(|| text.whole().error("the file is empty"))?;
    let Some(count) = first.parse().ok().filter(|&count: &usize| count > 0) else {
        return Err(text
            .line(number)
            .error(format!("expected the number of entries, 1 or more, found {}", quoted(first))));
    };
    let entries: Vec<_> = lines.take(count).collect();
    if entries.len() < count {
        return Err(text.line(number).error(format!("the count is {count}, but {} entries follow", entries.len())));
    }
    Ok(entries)
}

fn location(entry: &str, ground: &Ground, origin: &Origin) -> Result<NodeId, InputError> {
    let [width, _] =
        ground.floor.grid_size().ok_or_else(|| InputError::at("league", "a League instance needs a grid"))?;
    let Some(number) = entry.parse().ok().filter(|&number: &i64| number >= 0) else {
        return Err(origin.error(format!("expected a location, row × width + column, found {}", quoted(entry))));
    };
    let cell = Place::Cell([number % width as i64, number / width as i64]);
    ground.node(&cell, origin).map_err(|error| error.hint(format!("That is location {number}. Is this the right map?")))
}
