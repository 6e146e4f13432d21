//! The global and the constant segment.

use quadrille_vm::{Cell, FrameId, Segment};

use super::cells::Cells;
use super::{Pane, PaneRow, View};
use crate::folds::Fold;
use crate::layout::Needs;
use crate::scroll::{List, Position};

/// So many temporaries are worth a row each, before other panes get their second helping.
pub const FEW_TEMPORARIES: usize = 8;

pub struct Fixed<'a>(Cells<'a>);

impl<'a> Fixed<'a> {
    /// In a pane of `height` rows. Those that the variables leave show temporaries.
    pub fn new(view: View<'a>, segment: Segment, height: usize) -> Fixed<'a> {
        let spare = height.saturating_sub(Cells::new(view, segment, FrameId::TOP, 0).rows());
        Fixed(Cells::new(view, segment, FrameId::TOP, spare))
    }
}

pub fn global_needs(view: View<'_>) -> Needs {
    let [folded, all] =
        [0, usize::MAX].map(|shown| Cells::new(view, Segment::Global, FrameId::TOP, shown).rows());
    // The main program's temporaries matter only while it is what runs.
    let is_running = view.machine().depth() == 0;
    let wanted = if is_running { folded + FEW_TEMPORARIES } else { folded };
    Needs {
        least: folded.min(if is_running { 12 } else { 5 }),
        wanted: wanted.min(all),
        all,
        weight: 2,
    }
}

impl List for Fixed<'_> {
    fn rows(&self, _: usize) -> usize {
        self.0.rows().max(1)
    }
}

impl Pane for Fixed<'_> {
    fn row(&self, at: Position, width: usize) -> PaneRow {
        self.0.row(at.row, width).unwrap_or_else(|| PaneRow::note("no cells"))
    }

    fn wanted(&self) -> Vec<Position> {
        [0].into_iter().chain(self.0.marked_rows()).map(Position::row).collect()
    }

    fn cell_at(&self, at: Position) -> Option<Cell> {
        self.0.cell_at(at.row)
    }

    fn fold_at(&self, at: Position) -> Option<(Fold, Position)> {
        self.0.fold_at(at.row).map(|(fold, row)| (fold, Position::row(row)))
    }
}
