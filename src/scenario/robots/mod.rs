//! The robots at the start. This file reads those that the user lists or imports, `placement` adds the rest by the
//! seed, and `checks` refuses starts, goals and chargers that cannot work.

mod checks;
mod placement;

use super::error::{InputError, Origin};
use super::files::Files;
use super::ground::Ground;
use super::import::{league, scen};
use super::reach::Reach;
use super::settings::{RobotEntry, Settings};
use crate::floor::{Floor, NodeId};
use crate::setup::RobotSetup;

/// The fleet, as it is being put together.
#[derive(Default)]
pub struct Crew {
    pub robots: Vec<RobotSetup>,
    /// Where the robots that the seed did not place were written down.
    origins: Vec<Origin>,
}

impl Crew {
    /// The robots that the user's files name, cut to `fleet.count`.
    pub fn given(settings: &Settings, ground: &Ground, files: &mut Files) -> Result<Crew, InputError> {
        let count = settings.fleet.count.map_or(usize::MAX, |count| count.get());
        let (mut crew, file) = match (&settings.league, &settings.movingai, &settings.robot[..]) {
            (None, None, entries) => return Crew::listed(&entries[..count.min(entries.len())], ground),
            (Some(league), None, []) => {
                let text = files.text(&league.agent_file, "league.agent_file")?;
                (league::robots(&text, ground, count)?, text.path)
            }
            (None, Some(movingai), []) => {
                let text = files.text(&movingai.file, "movingai.file")?;
                (scen::robots(&text, ground, count)?, text.path)
            }
            _ => return Err(InputError::at("robot", "give only one of [[robot]], [league] and [movingai]")),
        };
        if settings.fleet.count.is_some() && crew.robots.len() < count {
            let cause = format!("{count} robots are asked for, but {} has only {}", file.display(), crew.robots.len());
            return Err(InputError::at("fleet.count", cause));
        }
        let types = ground.kinds.deal(&[], crew.robots.len());
        crew.robots.iter_mut().zip(types).for_each(|(robot, kind)| robot.kind = kind);
        Ok(crew)
    }

    fn listed(entries: &[RobotEntry], ground: &Ground) -> Result<Crew, InputError> {
        let mut crew = Crew::default();
        for (index, entry) in entries.iter().enumerate() {
            let origin = Origin::key(format!("robot.{index}"));
            let goals = entry.goals.iter().enumerate();
            let goals = goals.map(|(index, goal)| ground.node(goal, &origin.part(format!("goals.{index}"))));
            let robot = crew.add(ground.node(&entry.at, &origin.part("at"))?, Some(origin.clone()));
            robot.goals = goals.collect::<Result<_, _>>()?;
            robot.heading = entry.heading.map(|heading| heading.bearing(ground.floor.grid_size().is_some()));
            (robot.kind, robot.dwell) = (ground.kinds.named(entry.kind.as_ref()), entry.dwell.time());
            if let Some(name) = &entry.name {
                robot.name.clone_from(&name.0);
            }
        }
        Ok(crew)
    }

    pub fn add(&mut self, start: NodeId, origin: Option<Origin>) -> &mut RobotSetup {
        let index = self.robots.len();
        let name = format!("r{index}");
        self.origins.extend(origin);
        self.robots.push(RobotSetup::new(name, start));
        &mut self.robots[index]
    }

    /// Where a robot was written down. One that the seed has placed is put down to `fleet.count`.
    pub fn origin(&self, robot: usize) -> Origin {
        self.origins.get(robot).cloned().unwrap_or_else(|| Origin::key("fleet.count"))
    }

    /// Where each robot stands once its own goals are done.
    pub fn ends(&self) -> impl Iterator<Item = NodeId> {
        self.robots.iter().map(|robot| robot.goals.last().copied().unwrap_or(robot.start))
    }

    /// The same for the robots of one type.
    pub fn ends_of(&self, kind: usize) -> impl Iterator<Item = NodeId> {
        self.ends().zip(&self.robots).filter(move |(_, robot)| robot.kind.index() == kind).map(|(end, _)| end)
    }

    /// For each type and each node, whether an empty robot of that type gets there once its own goals are done.
    pub fn reached(&self, reaches: &[&Reach]) -> Vec<Vec<bool>> {
        reaches.iter().enumerate().map(|(kind, reach)| reach.downstream(self.ends_of(kind))).collect()
    }
}

/// One node that stands for this node's whole tight place, or else the node itself. No two robots may start in one.
fn standing_place(floor: &Floor, node: NodeId) -> NodeId {
    floor.tight_place(node).map_or(node, |zone| floor.zone_by_id(zone).members[0])
}
