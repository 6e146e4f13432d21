//! The quads, by name, by address or both.

use quadrille_vm::view::QuadRow;
use quadrille_vm::{Field, Notation, Operand, Quad, QuadId, TokenClass};
use ratatui::style::Style;

use super::{Pane, PaneRow, View, quad_gutter};
use crate::links::Cursor;
use crate::scroll::{List, Position};
use crate::state::Operands;
use crate::text::{Text, digits};
use crate::theme;

pub struct Quads<'a>(pub View<'a>);

impl Quads<'_> {
    /// The number of a quad, as wide as that of the last.
    pub fn number(&self, id: QuadId) -> String {
        let program = self.0.program();
        let last = program.map.first_quad as usize + self.rows(0) - 1;
        format!("{:>1$} ", program.quad_number(id), digits(last))
    }

    /// The row of quad `id`, after `signs`. `show` gives the text of a field, from its place.
    pub fn laid_out(
        &self,
        id: QuadId,
        signs: Text,
        style: Style,
        width: usize,
        show: impl Fn(usize, Field) -> Text,
    ) -> PaneRow {
        let row = QuadRow::new(self.0.program(), id);
        let gutter = signs.with(self.number(id), theme::FAINT);

        // The columns are tab stops: a long field pushes the next one on, and loses no letters.
        let width = width.saturating_sub(gutter.width());
        let operator_width = match width {
            ..16 => 0,
            16..30 => 6,
            _ => 10,
        };
        let field_width = (width.saturating_sub(operator_width) / 3).min(13);
        let mut body = Text::new(row.operator(), style);
        for (place, field) in row.fields().into_iter().enumerate() {
            body.pad_to((operator_width + place * field_width).max(body.width() + 1));
            body.append(show(place, field));
        }

        let entered =
            row.enters().filter(|function| body.width() + function.name.len() + 3 <= width);
        let label = entered.map(|function| format!("◂ {}", function.name)).unwrap_or_default();
        PaneRow { gutter, body, right: Text::new(label, theme::FAINT) }
    }

    /// A field of quad `id`, in the notation that the user chose.
    pub fn field(&self, id: QuadId, field: Field, style: Style) -> Text {
        let row = QuadRow::new(self.0.program(), id);
        let show = |notation| row.field(field, notation);
        match (field, self.0.state.operands) {
            (Field::Empty, _) => Text::new(show(Notation::Names), theme::FAINT),
            (Field::Text(_), operands)
                if operands == Operands::Names || !row.has_address(field) =>
            {
                Text::new(show(Notation::Names), theme::token(TokenClass::Text))
            }
            (Field::Operand(_) | Field::Text(_), Operands::Both) => {
                Text::new(show(Notation::Names), style)
                    .with(format!(":{}", show(Notation::Addresses)), theme::FAINT)
            }
            (_, Operands::Addresses) => Text::new(show(Notation::Addresses), style),
            _ => Text::new(show(Notation::Names), style),
        }
    }
}

/// The style of field number `place` of the quad that runs next.
fn access_style(quad: Quad, place: usize, operand: Operand) -> Style {
    let result_place = if matches!(quad, Quad::Return { .. }) { 0 } else { 2 };
    if place == result_place && quad.writes() == Some(operand) { theme::WRITE } else { theme::READ }
}

impl List for Quads<'_> {
    fn rows(&self, _: usize) -> usize {
        self.0.program().quads().len()
    }
}

impl Pane for Quads<'_> {
    fn subtitle(&self, _: Position) -> String {
        match self.0.state.operands {
            Operands::Names => "by name",
            Operands::Addresses => "by address",
            Operands::Both => "by name and address",
        }
        .to_owned()
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let (view, id) = (self.0, QuadId(at.row as u32));
        let (quad, is_next) = (view.program().quad(id), id == view.pc());
        let style = if is_next { theme::NEXT } else { theme::PLAIN };
        self.laid_out(id, quad_gutter(view, id, true), style, width, |place, field| match field {
            Field::Operand(operand) if is_next => {
                self.field(id, field, access_style(quad, place, operand))
            }
            _ => self.field(id, field, style),
        })
    }

    fn wanted(&self) -> Vec<Position> {
        let ends = self.0.state.links.ends(self.0.cursor());
        let quads = ends.into_iter().flat_map(|(first, last)| [last, first]);
        quads.map(|quad| Position::row(quad.index())).collect()
    }

    fn cursor_at(&self, at: Position) -> Option<Cursor> {
        Some(Cursor::Quad(QuadId(at.row as u32)))
    }
}
