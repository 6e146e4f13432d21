//! The sheet as plain text.

use unicode_width::UnicodeWidthStr;

use super::sheet::{Handout, Line, Table};

impl Handout {
    /// As plain text. An arrow is a `→` and the name or address that it leads to.
    pub fn text(&self) -> String {
        let mut lines = vec![self.title.clone()];
        lines.extend(self.captions.iter().cloned());
        lines.push(String::new());
        lines.extend(self.source.iter().cloned());
        for table in &self.tables {
            lines.extend([String::new(), table.title.clone()]);
            lines.extend(table_lines(table));
        }
        lines.extend([String::new(), "Output".to_owned()]);
        lines.extend(self.output.iter().map(|line| format!("  {line}")));
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }
}

fn table_lines(table: &Table) -> Vec<String> {
    let widths = table.widths();
    let aligned = |columns: &[String]| -> String {
        let padded = |(text, width): (&String, &usize)| {
            format!("  {text}{}", " ".repeat(width - text.width()))
        };
        columns.iter().zip(&widths).map(padded).collect()
    };
    let lines = table.lines.iter().map(|line| match line {
        Line::Row(row) => aligned(&row.columns()),
        Line::Note(note) => format!("  {note}"),
    });
    table.rows().next().map(|_| aligned(&table.headings)).into_iter().chain(lines).collect()
}
