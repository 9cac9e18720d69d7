//! What a message costs an access point.

/// What a message carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Payload {
    pub bytes: usize,
    pub table: Option<Table>,
}

/// Data that is the same for many robots. Each version is broadcast once at every access point, and a message that
/// brings it to a robot only names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table {
    /// Tells apart the tables that one kind of message brings.
    pub series: usize,
    /// It rises within a series.
    pub version: u64,
    pub bytes: usize,
}

impl Payload {
    /// That of a message with a few fields.
    pub const SMALL: Payload = Payload::of(16);

    pub const fn of(bytes: usize) -> Payload {
        Payload { bytes, table: None }
    }

    pub const fn naming(table: Table) -> Payload {
        Payload { table: Some(table), ..Payload::SMALL }
    }
}
