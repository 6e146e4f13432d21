//! A table of steps, written as its rows come: text, Markdown, CSV, or HTML to print.

use std::io::{self, Write};

use quadrille_vm::{printable, view};

use super::markup::{csv, html, markdown};
use super::trace::Format;
use super::{Locale, page};

/// How many rows of text are held back and measured together.
const BATCH: usize = 500;
/// A wider cell pushes its own row aside, rather than widen its column.
const WIDEST: usize = 64;

/// What stands above the rows.
pub struct Heading<'a> {
    /// Only a page shows it.
    pub title: &'a str,
    /// What the reader is asked to do.
    pub task: Option<&'static str>,
    /// The columns. The first two are numbers: the step and the line.
    pub names: &'a [&'a str],
    /// The language of these words.
    pub locale: Locale,
}

pub struct TableWriter<'a> {
    format: Format,
    out: &'a mut dyn Write,
    columns: usize,
    /// The rows of plain text that are held back, and how many they are.
    text: view::Table,
    held: usize,
}

impl<'a> TableWriter<'a> {
    pub fn start(
        format: Format,
        Heading { title, task, names, locale }: Heading<'_>,
        out: &'a mut dyn Write,
    ) -> io::Result<TableWriter<'a>> {
        let text = view::Table::new(&[0, 1]).unindented().with_widest(WIDEST);
        let mut table = TableWriter { format, out, columns: names.len(), text, held: 0 };
        match format {
            Format::Html => {
                page::head(title, include_str!("print.css"), locale, table.out)?;
                let title = html(&printable(title));
                let names = join(names, |name| format!("<th>{}</th>", html(name)), "");
                writeln!(table.out, "<h1>{title}</h1>\n<p>{}</p>", task.unwrap_or_default())?;
                writeln!(table.out, "<table>\n<thead><tr>{names}</tr></thead>")?;
            }
            _ => {
                if let Some(task) = task.filter(|_| format != Format::Csv) {
                    writeln!(table.out, "{task}\n")?;
                }
                table.header(names)?;
            }
        }
        Ok(table)
    }

    /// A table of text, Markdown or CSV that is one part of a longer document.
    pub fn bare(
        format: Format,
        names: &[&str],
        out: &'a mut dyn Write,
    ) -> io::Result<TableWriter<'a>> {
        let text = view::Table::new(&[]).with_widest(WIDEST);
        let mut table = TableWriter { format, out, columns: names.len(), text, held: 0 };
        table.header(names)?;
        Ok(table)
    }

    fn header(&mut self, names: &[&str]) -> io::Result<()> {
        self.row(names)?;
        if self.format == Format::Markdown {
            writeln!(self.out, "|{}", " --- |".repeat(names.len()))?;
        }
        Ok(())
    }

    /// Adds a row. Whatever its cells hold stays text.
    pub fn row(&mut self, cells: &[impl AsRef<str>]) -> io::Result<()> {
        let line = match self.format {
            Format::Markdown => format!("| {} |", join(cells, markdown, " | ")),
            Format::Csv => join(cells, csv, ","),
            Format::Html => {
                format!("<tr>{}</tr>", join(cells, |cell| format!("<td>{}</td>", html(cell)), ""))
            }
            _ => {
                self.text.row(cells.iter().map(|cell| printable(cell.as_ref())));
                self.held += 1;
                return if self.held < BATCH { Ok(()) } else { self.release() };
            }
        };
        writeln!(self.out, "{line}")
    }

    /// Ends the table, with a `note` at its foot if there is one.
    pub fn finish(&mut self, note: Option<&str>) -> io::Result<()> {
        self.release()?;
        match (self.format, note.map(printable)) {
            (Format::Html, note) => {
                writeln!(self.out, "</table>\n<p>{}</p>\n</html>", html(&note.unwrap_or_default()))
            }
            (_, None) => Ok(()),
            (Format::Markdown, Some(note)) => writeln!(self.out, "\n{}", markdown(&note)),
            (Format::Csv, Some(note)) => {
                writeln!(self.out, "{}{}", ",".repeat(self.columns - 1), csv(&note))
            }
            (_, Some(note)) => writeln!(self.out, "\n{note}"),
        }
    }

    /// Writes the rows of text that were held back.
    fn release(&mut self) -> io::Result<()> {
        self.held = 0;
        self.out.write_all(self.text.render().as_bytes())
    }
}

fn join(cells: &[impl AsRef<str>], show: impl Fn(&str) -> String, between: &str) -> String {
    cells.iter().map(|cell| show(&printable(cell.as_ref()))).collect::<Vec<_>>().join(between)
}
