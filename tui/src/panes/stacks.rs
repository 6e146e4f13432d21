//! The context stack and the offset stack. They grow to the right, and their tops always show.
//!
//! A column is one frame. `ERA` gives it its offsets, and only `GOSUB` puts it on the context stack.

use quadrille_vm::view::{FrameView, Standing};
use quadrille_vm::{FrameId, Partition};

use super::{Pane, PaneRow, View};
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme;

const LABEL_WIDTH: usize = 10;

pub struct Stacks<'a> {
    view: View<'a>,
    /// A row of offsets for each.
    partitions: Vec<Partition>,
}

impl<'a> Stacks<'a> {
    pub fn new(view: View<'a>) -> Stacks<'a> {
        Stacks { view, partitions: view.scene().offset_partitions() }
    }

    /// What stands for `frame` in `row`.
    fn entry(&self, row: usize, frame: FrameView<'_>) -> String {
        if row == 0 {
            return if frame.standing() == Standing::Opened {
                String::new()
            } else {
                self.view.frame_label(frame.id)
            };
        }
        let offset =
            self.partitions.get(row - 1).and_then(|&partition| frame.partition(partition).offset());
        offset.unwrap_or_default().to_string()
    }
}

impl List for Stacks<'_> {
    fn rows(&self, _: usize) -> usize {
        1 + self.partitions.len().max(1)
    }
}

impl Pane for Stacks<'_> {
    fn subtitle(&self, _: Position) -> String {
        self.partitions
            .first()
            .map(|first| format!("{} offsets", first.label()))
            .unwrap_or_default()
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let scene = self.view.scene();
        let mut gutter = match at.row {
            0 => Text::new(" contexts", theme::PLAIN),
            1 => Text::new(" offsets", theme::PLAIN),
            row => Text::new(format!(" {}", self.partitions[row - 1].label()), theme::FAINT),
        };
        gutter.pad_to(LABEL_WIDTH + usize::from(width >= 40));
        // The newest frame has the largest offsets, and the columns of all rows must be as wide.
        let newest = scene.frame(self.view.machine().newest_frame());
        let column =
            (1..self.rows(0)).map(|row| self.entry(row, newest).len()).fold(3, usize::max) + 1;
        let count = scene.frames().len();
        let first = count.saturating_sub((width.saturating_sub(LABEL_WIDTH + 2) / column).max(1));
        let mut gutter = gutter.window(0, LABEL_WIDTH + usize::from(width >= 40));
        gutter.push(if first > 0 { "…" } else { " " }, theme::FAINT);
        let mut body = Text::default();
        for frame in (first..count).map(|entry| scene.frame(FrameId(entry as u32 + 1))) {
            let style = match frame.standing() {
                Standing::Running => theme::NEXT,
                Standing::Opened => theme::ACCENT,
                Standing::Waiting(_) => theme::PLAIN,
            };
            body.push(format!("{:>column$}", self.entry(at.row, frame)), style);
        }
        PaneRow { gutter, body, ..PaneRow::default() }
    }
}
