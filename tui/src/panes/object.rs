//! The object code that the quads were made from, for a language that has a machine of its own.

use super::{Pane, PaneRow, View, code_gutter};
use crate::links::Cursor;
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::{ObjectLine, theme};

pub struct Object<'a>(pub View<'a>);

impl Object<'_> {
    fn lines(&self) -> &[ObjectLine] {
        self.0.listings.object.as_ref().map_or(&[], |code| &code.lines)
    }

    fn highlighted(&self, line: &str) -> Text {
        let tokens = self.0.listings.object.iter().flat_map(|code| (code.tokens)(line));
        let (mut text, mut done) = (Text::default(), 0);
        for (span, class) in tokens {
            text.push(&line[done..span.range().start], theme::PLAIN);
            text.push(&line[span.range()], theme::token(class));
            done = span.range().end;
        }
        text
    }
}

impl List for Object<'_> {
    fn rows(&self, _: usize) -> usize {
        self.lines().len().max(1)
    }
}

impl Pane for Object<'_> {
    fn row(&self, at: Position, width: usize) -> PaneRow {
        let Some(ObjectLine { text, quads }) = self.lines().get(at.row) else {
            return PaneRow::note("no instructions");
        };
        let (view, has_quads) = (self.0, !quads.is_empty());
        let is_first = has_quads && view.state.links.object(quads.start).start == at.row;
        let is_next = quads.contains(&view.pc());
        let is_pointed = view.state.cursor.is_some_and(|cursor| match cursor {
            Cursor::Quad(quad) => quads.contains(&quad),
            Cursor::Line(_) => has_quads && cursor.covers(view.program(), quads.start),
        });
        let body = self.highlighted(&text[..text.floor_char_boundary(4 * width)]);
        PaneRow {
            gutter: code_gutter(view, |quad| is_first && quad == quads.start, is_next, is_pointed),
            body: if is_next { body.patched(theme::STRONG) } else { body },
            ..PaneRow::default()
        }
    }

    fn wanted(&self) -> Vec<Position> {
        let links = &self.0.state.links;
        let Some((first, last)) = links.ends(self.0.cursor()) else { return Vec::new() };
        // The quad that ends the run has no line, and comes after them all.
        let last = links.object(last).next_back().unwrap_or(self.rows(0) - 1);
        [Some(last), links.object(first).next()].into_iter().flatten().map(Position::row).collect()
    }

    /// A label stands for the instruction after it.
    fn cursor_at(&self, at: Position) -> Option<Cursor> {
        let mut lines = self.lines().iter().skip(at.row);
        lines.find(|line| !line.quads.is_empty()).map(|line| Cursor::Quad(line.quads.start))
    }
}
