//! A trace as a table: text, Markdown, CSV, or HTML to print.

use std::io::{self, Write};

use quadrille_vm::{printable, view};

use super::row::{TraceRow, list};
use super::{By, End, Format, Sheet, Trace};
use crate::Ending;
use crate::class::markup::{csv, html, markdown};

/// How many rows of text are held back and measured together.
const BATCH: usize = 500;
/// A wider cell pushes its own row aside, rather than widen its column.
const WIDEST: usize = 64;

pub struct TableWriter<'a> {
    trace: &'a Trace,
    out: &'a mut dyn Write,
    columns: usize,
    /// The rows of plain text that are held back, and how many they are.
    text: view::Table,
    held: usize,
}

impl<'a> TableWriter<'a> {
    pub fn start(
        trace: &'a Trace,
        file: &str,
        out: &'a mut dyn Write,
    ) -> io::Result<TableWriter<'a>> {
        let mut names = vec!["step", "line", "function"];
        names.extend(if trace.by == By::Quad { &["#", "quad"][..] } else { &["statement"] });
        if trace.vars.is_empty() {
            names.extend(["read", "written"]);
        }
        names.extend(trace.vars.iter().map(String::as_str).chain(["output"]));
        let names: Vec<_> = names.into_iter().map(printable).collect();
        let columns = names.len();
        // The step and the line are numbers.
        let text = view::Table::new(&[0, 1]).unindented().with_widest(WIDEST);
        let mut table = TableWriter { trace, out, columns, text, held: 0 };
        let (title, task) = (format!("Trace of {}", printable(file)), task(trace));
        match trace.format {
            Format::Html => {
                let (title, style) = (html(&title), include_str!("print.css"));
                let names = join(&names, |name| format!("<th>{}</th>", html(name)), "");
                writeln!(
                    table.out,
                    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">"
                )?;
                writeln!(table.out, "<title>{title}</title>\n<style>\n{style}</style>")?;
                writeln!(table.out, "<h1>{title}</h1>\n<p>{}</p>", task.unwrap_or_default())?;
                writeln!(table.out, "<table>\n<thead><tr>{names}</tr></thead>")?;
            }
            Format::Csv => table.line(names)?,
            format => {
                task.into_iter().try_for_each(|task| writeln!(table.out, "{task}\n"))?;
                table.line(names)?;
                if format == Format::Markdown {
                    writeln!(table.out, "|{}", " --- |".repeat(columns))?;
                }
            }
        }
        Ok(table)
    }

    fn line(&mut self, cells: Vec<String>) -> io::Result<()> {
        let line = match self.trace.format {
            Format::Markdown => format!("| {} |", join(&cells, markdown, " | ")),
            Format::Csv => join(&cells, csv, ","),
            Format::Html => {
                format!("<tr>{}</tr>", join(&cells, |cell| format!("<td>{}</td>", html(cell)), ""))
            }
            _ => {
                self.text.row(cells);
                self.held += 1;
                return if self.held < BATCH { Ok(()) } else { self.release() };
            }
        };
        writeln!(self.out, "{line}")
    }

    /// Writes the rows of text that were held back.
    fn release(&mut self) -> io::Result<()> {
        self.held = 0;
        self.out.write_all(self.text.render().as_bytes())
    }
}

/// What an exercise says above its table.
fn task(trace: &Trace) -> Option<&'static str> {
    Some(match trace.exercise?.answers {
        true => "Answers: each follows the number of its blank.",
        false => "Fill in the numbered blanks. A ? hides a value that would give one away.",
    })
}

fn join(cells: &[String], show: impl Fn(&str) -> String, between: &str) -> String {
    cells.iter().map(|cell| show(cell)).collect::<Vec<_>>().join(between)
}

impl Sheet for TableWriter<'_> {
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
        self.line(cells.iter().map(|cell| printable(cell)).collect())
    }

    fn finish(&mut self, end: &End, note: &str) -> io::Result<()> {
        self.release()?;
        let note = printable(note);
        match self.trace.format {
            Format::Markdown => writeln!(self.out, "\n{}", markdown(&note)),
            Format::Html => writeln!(self.out, "</table>\n<p>{}</p>\n</html>", html(&note)),
            // CSV has no foot, so only an error is worth a record that is no step.
            Format::Csv if matches!(end, End::Run(Ending::Trapped(_))) => {
                writeln!(self.out, "{}{}", ",".repeat(self.columns - 1), csv(&note))
            }
            Format::Csv => Ok(()),
            _ => writeln!(self.out, "\n{note}"),
        }
    }
}
