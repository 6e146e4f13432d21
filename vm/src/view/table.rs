//! The one writer of text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// Rows whose cells line up, and other lines between them.
pub struct Table {
    /// What stands before the first column.
    indent: &'static str,
    /// A cell wider than this sticks out, rather than widen its column in every row.
    widest: usize,
    /// The columns that are set to the right.
    numeric: &'static [usize],
    /// All the pieces, end to end. A listing has millions, too many for a `String` each.
    text: String,
    /// Each piece, with its length in `text`.
    pieces: Vec<(Piece, u32)>,
    /// For each column.
    widths: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Piece {
    Cell {
        column: u32,
    },
    /// Ends a row, with text that stands outside the columns.
    End,
}

impl Table {
    /// An empty table whose rows are indented, with the columns in `numeric` set to the right.
    pub fn new(numeric: &'static [usize]) -> Table {
        Table {
            indent: "  ",
            widest: 28,
            numeric,
            text: String::new(),
            pieces: Vec::new(),
            widths: Vec::new(),
        }
    }

    /// The same table, starting at the margin.
    pub fn unindented(self) -> Table {
        Table { indent: "", ..self }
    }

    /// The same table, with columns of up to `widest` characters.
    pub fn with_widest(self, widest: usize) -> Table {
        Table { widest, ..self }
    }

    /// Adds a row of cells.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        for (column, cell) in cells.into_iter().enumerate() {
            let width = cell.as_ref().width();
            self.widths.resize(self.widths.len().max(column + 1), 0);
            self.widths[column] =
                if width > self.widest { 1 } else { width }.max(self.widths[column]);
            self.push(Piece::Cell { column: column as u32 }, cell.as_ref());
        }
        self.line("");
    }

    /// Adds a line that stands outside the columns.
    pub fn line(&mut self, text: impl AsRef<str>) {
        self.push(Piece::End, text.as_ref());
    }

    fn push(&mut self, piece: Piece, text: &str) {
        self.text += text;
        self.pieces.push((piece, text.len() as u32));
    }

    /// Takes the text so far. The columns keep their widths, so a long table can be written in
    /// parts. An empty column takes no room.
    pub fn render(&mut self) -> String {
        let (mut rendered, mut row, mut rest) = (String::new(), String::new(), self.text.as_str());
        let spaces = " ".repeat(self.widest);
        for (piece, length) in self.pieces.drain(..) {
            let text;
            (text, rest) = rest.split_at(length as usize);
            let Piece::Cell { column } = piece else {
                let indent = if row.trim_end().is_empty() { "" } else { self.indent };
                rendered.extend([indent, row.trim_end(), text, "\n"]);
                row.clear();
                continue;
            };
            let (width, is_numeric) =
                (self.widths[column as usize], self.numeric.contains(&(column as usize)));
            if width > 0 {
                let gap = &spaces[..width.saturating_sub(text.width())];
                row.extend(if is_numeric { [gap, text, "  "] } else { [text, gap, "  "] });
            }
        }
        self.text.clear();
        rendered
    }
}
