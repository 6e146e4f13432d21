//! The heap: a row a cell, with its slots, what it spells, and whether it is garbage.

use quadrille_vm::HeapCell;

use super::{Pane, PaneRow, View};
use crate::scroll::{List, Position};
use crate::text::{Text, digits};
use crate::theme;

pub struct Heap<'a>(pub View<'a>);

impl Heap<'_> {
    fn cells(&self) -> &[HeapCell] {
        &self.0.state.heap.cells
    }

    fn row_of(&self, address: usize) -> Option<Position> {
        self.0.state.heap.row_of(address).map(Position::row)
    }

    /// The cells that the selected row's slots lead to.
    fn targets(&self) -> Vec<usize> {
        let selected = self.0.state.scroll(super::PaneId::Heap).selected;
        let cell = selected.and_then(|at| self.cells().get(at.row));
        cell.into_iter()
            .flat_map(|cell| self.0.scene().heap_targets(cell.address))
            .take(100)
            .collect()
    }
}

impl List for Heap<'_> {
    fn rows(&self, _: usize) -> usize {
        self.cells().len().max(1)
    }
}

impl Pane for Heap<'_> {
    fn subtitle(&self, _: Position) -> String {
        let (garbage, collections) = (self.0.state.heap.garbage, self.0.machine().collections());
        let counts = format!("{} live, {garbage} dead", self.cells().len() - garbage);
        if collections == 0 { counts } else { format!("{counts}, GC {collections}") }
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let (machine, cells) = (self.0.machine(), self.cells());
        let Some(&cell) = cells.get(at.row) else { return PaneRow::note("no cells") };
        let (sign, style) = match machine.next_heap_access() {
            Some((address, true)) if address == cell.address => (theme::WRITE_SIGN, theme::WRITE),
            Some((address, _)) if address == cell.address => (theme::READ_SIGN, theme::READ),
            _ if self.targets().contains(&cell.address) => (theme::CURSOR_SIGN, theme::ACCENT),
            _ if cell.is_live => (" ", theme::PLAIN),
            _ => (theme::GARBAGE_SIGN, theme::FAINT),
        };
        let column = digits(cells[cells.len() - 1].address);
        let gutter =
            Text::new(sign, style).with(format!(" {:>column$} ", cell.address), theme::FAINT);
        let mut body = Text::new(self.0.scene().heap_cell(cell.address), style);
        // What it spells is news only if it leads somewhere.
        let leads_on = self.0.scene().heap_targets(cell.address).next().is_some();
        if leads_on && machine.program().tags.is_some() && body.width() + 8 < width {
            body.push(format!("  {}", self.0.scene().heap_value(cell.address)), theme::FAINT);
        }
        PaneRow { gutter, body, ..PaneRow::default() }
    }

    fn wanted(&self) -> Vec<Position> {
        let touched = self.0.machine().next_heap_access().and_then(|(at, _)| self.row_of(at));
        std::iter::once(self.last()).chain(touched).collect()
    }
}
