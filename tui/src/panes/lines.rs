//! The panes that hold the debugger's words. Each line is a block, whose rows are the pieces it
//! wraps into.

use quadrille_vm::Cause;

use super::{Pane, PaneRow};
use crate::scroll::{List, Position};
use crate::text::{Text, wrap};
use crate::theme;

/// An answer, an explanation, or the displays.
pub struct Paragraphs<'a> {
    pub lines: &'a [String],
    pub subtitle: &'a str,
    pub width: usize,
}

impl Paragraphs<'_> {
    fn pieces(&self, block: usize) -> Vec<String> {
        wrap(self.lines.get(block).map_or("", String::as_str), self.width.saturating_sub(1))
    }
}

impl List for Paragraphs<'_> {
    fn blocks(&self) -> usize {
        self.lines.len().max(1)
    }

    fn rows(&self, block: usize) -> usize {
        self.pieces(block).len()
    }
}

impl Pane for Paragraphs<'_> {
    fn subtitle(&self, _: Position) -> String {
        self.subtitle.to_owned()
    }

    fn row(&self, at: Position, _: usize) -> PaneRow {
        let body = Text::new(&self.pieces(at.block)[at.row], theme::PLAIN);
        PaneRow { gutter: Text::new(" ", theme::PLAIN), body, ..PaneRow::default() }
    }
}

/// The writes that made a value, as a tree.
pub struct Why<'a> {
    pub causes: &'a [Cause],
    /// The step that the machine is at.
    pub now: u64,
    pub width: usize,
}

impl Why<'_> {
    /// The indentation of a cause, and its pieces.
    fn pieces(&self, block: usize) -> (usize, Vec<String>) {
        let (indent, text) = self.causes.get(block).map_or((0, ""), |c| (c.indent, &c.text));
        let indent = (2 * indent).min(self.width / 3);
        (indent, wrap(text, self.width.saturating_sub(indent + 4)))
    }
}

impl List for Why<'_> {
    fn blocks(&self) -> usize {
        self.causes.len().max(1)
    }

    fn rows(&self, block: usize) -> usize {
        self.pieces(block).1.len()
    }
}

impl Pane for Why<'_> {
    fn subtitle(&self, _: Position) -> String {
        "Enter or a click goes to a row's step".to_owned()
    }

    fn row(&self, at: Position, _: usize) -> PaneRow {
        let ((indent, pieces), step) = (self.pieces(at.block), self.step_at(at));
        let (sign, style) = match step {
            Some(step) if step == self.now && at.row == 0 => (theme::NEXT_SIGN, theme::NEXT),
            Some(_) => (" ", theme::PLAIN),
            None => (" ", theme::FAINT),
        };
        let indent = " ".repeat(indent + if at.row > 0 { 2 } else { 0 });
        let body = Text::new(indent + &pieces[at.row], style);
        PaneRow { gutter: Text::new(format!("{sign} "), style), body, ..PaneRow::default() }
    }

    fn step_at(&self, at: Position) -> Option<u64> {
        self.causes.get(at.block)?.step
    }
}
