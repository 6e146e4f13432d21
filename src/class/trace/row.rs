//! One row of a trace, already in the program's own spelling.

use quadrille_vm::Cell;

use crate::class::Locale;

/// Where a value is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Cell(Cell),
    Heap { address: usize, slot: u32 },
}

/// A value that was read or written.
pub struct Access {
    pub place: Storage,
    pub name: String,
    pub value: String,
}

/// What one quad printed.
pub struct Printed {
    pub text: String,
    /// The value that it printed, which may be spelled otherwise: `'a'` for `a`.
    pub value: Option<String>,
}

#[derive(Default)]
pub struct TraceRow {
    /// The step of its first quad.
    pub step: u64,
    /// The number of its first quad, as the map counts them.
    pub quad: u32,
    pub line: u32,
    pub function: String,
    /// How many calls are in progress.
    pub depth: usize,
    /// The quad, or the statement.
    pub code: String,
    pub reads: Vec<Access>,
    pub writes: Vec<Access>,
    /// For each of the chosen variables, its value after the row, if it is in scope.
    pub vars: Vec<Option<String>>,
    pub printed: Vec<Printed>,
    /// Whether it took a value from the input.
    pub takes_input: bool,
    /// Whether it is an `ALLOC`, whose cell gets its values in later rows.
    pub allocates: bool,
}

impl TraceRow {
    pub fn output(&self) -> String {
        self.printed.iter().map(|printed| printed.text.as_str()).collect()
    }

    /// Only the value that a place had before the row counts as read.
    pub fn read(&mut self, access: Access) {
        if self.reads.iter().chain(&self.writes).all(|known| known.place != access.place) {
            self.reads.push(access);
        }
    }

    /// Only the last value of a place counts as written.
    pub fn write(&mut self, access: Access) {
        self.writes.retain(|known| known.place != access.place);
        self.writes.push(access);
    }
}

/// `a = 1, b = 2`
pub fn list(accesses: &[Access], locale: Locale) -> String {
    let reword = |text: &str| locale.reword_unless_bare(text);
    let pairs = accesses.iter().map(|it| format!("{} = {}", reword(&it.name), reword(&it.value)));
    pairs.collect::<Vec<_>>().join(", ")
}
