//! The orders that are open at one station, and the visits that are coming for their lines.

use super::View;
use super::pool::{Line, Part, Pool};
use crate::floor::NodeId;
use crate::protocol::{LineId, TaskId};
use crate::setup::{Item, Lines, ShelfId};

/// A visit that has served this many lines takes on no more while others wait behind it.
const MOST_LINES: usize = 100;

/// One station's work.
#[derive(Clone, Debug)]
pub struct Desk {
    pub node: NodeId,
    /// Whether any shelf can be brought here.
    pub is_served: bool,
    /// The orders that have to be picked here, and are not open yet.
    pub pool: Pool,
    /// How many parts are open.
    parts: usize,
    /// In the order in which they were opened.
    lines: Vec<OpenLine>,
    /// The one at the station first, and then the oldest.
    visits: Vec<Visit>,
}

#[derive(Clone, Copy, Debug)]
struct OpenLine {
    line: Line,
    part: u64,
    /// The visit that is to serve it.
    visit: Option<TaskId>,
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    task: TaskId,
    shelf: ShelfId,
    /// The line that is being picked, and how many have been begun.
    in_hand: Option<LineId>,
    begun: usize,
    is_late: bool,
}

impl Desk {
    pub fn new(node: NodeId) -> Desk {
        Desk { node, is_served: true, pool: Pool::default(), parts: 0, lines: Vec::new(), visits: Vec::new() }
    }

    pub fn has_room(&self, lines: &Lines) -> bool {
        self.parts < lines.open_orders
    }

    /// Whether closures keep all shelves from it. Orders that name it then wait as they are.
    pub fn is_shut(&self, view: View) -> bool {
        !self.is_served && !view.closures[0].is_empty()
    }

    pub fn open_lines(&self) -> usize {
        self.lines.len()
    }

    /// The desk with the least value gets the next visit: the one with the fewest lines that a shelf is coming for, and
    /// then the one with the oldest line that none is coming for.
    pub fn urgency(&self) -> (usize, Option<u64>) {
        let promised = self.lines.iter().filter(|it| it.visit.is_some()).count();
        (promised, self.lines.iter().find(|it| it.visit.is_none()).map(|it| it.part))
    }

    /// The lines that no shelf is coming for, the oldest first.
    pub fn unpromised(&self) -> Vec<Line> {
        self.lines.iter().filter(|it| it.visit.is_none()).map(|it| it.line).collect()
    }

    /// How many of those a shelf could serve.
    pub fn unpromised_on(&self, shelf: ShelfId, lines: &Lines) -> usize {
        self.lines.iter().filter(|it| it.visit.is_none() && lines.stock.holds(shelf, it.line.item)).count()
    }

    fn takes_more(&self, visit: &Visit, lines: &Lines) -> bool {
        lines.combine && !visit.is_late && (visit.begun < MOST_LINES || self.visits.len() == 1)
    }

    /// The shelves that could serve a further line, the next first.
    pub fn shelves_to_count_on(&self, lines: &Lines) -> impl Iterator<Item = ShelfId> {
        self.visits.iter().filter(|visit| self.takes_more(visit, lines)).map(|visit| visit.shelf)
    }

    /// The next visit that could serve a further line for an item.
    pub fn visit_for(&self, item: Item, lines: &Lines) -> Option<TaskId> {
        let serves = |visit: &&Visit| self.takes_more(visit, lines) && lines.stock.holds(visit.shelf, item);
        self.visits.iter().find(serves).map(|visit| visit.task)
    }

    pub fn open(&mut self, part: Part, lines: &Lines) {
        self.parts += 1;
        for line in part.lines {
            self.lines.push(OpenLine { line, part: part.number, visit: self.visit_for(line.item, lines) });
        }
    }

    /// Takes a line off the desk. With the last of its part, there is room for another.
    pub fn remove(&mut self, line: LineId) {
        if let Some(place) = self.lines.iter().position(|it| it.line.id == line) {
            let part = self.lines.remove(place).part;
            self.parts -= usize::from(self.lines.iter().all(|it| it.part != part));
        }
    }

    /// A shelf is being fetched for this line. Returns how many it is to serve.
    pub fn expect(&mut self, task: TaskId, shelf: ShelfId, line: LineId, lines: &Lines) -> usize {
        self.visits.push(Visit { task, shelf, in_hand: None, begun: 0, is_late: false });
        let is_served = |it: &OpenLine| it.line.id == line || (lines.combine && lines.stock.holds(shelf, it.line.item));
        let served = self.lines.iter_mut().filter(|it| it.visit.is_none() && is_served(it));
        served.map(|it| it.visit = Some(task)).count()
    }

    /// The visit will not come.
    pub fn cancel(&mut self, task: TaskId, lines: &Lines) {
        self.visits.retain(|visit| visit.task != task);
        self.promise_anew(task, lines);
    }

    pub fn set_late(&mut self, task: TaskId, is_late: bool, lines: &Lines) {
        // A shelf that is at the station is picked from, whatever has become of its robot.
        if let Some(visit) = self.visits.iter_mut().find(|visit| visit.task == task && visit.in_hand.is_none()) {
            visit.is_late = is_late;
            self.promise_anew(task, lines);
        }
    }

    /// Finds a visit for each line that has none, or had this one.
    fn promise_anew(&mut self, task: TaskId, lines: &Lines) {
        for place in 0..self.lines.len() {
            if self.lines[place].visit.is_none_or(|visit| visit == task) {
                self.lines[place].visit = self.visit_for(self.lines[place].line.item, lines);
            }
        }
    }

    /// This visit is at the station. Returns the line that has been picked since it last asked.
    pub fn end_line(&mut self, task: TaskId) -> Option<LineId> {
        let place = self.visits.iter().position(|visit| visit.task == task)?;
        self.visits[..=place].rotate_right(1);
        self.visits[0].in_hand.take().inspect(|&line| self.remove(line))
    }

    /// Begins the next line that the visit at the station serves, and returns whether there is one. If not, it leaves.
    ///
    /// It also takes over lines that are promised to later visits, but leaves each of those visits one line, so that
    /// none comes for nothing.
    pub fn begin_line(&mut self, task: TaskId, lines: &Lines) -> bool {
        let Some(&visit) = self.visits.first().filter(|visit| visit.task == task) else { return false };
        let takes_others = visit.begun == 0 || self.takes_more(&visit, lines);
        let can_spare = |other| self.lines.iter().filter(|it| it.visit == Some(other)).count() > 1;
        let is_free = |it: &OpenLine| {
            takes_others && lines.stock.holds(visit.shelf, it.line.item) && it.visit.is_none_or(can_spare)
        };
        let own = self.lines.iter().position(|it| it.visit == Some(task));
        let Some(place) = own.or_else(|| self.lines.iter().position(is_free)) else {
            self.visits.remove(0);
            return false;
        };
        self.lines[place].visit = Some(task);
        self.visits[0] = Visit { in_hand: Some(self.lines[place].line.id), begun: visit.begun + 1, ..visit };
        true
    }
}
