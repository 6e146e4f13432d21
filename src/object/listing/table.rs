//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// A cell wider than this sticks out, rather than widen its column in every row.
const WIDEST_COLUMN: usize = 28;

enum Row {
    Cells(Vec<String>),
    /// Stands outside the columns.
    Line(String),
}

/// Rows whose cells line up, and other lines between them.
#[derive(Default)]
pub(super) struct Table {
    rows: Vec<Row>,
}

impl Table {
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(Row::Cells(cells.into_iter().collect()));
    }

    pub fn line(&mut self, text: impl Into<String>) {
        self.rows.push(Row::Line(text.into()));
    }

    /// The text, with the columns in `numeric` set to the right. An empty column takes no room.
    pub fn render(&self, numeric: &[usize]) -> String {
        let mut widths = Vec::new();
        for row in &self.rows {
            let Row::Cells(cells) = row else { continue };
            widths.resize(widths.len().max(cells.len()), 0);
            for (width, cell) in widths.iter_mut().zip(cells) {
                *width = if cell.width() > WIDEST_COLUMN { 1 } else { cell.width() }.max(*width);
            }
        }
        let aligned = |cells: &[String]| {
            let mut line = String::new();
            for (column, cell) in cells.iter().enumerate().filter(|&(column, _)| widths[column] > 0)
            {
                let gap = " ".repeat(widths[column].saturating_sub(cell.width()));
                line.extend(if numeric.contains(&column) {
                    ["  ", &gap, cell]
                } else {
                    ["  ", cell, &gap]
                });
            }
            line
        };
        let mut text = String::new();
        for row in &self.rows {
            match row {
                Row::Cells(cells) => text += aligned(cells).trim_end(),
                Row::Line(line) => text += line,
            }
            text.push('\n');
        }
        text
    }
}
