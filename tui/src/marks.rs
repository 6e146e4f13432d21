//! The cells that deserve a look: what the next quad reads and writes, and what was just written.

use std::collections::BTreeMap;
use std::ops::Range;

use quadrille_vm::{Accesses, Cell, Debugger, Value};
use ratatui::style::Style;

use crate::text::Text;
use crate::theme;

pub struct Marks {
    pub next: Accesses,
    /// The cell that was written last.
    pub latest: Option<Cell>,
    /// What each cell that the last motion wrote held before it.
    old: BTreeMap<Cell, Value>,
}

impl Marks {
    pub fn of(debugger: &Debugger) -> Marks {
        let machine = debugger.machine();
        let changes =
            || debugger.changes().iter().rev().filter(|change| machine.exists(change.cell));
        let mut old = BTreeMap::new();
        old.extend(changes().map(|change| (change.cell, change.old)));
        Marks { next: machine.accesses(), latest: changes().next().map(|change| change.cell), old }
    }

    /// The cells to keep in view; the one that matters most comes last.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.latest
            .into_iter()
            .chain(self.next.reads.iter().copied())
            .chain(self.next.writes.iter().copied())
    }

    /// What `cell` held before, if it was just written.
    pub fn old(&self, cell: Cell) -> Option<Value> {
        self.old.get(&cell).copied()
    }

    /// The two columns of signs before a row that stands for `cells`.
    pub fn signs(&self, cells: Option<Range<Cell>>) -> Text {
        let Some(cells) = cells else { return Text::new("  ", theme::PLAIN) };
        let written = self.next.writes.iter().any(|cell| cells.contains(cell));
        let first = if self.next.reads.iter().any(|cell| cells.contains(cell)) {
            Text::new(theme::READ_SIGN, theme::READ)
        } else if self.old.range(cells).next().is_some() {
            Text::new(theme::CHANGED_SIGN, theme::CHANGED)
        } else {
            Text::new(" ", theme::PLAIN)
        };
        first.with(if written { theme::WRITE_SIGN } else { " " }, theme::WRITE)
    }

    /// The style of a cell's name.
    pub fn style(&self, cell: Cell) -> Style {
        match (self.next.writes.contains(&cell), self.next.reads.contains(&cell)) {
            (true, _) => theme::WRITE,
            (_, true) => theme::READ,
            _ => theme::PLAIN,
        }
    }
}

/// `len` cells from `first` on.
pub fn cell_range(first: Cell, len: u32) -> Range<Cell> {
    first..Cell { addr: first.addr.plus(len), ..first }
}
