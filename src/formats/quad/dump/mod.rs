//! Quads as a student's compiler prints them: a *dump*, which declares nothing, in any shape.
//!
//! [`Dump::written`] finds the quads: `scan` cuts up the text, `records` and `table` tell quads from
//! the lines around them, `fields` gives each field its role, `constants` reads the table of those,
//! and `numbering` finds where jumps lead. [`Dump::program`] then works out what a listing would
//! have declared: `functions`, `parameters`, `scopes` and `types`. `build` makes the quads.
//!
//! Invariant: whatever is assumed leaves a note. Where two readings fit, there is one error, which
//! says what to add.

mod arrays;
mod as_written;
mod build;
mod calls;
mod constants;
mod fields;
mod functions;
mod given;
mod numbering;
mod pairs;
mod parameters;
mod records;
mod scan;
mod scopes;
mod spelling;
mod step;
mod table;
mod types;

use quadrille_vm::{MemoryMap, Program, SourceFile, Span};
use rustc_hash::FxHashMap;

use crate::front::quote;
use crate::text::Diagnostic;
use crate::text::lookalikes::stray;
pub use as_written::as_written;
use functions::Routine;
use given::Given;
pub use given::is_possible;
use records::Record;
use spelling::Op;
pub use spelling::is_main;
use step::Step;
pub use table::{Likeness, likeness};

/// A dump gets one error, since what follows a wrong guess is no help.
pub type Fallible<T = ()> = Result<T, Box<Diagnostic>>;

/// The program of a dump, with its warnings and notes.
pub fn read(file: &SourceFile, map: MemoryMap) -> Fallible<(Program, Vec<Diagnostic>)> {
    Dump::written(file, map).and_then(Dump::program).map_err(|error| {
        let span = error.primary.span;
        match file.text()[span.range()].chars().next() {
            Some(first) if !first.is_ascii() && !first.is_alphanumeric() => {
                Box::new(stray(first, span))
            }
            _ => error,
        }
    })
}

fn refuse<T>(span: Span, message: impl Into<String>, help: impl Into<String>) -> Fallible<T> {
    Err(Box::new(Diagnostic::error(span, message).help(help)))
}

/// The first few of `words`, each in backticks.
fn some_of<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    few(words.into_iter().map(quote))
}

fn few(mut phrases: impl Iterator<Item = String>) -> String {
    let shown: Vec<_> = phrases.by_ref().take(8).collect();
    shown.join(", ") + if phrases.next().is_some() { " and more" } else { "" }
}

/// What is known of a dump so far.
pub struct Dump<'s> {
    /// Its quads, in order. There is at least one.
    steps: Vec<Step>,
    /// The number of the first.
    first: u32,
    /// Whether a plain number names a cell.
    by_address: bool,
    file: &'s SourceFile,
    given: Given,
    /// The lines and the data that are no quads.
    others: Vec<Record<'s>>,
    /// The table of constants, by address.
    constants: FxHashMap<u32, step::Term>,
    /// How many cells each array needs.
    arrays: FxHashMap<String, u32>,
    /// The main program, and then the functions.
    routines: Vec<Routine>,
    /// Notes and warnings.
    remarks: Vec<Diagnostic>,
}

impl<'s> Dump<'s> {
    fn new(file: &'s SourceFile, map: MemoryMap) -> Fallible<Dump<'s>> {
        Ok(Dump {
            steps: Vec::new(),
            first: 0,
            by_address: false,
            file,
            given: Given::read(file, map)?,
            others: Vec::new(),
            constants: FxHashMap::default(),
            arrays: FxHashMap::default(),
            routines: Vec::new(),
            remarks: Vec::new(),
        })
    }

    /// The quads of `file` as they are written. A wrong quad is no error yet.
    pub fn written(file: &'s SourceFile, map: MemoryMap) -> Fallible<Dump<'s>> {
        let mut dump = Dump::new(file, map)?;
        let rows = dump.find_rows()?;
        dump.read_fields(rows);
        dump.read_constants()?;
        dump.number_quads()?;
        Ok(dump)
    }

    /// Whether its quads have no numbers, and all its jumps fit a count that starts elsewhere than
    /// at `first`.
    pub fn counts_otherwise(&self, first: u32) -> bool {
        !self.steps[0].is_numbered && self.first != first && self.misfits(self.first.into()) == 0
    }

    /// The verified program, with its warnings and the notes on what was assumed.
    pub fn program(mut self) -> Fallible<(Program, Vec<Diagnostic>)> {
        if let Some(fault) = self.steps.iter_mut().find_map(|step| step.fault.take()) {
            return Err(Box::new(fault));
        }
        self.find_functions()?;
        self.find_arrays()?;
        let mut names = self.collect_names();
        self.find_parameters(&mut names)?;
        let mut cells = self.give_cells(&names)?;
        self.find_types(&mut cells)?;
        let program = self.build(&cells)?;
        Ok((program, self.remarks))
    }

    fn note(&mut self, span: Span, message: impl Into<String>) {
        self.remarks.push(Diagnostic::note(span, message));
    }

    fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.remarks.push(Diagnostic::warning(span, message).help(help));
    }

    /// The text at `span`, in backticks.
    fn quoted(&self, span: Span) -> String {
        quote(&self.file.text()[span.range()])
    }
}

#[cfg(test)]
mod tests;
