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
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// The scenario that an instance stands for.
pub fn instance(text: &Text, findings: &mut Findings) -> Result<toml::Table, InputError> {
    let Instance { map_file, agent_file, task_file, team_size, num_tasks_reveal, task_assignment_strategy, others } =
        text.json()?;
    let unused = some_of(others.keys().filter(|key| *key != "version").map(|key| quoted(key)));
    if !unused.is_empty() {
        findings.warn(format!(
            "The instance has settings that are not simulated: {unused}. The League's delays, robot size and \
             sub-steps of 2026 are left out: a move or a turn takes one second, as in 2024."
        ));
    }
    let assignment = task_assignment_strategy.map_or("pool".to_owned(), |name| name.to_lowercase().replace('_', "-"));
    let revealed = num_tasks_reveal.unwrap_or(1.0);
    Ok(toml::toml! {
        floor.file = map_file
        fleet.count = team_size
        league.agent_file = agent_file
        league.task_file = task_file
        league.assignment = assignment
        league.tasks_revealed = revealed
    })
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
