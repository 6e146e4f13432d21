//! The whole memory map: every partition, its addresses, and how full it is.

use quadrille_vm::Segment;
use quadrille_vm::view::MapRow;

use super::{Pane, PaneRow, View};
use crate::marks::cell_range;
use crate::scroll::{List, Position};
use crate::text::{Text, digits};
use crate::theme;

pub struct Map<'a> {
    view: View<'a>,
    rows: Vec<MapRow>,
}

impl<'a> Map<'a> {
    pub fn new(view: View<'a>) -> Map<'a> {
        Map { view, rows: view.scene().map() }
    }

    /// The cells of `row` that the next quad means, for the signs before its row.
    fn signs(&self, row: &MapRow) -> Text {
        let marks = &self.view.state.marks;
        let cell = marks.cells().filter(|cell| row.holds(cell.addr.partition)).last();
        let all = |cell: quadrille_vm::Cell| {
            let first = quadrille_vm::Cell { addr: cell.addr.partition.at(0), ..cell };
            cell_range(first, row.used)
        };
        marks.signs(cell.map(all))
    }
}

/// How full a partition is, in `width` columns.
fn bar(row: &MapRow, width: usize) -> Text {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = row.filled(8 * width);
    Text::new("█".repeat(eighths / 8) + EIGHTHS[eighths % 8], theme::ACCENT)
        .with("·".repeat(width - eighths.div_ceil(8)), theme::FAINT)
}

impl List for Map<'_> {
    fn rows(&self, _: usize) -> usize {
        self.rows.len().max(1)
    }
}

impl Pane for Map<'_> {
    fn subtitle(&self, _: Position) -> String {
        format!("cells in use; for {}, by the largest frame", Segment::Local.name())
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let Some(row) = self.rows.get(at.row) else { return PaneRow::default() };
        let MapRow { ref range, used, .. } = *row;
        let column = digits(self.rows.last().map_or(0, |last| last.range.end) as usize);
        let above = at.row.checked_sub(1).map(|row| self.rows[row].segment());
        let segment = if above == Some(row.segment()) { "" } else { row.segment() };
        let style = if used == 0 { theme::FAINT } else { theme::PLAIN };
        let mut body = Text::new(format!(" {segment:10}"), theme::STRONG)
            .with(format!("{:11}", row.label()), style)
            .with(format!("{:>column$}..{:<column$} ", range.start, row.last()), theme::FAINT);
        let count = format!(" {used:>column$} of {:<column$}", row.size());
        body.append(bar(row, width.saturating_sub(body.width() + count.len() + 3).min(100)));
        PaneRow { gutter: self.signs(row), body: body.with(count, style), ..PaneRow::default() }
    }
}
