//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// A cell wider than this sticks out, rather than widen its column in every row.
const WIDEST_COLUMN: usize = 28;

/// Rows whose cells line up, and other lines between them.
#[derive(Default)]
pub(super) struct Table {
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
        column: u8,
    },
    /// Ends a row, with text that stands outside the columns.
    End,
}

impl Table {
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        for (column, cell) in cells.into_iter().enumerate() {
            let width = cell.as_ref().width();
            self.widths.resize(self.widths.len().max(column + 1), 0);
            self.widths[column] =
                if width > WIDEST_COLUMN { 1 } else { width }.max(self.widths[column]);
            self.push(Piece::Cell { column: column as u8 }, cell.as_ref());
        }
        self.line("");
    }

    pub fn line(&mut self, text: impl AsRef<str>) {
        self.push(Piece::End, text.as_ref());
    }

    fn push(&mut self, piece: Piece, text: &str) {
        self.text += text;
        self.pieces.push((piece, text.len() as u32));
    }

    /// The text, with the columns in `numeric` set to the right. An empty column takes no room.
    pub fn render(&self, numeric: &[usize]) -> String {
        let (mut rendered, mut row, mut rest) = (String::new(), String::new(), self.text.as_str());
        let spaces = " ".repeat(WIDEST_COLUMN);
        for &(piece, length) in &self.pieces {
            let text;
            (text, rest) = rest.split_at(length as usize);
            let Piece::Cell { column } = piece else {
                rendered.extend([row.trim_end(), text, "\n"]);
                row.clear();
                continue;
            };
            let (width, is_numeric) =
                (self.widths[usize::from(column)], numeric.contains(&column.into()));
            if width > 0 {
                let gap = &spaces[..width.saturating_sub(text.width())];
                row.extend(if is_numeric { ["  ", gap, text] } else { ["  ", text, gap] });
            }
        }
        rendered
    }
}
