//! The three segments. The local one is a list of frames, oldest first.

use quadrille_vm::view::Standing;
use quadrille_vm::{Cell, FrameId, Segment, excerpt};

use super::cells::Cells;
use super::{Pane, PaneRow, View};
use crate::folds::Fold;
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme;

/// The global or the constant segment.
pub struct StaticSegment<'a>(pub Cells<'a>);

impl List for StaticSegment<'_> {
    fn rows(&self, _: usize) -> usize {
        self.0.outline.rows().max(1)
    }
}

impl Pane for StaticSegment<'_> {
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

/// The local segment. Each frame is a block: a heading, then its cells unless it is folded.
pub struct Frames<'a>(pub View<'a>);

impl<'a> Frames<'a> {
    fn frame(&self, block: usize) -> Option<FrameId> {
        (block + 1 < self.0.machine().frame_count()).then_some(FrameId(block as u32 + 1))
    }

    fn cells(&self, frame: FrameId) -> Cells<'a> {
        Cells::new(self.0, Segment::Local, frame)
    }

    fn is_open(&self, frame: FrameId) -> bool {
        let state = self.0.state;
        state.folds.choice(frame).unwrap_or_else(|| {
            state.folds.is_tall(Segment::Local)
                || frame >= self.0.machine().current_frame()
                || frame == self.0.selected_frame()
                || state.marks.cells().any(|cell| cell.frame == frame)
        })
    }

    /// `gcd(84, 36)`, for when there is no room to name the parameters.
    fn brief_call(&self, frame: FrameId, width: usize) -> String {
        let frame = self.0.scene().frame(frame);
        let values = frame.parameters().take(width).map(|cell| match cell.value() {
            Ok(_) => cell.text(),
            Err(absence) => absence.briefly().to_owned(),
        });
        format!(
            "{}({})",
            excerpt(&frame.function().name, width),
            values.collect::<Vec<_>>().join(", ")
        )
    }

    fn heading(&self, frame: FrameId, width: usize) -> PaneRow {
        let (machine, wide) = (self.0.machine(), width >= 44);
        let (style, standing) = match self.0.scene().frame(frame).standing() {
            Standing::Running => (theme::NEXT, "◀ current".to_owned()),
            _ if frame == self.0.selected_frame() => (theme::ACCENT, "◁ selected".to_owned()),
            Standing::Waiting(line) if !wide => (theme::STRONG, format!("line {line}")),
            waiting @ Standing::Waiting(_) => (theme::STRONG, waiting.words()),
            Standing::Opened if !wide => (theme::ACCENT, "opened".to_owned()),
            opened => (theme::ACCENT, opened.words()),
        };
        let gutter = format!("{}{} ", theme::fold_sign(self.is_open(frame)), frame.0 - 1);
        let mut call = machine.describe_call(frame);
        if gutter.chars().chain(call.chars()).chain(standing.chars()).count() + 2 > width {
            call = self.brief_call(frame, width);
        }
        PaneRow {
            gutter: Text::new(gutter, theme::FAINT),
            body: Text::new(call, style),
            right: Text::new(standing, style.not_bold()),
        }
    }
}

impl List for Frames<'_> {
    fn blocks(&self) -> usize {
        (self.0.machine().frame_count() - 1).max(1)
    }

    fn rows(&self, block: usize) -> usize {
        let open = self.frame(block).filter(|&frame| self.is_open(frame));
        1 + open.map_or(0, |frame| self.cells(frame).outline.rows())
    }
}

impl Pane for Frames<'_> {
    /// Names the frame whose heading has scrolled away.
    fn subtitle(&self, top: Position) -> String {
        let frame = self.frame(top.block).filter(|_| top.row > 0);
        frame.map_or_else(String::new, |frame| self.0.machine().describe_call(frame))
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        match (self.frame(at.block), at.row) {
            (None, _) => PaneRow::note("no frames"),
            (Some(frame), 0) => self.heading(frame, width),
            (Some(frame), row) => self.cells(frame).row(row - 1, width).unwrap_or_default(),
        }
    }

    fn wanted(&self) -> Vec<Position> {
        let machine = self.0.machine();
        let at = |frame: FrameId, row| Some(Position { block: frame.entry()? as usize, row });
        if let Some(heading) = at(self.0.selected_frame(), 0)
            && self.0.selected_frame() != machine.current_frame()
        {
            return vec![Position { row: self.rows(heading.block) - 1, ..heading }, heading];
        }
        let (current, newest) = (machine.current_frame(), machine.newest_frame());
        let caller = machine.context(machine.depth().saturating_sub(1));
        let headings = [caller, current, newest].map(|frame| at(frame, 0));
        let marked =
            self.0.state.marks.cells().filter(|cell| cell.frame != FrameId::TOP).map(|cell| {
                let row = self.cells(cell.frame).outline.row_of(cell.addr)?;
                at(cell.frame, if self.is_open(cell.frame) { row + 1 } else { 0 })
            });
        [Some(self.last())].into_iter().chain(headings).chain(marked).flatten().collect()
    }

    fn cell_at(&self, at: Position) -> Option<Cell> {
        self.cells(self.frame(at.block)?).cell_at(at.row.checked_sub(1)?)
    }

    fn fold_at(&self, at: Position) -> Option<(Fold, Position)> {
        let frame = self.frame(at.block)?;
        Some(match at.row.checked_sub(1).and_then(|row| self.cells(frame).fold_at(row)) {
            Some((fold, row)) => (fold, Position { row: row + 1, ..at }),
            None => (Fold::Frame { frame, open: !self.is_open(frame) }, Position { row: 0, ..at }),
        })
    }
}
