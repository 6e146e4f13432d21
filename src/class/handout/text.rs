//! The sheet as plain text.

use quadrille_vm::view;

use super::sheet::{Handout, Table, TableLine};

impl Handout {
    /// As plain text. An arrow is a `→` and the name or address that it leads to.
    pub fn text(&self) -> String {
        let mut lines = vec![self.title.clone()];
        lines.extend(self.preamble().cloned());
        lines.extend(self.name_line().map(|line| format!("\n{line}")));
        for table in &self.tables {
            lines.extend([String::new(), table.title.clone(), aligned(table)]);
        }
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }
}

/// The lines of `table`, in columns.
pub fn aligned(table: &Table) -> String {
    let mut text = view::Table::new(&[]).with_widest(100);
    // A numbered listing has its marks in the margin.
    if table.is_listing() && table.rows().any(|row| row.labels.len() > 1) {
        text = text.unindented();
    }
    if table.has_headings() {
        text.row(&table.headings);
    }
    for line in &table.lines {
        match line {
            TableLine::Row(row) => text.row(row.columns()),
            TableLine::Note(note) => text.line(format!("  {note}")),
        }
    }
    text.render()
}
