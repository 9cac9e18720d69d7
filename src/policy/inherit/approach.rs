//! A robot's side of taking turns at a doorway: it says that it is coming, and stands back until it is its turn.

use std::task::Poll;

use super::navigator::Navigator;
use super::note::Note;
use crate::floor::NodeId;
use crate::passage::Controls;
use crate::protocol::{Address, Rule, Strategy};
use crate::site::Doorways;
use crate::time::Time;

/// Until it has its turn, a robot comes no nearer to the mouth than this many steps. That leaves the way out free.
const KEEPS_BACK: u64 = 4;
const MOVES_BETWEEN_QUESTIONS: u64 = 4;
/// After this many moves it goes whatever the doorway says, or fails to say.
const LONGEST_WAIT: u64 = 200;

/// A robot on its way to a doorway, or in it.
#[derive(Clone, Debug)]
pub struct Approach {
    doorway: u32,
    side: u8,
    /// The steps from the tip to the mouth.
    steps: u64,
    began: Time,
    /// When its turn should come. `None` means that it has its turn.
    waits_until: Option<Time>,
    asked_at: Time,
    /// Whether it has reported the wait since its last move.
    stands: bool,
}

impl Approach {
    /// Looks along the route, after a move or a new plan, and tells the doorways what has changed.
    pub fn update(approach: &mut Option<Box<Approach>>, navigator: &mut Navigator, controls: &mut Controls) {
        if approach.is_none() && navigator.costs.contested.is_empty() {
            return;
        }
        let doorways = &controls.site.doorways;
        if let Some(inside) = approach.as_mut().filter(|it| doorways.around(controls.tip()) == Some(it.doorway)) {
            return inside.waits_until = None;
        }
        // A robot that cannot drive gives up its turn, or the other side would wait until that lapsed.
        let asked = approach.as_ref().map(|it| it.doorway);
        let ahead = if controls.mission().halted { None } else { next_doorway(asked, navigator, controls) };
        if let Some(left) = approach.take_if(|it| ahead.is_none_or(|ahead| (ahead.0, ahead.1) != (it.doorway, it.side)))
        {
            let keeper = left.keeper(controls);
            controls.mail().send(Address::Node(keeper), Note::Gone);
        }
        match (approach.as_mut(), ahead) {
            (Some(approach), Some((_, _, steps))) => (approach.steps, approach.stands) = (steps, false),
            (None, Some((doorway, side, steps))) => {
                let now = controls.now();
                let new =
                    Approach { doorway, side, steps, began: now, waits_until: None, asked_at: now, stands: false };
                approach.insert(Box::new(new)).ask(controls);
            }
            _ => {}
        }
    }

    pub fn keeper(&self, controls: &Controls) -> NodeId {
        controls.site.doorways.all[self.doorway as usize].keeper
    }

    /// Hears from a doorway: to wait until about this time, or with none to go.
    pub fn on_answer(&mut self, from: Address, until: Option<Time>, controls: &mut Controls) {
        let is_within = controls.site.doorways.around(controls.tip()) == Some(self.doorway);
        if from != Address::Node(self.keeper(controls)) || is_within {
            return;
        }
        if self.waits_until.is_none() && until.is_some() {
            controls.fired(Strategy::WaitForTurn);
        }
        self.waits_until = until;
    }

    /// Whether a robot that is pushed should stay back, as it is the other side's turn. On a doorway's own nodes, and
    /// in a tight place, it has too few ways to leave any out.
    pub fn stays_back(&self, controls: &Controls) -> bool {
        let tip = controls.tip();
        self.waits_until.is_some()
            && !controls.site.doorways.is_in_the_way(tip)
            && controls.roads.floor.tight_place(tip).is_none()
    }

    /// Pending while the robot should stand where it is. It drives on so as to reach the mouth as its turn comes.
    pub fn wait_for_turn(&mut self, controls: &mut Controls) -> Poll<()> {
        let Some(until) = self.waits_until else { return Poll::Ready(()) };
        let (now, move_time) = (controls.now(), controls.roads.move_time);
        if now >= self.began + move_time * LONGEST_WAIT {
            self.waits_until = None;
            return Poll::Ready(());
        }
        let (is_close, sets_off) = (self.steps <= KEEPS_BACK, until - move_time * self.steps);
        let shuts_another = self.steps > 0 && controls.site.doorways.is_in_the_way(controls.tip());
        if shuts_another || !is_close && controls.pose().ready >= sets_off {
            return Poll::Ready(());
        }
        // The doorway's guess may have been too early, and its word to go may be lost.
        let period = move_time * MOVES_BETWEEN_QUESTIONS + controls.radio_trip();
        if controls.wait_until((sets_off - period).max(self.asked_at + period)).is_ready() {
            self.ask(controls);
            controls.steer_at(now + period);
        }
        if !is_close {
            controls.steer_at(sets_off);
        }
        if !std::mem::replace(&mut self.stands, true) {
            controls.report_wait(self.keeper(controls), Rule::NotItsTurn);
        }
        Poll::Pending
    }

    fn ask(&mut self, controls: &mut Controls) {
        self.asked_at = controls.now();
        let (keeper, due) = (self.keeper(controls), controls.pose().ready + controls.roads.move_time * self.steps);
        controls.mail().send(Address::Node(keeper), Note::Coming { side: self.side, due });
    }
}

/// The first doorway on the route that has traffic both ways, with the side and the steps to its mouth. A robot that is
/// pushed back a little keeps the one that it has asked already.
fn next_doorway(asked: Option<u32>, navigator: &mut Navigator, controls: &Controls) -> Option<(u32, u8, u64)> {
    let (doorways, floor, pose) = (&controls.site.doorways, &controls.roads.floor, controls.pose());
    let field = navigator.field.as_mut().filter(|_| doorways.is_near(pose.node) || asked.is_some())?;
    let (mut node, mut heading, approach) = (pose.node, pose.heading, Doorways::APPROACH);
    for steps in 0..=approach * if asked.is_some() { 2 } else { 1 } {
        let lane = field.best_from(node, heading)?;
        (node, heading) = (floor.lane(lane).to, Some(floor.lane(lane).bearing));
        if let Some(number) = doorways.around(node)
            && let Some(side) = doorways.all[number as usize].entries.iter().position(|&entry| entry == lane)
            && (asked == Some(number) || steps <= approach && navigator.costs.contested.binary_search(&number).is_ok())
        {
            return Some((number, side as u8, steps as u64));
        }
    }
    None
}
