//! The x86-64, in AT&T syntax.

use quadrille_vm::{QuadId, TokenClass};

use super::{Pane, PaneRow, View, code_gutter, quad_gutter};
use crate::links::Cursor;
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme;

pub struct Assembly<'a>(pub View<'a>);

impl Assembly<'_> {
    fn line(&self, at: Position) -> Option<&(Option<QuadId>, String)> {
        self.0.state.links.shown.get(at.row).map(|&line| &self.0.listings.assembly[line])
    }
}

impl List for Assembly<'_> {
    fn rows(&self, _: usize) -> usize {
        self.0.state.links.shown.len().max(1)
    }
}

impl Pane for Assembly<'_> {
    fn row(&self, at: Position, width: usize) -> PaneRow {
        let Some((quad, line)) = self.line(at) else {
            return PaneRow::note("no assembly");
        };
        let gutter = match *quad {
            Some(quad) => {
                quad_gutter(self.0, quad, self.0.state.links.assembly(quad).start == at.row)
            }
            None => code_gutter(self.0, |_| false, false, false),
        };
        let body = highlighted(&line[..line.floor_char_boundary(4 * width)], width);
        let body = if *quad == Some(self.0.pc()) { body.patched(theme::STRONG) } else { body };
        PaneRow { gutter, body, ..PaneRow::default() }
    }

    fn wanted(&self) -> Vec<Position> {
        let links = &self.0.state.links;
        let Some((first, last)) = links.ends(self.0.cursor()) else { return Vec::new() };
        let rows = [links.assembly(last).next_back(), links.assembly(first).next()];
        rows.into_iter().flatten().map(Position::row).collect()
    }

    fn cursor_at(&self, at: Position) -> Option<Cursor> {
        self.line(at)?.0.map(Cursor::Quad)
    }
}

/// A comment, a label, or a mnemonic with its operands, indented for a pane of `width` columns.
fn highlighted(line: &str, width: usize) -> Text {
    let (indent, operand_column) = if width < 40 { (" ", 7) } else { ("   ", 11) };
    let code = line.trim();
    if code.starts_with('#') {
        return Text::new(indent, theme::PLAIN).with(code, theme::token(TokenClass::Comment));
    }
    if code.ends_with(':') {
        return Text::new(code, theme::STRONG);
    }
    let (mnemonic, rest) = code.split_once(char::is_whitespace).unwrap_or((code, ""));
    let mut text =
        Text::new(indent, theme::PLAIN).with(mnemonic, theme::token(TokenClass::Keyword));
    text.pad_to(operand_column.max(text.width() + 1));
    let comment = if rest.contains('"') { None } else { rest.find('#') };
    let (operands, comment) = rest.split_at(comment.unwrap_or(rest.len()));
    for piece in operands.trim().split_inclusive([',', '(', ')', ' ']) {
        let word = piece.trim_end_matches([',', '(', ')', ' ']);
        let class = match word.chars().next() {
            Some('%') => TokenClass::Type,
            Some('$') => TokenClass::Number,
            _ => TokenClass::Name,
        };
        text.push(word, theme::token(class));
        text.push(&piece[word.len()..], theme::PLAIN);
    }
    if !comment.is_empty() {
        text.pad_to((text.width() + 2).max(width.min(64) * 5 / 8));
    }
    text.with(comment, theme::token(TokenClass::Comment))
}
