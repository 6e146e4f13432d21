//! A trace as a table: its columns, and the cells of each row.

use std::io::{self, Write};

use super::row::{TraceRow, list};
use super::{By, End, Format, Sheet, Trace};
use crate::Ending;
use crate::class::table::{Heading, TableWriter};
use crate::class::words;

pub struct TraceTable<'a> {
    trace: &'a Trace,
    table: TableWriter<'a>,
}

impl<'a> TraceTable<'a> {
    pub fn start(
        trace: &'a Trace,
        file: &str,
        out: &'a mut dyn Write,
    ) -> io::Result<TraceTable<'a>> {
        let mut phrases = vec![words::STEP, words::LINE, words::FUNCTION];
        match trace.by {
            By::Quad => phrases.extend([&["#"], words::QUAD]),
            By::Statement => phrases.push(words::STATEMENT),
        }
        if trace.vars.is_empty() {
            phrases.extend([words::READ, words::WRITTEN]);
        }
        let mut names = Vec::from_iter(phrases.into_iter().map(|phrase| trace.locale.say(phrase)));
        names.extend(trace.vars.iter().map(String::as_str));
        names.push(trace.locale.say(words::PRINTED));
        let title = trace.locale.fill(words::TRACE_TITLE, &[&file]);
        let heading =
            Heading { title: &title, task: task(trace), names: &names, locale: trace.locale };
        Ok(TraceTable { trace, table: TableWriter::start(trace.format, heading, out)? })
    }
}

/// What an exercise says above its table.
fn task(trace: &Trace) -> Option<&'static str> {
    Some(trace.locale.say(if trace.exercise?.answers {
        words::TRACE_KEY
    } else {
        words::TRACE_TASK
    }))
}

impl Sheet for TraceTable<'_> {
    fn row(&mut self, row: &TraceRow) -> io::Result<()> {
        let mut cells = vec![row.step.to_string(), row.line.to_string(), row.function.clone()];
        cells.extend((self.trace.by == By::Quad).then(|| row.quad.to_string()));
        cells.push(row.code.clone());
        if self.trace.vars.is_empty() {
            cells.extend(
                [&row.reads, &row.writes].map(|accesses| list(accesses, self.trace.locale)),
            );
        }
        cells.extend(row.vars.iter().map(|value| {
            self.trace.locale.reword_unless_bare(value.as_deref().unwrap_or_default())
        }));
        let output = row.output();
        let output = output.strip_suffix('\n').filter(|line| !line.is_empty()).unwrap_or(&output);
        cells.push(output.replace('\n', "\\n"));
        self.table.row(&cells)
    }

    fn finish(&mut self, end: &End, note: &str) -> io::Result<()> {
        // CSV has no foot, so only an error is worth a record that is no step.
        let has_foot =
            self.trace.format != Format::Csv || matches!(end, End::Run(Ending::Trapped(_)));
        self.table.finish(has_foot.then_some(note))
    }
}
