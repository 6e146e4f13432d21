//! The sheet as plain text.

use quadrille_vm::view;

use super::sheet::{Handout, Table, TableLine};

impl Handout {
    /// As plain text. An arrow is a `→` and the name or address that it leads to.
    pub fn text(&self) -> String {
        let mut lines = vec![self.title.clone()];
        lines.extend(self.captions.iter().cloned());
        lines.push(String::new());
        lines.extend(self.source.iter().cloned());
        for table in &self.tables {
            lines.extend([String::new(), table.title.clone()]);
            lines.push(aligned(table));
        }
        lines.extend([String::new(), "Output".to_owned()]);
        lines.extend(self.output.iter().map(|line| format!("  {line}")));
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }
}

fn aligned(table: &Table) -> String {
    let mut text = view::Table::new(&[]).with_widest(96);
    if table.rows().next().is_some() {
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
