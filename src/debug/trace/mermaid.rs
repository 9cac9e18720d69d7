//! A Mermaid sequence diagram.

use std::io::{self, Write};

use super::headings::Headings;
use super::{Writer, details};
use crate::debug::count;
use crate::record::Logged;

/// Mermaid renders at most 50,000 characters. The rest is room for the first and the last line.
const MOST_CHARACTERS: usize = 49_800;
/// Routes and lists of windows would make the diagram too wide to read.
const LONGEST_LABEL: usize = 90;

/// The diagram is kept in memory and written at the end. `MOST_CHARACTERS` keeps it small.
#[derive(Default)]
pub struct Mermaid {
    headings: Headings,
    actors: Vec<String>,
    body: String,
    left_out: usize,
}

impl Mermaid {
    pub fn new(headings: Headings) -> Mermaid {
        Mermaid { headings, ..Mermaid::default() }
    }

    /// Returns an actor's number, and adds its declaration to `lines` if it is new. Arrows use the numbers, since
    /// Mermaid could take a name for a keyword.
    fn declare(&mut self, actor: &str, lines: &mut String) -> usize {
        self.actors.iter().position(|known| known == actor).unwrap_or_else(|| {
            *lines += &format!("    participant p{} as {}\n", self.actors.len(), escape(&self.headings.of(actor)));
            self.actors.push(actor.to_owned());
            self.actors.len() - 1
        })
    }
}

impl Writer for Mermaid {
    fn message(&mut self, message: &Logged, _: &mut dyn Write) -> io::Result<()> {
        if self.left_out > 0 {
            self.left_out += 1;
            return Ok(());
        }
        let mut lines = String::new();
        let (from, to) = (self.declare(&message.from, &mut lines), self.declare(&message.to, &mut lines));
        let arrow = match (message.due, message.local) {
            (None, _) => "-x",
            (_, true) => "-->>",
            (_, false) => "->>",
        };
        let mut label = format!("{} s {} {}", message.sent, message.kind, details(message));
        if let Some((cut, _)) = label.char_indices().nth(LONGEST_LABEL) {
            label.replace_range(cut.., "...");
        }
        lines += &format!("    p{from}{arrow}p{to}: {}\n", escape(label.trim_end()));
        if self.body.len() + lines.len() > MOST_CHARACTERS {
            self.left_out = 1;
        } else {
            self.body += &lines;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<Option<String>> {
        write!(out, "sequenceDiagram\n{}", self.body)?;
        if self.left_out == 0 {
            return Ok(None);
        }
        let left_out = count(self.left_out, "later message");
        if !self.body.is_empty() {
            writeln!(out, "    Note over p0: {left_out} left out")?;
        }
        Ok(Some(format!("The diagram leaves out {left_out}, as Mermaid draws no more. Narrow the filter.")))
    }
}

/// Writes all that could be markup as Mermaid's numeric entities.
fn escape(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " .,=-".contains(c);
    text.chars().map(|c| if is_plain(c) { c.to_string() } else { format!("#{};", u32::from(c)) }).collect()
}
