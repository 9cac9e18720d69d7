//! What agents do, as events: at `info` what is rare or ends a task, and at `debug` each step on the way.

use tracing::Level;

use super::spans::Spans;
use crate::protocol::{Address, Aim, Fact, Strategy};
use crate::record::word;
use crate::time::Time;

const TARGET: &str = "giveway::agent";

pub fn log(now: Time, fact: Fact, spans: &Spans) {
    let (setup, floor, time) = (&*spans.setup, &*spans.setup.floor, now.seconds());
    // Writes an event in an actor's span. The check comes first, so that `info` does not pay for each move.
    macro_rules! event {
        ($level:ident, $actor:expr, $($rest:tt)+) => {
            if Level::$level <= tracing::level_filters::LevelFilter::current() {
                spans.within($actor, || {
                    tracing::event!(target: TARGET, Level::$level, time, actor = $actor.name(setup), $($rest)+)
                })
            }
        };
    }
    match fact {
        Fact::Fired { strategy: Strategy::Escape, by } => event!(INFO, by, "escapes"),
        Fact::Aims { robot, aim: Aim::Flat } => event!(INFO, Address::Robot(robot), "runs flat"),
        Fact::Finished { task, robot } => event!(INFO, Address::Robot(robot), task = task.0, "finishes a task"),
        Fact::Unserved { task, why } => {
            event!(INFO, Address::Dispatcher, task = task.0, why = word(why), "has no robot for a task")
        }
        Fact::Assigned { task, robot } => event!(DEBUG, Address::Robot(robot), task = task.0, "takes a task"),
        Fact::Departed { robot, lane, arrive, .. } => {
            let to = floor.lane(lane).to;
            event!(DEBUG, Address::Robot(robot), to = floor.name(to), arrive = arrive.seconds(), "sets off")
        }
        Fact::Arrives { robot, at } => event!(DEBUG, Address::Robot(robot), arrive = at.seconds(), "drives on"),
        Fact::Waits { robot, node, rule } => {
            event!(DEBUG, Address::Robot(robot), node = floor.name(node), rule = word(rule), "waits")
        }
        Fact::StopBegan { robot, kind, node, .. } => {
            event!(DEBUG, Address::Robot(robot), node = floor.name(node), kind = word(kind), "stops")
        }
        Fact::Fired { strategy, by } => event!(DEBUG, by, strategy = word(strategy), "uses a strategy"),
        Fact::TookOver { area, since } => {
            event!(INFO, Address::Arbiter(area), since = since.seconds(), "has taken over")
        }
        Fact::HandedOver { robot, from, to } => {
            event!(DEBUG, Address::Pilot(robot, to), from = Address::Arbiter(from).name(setup), "is handed over")
        }
        Fact::Roamed { robot, point } => {
            let point = setup.network.access_points.as_ref().map(|all| &*all.cells.parts[usize::from(point)].name);
            event!(DEBUG, Address::Robot(robot), point, "changes its access point")
        }
        _ => {}
    }
}
