//! The sheet as Markdown, with tables as GitHub has them.

use super::sheet::{Handout, Table, TableLine};
use crate::class::markup::markdown;

impl Handout {
    /// As Markdown. An arrow is a `→` and the name or address that it leads to.
    pub fn markdown(&self) -> String {
        let mut blocks = vec![format!("# {}\n", markdown(&self.title))];
        blocks.extend(self.captions.iter().map(|caption| markdown(caption) + "\n"));
        blocks.push(fenced(&self.source));
        for table in &self.tables {
            blocks.extend([format!("## {}\n", markdown(&table.title)), grid(table)]);
        }
        blocks.extend(["## Output\n".to_owned(), fenced(&self.output)]);
        blocks.join("\n")
    }
}

/// A code block, whose fence is longer than any that the lines hold.
fn fenced(lines: &[String]) -> String {
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or_default();
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{text}{fence}\n")
}

fn grid(table: &Table) -> String {
    let count = table.headings.len();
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
