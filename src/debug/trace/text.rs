//! One line for each message, for people or for programs.

use std::io::{self, Write};

use super::{Writer, details};
use crate::record::Logged;

#[derive(Default)]
pub struct Text {
    has_header: bool,
}

impl Writer for Text {
    fn message(&mut self, message: &Logged, out: &mut dyn Write) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_header, true) {
            writeln!(out, "{:>10} {:>9} {:>9}  {:<14} {:<14} message", "time", "id", "cause", "from", "to")?;
        }
        let Logged { id, sent, from, to, kind, .. } = message;
        let cause = message.cause.map_or("-".to_owned(), |cause| cause.to_string());
        let fate = match message.due {
            None => " (lost)".to_owned(),
            Some(due) if due > *sent => format!(" (due {due:.3})"),
            Some(_) => String::new(),
        };
        let content = format!("{kind} {}", details(message));
        writeln!(out, "{sent:>10.3} {id:>9} {cause:>9}  {from:<14} {to:<14} {}{fate}", content.trim_end())
    }
}

pub struct JsonLines;

impl Writer for JsonLines {
    fn message(&mut self, message: &Logged, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, message)?;
        writeln!(out)
    }
}
