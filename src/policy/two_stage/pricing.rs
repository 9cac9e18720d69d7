//! The service that works out lane heat from the routes that robots report, and answers each report with it.

use std::sync::Arc;

use super::note::Note;
use crate::passage::Mail;
use crate::policy::seam::Service;
use crate::protocol::{Address, Envelope, Message, Timer};
use crate::routing::Heat;
use crate::site::Site;
use crate::time::Time;

/// Working out the heat takes longer the larger the fleet. So a table is kept for one move for every this many robots.
const ROBOTS_PER_MOVE: u64 = 100;

#[derive(Clone, Debug, Default)]
pub struct Pricing {
    heat: Heat,
    published: Option<(Time, Arc<[f32]>)>,
    tables: u64,
    askers: Vec<Address>,
}

impl Service for Pricing {
    fn handle(&mut self, envelope: &Envelope, site: &Site, mail: &mut Mail) {
        let now = mail.now;
        match (&envelope.message, envelope.from.robot()) {
            (Message::Note(note), Some(robot)) => {
                let Some(Note::Route(lanes)) = note.read() else { return };
                self.heat.report(robot, now, Arc::clone(lanes));
                // All who report in one round get one table, which has all their routes in it.
                if self.askers.is_empty() {
                    mail.wake(now, Timer::Publish);
                }
                self.askers.push(envelope.from);
            }
            (Message::Timer(Timer::Publish), _) => {
                let kept_for = site.move_time * (site.robots().len() as u64 / ROBOTS_PER_MOVE);
                let kept_for = |heat: &[f32]| kept_for.max(site.radio.between_tables(size_of_val(heat)));
                self.published.take_if(|(since, heat)| *since + kept_for(heat) <= now);
                self.tables += u64::from(self.published.is_none());
                let work_out = || (now, self.heat.weights(site.typical_roads(), site.traffic(), now));
                let (_, heat) = self.published.get_or_insert_with(work_out);
                for asker in self.askers.drain(..) {
                    mail.send(asker, Note::Costs { heat: Arc::clone(heat), number: self.tables });
                }
            }
            _ => {}
        }
    }
}
