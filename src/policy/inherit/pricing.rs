//! The service that prices lanes by the routes that robots report, and sends the newest table to whoever asks.

use std::sync::Arc;

use super::note::Note;
use crate::passage::Mail;
use crate::policy::seam::Service;
use crate::protocol::{Envelope, Message};
use crate::routing::{Demand, FlowCosts};
use crate::site::Site;

/// Each type has its own table, which counts the routes of all.
#[derive(Clone, Debug)]
pub struct Pricing(Vec<Demand>);

impl Pricing {
    pub fn new(plain: &[Arc<FlowCosts>], site: &Site) -> Pricing {
        Pricing(plain.iter().map(|plain| Demand::new(plain, site)).collect())
    }
}

impl Service for Pricing {
    fn handle(&mut self, envelope: &Envelope, site: &Site, mail: &mut Mail) {
        let (Message::Note(note), Some(robot)) = (&envelope.message, envelope.from.robot()) else { return };
        match note.read() {
            Some(Note::Route { lanes, replaces }) => {
                self.0.iter_mut().for_each(|demand| demand.report(robot, lanes, *replaces, site, mail.now))
            }
            Some(Note::AskCosts { radio_trip, lost, waits }) => {
                self.0.iter_mut().for_each(|demand| demand.report_waits(*lost, waits, *radio_trip, site));
                let table = self.0[site.roads(robot).kind.index()].table(site, mail.now);
                mail.send(envelope.from, Note::Costs { table });
            }
            _ => {}
        }
    }
}
