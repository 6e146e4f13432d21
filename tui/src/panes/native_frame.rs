//! The selected call as the executable lays it out, from high addresses to low.

use quadrille_vm::Cell;
use quadrille_vm::view::SlotRow;

use super::{Pane, PaneRow, View};
use crate::marks::cell_range;
use crate::scroll::{List, Position};
use crate::text::{Text, wrap};
use crate::theme;

pub struct NativeFrame<'a> {
    view: View<'a>,
    slots: Vec<SlotRow>,
    /// Why there are none, in lines that fit.
    note: Vec<String>,
}

impl<'a> NativeFrame<'a> {
    pub fn new(view: View<'a>, width: usize) -> NativeFrame<'a> {
        match view.debugger.native_frame() {
            Ok(slots) => NativeFrame { view, slots, note: Vec::new() },
            Err(reason) => NativeFrame {
                view,
                slots: Vec::new(),
                note: wrap(&reason, width.saturating_sub(1).max(8)),
            },
        }
    }
}

impl List for NativeFrame<'_> {
    fn rows(&self, _: usize) -> usize {
        self.slots.len().max(self.note.len()).max(1)
    }
}

impl Pane for NativeFrame<'_> {
    fn subtitle(&self, _: Position) -> String {
        let frame = self.view.selected_frame();
        if frame.entry().is_none() {
            return String::new();
        }
        format!(
            "{} {}",
            self.view.frame_label(frame),
            self.view.scene().frame(frame).function().name
        )
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let Some(slot) = self.slots.get(at.row) else {
            return PaneRow::note(self.note.get(at.row).map_or("", String::as_str));
        };
        let marks = &self.view.state.marks;
        let column =
            self.slots.iter().map(|slot| slot.place.len()).max().unwrap_or(0).min(width / 3);
        let gutter = marks
            .signs(slot.cell.map(|cell| cell_range(cell, 1)))
            .with(format!("{:>column$} ", slot.place), theme::FAINT);
        let mut body =
            Text::new(&slot.name, slot.cell.map_or(theme::FAINT, |cell| marks.style(cell)));
        body.pad_to((body.width() + 1).max(width / 5));
        PaneRow { gutter, body: body.with(&slot.value, theme::PLAIN), ..PaneRow::default() }
    }

    fn wanted(&self) -> Vec<Position> {
        let row_of = |cell| self.slots.iter().position(|slot| slot.cell == Some(cell));
        [0].into_iter()
            .chain(self.view.state.marks.cells().filter_map(row_of))
            .map(Position::row)
            .collect()
    }

    fn cell_at(&self, at: Position) -> Option<Cell> {
        self.slots.get(at.row)?.cell
    }
}
