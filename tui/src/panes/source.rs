//! The source file that holds the cursor.

use quadrille_vm::{FileId, SourceFile, Span};
use ratatui::style::Style;
use unicode_width::UnicodeWidthChar;

use super::{Pane, PaneRow, View, code_gutter};
use crate::links::Cursor;
use crate::scroll::{List, Position};
use crate::text::{Text, digits};
use crate::theme;

pub struct Source<'a> {
    view: View<'a>,
    id: FileId,
    file: &'a SourceFile,
}

impl<'a> Source<'a> {
    pub fn new(view: View<'a>) -> Source<'a> {
        let (id, _) = view.cursor().line(view.program());
        Source { view, id, file: &view.program().files()[id.0 as usize] }
    }

    /// The text of the quad that the user points at, if any.
    fn pointed(&self) -> Option<Span> {
        match self.view.state.cursor? {
            Cursor::Quad(quad) => Some(self.view.program().origin(quad).span),
            Cursor::Line(_) => None,
        }
    }

    fn style_at(&self, byte: usize, indentation: bool) -> Style {
        let here = Span::new(self.id, byte..byte);
        let tokens = &self.view.listings.tokens;
        let after =
            tokens.partition_point(|(at, _)| (at.file, at.start) <= (here.file, here.start));
        let token = tokens[..after].last().filter(|(span, _)| span.contains(here));
        let mut style = token.map_or(theme::PLAIN, |&(_, class)| theme::token(class));
        let next = self.view.text_at_hand();
        for (span, mark) in [(Some(next), theme::NEXT_SPAN), (self.pointed(), theme::SELECTED)] {
            if !indentation && span.is_some_and(|span| span.contains(here)) {
                style = style.patch(mark);
            }
        }
        style
    }

    /// `width` columns of a line, from the byte `from` on.
    fn highlighted(&self, from: usize, end: usize, width: usize) -> Text {
        let tab = if width < 60 { 2 } else { 4 };
        let (mut text, mut column, mut indentation) = (Text::default(), 0, true);
        // Characters of no width must not make a row cost more than it shows.
        for (offset, c) in self.file.text()[from..end].char_indices().take(4 * width + 1) {
            indentation &= c.is_whitespace();
            let columns = if c == '\t' { tab - column % tab } else { c.width().unwrap_or(1) };
            let shown = if c == '\t' { " ".repeat(columns) } else { c.to_string() };
            text.push(shown, self.style_at(from + offset, indentation));
            column += columns;
            if column > width {
                break;
            }
        }
        text
    }

    /// Where to start a line so that its marked text shows in `width` columns.
    fn start_for(&self, line: std::ops::Range<usize>, width: usize) -> usize {
        let span = self.pointed().unwrap_or(self.view.text_at_hand());
        let (start, end) = (span.start as usize, line.end.min(span.end as usize));
        if span.file != self.id || !line.contains(&start) {
            return line.start;
        }
        let fits = self.highlighted(line.start, end.max(start), width).width() < width;
        if fits || start - line.start < width / 2 {
            return line.start;
        }
        let from = (end + 4).saturating_sub(width).min(start.saturating_sub(4));
        self.file.text().floor_char_boundary(from.max(line.start))
    }
}

impl List for Source<'_> {
    fn rows(&self, _: usize) -> usize {
        self.file.line_count() as usize
    }
}

impl Pane for Source<'_> {
    fn row(&self, at: Position, width: usize) -> PaneRow {
        let (view, number) = (self.view, at.row as u32 + 1);
        let (program, line) = (view.program(), (self.id, number));
        let is_here = |span: quadrille_vm::Span| (span.file, program.line(span)) == line;
        let gutter = code_gutter(
            view,
            |quad| program.origins(quad).any(|origin| is_here(origin.span)),
            is_here(view.text_at_hand()),
            view.state.cursor.is_some_and(|cursor| cursor.line(program) == line),
        )
        .with(format!("{number:>0$} ", digits(self.rows(0))), theme::FAINT);

        let (bytes, width) = (self.file.line_range(number), width.saturating_sub(gutter.width()));
        let from = self.start_for(bytes.clone(), width);
        let mut body = Text::new(if from > bytes.start { "…" } else { "" }, theme::FAINT);
        body.append(self.highlighted(from, bytes.end, width));
        PaneRow { gutter, body, ..PaneRow::default() }
    }

    fn wanted(&self) -> Vec<Position> {
        vec![Position::row(self.view.cursor().line(self.view.program()).1 as usize - 1)]
    }

    fn text(&self, at: Position) -> String {
        self.file.line(at.row as u32 + 1).to_owned()
    }

    fn cursor_at(&self, at: Position) -> Option<Cursor> {
        Some(Cursor::Line((self.id, at.row as u32 + 1)))
    }
}
