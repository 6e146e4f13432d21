//! A trace as a table: its columns, and the cells of each row.

use std::io::{self, Write};

use super::row::{TraceRow, list};
use super::{By, End, Format, Sheet, Trace};
use crate::Ending;
use crate::class::table::{Heading, TableWriter};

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
        let mut names = vec!["step", "line", "function"];
        names.extend(if trace.by == By::Quad { &["#", "quad"][..] } else { &["statement"] });
        if trace.vars.is_empty() {
            names.extend(["read", "written"]);
        }
        names.extend(trace.vars.iter().map(String::as_str).chain(["output"]));
        let heading =
            Heading { title: &format!("Trace of {file}"), task: task(trace), names: &names };
        Ok(TraceTable { trace, table: TableWriter::start(trace.format, heading, out)? })
    }
}

/// What an exercise says above its table.
fn task(trace: &Trace) -> Option<&'static str> {
    Some(match trace.exercise?.answers {
        true => "Answers: each follows the number of its blank.",
        false => "Fill in the numbered blanks. A ? hides a value that would give one away.",
    })
}

impl Sheet for TraceTable<'_> {
    fn row(&mut self, row: &TraceRow) -> io::Result<()> {
        let mut cells = vec![row.step.to_string(), row.line.to_string(), row.function.clone()];
        cells.extend((self.trace.by == By::Quad).then(|| row.quad.to_string()));
        cells.push(row.code.clone());
        if self.trace.vars.is_empty() {
            cells.extend([list(&row.reads), list(&row.writes)]);
        }
        cells.extend(row.vars.iter().map(|value| value.clone().unwrap_or_default()));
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
