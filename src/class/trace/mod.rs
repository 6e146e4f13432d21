//! The table that a class fills in on the board: what each quad or statement read and wrote.
//!
//! `recorder` turns a run into rows, one at a time, and `table`, `json` and `page` write each as it
//! comes. Only an exercise holds its rows, since `blanks` must see them all.

mod blanks;
mod json;
mod page;
mod recorder;
mod row;
mod scene;
mod table;

use std::io::{self, Write};

use quadrille_vm::Machine;

use super::answers::Answers;
use super::{Exercise, Locale, NoSuchBlank, words};
use crate::{Ending, Host, Run};
use recorder::Recorder;
use row::TraceRow;

/// Where a trace with no last step stops.
pub const MOST_ROWS: u64 = 10_000;

/// What a row stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum By {
    /// One quad.
    #[default]
    Quad,
    /// One statement, or the part of it before or after a call.
    Statement,
}

/// The form of a trace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Aligned columns.
    #[default]
    #[value(alias = "txt")]
    Text,
    /// A Markdown table.
    #[value(name = "md", alias = "markdown")]
    Markdown,
    /// Comma-separated values.
    Csv,
    /// One JSON object, with a version.
    Json,
    /// A page that steps both ways; for an exercise, a table to print.
    #[value(alias = "htm")]
    Html,
}

/// Which trace to write. Step N is the Nth quad that runs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// What a row stands for.
    pub by: By,
    /// The variables that get a column each, in place of the reads and writes.
    pub vars: Vec<String>,
    /// The first step.
    pub from: u64,
    /// The last step. Without one, the trace stops at [`MOST_ROWS`].
    pub to: Option<u64>,
    /// Its form.
    pub format: Format,
    /// The values to leave for the student.
    pub exercise: Option<Exercise>,
    /// The variables or temporaries whose values an exercise asks for. With none, it picks its own.
    pub blank: Vec<String>,
    /// The language of a table's fixed words. JSON and the page that steps are in English.
    pub locale: Locale,
}

/// Why a trace has no more rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum End {
    /// The run is over.
    Run(Ending),
    /// It has reached [`Trace::to`].
    LastStep,
    /// It has [`MOST_ROWS`] rows.
    RowLimit,
}

/// Why there is no trace.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name in [`Trace::vars`] means nothing anywhere in the program.
    #[error("the program has no variable `{name}`: {help}")]
    #[allow(missing_docs, reason = "the message explains the fields")]
    UnknownName { name: String, help: String },
    /// The run was over before [`Trace::from`].
    #[error("the run never reaches step {from}: it stops after step {steps}")]
    #[allow(missing_docs, reason = "the message explains the fields")]
    NeverReached { from: u64, steps: u64, ending: Ending },
    /// An exercise was asked of rows that have no value to ask for.
    #[error("these steps write no value that could be a blank: choose others with --from and --to")]
    NothingToAsk,
    /// No row gives a value to one of [`Trace::blank`].
    #[error(transparent)]
    NoSuchBlank(#[from] NoSuchBlank),
    /// The trace could not be written.
    #[error(transparent)]
    Output(#[from] io::Error),
}

impl End {
    /// A sentence for the foot of the table, for a run that has got as far as `machine`.
    pub fn describe(&self, machine: &Machine) -> String {
        self.in_words(machine, Locale::En, &Answers::default())
    }

    /// The same in `locale`, without the `answers` of an exercise.
    fn in_words(&self, machine: &Machine, locale: Locale, answers: &Answers) -> String {
        let (steps, next) = (machine.steps(), machine.steps() + 1);
        match self {
            End::Run(Ending::Done) => locale.fill(words::TRACE_ENDED, &[&steps]),
            End::Run(Ending::Trapped(trap)) => {
                let why = answers.hide(&locale.describe_trap(machine, trap));
                locale.fill(words::TRACE_FAILED, &[&next, &why])
            }
            End::Run(Ending::StepLimit) => locale.fill(words::TRACE_STEP_LIMIT, &[&steps]),
            End::Run(_) => locale.fill(words::TRACE_INTERRUPTED, &[&steps]),
            End::LastStep => locale.fill(words::TRACE_GOES_ON, &[&steps]),
            End::RowLimit => locale.fill(words::TRACE_ROW_LIMIT, &[&next]),
        }
    }
}

/// One form of a trace, which takes the rows as they come.
trait Sheet {
    fn row(&mut self, row: &TraceRow) -> io::Result<()>;

    /// `note` is `end` in words.
    fn finish(&mut self, end: &End, note: &str) -> io::Result<()>;
}

impl Trace {
    /// Runs `machine` and writes its trace to `out`. The `host` gives more input and may interrupt;
    /// what the program prints goes into the trace, and not to it.
    pub fn write(
        &self,
        machine: &mut Machine,
        run: Run,
        host: &mut dyn Host,
        out: &mut dyn Write,
    ) -> Result<End, Error> {
        let mut recorder = Recorder::start(self, machine, run, host)?;
        let locale = if self.format == Format::Json { Locale::En } else { self.locale };
        match (self.exercise, self.format) {
            (Some(exercise), _) => {
                let mut rows: Vec<TraceRow> = recorder.by_ref().collect();
                let (machine, end) = (recorder.machine(), recorder.end());
                let answers = blanks::cut(self, exercise, &mut rows, machine)?;
                let mut sheet = self.sheet(machine, out)?;
                rows.iter().try_for_each(|row| sheet.row(row))?;
                sheet.finish(&end, &end.in_words(machine, locale, &answers))?;
            }
            (None, Format::Html) => page::write(self, &mut recorder, out)?,
            (None, _) => {
                let mut sheet = self.sheet(recorder.machine(), out)?;
                recorder.try_for_each(|row| sheet.row(&row))?;
                let end = recorder.end();
                sheet
                    .finish(&end, &end.in_words(recorder.machine(), locale, &Answers::default()))?;
            }
        }
        Ok(recorder.end())
    }

    fn sheet<'a>(
        &'a self,
        machine: &Machine,
        out: &'a mut dyn Write,
    ) -> io::Result<Box<dyn Sheet + 'a>> {
        let file = machine.program().files().first().map_or("", |file| file.name());
        Ok(match self.format {
            Format::Json => Box::new(json::Json::start(self, file, out)?),
            _ => Box::new(table::TraceTable::start(self, file, out)?),
        })
    }
}
