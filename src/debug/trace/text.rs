//! One line for each message, for people or for programs.

use std::io::{self, Write};

use super::{Writer, details};
use crate::protocol::Address;
use crate::record::Logged;
use crate::setup::{RobotId, Setup};

/// The least and the most letters that the columns of agents have room for.
const WIDTHS: [usize; 2] = [14, 32];

pub struct Text {
    has_header: bool,
    width: usize,
}

impl Text {
    /// The columns fit the names that the user has given to nodes, devices and areas.
    pub fn new(setup: &Setup) -> Text {
        let floor = &setup.floor;
        let nodes = floor.node_ids().filter(|_| floor.grid_size().is_none()).map(Address::Node);
        let robots = (0..).map(RobotId).zip(&setup.robots).filter(|_| !setup.areas.parts.is_empty());
        let robot = robots.max_by_key(|it| it.1.name.chars().count()).map(|it| it.0);
        let pilots = setup.area_ids().filter_map(|area| Some(Address::Pilot(robot?, area)));
        let agents = nodes.chain(floor.plant().device_ids().map(Address::Device)).chain(pilots);
        let longest = agents.map(|agent| agent.name(setup).chars().count()).max().unwrap_or(0);
        Text { has_header: false, width: longest.clamp(WIDTHS[0], WIDTHS[1]) }
    }
}

impl Writer for Text {
    fn message(&mut self, message: &Logged, out: &mut dyn Write) -> io::Result<()> {
        let width = self.width;
        if !std::mem::replace(&mut self.has_header, true) {
            writeln!(out, "{:>10} {:>9} {:>9}  {:<width$} {:<width$} message", "time", "id", "cause", "from", "to")?;
        }
        let Logged { id, sent, from, to, kind, .. } = message;
        let cause = message.cause.map_or("-".to_owned(), |cause| cause.to_string());
        let fate = match message.due {
            None => " (lost)".to_owned(),
            Some(due) if due > *sent => format!(" (due {due:.3})"),
            Some(_) => String::new(),
        };
        let content = format!("{kind} {}", details(message));
        writeln!(out, "{sent:>10.3} {id:>9} {cause:>9}  {from:<width$} {to:<width$} {}{fate}", content.trim_end())
    }
}

pub struct JsonLines;

impl Writer for JsonLines {
    fn message(&mut self, message: &Logged, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, message)?;
        writeln!(out)
    }
}
