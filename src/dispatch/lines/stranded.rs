//! What becomes of a line whose shelves cannot be brought. It must not keep its place at a station, or the station
//! would soon have no other.

use super::pool::Line;
use super::{Picking, View};
use crate::protocol::{Fact, Outbox, TaskId};

impl Picking {
    /// Finds out to which stations any shelf can be brought.
    pub(super) fn survey_desks(&mut self, view: View) {
        for desk in &mut self.desks {
            desk.is_served = self.storage.can_serve(desk.node, view);
        }
    }

    pub fn on_closures(&mut self, view: View, out: &mut Outbox) {
        self.storage.lift_bars();
        self.survey_desks(view);
        self.retry_stranded(view, out);
        (0..self.desks.len()).for_each(|desk| self.fill(desk, view));
        self.needy.extend(0..self.desks.len());
    }

    /// No robot can make this visit. Its shelf is not planned for that station again until the closures change.
    pub fn withdraw(&mut self, task: TaskId, view: View, out: &mut Outbox) {
        self.set_late(task, false, view, out);
        let Some(trip) = self.trips.remove(&task) else { return };
        let desk = &mut self.desks[trip.desk];
        desk.cancel(task, view.lines);
        self.needy.extend(self.storage.bar(trip.shelf, desk.node).into_iter().chain([trip.desk]));
    }

    /// While a visit is late, no line counts on its shelf.
    pub fn set_late(&mut self, task: TaskId, is_late: bool, view: View, out: &mut Outbox) {
        let Some(trip) = self.trips.get(&task).copied() else { return };
        let Some(awaiting) = self.storage.set_late(trip.shelf, is_late) else { return };
        self.desks[trip.desk].set_late(task, is_late, view.lines);
        self.needy.extend(awaiting.into_iter().chain([trip.desk]));
        if !is_late {
            self.retry_stranded(view, out);
        }
    }

    /// Takes a line off a desk to which no shelf can bring it. It goes to another station, unless it names this one.
    pub(super) fn strand(&mut self, line: Line, place: usize, view: View, out: &mut Outbox) {
        // A line that names a shut station stays on its desk, since no other order could use the room.
        if line.desk.is_some() && self.desks[place].is_shut(view) {
            return;
        }
        self.desks[place].remove(line.id);
        if !self.move_elsewhere(line, view) {
            out.report(Fact::Stranded { line: line.id, stranded: true });
            self.stranded.push(line);
        }
        self.fill(place, view);
        self.refill(view, out);
    }

    /// Gives a line to the least busy station at which it can be picked. Returns whether there is one.
    fn move_elsewhere(&mut self, line: Line, view: View) -> bool {
        let allowed = line.desk.map_or(0..self.desks.len(), |desk| desk..desk + 1);
        let able = allowed.filter(|&desk| self.storage.can_supply(line.item, self.desks[desk].node, view));
        let desk = able.min_by_key(|&desk| self.desks[desk].open_lines() + self.desks[desk].pool.len());
        desk.inspect(|&desk| self.enter(vec![line], Some(desk), view)).is_some()
    }

    fn retry_stranded(&mut self, view: View, out: &mut Outbox) {
        for line in std::mem::take(&mut self.stranded) {
            if self.move_elsewhere(line, view) {
                out.report(Fact::Stranded { line: line.id, stranded: false });
            } else {
                self.stranded.push(line);
            }
        }
        self.refill(view, out);
    }
}
