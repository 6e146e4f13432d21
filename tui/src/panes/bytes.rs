//! The stack that object code keeps in byte memory: a row a word or a byte, growing downwards.

use quadrille_vm::{Cell, StackItem, Width};

use super::{Pane, PaneRow, View};
use crate::marks::cell_range;
use crate::scroll::{List, Position};
use crate::text::{Text, digits};
use crate::theme;

pub struct ByteStack<'a> {
    view: View<'a>,
    items: Vec<StackItem>,
}

impl<'a> ByteStack<'a> {
    pub fn new(view: View<'a>) -> ByteStack<'a> {
        ByteStack { view, items: view.machine().byte_stack() }
    }
}

impl List for ByteStack<'_> {
    fn rows(&self, _: usize) -> usize {
        self.items.len().max(1)
    }
}

impl Pane for ByteStack<'_> {
    fn row(&self, at: Position, width: usize) -> PaneRow {
        let Some(item) = self.items.get(at.row) else { return PaneRow::note("no bytes") };
        let signs = self.view.state.marks.signs(Some(cell_range(item.cell, item.width.bytes())));
        let column = digits(self.items[0].address as usize);
        let gutter = signs.with(format!("{:>column$} ", item.address), theme::FAINT);
        let mut body = Text::default();
        if width >= 40 {
            let bytes = item.width.split(item.value).map(|byte| format!("{byte:02x} "));
            body.push(format!("{:<12}", bytes.collect::<String>()), theme::FAINT);
        }
        body.push(if item.width == Width::Word { "w " } else { "b " }, theme::FAINT);
        match item.is_free {
            true => body.push("free", theme::FAINT),
            false => body.push(item.value.to_string(), self.view.state.marks.style(item.cell)),
        }
        let pointers = if item.pointers.is_empty() {
            String::new()
        } else {
            format!("◀ {}", item.pointers.join(" "))
        };
        PaneRow { gutter, body, right: Text::new(pointers, theme::ACCENT) }
    }

    fn wanted(&self) -> Vec<Position> {
        let pointed = (0..self.items.len()).filter(|&row| !self.items[row].pointers.is_empty());
        let holding = |cell| {
            self.items
                .iter()
                .position(|item| cell_range(item.cell, item.width.bytes()).contains(&cell))
        };
        pointed
            .chain(self.view.state.marks.cells().filter_map(holding))
            .map(Position::row)
            .collect()
    }

    fn cell_at(&self, at: Position) -> Option<Cell> {
        let item = self.items.get(at.row)?;
        // The last byte of a word is the one that changes most.
        Some(Cell { addr: item.cell.addr.plus(item.width.bytes() - 1), ..item.cell })
    }
}
