//! A candidate for the small scenario, and its text.
//!
//! It keeps the original run's ids for nodes and robots throughout. Only its text has cells of its own.

use std::fmt::Write;

use toml::{Table, Value};

use crate::floor::{Floor, NodeId};
use crate::setup::{Fault, FaultKind, Order, RobotId, RobotSetup, Setup};

/// The first and the last column, and the first and the last row.
pub type Window = [[usize; 2]; 2];

#[derive(Clone)]
pub struct Case {
    /// The tables of the original scenario that it keeps.
    pub settings: Table,
    /// In falling priority.
    pub robots: Vec<(RobotId, RobotSetup)>,
    pub orders: Vec<Order>,
    pub faults: Vec<Fault>,
    /// The part of a grid that is left. Other floors stay whole.
    pub window: Option<Window>,
    /// Whether shelves are drawn as walls, which is how loaded robots meet them.
    pub walled: bool,
}

impl Case {
    fn shows(&self, floor: &Floor, node: NodeId) -> bool {
        let (Some(window), Some(cell)) = (self.window, floor.cell_of(node)) else { return true };
        (0..2).all(|axis| (window[axis][0]..=window[axis][1]).contains(&cell[axis]))
    }

    /// The case within a smaller window, if all its robots and orders are. A goal outside moves to the nearest cell.
    pub fn cropped(&self, floor: &Floor, window: Window) -> Option<Case> {
        let mut case = Case { window: Some(window), ..self.clone() };
        let ordered =
            self.orders.iter().flat_map(|order| order.stations.iter().chain([&order.shelf, &order.return_to]));
        if !self.robots.iter().map(|(_, robot)| &robot.start).chain(ordered).all(|&node| case.shows(floor, node)) {
            return None;
        }
        let is_open = |node| case.shows(floor, node) && !(self.walled && floor.node(node).kind.is_storage());
        let mut robots = self.robots.clone();
        for goal in robots.iter_mut().flat_map(|(_, robot)| &mut robot.goals).filter(|goal| !case.shows(floor, **goal))
        {
            *goal = floor.inwards_to([*goal], |_| true).map(|it| it.0).find(|&node| is_open(node))?;
        }
        case.robots = robots;
        Some(case)
    }

    /// The scenario file, given each node's symbol.
    pub fn text(&self, original: &Setup, symbols: &[char]) -> String {
        let floor = &original.floor;
        let mut settings = self.settings.clone();
        if let Some(window) = self.window {
            let mut table = Table::from_iter([("grid".to_owned(), self.picture(floor, symbols, window).into())]);
            table.extend(
                self.settings
                    .get("floor")
                    .and_then(|floor| floor.get("pitch"))
                    .map(|pitch| ("pitch".to_owned(), pitch.clone())),
            );
            settings.insert("floor".to_owned(), table.into());
            shift_dead_spots(&mut settings, window);
        }
        let mut text = settings.to_string();
        self.write_entries(original, &mut text).expect("writing to a string cannot fail");
        text
    }

    fn picture(&self, floor: &Floor, symbols: &[char], [columns, rows]: Window) -> String {
        let used = self.robots.iter().flat_map(|(_, robot)| robot.goals.iter().chain([&robot.start]));
        let mut used: Vec<NodeId> = used.copied().collect();
        used.sort_unstable();
        let is_wall = |node| self.walled && floor.node(node).kind.is_storage() && used.binary_search(&node).is_err();
        let cell = |x, y| floor.node_at(x as i64, y as i64).filter(|&node| !is_wall(node));
        let row = |y| (columns[0]..=columns[1]).map(move |x| cell(x, y).map_or('#', |node| symbols[node.index()]));
        (rows[0]..=rows[1]).flat_map(|y| row(y).chain(['\n'])).collect()
    }

    fn write_entries(&self, original: &Setup, text: &mut String) -> std::fmt::Result {
        let floor = &original.floor;
        let place = |node: NodeId| match (self.window, floor.cell_of(node)) {
            (Some([columns, rows]), Some([x, y])) => Value::from(vec![(x - columns[0]) as i64, (y - rows[0]) as i64]),
            _ => Value::from(floor.name(node)),
        };
        let places = |nodes: &[NodeId]| Value::Array(nodes.iter().map(|&node| place(node)).collect());
        let name = |robot: RobotId| Value::from(original.robots[robot.index()].name.as_str());
        for (id, robot) in &self.robots {
            writeln!(text, "\n[[robot]]\nname = {}\nat = {}", name(*id), place(robot.start))?;
            if let Some(heading) = robot.heading {
                writeln!(text, "heading = {}", heading.degrees())?;
            }
            if !robot.goals.is_empty() {
                writeln!(text, "goals = {}", places(&robot.goals))?;
            }
            if robot.dwell.micros() > 0 {
                writeln!(text, "dwell = {}", robot.dwell)?;
            }
            if self.settings.contains_key("battery") {
                writeln!(text, "charge = {}", robot.charge)?;
            }
        }
        for order in &self.orders {
            writeln!(text, "\n[[order]]\nrelease = {}\nshelf = {}", order.release, place(order.shelf))?;
            writeln!(text, "stations = {}\nreturn_to = {}", places(&order.stations), place(order.return_to))?;
        }
        let is_kept = |robot| self.robots.iter().any(|&(id, _)| id == robot);
        for fault in &self.faults {
            let (kind, target) = match fault.kind {
                FaultKind::RobotStops(robot) | FaultKind::RadioGap(robot) if !is_kept(robot) => continue,
                FaultKind::NodeBlocked(node) | FaultKind::ArbiterDown(Some(node)) if !self.shows(floor, node) => {
                    continue;
                }
                FaultKind::RobotStops(robot) => ("robot-stops", format!("robot = {}\n", name(robot))),
                FaultKind::RadioGap(robot) => ("radio-gap", format!("robot = {}\n", name(robot))),
                FaultKind::NodeBlocked(node) => ("node-blocked", format!("node = {}\n", place(node))),
                FaultKind::ArbiterDown(Some(node)) => ("arbiter-down", format!("node = {}\n", place(node))),
                FaultKind::ArbiterDown(None) => ("arbiter-down", String::new()),
            };
            writeln!(text, "\n[[fault]]\nkind = \"{kind}\"\n{target}at = {}", fault.at)?;
            if let Some(until) = fault.until {
                writeln!(text, "for = {}", until - fault.at)?;
            }
        }
        Ok(())
    }
}

/// Clips the dead spots to the window, and gives them its cells.
fn shift_dead_spots(settings: &mut Table, window: Window) {
    let spots = settings.get_mut("network").and_then(|network| network.get_mut("dead_spot")?.as_array_mut());
    let shift = |spot: &mut Value| {
        for (axis, [first, last]) in window.map(|span| span.map(|index| index as f64)).into_iter().enumerate() {
            let [a, b] = [spot.get("from")?.get(axis)?.as_float()?, spot.get("to")?.get(axis)?.as_float()?];
            let (low, high) = (a.min(b).max(first), a.max(b).min(last));
            (spot["from"][axis], spot["to"][axis]) =
                (low <= high).then(|| ((low - first).into(), (high - first).into()))?;
        }
        Some(())
    };
    spots.into_iter().for_each(|spots| spots.retain_mut(|spot| shift(spot).is_some()));
}
