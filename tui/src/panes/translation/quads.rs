//! The quads that have been made so far, and under them the number that the next will get.

use quadrille_vm::view::translation::StepView;
use quadrille_vm::{Field, QuadId};

use crate::links::Cursor;
use crate::panes::quads::Quads;
use crate::panes::{Pane, PaneRow};
use crate::scroll::{List, Position};
use crate::state::View;
use crate::text::Text;
use crate::theme;

pub struct QuadsSoFar<'a>(pub View<'a>, pub StepView<'a>);

impl List for QuadsSoFar<'_> {
    fn rows(&self, _: usize) -> usize {
        (self.1.next_quad().index() + 1).min(self.1.program().quads().len())
    }
}

impl Pane for QuadsSoFar<'_> {
    fn subtitle(&self, top: Position) -> String {
        Quads(self.0).subtitle(top)
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let (view, step, id) = (self.0, self.1, QuadId(at.row as u32));
        let quads = Quads(view);
        if id == step.next_quad() {
            let gutter = Text::new("  ", theme::PLAIN).with(quads.number(id), theme::FAINT);
            return PaneRow { gutter, body: Text::new("next", theme::FAINT), ..PaneRow::default() };
        }
        let is_new = step.emitted().any(|quad| quad == id);
        let is_filled = step.fills().any(|(jump, _)| jump == id);
        let signs = if is_new || is_filled {
            Text::new(format!(" {}", theme::CHANGED_SIGN), theme::CHANGED)
        } else if view.state.cursor.is_some_and(|cursor| cursor.covers(view.program(), id)) {
            Text::new(format!(" {}", theme::CURSOR_SIGN), theme::ACCENT)
        } else {
            Text::new("  ", theme::PLAIN)
        };
        let style = if is_new { theme::CHANGED } else { theme::PLAIN };
        quads.laid_out(id, signs, style, width, |_, field| match field {
            Field::Quad(_) if step.is_open(id) => Text::new("?", theme::ERROR),
            Field::Quad(target) if is_filled => {
                let target = step.program().quad_number(target);
                Text::new("? → ", theme::FAINT).with(target.to_string(), theme::CHANGED.reversed())
            }
            _ => quads.field(id, field, style),
        })
    }

    /// A fill must be seen to land, however far up it is.
    fn wanted(&self) -> Vec<Position> {
        let pointed = self.0.state.cursor.and_then(|cursor| self.0.state.links.ends(cursor));
        let asked = self.0.state.translating.as_ref().and_then(|it| it.at_hand().fills().next());
        let marked = asked.map(|(jump, _)| jump).into_iter().chain(pointed.map(|(first, _)| first));
        [self.last()]
            .into_iter()
            .chain(marked.map(|quad| Position::row(quad.index()).min(self.last())))
            .collect()
    }

    fn cursor_at(&self, at: Position) -> Option<Cursor> {
        Some(Cursor::Quad(QuadId(at.row as u32)))
    }
}
