//! Trips with no shelf: drawn goals, and the League's task lists.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::floor::{Load, NodeId};
use crate::scenario::error::{Findings, InputError, Origin, quoted, some_of};
use crate::scenario::ground::Ground;
use crate::scenario::reach::Reach;
use crate::scenario::robots::Crew;
use crate::scenario::settings::Assignment;
use crate::setup::Errands;

type Goals = Arc<[NodeId]>;

/// Each robot draws from the goals that its type can both reach and leave.
pub fn drawn(
    goals: &[NodeId],
    crew: &Crew,
    ground: &Ground,
    reaches: &[&Reach],
    findings: &mut Findings,
) -> Result<Errands, InputError> {
    let (mut goals_of, mut used) = (vec![Arc::default(); crew.robots.len()], vec![false; ground.floor.node_count()]);
    for (kind, reach) in reaches.iter().enumerate() {
        let mut marked = FxHashSet::default();
        for (robot, own) in goals_of_type(kind, goals, crew, ground, reach, findings)? {
            if marked.insert(own[0]) {
                own.iter().for_each(|goal| used[goal.index()] = true);
            }
            goals_of[robot] = own;
        }
    }
    let unused = some_of(goals.iter().filter(|goal| !used[goal.index()]).map(|&goal| ground.show(goal)));
    if !unused.is_empty() {
        findings.warn(format!("No errand goes to these nodes, which robots cannot both reach and leave: {unused}."));
    }
    Ok(Errands::Drawn { goals_of })
}

/// For each robot of a type, the goals of its own region or, if that has too few, of the region with the most.
fn goals_of_type(
    kind: usize,
    goals: &[NodeId],
    crew: &Crew,
    ground: &Ground,
    reach: &Reach,
    findings: &mut Findings,
) -> Result<Vec<(usize, Goals)>, InputError> {
    let mut by_region: BTreeMap<Option<usize>, Vec<NodeId>> = BTreeMap::new();
    for &goal in goals {
        by_region.entry(reach.empty.of(goal)).or_default().push(goal);
    }
    let by_region: BTreeMap<_, Arc<[NodeId]>> = by_region
        .into_iter()
        .filter(|(_, goals)| goals.len() > 1)
        .map(|(region, goals)| (region, goals.into()))
        .collect();
    let Some(most) = by_region.values().max_by_key(|goals| goals.len()) else {
        let name = &ground.types[kind].name;
        let robot = if name.is_empty() { "robot".to_owned() } else { quoted(name) };
        let cause = format!("the floor has no two goals between which a {robot} can go back and forth");
        let hint = "Errands need lanes that lead back. To read the floor without them, add --set errands=none.";
        return Err(InputError::at("errands", cause).hint(hint));
    };
    let leads_to_most = reach.upstream([most[0]]);
    let mut goals_of = Vec::new();
    for (index, end) in crew.ends().enumerate().filter(|&(index, _)| crew.robots[index].kind.index() == kind) {
        let Some(own) = by_region.get(&reach.empty.of(end)).or(leads_to_most[end.index()].then_some(most)) else {
            let cause =
                format!("{} cannot reach any errand from {}", quoted(&crew.robots[index].name), ground.show(end));
            findings.refuse(crew.origin(index).error(cause))?;
            continue;
        };
        goals_of.push((index, Arc::clone(own)));
    }
    Ok(goals_of)
}

/// A League's task file. There is at least one task, and each has at least one goal.
pub struct Tasks {
    pub path: Arc<Path>,
    pub lines: Vec<usize>,
    pub goals: Vec<Vec<NodeId>>,
    pub assignment: Assignment,
    /// Open tasks per robot in a pool.
    pub revealed: f64,
}

impl Tasks {
    pub fn assign(
        self,
        crew: &Crew,
        ground: &Ground,
        reaches: &[&Reach],
        findings: &mut Findings,
    ) -> Result<Errands, InputError> {
        // A League's map is a grid, on which every type may drive everywhere.
        let (team, reach) = (crew.robots.len(), reaches[0]);
        if let Some(task) = self.goals.iter().position(|it| it.iter().any(|&goal| ground.floor.lift_at(goal).is_some()))
        {
            return Err(Origin::Line(self.path, self.lines[task]).error("this task's goal is in a lift"));
        }
        let endless = matches!(self.assignment, Assignment::Roundrobin | Assignment::Pool);
        let mut check = |task: usize, from: NodeId, to: NodeId| {
            if reach.leads(from, to, Load::Empty) {
                return Ok(());
            }
            let cause = format!("no way leads to this task's {} from {}", ground.show(to), ground.show(from));
            findings.refuse(Origin::Line(self.path.clone(), self.lines[task]).error(cause))
        };
        let count = self.goals.len();
        if matches!(self.assignment, Assignment::Roundrobin | Assignment::RoundrobinFixed) {
            let goals: Arc<[NodeId]> = self.goals.iter().map(|task| task[0]).collect();
            // The robot that takes task n comes from its start, or from task n - team.
            let before = crew.ends().chain(goals.iter().copied());
            for (task, from) in before.take(if endless { team + count } else { count }).enumerate() {
                check(task % count, from, goals[task % count])?;
            }
            return Ok(Errands::RoundRobin { goals, endless });
        }
        let reached = reach.downstream(crew.ends());
        for (task, goals) in self.goals.iter().enumerate() {
            if !reached[goals[0].index()] {
                check(task, crew.robots[0].start, goals[0])?;
            }
            goals.windows(2).try_for_each(|leg| check(task, leg[0], leg[1]))?;
        }
        let open = if endless { (self.revealed * team as f64 + 1e-6) as usize } else { team };
        Ok(Errands::Pool { tasks: self.goals.into(), open: open.max(1), endless })
    }
}
