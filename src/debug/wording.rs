//! Robots, nodes, times and commands as a reader wants them, and the reverse.

use rustc_hash::FxHashMap;
use thousands::Separable;

use super::DebugError;
use super::knots::knots;
use crate::floor::{Block, DeviceId, Floor, NodeId, titled};
use crate::plugin;
use crate::record::{Evidence, Halt, Outcome, Summary};
use crate::setup::{AreaId, RobotId, Setup};

/// How many robots a list names before it only counts.
const NAMED: usize = 6;

/// `1 robot`, `1,200 robots`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", number.separate_with_commas(), if number == 1 { "" } else { "s" })
}

/// A time to a hundredth of a second, with its unit.
pub fn seconds(time: f64) -> String {
    format!("{} s", (time * 100.0).round() / 100.0)
}

/// A short time, given in seconds, to a tenth of a millisecond.
pub fn milliseconds(seconds: f64) -> String {
    format!("{:.1} ms", seconds * 1000.0)
}

/// The nearest whole number, as in `1,200`.
pub fn whole(value: f64) -> String {
    (value.round() as u64).separate_with_commas()
}

/// A lift or a door, as a sentence names it.
pub fn device_title(floor: &Floor, id: DeviceId) -> String {
    floor.plant().device(id).title()
}

/// `area 2`, or `the arbiter` if that is central.
pub fn controller_title(setup: &Setup, area: AreaId) -> String {
    setup.areas.parts.get(area.index()).map_or("the arbiter".to_owned(), |it| titled("area", &it.name))
}

pub fn block_title(block: &Block) -> String {
    titled("block", &block.name)
}

/// The text with its first letter in upper case, to begin a sentence.
pub fn capital(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A `giveway` command that a shell reads back as these arguments.
pub fn command(arguments: &[&str]) -> String {
    command_of(plugin::program().as_deref().unwrap_or("giveway"), arguments)
}

/// The same for another program than this one.
pub fn command_of(program: &str, arguments: &[&str]) -> String {
    let quoted = [&program].into_iter().chain(arguments).map(|argument| {
        let is_plain = !argument.is_empty() && argument.chars().all(|c| c.is_alphanumeric() || "-_./,=".contains(c));
        if is_plain { (*argument).into() } else { shlex::try_quote(argument).unwrap_or_default() }
    });
    quoted.collect::<Vec<_>>().join(" ")
}

/// `a, b and c`, or the first few and how many more.
pub fn list(names: impl IntoIterator<Item: ToString>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    if names.len() > NAMED + 1 {
        let more = (names.len() - NAMED).separate_with_commas();
        names.splice(NAMED.., [format!("{more} more")]);
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// Says that the run was too short to judge, if it was.
pub fn too_short(summary: &Summary) -> Option<String> {
    let (stall, patience) = (summary.too_short_to_judge?, seconds(summary.patience?));
    let who = if stall.robots == 0 { "the fleet".to_owned() } else { count(stall.robots, "robot") };
    Some(format!(
        "Too short to judge: {who} had stalled at the end, since {} at the earliest.\n\
         A stall counts as stuck after {patience}, so try a longer duration.",
        seconds(stall.since)
    ))
}

/// Translates between one setup's ids, the numbers in its files and the user's names.
pub struct Wording<'a> {
    pub setup: &'a Setup,
    by_number: FxHashMap<u64, NodeId>,
}

impl Wording<'_> {
    pub fn new(setup: &Setup) -> Wording<'_> {
        Wording { setup, by_number: setup.floor.node_ids().map(|node| (setup.floor.number(node), node)).collect() }
    }

    /// Whether the evidence is about this setup. Only then may its numbers be looked up.
    pub fn fits(&self, evidence: &Evidence) -> bool {
        let nodes = evidence.stuck.iter().flat_map(|robot| [Some(robot.at), robot.goal, robot.waits_for]).flatten();
        nodes.chain(evidence.fleet.iter().map(|place| place.at)).all(|node| self.by_number.contains_key(&node))
            && evidence.fleet.len() == self.setup.robots.len()
            && evidence.stuck.iter().all(|robot| (robot.number as usize) < evidence.fleet.len())
    }

    /// The node with this number, if the floor has one.
    pub fn find(&self, number: u64) -> Option<NodeId> {
        self.by_number.get(&number).copied()
    }

    pub fn id(&self, number: u64) -> NodeId {
        self.by_number[&number]
    }

    /// `node 3,4`
    pub fn node(&self, number: u64) -> String {
        format!("node {}", self.setup.floor.name(self.id(number)))
    }

    /// The same, with its level if the floor has several.
    pub fn place(&self, node: NodeId) -> String {
        let floor = &self.setup.floor;
        let level = floor.level_name(node).filter(|_| floor.plant().levels.len() > 1);
        format!("node {}{}", floor.name(node), level.map(|level| format!(" on level {level}")).unwrap_or_default())
    }

    /// `r3`, or `r3 (tugger)` if it has a type.
    pub fn robot(&self, robot: RobotId) -> String {
        let (name, kind) = (&self.setup.robots[robot.index()].name, &self.setup.type_of(robot).name);
        if kind.is_empty() { name.clone() } else { format!("{name} ({kind})") }
    }

    pub fn robot_named(&self, name: &str) -> Result<RobotId, DebugError> {
        let names = || self.setup.robots.iter().map(|robot| &robot.name);
        let found = names().position(|known| known == name).map(|robot| RobotId(robot as u32));
        found.ok_or_else(|| DebugError::Input(format!("the run has no robot `{name}`. It has {}.", list(names()))))
    }

    /// The node with this name, which on a grid is `X,Y`, or else with this number.
    pub fn node_named(&self, name: &str) -> Result<NodeId, DebugError> {
        let floor = &self.setup.floor;
        floor.node_named(name).or_else(|| self.by_number.get(&name.parse().ok()?).copied()).ok_or_else(|| {
            let hint = match floor.grid_size() {
                Some([width, height]) => format!("Give X,Y of a cell that is no wall, on {width} × {height} cells."),
                None => "The names are in nodes.csv.".to_owned(),
            };
            DebugError::Input(format!("the floor has no node `{name}`. {hint}"))
        })
    }

    /// Who is stuck, where and since when, in a few lines.
    pub fn headline(&self, evidence: &Evidence) -> String {
        let kind = if evidence.outcome == Outcome::Livelock { "Livelock" } else { "Deadlock" };
        let knots = knots(evidence);
        let Some(oldest) = knots.first() else {
            return format!("{kind} since {}: work is left that no robot can take.", seconds(evidence.since));
        };
        let places = oldest.heart.iter().map(|robot| format!("{} at {}", robot.robot, self.place(self.id(robot.at))));
        let mut text = format!("{kind} since {}: {}", seconds(oldest.since()), list(places));
        if oldest.queued > 0 {
            text += &format!(", with {} queued behind", count(oldest.queued, "robot"));
        }
        if knots.len() > 1 {
            let others = evidence.stuck.len() - oldest.heart.len() - oldest.queued;
            text += &format!(
                ".\nStuck since later: {}, at {}",
                count(others, "more robot"),
                count(knots.len() - 1, "spot")
            );
        }
        for (halt, words) in
            [(Halt::NeverInContact, "Never had radio contact"), (Halt::NoReception, "Out of radio contact")]
        {
            let robots = list(evidence.stuck.iter().filter(|robot| robot.halt == halt).map(|robot| &robot.robot));
            if !robots.is_empty() {
                text += &format!(".\n{words}: {robots}");
            }
        }
        text + "."
    }
}
