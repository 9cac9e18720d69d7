//! A column of release times: seconds, times of day, or dates with times.
//!
//! The column is read as a whole, under each convention that it could follow. If those disagree, it is refused.

use chrono::{Datelike, NaiveDate, NaiveTime, Timelike};

use super::sheet::{Sheet, unquoted};
use crate::scenario::error::{Findings, InputError, quoted};
use crate::scenario::limits;
use crate::time::Time;

const SECOND: i64 = 1_000_000;
const DAY: i64 = 86_400 * SECOND;
const DATES: [&str; 17] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d.%m.%y",
    "%d/%m/%y",
    "%m/%d/%y",
    "%d-%B-%Y",
    "%d-%B-%y",
    "%d %B %Y",
    "%d. %B %Y",
    "%B %d, %Y",
    "%B %d %Y",
];

/// One value as it stands in the file.
pub struct Written {
    pub line: usize,
    pub text: String,
}

/// When the run starts, for a file whose releases are times of day or dates.
pub struct Start<'a> {
    /// The key that says so, and its value.
    pub key: String,
    pub given: Option<&'a str>,
    pub timeline: &'a mut Timeline,
}

/// What the files so far say of the start.
#[derive(Default)]
pub struct Timeline {
    /// The release that an earlier file took as the start of the run, because no key gave one.
    implied: Option<String>,
    /// The time of day at which the run starts.
    pub time_of_day: Option<Time>,
}

/// One way to write a release.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// With this decimal mark. The other mark may group thousands.
    Seconds(char),
    Clock,
    Date(&'static str),
}

/// Seconds since the start of the run. `column` is not empty.
pub fn times(
    column: &[Written],
    sheet: &Sheet,
    zero_at: Start,
    findings: &mut Findings,
) -> Result<Vec<Time>, InputError> {
    let (file, Start { key, given: start, timeline }) = (sheet.text, zero_at);
    let refuse = |row: usize, cause: &str| {
        file.line(column[row].line).error(format!("the release {} {cause}", quoted(&column[row].text)))
    };
    let (readings, furthest) = readings(column, sheet.delimiter);
    let Some((form, values)) = readings.first() else {
        let alone = Form::all().any(|form| form.read(unquoted(&column[furthest].text)).is_some());
        let cause = if alone { "is written in another way than those above it" } else { "is not a time" };
        return Err(refuse(furthest, cause)
            .hint("Write seconds from 0 up (90.5), a time of day (08:01:30) or a date (2025-03-01 08:01:30)."));
    };
    let (zero, offsets) = form.offsets(values, start, &key)?;
    for (other, values) in &readings[1..] {
        let (_, others) = other.offsets(values, start, &key)?;
        if let Some(row) = (0..column.len()).find(|&row| others[row] != offsets[row]) {
            return Err(match form {
                Form::Seconds(_) => refuse(row, "is ambiguous: its mark may be a decimal mark or group thousands")
                    .hint("Save the column without thousands separators, or with other than three decimals."),
                _ => refuse(row, "is ambiguous: the day or the month may come first").hint("Save dates as 2025-03-01."),
            });
        }
    }
    if *form == Form::Clock
        && start.is_none()
        && let Some(row) = (1..column.len()).find(|&row| values[row - 1] - values[row] > DAY / 2)
    {
        let hint = format!("Set {key} to the time at which the shift begins, or add dates.");
        return Err(refuse(row, "is ambiguous: it may be on the next day").hint(hint));
    }
    if matches!(form, Form::Seconds(_)) && start.is_none() && may_be_days(values) {
        let hint = format!("Format the column as dates and times. If these are seconds, set {key} = 0.");
        return Err(refuse(0, "is ambiguous: it may be seconds, or a date as a spreadsheet's count of days").hint(hint));
    }
    if let Some(row) = zero {
        let first = &column[row].text;
        if let Some(other) = timeline.implied.replace(first.clone()).filter(|other| other != first) {
            let cause = format!("would be the start of the run, but so would {} in another file", quoted(&other));
            return Err(
                refuse(row, &cause).hint("Give each file a `start`. That of [orders] holds for transports too.")
            );
        }
        findings.warn(format!("The run starts at the first release, {}. To change that, set {key}.", quoted(first)));
    }
    timeline.time_of_day = timeline.time_of_day.or_else(|| time_of_day(start.or(zero.map(|row| &*column[row].text))?));
    let time = |(row, &micros): (usize, &i64)| match u64::try_from(micros).map(Time::from_micros) {
        Ok(time) if time.seconds() <= limits::SECONDS => Ok(time),
        Ok(_) => Err(refuse(row, "is more than a year after the start")),
        Err(_) => Err(refuse(row, &format!("is before {key}"))),
    };
    offsets.iter().enumerate().map(time).collect()
}

/// The column's values in each form that fits all of it, and the number of rows that the best form gets through.
fn readings(column: &[Written], delimiter: u8) -> (Vec<(Form, Vec<i64>)>, usize) {
    let (mut readings, mut furthest) = (Vec::new(), 0);
    for form in Form::all() {
        let values: Vec<i64> = column.iter().map_while(|written| form.read(unquoted(&written.text))).collect();
        furthest = furthest.max(values.len());
        if values.len() == column.len() {
            readings.push((form, values));
        }
    }
    // A comma between fields goes with a decimal point, and a semicolon with a decimal comma.
    let has_mark = |mark| column.iter().any(|written| written.text.contains(mark));
    if let [(Form::Seconds(_), _), (Form::Seconds(_), _)] = readings[..] {
        match (delimiter, has_mark('.'), has_mark(',')) {
            (b';', false, _) => drop(readings.remove(0)),
            (b',' | b'\t' | b'|', _, false) => readings.truncate(1),
            _ => {}
        }
    }
    (readings, furthest)
}

/// Whether numbers look like days since 1900: close together, in this century, and with fractions.
fn may_be_days(values: &[i64]) -> bool {
    let near_the_first =
        |value: &i64| (36_526..73_051).contains(&(value / SECOND)) && value.abs_diff(values[0]) < 367 * SECOND as u64;
    values.iter().all(near_the_first) && values.iter().any(|value| value % SECOND != 0)
}

impl Form {
    fn all() -> impl Iterator<Item = Form> {
        [Form::Seconds('.'), Form::Seconds(','), Form::Clock].into_iter().chain(DATES.map(Form::Date))
    }

    /// Microseconds since this form's own zero.
    fn read(self, text: &str) -> Option<i64> {
        match self {
            Form::Seconds(mark) => seconds(text, mark),
            Form::Clock => clock(text),
            Form::Date(format) => {
                let (date, rest) = NaiveDate::parse_and_remainder(text, format)
                    .ok()
                    .filter(|(date, _)| (1900..=9999).contains(&date.year()))?;
                let time = if rest.is_empty() { 0 } else { zoned(rest.strip_prefix(['T', ' ', ','])?.trim())? };
                Some(i64::from(date.num_days_from_ce()) * DAY + time)
            }
        }
    }

    /// The values since the start of the run, and the row that gave the start, if one did.
    fn offsets(self, values: &[i64], start: Option<&str>, key: &str) -> Result<(Option<usize>, Vec<i64>), InputError> {
        let first = (0..values.len()).min_by_key(|&row| values[row]).unwrap_or_default();
        let (row, zero) = match (self, start) {
            (_, Some(start)) => (None, self.start(start, values[first], key)?),
            // Larger numbers are Unix times.
            (Form::Seconds(_), None) if values[first] < 1_000_000_000 * SECOND => (None, 0),
            // A list that begins within the first hour holds elapsed times.
            (Form::Clock, None) if values[first] < DAY / 24 => (None, 0),
            _ => (Some(first), values[first]),
        };
        let next_day = |value: i64| if self == Form::Clock && value < zero { DAY } else { 0 };
        Ok((row, values.iter().map(|&value| value + next_day(value) - zero).collect()))
    }

    fn start(self, start: &str, first: i64, key: &str) -> Result<i64, InputError> {
        let dated = || Form::Date(DATES[0]).read(start).or_else(|| Some(first - first % DAY + clock(start)?));
        let zero = self.read(start).or_else(|| dated().filter(|_| matches!(self, Form::Date(_))));
        zero.ok_or_else(|| InputError::at(key, format!("{} is not written like the file's releases", quoted(start))))
    }
}

/// The time of day in a text, by the clock on the wall. Any date and time zone are left out.
pub fn time_of_day(text: &str) -> Option<Time> {
    let text = unquoted(text);
    let hours = text[..text.find(':')?].trim_end_matches(|it: char| it.is_ascii_digit()).len();
    let time = text[hours..].split(['+', '-', 'Z', 'U']).next()?;
    clock(time.trim()).filter(|&micros| micros < DAY).map(|micros| Time::from_micros(micros as u64))
}

/// A span of time in a field of a sheet with this delimiter: seconds, or hours, minutes and seconds.
pub fn span(text: &str, delimiter: u8) -> Option<Time> {
    let marks = if delimiter == b';' { [',', '.'] } else { ['.', ','] };
    let [usual, other] = marks.map(|mark| seconds(text, mark));
    // Minutes and seconds, or hours and minutes, cannot be told apart.
    let by_clock = || clock(text).filter(|_| text.matches(':').count() == 2);
    let is_doubtful = text.contains(marks[1]) && usual.zip(other).is_some_and(|(a, b)| a != b);
    let micros = usual.or(other).filter(|_| !is_doubtful).or_else(by_clock)?;
    Some(Time::from_micros(micros as u64)).filter(|time| time.seconds() <= limits::SECONDS)
}

fn seconds(text: &str, mark: char) -> Option<i64> {
    let text = text.strip_suffix('s').unwrap_or(text).trim_end();
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'', '’', '\u{a0}', '\u{202f}']).collect();
    let leading = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
    if groups.len() > 1 && !(leading && groups[1..].iter().all(|group| group.len() == 3)) {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    let seconds: f64 = format!("{}{point}{fraction}", groups.concat()).parse().ok()?;
    (0.0..1e12).contains(&seconds).then(|| (seconds * 1e6).round() as i64)
}

/// A time of day, or elapsed hours, minutes and seconds.
fn clock(text: &str) -> Option<i64> {
    let text = text.replace(',', ".").replace(['\u{a0}', '\u{202f}'], " ");
    if text.ends_with(['m', 'M']) {
        let time =
            ["%I:%M:%S%.f %p", "%I:%M %p"].iter().find_map(|format| NaiveTime::parse_from_str(&text, format).ok())?;
        return Some(i64::from(time.num_seconds_from_midnight()) * SECOND + i64::from(time.nanosecond() / 1000));
    }
    let (hours, minutes, seconds) = match text.split(':').collect::<Vec<_>>()[..] {
        // A spreadsheet shows fractions of a second as minutes and seconds.
        [minutes, seconds] if seconds.contains('.') => ("0", minutes, seconds),
        [hours, minutes] => (hours, minutes, "0"),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    let (hours, minutes, seconds): (u16, u8, f64) = (hours.parse().ok()?, minutes.parse().ok()?, seconds.parse().ok()?);
    let whole = (i64::from(hours) * 60 + i64::from(minutes)) * 60 * SECOND;
    (minutes < 60 && (0.0..60.0).contains(&seconds)).then(|| whole + (seconds * 1e6).round() as i64)
}

/// A time of day, less its offset from UTC if it gives one.
fn zoned(text: &str) -> Option<i64> {
    let Some(sign) = text.find(['+', '-']) else {
        return clock(text.trim_end_matches("UTC").trim_end_matches('Z').trim());
    };
    let digits = text[sign + 1..].replace(':', "");
    let (hours, minutes) = digits.split_at_checked(2)?;
    let offset = clock(&format!("{hours}:0{minutes}"))?;
    Some(clock(text[..sign].trim())? + if text[sign..].starts_with('+') { -offset } else { offset })
}
