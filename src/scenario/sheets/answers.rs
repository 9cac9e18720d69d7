//! The answers of a user's dispatch function in a CSV file.
//!
//! It has a row for each pair of a task and a robot, and a row with neither for each call that gave no pair.

use std::fmt::Write;

use super::sheet::{Columns, Row, Sheet};
use crate::scenario::error::InputError;
use crate::scenario::files::Text;
use crate::setup::Answer;
use crate::time::Time;

const NAMES: [&str; 5] = ["call", "time", "lists", "task", "robot"];
const COLUMNS: Columns = Columns {
    known: &NAMES,
    hint: "The columns are call, time, lists, task and robot, as a run with a dispatch function writes them.",
};

pub fn read(text: &Text) -> Result<Vec<Answer>, InputError> {
    let sheet = Sheet::new(text, &COLUMNS)?;
    let [call, time, lists, task, robot] = NAMES.map(|name| sheet.column(name)?.ok_or_else(|| sheet.missing(name)));
    let (call, time, lists, task, robot) = (call?, time?, lists?, task?, robot?);
    let mut answers: Vec<Answer> = Vec::new();
    // A function that was never called has left only the header.
    if text.lines().count() == 1 {
        return Ok(answers);
    }
    sheet.each_row("answer", |row| {
        let call = whole(row, call, "call")?.ok_or_else(|| row.lacks("call"))?;
        let time = Time::from_seconds(row.number(time, "time")?.ok_or_else(|| row.lacks("time"))?);
        if call as usize == answers.len() {
            let lists = whole(row, lists, "hash of the lists")?.ok_or_else(|| row.lacks("hash of the lists"))?;
            answers.push(Answer { time, lists, pairs: Vec::new() });
        }
        let calls = answers.len();
        let Some(answer) = answers.last_mut().filter(|last| call as usize + 1 == calls && last.time == time) else {
            let hint = "Calls count up from 0, and the rows of one call have one time.";
            return Err(row.origin.error(format!("call {call} at {time} s is out of turn")).hint(hint));
        };
        match (whole(row, task, "task")?, whole(row, robot, "robot")?) {
            (Some(task), Some(robot)) => answer.pairs.push((task.into(), robot)),
            (None, None) => {}
            (task, _) => return Err(row.lacks(if task.is_none() { "task" } else { "robot" })),
        }
        Ok(())
    })?;
    Ok(answers)
}

fn whole(row: &Row, column: usize, what: &str) -> Result<Option<u32>, InputError> {
    let refuse = |number| row.origin.error(format!("the {what} has to be a whole number from 0, found {number}"));
    let exact = |number: f64| Some(number as u32).filter(|&it| f64::from(it) == number).ok_or_else(|| refuse(number));
    row.number(column, what)?.map(exact).transpose()
}

pub fn write(answers: &[Answer]) -> String {
    let mut text = NAMES.join(",") + "\n";
    for (call, Answer { time, lists, pairs }) in answers.iter().enumerate() {
        let pairs =
            pairs.iter().map(|(task, robot)| format!("{task},{robot}")).chain(pairs.is_empty().then(|| ",".into()));
        pairs.for_each(|pair| _ = writeln!(text, "{call},{time},{lists},{pair}"));
    }
    text
}
