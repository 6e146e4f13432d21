//! Papers as a document: text, Markdown, CSV, JSON, or pages to print. Whatever they hold stays text.

use std::io::{self, Write};

use quadrille_vm::printable;
use serde_json::{Value, json};
use textwrap::{WordSeparator, WordSplitter};

use super::Sheets;
use super::paper::{Cell, Paper, Table};
use crate::class::markup::{csv, fenced, html, markdown};
use crate::class::table::TableWriter;
use crate::class::trace::Format;
use crate::class::{page, words};

const BLANK: &str = "________";

pub fn document(sheets: &Sheets, title: &str, papers: &[Paper]) -> String {
    let title = match sheets.answers {
        true => sheets.locale.fill(words::KEY_TITLE, &[&printable(title)]),
        false => printable(title),
    };
    let (document, mut out) = (Document { sheets, title: &title }, Vec::new());
    let written = match sheets.format {
        Format::Json => writeln!(out, "{}", document.json(papers)),
        Format::Html => document.html(papers, &mut out),
        _ => papers.iter().try_for_each(|paper| document.plain(paper, &mut out)),
    };
    written.expect("memory can always be written");
    format!("{}\n", String::from_utf8_lossy(&out).trim_end())
}

struct Document<'a> {
    sheets: &'a Sheets,
    title: &'a str,
}

impl Document<'_> {
    /// Whether it is the one key of several sheets, which leaves out what they give.
    fn is_brief(&self) -> bool {
        self.sheets.answers && self.sheets.copies > 1
    }

    fn name_line(&self) -> Option<&'static str> {
        (!self.sheets.answers).then(|| self.sheets.locale.say(words::NAME_LINE))
    }

    fn plain(&self, paper: &Paper, out: &mut dyn Write) -> io::Result<()> {
        let format = self.sheets.format;
        let block = |marks: &str, text: &str| match format {
            Format::Markdown => format!("{marks}{}\n\n", markdown(text)),
            Format::Csv => format!("{}\n", csv(text)),
            _ => wrapped(&printable(text)) + if marks == "## " { "\n" } else { "\n\n" },
        };
        let copy = paper.copy.as_ref().map(|copy| format!(" ({copy})")).unwrap_or_default();
        write!(out, "{}", block("# ", &format!("{}{copy}", self.title)))?;
        if let Some(name) = self.name_line() {
            write!(out, "{}", block("", &format!("{name} {}", BLANK.repeat(5))))?;
        }
        if !self.sheets.answers {
            write!(out, "{}", block("", &paper.task.join(" ")))?;
        }
        let lines = paper.source.iter();
        let numbered: String =
            lines.clone().map(|(number, line)| format!("{number:>4}  {line}\n")).collect();
        let source = match format {
            Format::Markdown => fenced(&numbered),
            Format::Csv => {
                lines.map(|(number, line)| format!("{number},{}\n", csv(line))).collect()
            }
            _ => numbered,
        };
        writeln!(out, "{source}")?;
        for table in self.given(paper).iter().chain(&paper.asked) {
            write!(out, "{}", block("## ", &table.title))?;
            let headings: Vec<_> = table.headings.iter().map(String::as_str).collect();
            let mut writer = TableWriter::bare(format, &headings, out)?;
            for row in &table.rows {
                writer.row(&Vec::from_iter(row.iter().map(|cell| match cell {
                    Cell::Given(text) | Cell::Answer(text) => text,
                    Cell::Blank => BLANK,
                })))?;
            }
            writer.finish(None)?;
            writeln!(out)?;
        }
        Ok(())
    }

    fn given<'p>(&self, paper: &'p Paper) -> &'p [Table] {
        if self.is_brief() { &[] } else { &paper.given }
    }

    fn html(&self, papers: &[Paper], out: &mut dyn Write) -> io::Result<()> {
        page::head(self.title, include_str!("sheet.css"), self.sheets.locale, out)?;
        let title = html(self.title);
        writeln!(out, "<body{}>", if self.is_brief() { " class=\"keys\"" } else { "" })?;
        for paper in papers {
            let copy = html(paper.copy.as_deref().unwrap_or_default());
            writeln!(out, "<article>\n<header><h1>{title}</h1><span>{copy}</span></header>")?;
            if let Some(name) = self.name_line() {
                writeln!(out, "<p class=\"name\">{}</p>", html(name))?;
                writeln!(out, "<p>{}</p>", html(&paper.task.join(" ")))?;
            }
            writeln!(out, "<div class=\"sides\">\n<div>\n<table class=\"source\">")?;
            for (number, line) in &paper.source {
                writeln!(out, "<tr><td>{number}</td><td>{}</td></tr>", html(line))?;
            }
            writeln!(out, "</table>")?;
            self.given(paper).iter().try_for_each(|table| html_table(table, out))?;
            writeln!(out, "</div>\n<div class=\"asked\">")?;
            paper.asked.iter().try_for_each(|table| html_table(table, out))?;
            writeln!(out, "</div>\n</div>\n</article>")?;
        }
        writeln!(out, "</body>\n</html>")
    }

    fn json(&self, papers: &[Paper]) -> Value {
        let cell = |cell: &Cell| match cell {
            Cell::Given(text) => json!(text),
            Cell::Answer(text) => json!({"answer": text}),
            Cell::Blank => Value::Null,
        };
        let table = |table: &Table| {
            let rows = table.rows.iter().map(|row| Value::from_iter(row.iter().map(cell)));
            json!({"title": table.title, "columns": table.headings, "rows": Value::from_iter(rows)})
        };
        let sheet = |paper: &Paper| {
            json!({
                "task": paper.task.join(" "),
                "source": paper.source,
                "given": Value::from_iter(paper.given.iter().map(table)),
                "asked": Value::from_iter(paper.asked.iter().map(table)),
            })
        };
        let sheets = Value::from_iter(papers.iter().map(sheet));
        json!({"format": "quadrille-exercise", "version": 1, "title": self.title, "sheets": sheets})
    }
}

fn html_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let text = |text: &str| html(&printable(text));
    let headings: String =
        table.headings.iter().map(|it| format!("<th>{}</th>", text(it))).collect();
    writeln!(out, "<h2>{}</h2>\n<table>\n<thead><tr>{headings}</tr></thead>", text(&table.title))?;
    for row in &table.rows {
        let cells = row.iter().map(|cell| match cell {
            Cell::Given(given) => format!("<td>{}</td>", text(given)),
            Cell::Answer(answer) => format!("<td class=\"answer\">{}</td>", text(answer)),
            Cell::Blank => "<td class=\"blank\"></td>".to_owned(),
        });
        writeln!(out, "<tr>{}</tr>", String::from_iter(cells))?;
    }
    writeln!(out, "</table>")
}

/// A paragraph, in lines that fit 80 columns.
fn wrapped(paragraph: &str) -> String {
    let options = textwrap::Options::new(80)
        .break_words(false)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation);
    textwrap::fill(paragraph, options)
}
