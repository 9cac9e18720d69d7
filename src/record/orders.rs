//! The orders of a run. No line may be lost, picked twice, or picked from a shelf that does not hold it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Summary;
use super::durations::Durations;
use super::figures::{per_hour, to_six_places};
use crate::floor::NodeId;
use crate::protocol::{Fact, LineId, StopKind, TaskId};
use crate::setup::{Errands, Item, LineOrders, RobotId, Setup, ShelfId, Work};
use crate::time::Time;

/// One row of `lines.csv`.
#[derive(Clone, Copy, Debug)]
pub struct LineEntry {
    pub line: LineId,
    pub item: Item,
    pub released: Time,
    pub pick: Option<Pick>,
}

#[derive(Clone, Copy, Debug)]
pub struct Pick {
    pub shelf: ShelfId,
    pub station: NodeId,
    pub task: TaskId,
    pub at: Time,
}

/// What a fact has completed.
#[derive(Clone, Copy, Default)]
pub struct Done {
    pub is_line: bool,
    /// Only where orders have lines.
    pub entry: Option<LineEntry>,
    /// The time that the order took, if that is done.
    pub order: Option<Time>,
}

/// Holds the open lines, and only counts the picked ones. An order that is one task has a line for each of its picks.
pub struct Orders {
    setup: Arc<Setup>,
    open: BTreeMap<LineId, (Item, Time)>,
    /// The open lines for which no shelf can be brought to a station.
    stranded: BTreeSet<LineId>,
    /// Where orders have lines: the shelf on each storage node and on each robot, and the station at which a robot is
    /// docked, with whether a line has been picked there.
    standing: FxHashMap<NodeId, ShelfId>,
    carried: FxHashMap<RobotId, ShelfId>,
    docked: FxHashMap<RobotId, (NodeId, bool)>,
    /// Where each order is one task: its release, and its last pick so far.
    tasks: FxHashMap<TaskId, (Time, Time)>,
    /// Tasks with lower numbers are the goals of single robots, and no orders.
    own_goals: u64,
    released: u64,
    lines: u64,
    visits: u64,
    /// From an order's release to its last pick.
    times: Durations,
}

impl Orders {
    pub fn new(setup: &Arc<Setup>) -> Orders {
        let shelves = setup.work.lines().into_iter().flat_map(|lines| lines.stock.shelves.iter().copied());
        let (open, stranded, carried, docked, tasks) = Default::default();
        Orders {
            setup: Arc::clone(setup),
            open,
            stranded,
            standing: shelves.zip((0..).map(ShelfId)).collect(),
            carried,
            docked,
            tasks,
            own_goals: setup.robots.iter().map(|robot| robot.goals.len() as u64).sum(),
            released: 0,
            lines: 0,
            visits: 0,
            times: Durations::new(),
        }
    }

    /// Whether no line is left, released or not.
    pub fn all_picked(&self) -> bool {
        self.setup.work.lines().is_none_or(|lines| self.open.is_empty() && lines.order_count() == Some(self.released))
    }

    /// Whether more orders are open than the stations have room for.
    pub fn are_waiting_for_stations(&self) -> bool {
        let open = (self.released.saturating_sub(self.times.count())) as usize;
        self.setup
            .work
            .lines()
            .is_some_and(|lines| open > lines.stations.len() * lines.open_orders + self.stranded.len())
    }

    /// Whether work is drawn on demand, so that any robot that is free gets some at once.
    pub fn are_on_tap(&self) -> bool {
        let released = self.times.count() + self.tasks.len() as u64;
        match &self.setup.work {
            Work::Orders(orders) => {
                orders.drawn.as_ref().is_some_and(|it| it.rate.is_none() && it.count.is_none_or(|all| released < all))
            }
            work => matches!(work, Work::Errands(Errands::Drawn { .. })),
        }
    }

    pub fn stranded(&self) -> u64 {
        self.stranded.len() as u64
    }

    pub fn fact(&mut self, now: Time, fact: Fact) -> Result<Done, String> {
        match self.setup.work {
            Work::Orders(_) => Ok(self.follow_tasks(now, fact)),
            Work::Lines(_) => self.follow_lines(now, fact),
            _ => Ok(Done::default()),
        }
    }

    fn follow_tasks(&mut self, now: Time, fact: Fact) -> Done {
        let mut done = Done::default();
        match fact {
            Fact::Released { task, at } if task.0 >= self.own_goals => _ = self.tasks.insert(task, (at, at)),
            Fact::Hauls { task, .. } => _ = self.tasks.remove(&task),
            Fact::StopEnded { task: Some(task), kind: StopKind::Pick, .. } => {
                self.tasks.entry(task).and_modify(|times| times.1 = now);
                (self.lines, self.visits, done.is_line) = (self.lines + 1, self.visits + 1, true);
            }
            Fact::Finished { task, .. } => done.order = self.tasks.remove(&task).map(|(first, last)| last - first),
            _ => {}
        }
        done.order.into_iter().for_each(|took| self.times.add(took));
        done
    }

    fn follow_lines(&mut self, now: Time, fact: Fact) -> Result<Done, String> {
        match fact {
            Fact::Ordered { line, item } => {
                self.released += u64::from(line.place == 0);
                if line.order + 1 != self.released || self.open.insert(line, (item, now)).is_some() {
                    return Err(format!("{} is released twice, or out of turn", self.name(line)));
                }
            }
            Fact::Stranded { line, stranded: true } => _ = self.stranded.insert(line),
            Fact::Stranded { line, stranded: false } => _ = self.stranded.remove(&line),
            Fact::StopBegan { robot, kind: StopKind::Pick, node, .. } => _ = self.docked.insert(robot, (node, false)),
            Fact::StopEnded { robot, kind, node, .. } => match kind {
                StopKind::Lift => self.carried.extend(self.standing.remove(&node).map(|shelf| (robot, shelf))),
                StopKind::Drop => self.standing.extend(self.carried.remove(&robot).map(|shelf| (node, shelf))),
                _ => _ = self.docked.remove(&robot),
            },
            Fact::Picked { line, robot, task } => {
                return self
                    .pick(now, line, robot, task)
                    .map_err(|cause| format!("{} is picked {cause}", self.name(line)));
            }
            _ => {}
        }
        Ok(Done::default())
    }

    fn pick(&mut self, now: Time, line: LineId, robot: RobotId, task: TaskId) -> Result<Done, &'static str> {
        let (item, released) = self.open.remove(&line).ok_or("twice, or before its release")?;
        let (station, has_served) = self.docked.get_mut(&robot).ok_or("from a robot that is at no station")?;
        let lines = self.setup.work.lines().ok_or("in a run with no lines")?;
        let shelf = self.carried.get(&robot).copied().filter(|&shelf| lines.stock.holds(shelf, item));
        let pick = Pick { shelf: shelf.ok_or("from a shelf that does not hold it")?, station: *station, task, at: now };
        if let LineOrders::Listed(listed) = &lines.orders
            && listed[line.order as usize].lines[line.place as usize].1.is_some_and(|named| named != *station)
        {
            return Err("at another station than it names");
        }
        self.visits += u64::from(!std::mem::replace(has_served, true));
        self.lines += 1;
        let mut of_order = self.open.range(LineId { place: 0, ..line }..);
        let order = of_order.next().is_none_or(|next| next.0.order != line.order).then(|| now - released);
        order.into_iter().for_each(|took| self.times.add(took));
        Ok(Done { is_line: true, entry: Some(LineEntry { line, item, released, pick: Some(pick) }), order })
    }

    fn name(&self, line: LineId) -> String {
        format!("line {} of order {}", line.place, line.order)
    }

    /// The lines that are released and not picked.
    pub fn open(&self) -> impl Iterator<Item = LineEntry> {
        self.open.iter().map(|(&line, &(item, released))| LineEntry { line, item, released, pick: None })
    }

    /// Fills in the orders' part of the summary.
    pub fn close(&self, end: Time, summary: &mut Summary) {
        summary.orders_done = self.times.count();
        summary.orders_open = self.released.saturating_sub(self.times.count()) + self.tasks.len() as u64;
        summary.lines_done = self.lines;
        summary.lines_unserved = self.stranded();
        [summary.orders_per_hour, summary.lines_per_hour] =
            [self.times.count(), self.lines].map(|it| per_hour(it, end));
        summary.lines_per_visit = (self.visits > 0).then(|| to_six_places(self.lines as f64 / self.visits as f64));
        [summary.order_time_p50, summary.order_time_p95, summary.order_time_p99] = self.times.percentiles();
    }
}
