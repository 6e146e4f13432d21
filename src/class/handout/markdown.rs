//! The sheet as Markdown, with tables as GitHub has them.

use super::sheet::{Handout, Table, TableLine};
use super::text::aligned;
use crate::class::markup::{fenced, markdown};

impl Handout {
    /// As Markdown. An arrow is a `→` and the name or address that it leads to.
    pub fn markdown(&self) -> String {
        let mut blocks = vec![format!("# {}\n", markdown(&self.title))];
        let lines = self.preamble().cloned().chain(self.name_line());
        blocks.extend(lines.map(|line| markdown(&line) + "\n"));
        for table in &self.tables {
            let body = if table.is_listing() { fenced(&aligned(table)) } else { grid(table) };
            blocks.extend([format!("## {}\n", markdown(&table.title)), body]);
        }
        blocks.join("\n")
    }
}

fn grid(table: &Table) -> String {
    let count = table.headings.len() + 1;
    let line = |mut columns: Vec<String>| {
        columns.resize(count, String::new());
        format!("| {} |\n", Vec::from_iter(columns.iter().map(|text| markdown(text))).join(" | "))
    };
    let body = table.lines.iter().map(|each| match each {
        TableLine::Row(row) => line(row.columns()),
        TableLine::Note(note) => line(vec![note.clone()]),
    });
    let rule = format!("|{}\n", " --- |".repeat(count));
    [line(table.headings.clone()), rule].into_iter().chain(body).collect()
}
