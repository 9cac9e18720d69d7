//! The service that prices lanes by the routes that robots report, and sends the newest table to whoever asks.

use std::sync::Arc;

use super::note::Note;
use crate::passage::Mail;
use crate::policy::seam::Service;
use crate::protocol::{Envelope, Message};
use crate::routing::{Demand, FlowCosts};
use crate::site::Site;

#[derive(Clone, Debug)]
pub struct Pricing(Demand);

impl Pricing {
    pub fn new(plain: &Arc<FlowCosts>, site: &Site) -> Pricing {
        Pricing(Demand::new(plain, site))
    }
}

impl Service for Pricing {
    fn handle(&mut self, envelope: &Envelope, site: &Site, mail: &mut Mail) {
        let (Message::Note(note), Some(robot)) = (&envelope.message, envelope.from.robot()) else { return };
        match note.read() {
            Some(Note::Route { lanes, replaces }) => self.0.report(robot, lanes, *replaces, site, mail.now),
            Some(Note::AskCosts { radio_trip, lost, waits }) => {
                self.0.report_waits(*lost, waits, *radio_trip, site);
                mail.send(envelope.from, Note::Costs { table: self.0.table(site, mail.now) });
            }
            _ => {}
        }
    }
}
