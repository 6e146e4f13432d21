//! The local segment: a list of frames, oldest first. Each is a block of a heading and its cells.
//!
//! Rows go first to the selected frame's variables and a line for the nearest callers, then to its
//! temporaries and the other callers' lines, and what is left unfolds the callers, nearest first.

use quadrille_vm::view::Standing;
use quadrille_vm::{Cell, FrameId, Segment, excerpt};

use super::cells::Cells;
use super::memory::FEW_TEMPORARIES;
use super::{Pane, PaneRow, View};
use crate::folds::Fold;
use crate::layout::{MOST_ROWS, Needs};
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme;

/// So many callers get their lines before any temporary gets its own.
const NEAR_CALLERS: usize = 3;
/// So many more get theirs before the rest of the temporaries.
const FAR_CALLERS: usize = 30;

pub struct Frames<'a> {
    view: View<'a>,
    /// How many of the selected frame's temporaries have rows of their own.
    temporaries: usize,
    /// The callers from this one on are unfolded.
    first_open: FrameId,
    /// Whether the other frames show all their temporaries.
    is_all_whole: bool,
}

pub fn local_needs(view: View<'_>) -> Needs {
    let all =
        Frames { view, temporaries: usize::MAX, first_open: FrameId::TOP, is_all_whole: true }
            .count();
    let (least, far_callers) = Frames::folded(view).least();
    let wanted =
        least + FEW_TEMPORARIES.min(Frames::folded(view).hidden_temporaries()) + far_callers;
    Needs { least: least.min(14), wanted: wanted.min(all), all, weight: 4 }
}

impl<'a> Frames<'a> {
    /// With as much unfolded as fits in `height` rows.
    pub fn new(view: View<'a>, height: usize) -> Frames<'a> {
        let mut frames = Frames::folded(view);
        let (least, far_callers) = frames.least();
        let spare = height.saturating_sub(least);
        frames.temporaries =
            spare.min(FEW_TEMPORARIES) + spare.saturating_sub(FEW_TEMPORARIES + far_callers);
        let mut spare = height.saturating_sub(frames.count());
        for frame in view.scene().frames().rev().take(MOST_ROWS) {
            let extra = if frames.is_open(frame.id) { 0 } else { frames.cells(frame.id).rows() };
            let Some(left) = spare.checked_sub(extra) else { return frames };
            (spare, frames.first_open) = (left, frame.id);
        }
        frames.is_all_whole = true;
        frames.is_all_whole = frames.count() <= height;
        frames
    }

    fn folded(view: View<'a>) -> Frames<'a> {
        Frames { view, temporaries: 0, first_open: FrameId(u32::MAX), is_all_whole: false }
    }

    /// The rows of the open frames and the nearest callers, and those of the further callers.
    fn least(&self) -> (usize, usize) {
        let newest = self.view.scene().frames().rev().take(MOST_ROWS);
        let callers = newest.filter(|frame| !self.is_open(frame.id)).count();
        let far_callers = callers.saturating_sub(NEAR_CALLERS);
        (self.count() - far_callers, far_callers.min(FAR_CALLERS))
    }

    /// How many more rows the selected frame would take with all its temporaries.
    fn hidden_temporaries(&self) -> usize {
        let frame = self.view.selected_frame();
        let rows = |shown| Cells::new(self.view, Segment::Local, frame, shown).rows();
        rows(usize::MAX) - rows(0)
    }

    /// The rows of the newest frames, which are all that a screen could hold.
    fn count(&self) -> usize {
        (0..self.view.scene().frames().len())
            .rev()
            .take(MOST_ROWS)
            .map(|block| self.rows(block))
            .sum()
    }

    fn frame(&self, block: usize) -> Option<FrameId> {
        (block < self.view.scene().frames().len()).then_some(FrameId(block as u32 + 1))
    }

    fn cells(&self, frame: FrameId) -> Cells<'a> {
        let others = if self.is_all_whole { usize::MAX } else { 0 };
        let shown = if frame == self.view.selected_frame() { self.temporaries } else { 0 };
        Cells::new(self.view, Segment::Local, frame, shown.max(others))
    }

    fn is_open(&self, frame: FrameId) -> bool {
        let state = self.view.state;
        state.folds.choice(frame).unwrap_or_else(|| {
            frame >= self.first_open.min(self.view.machine().current_frame())
                || frame == self.view.selected_frame()
                || state.marks.cells().any(|cell| cell.frame == frame)
        })
    }

    /// `gcd(84, 36)`, for when there is no room to name the parameters.
    fn brief_call(&self, frame: FrameId, width: usize) -> String {
        let frame = self.view.scene().frame(frame);
        let values = frame.parameters().take(width).map(|cell| {
            match cell.referent().unwrap_or(cell).value() {
                Ok(value) => self.view.literal(value),
                Err(absence) => absence.briefly().to_owned(),
            }
        });
        format!(
            "{}({})",
            excerpt(&frame.function().name, width),
            values.collect::<Vec<_>>().join(", ")
        )
    }

    fn heading(&self, frame: FrameId, width: usize) -> PaneRow {
        let wide = width >= 44;
        let (style, standing) = match self.view.scene().frame(frame).standing() {
            Standing::Running => (theme::NEXT, if wide { "◀ running" } else { "◀" }.to_owned()),
            Standing::Waiting(_) if frame == self.view.selected_frame() => {
                (theme::ACCENT, if wide { "◁ selected" } else { "◁" }.to_owned())
            }
            Standing::Waiting(line) if !wide => (theme::STRONG, format!("line {line}")),
            waiting @ Standing::Waiting(_) => (theme::STRONG, waiting.words()),
            Standing::Opened if !wide => (theme::ACCENT, "opened".to_owned()),
            opened => (theme::ACCENT, opened.words()),
        };
        let gutter =
            format!("{}{} ", theme::fold_sign(self.is_open(frame)), self.view.frame_label(frame));
        let mut call = self.view.machine().describe_call(frame);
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
        self.view.scene().frames().len().max(1)
    }

    fn rows(&self, block: usize) -> usize {
        let open = self.frame(block).filter(|&frame| self.is_open(frame));
        1 + open.map_or(0, |frame| self.cells(frame).rows())
    }
}

impl Pane for Frames<'_> {
    /// Names the frame whose heading has scrolled away.
    fn subtitle(&self, top: Position) -> String {
        let frame = self.frame(top.block).filter(|_| top.row > 0);
        frame.map_or_else(String::new, |frame| {
            format!("{} {}", self.view.frame_label(frame), self.view.machine().describe_call(frame))
        })
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        match (self.frame(at.block), at.row) {
            (None, _) => PaneRow::note("no frames"),
            (Some(frame), 0) => self.heading(frame, width),
            (Some(frame), row) => self.cells(frame).row(row - 1, width).unwrap_or_default(),
        }
    }

    fn wanted(&self) -> Vec<Position> {
        let (machine, selected) = (self.view.machine(), self.view.selected_frame());
        let at = |frame: FrameId, row| Some(Position { block: frame.entry()? as usize, row });
        if let Some(heading) = at(selected, 0)
            && selected != machine.current_frame()
        {
            return vec![Position { row: self.rows(heading.block) - 1, ..heading }, heading];
        }
        let headings = [machine.current_frame(), machine.newest_frame()].map(|frame| at(frame, 0));
        let marked =
            self.view.state.marks.cells().filter(|cell| cell.frame != FrameId::TOP).map(|cell| {
                let row = self.cells(cell.frame).row_of(cell.addr)?;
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
