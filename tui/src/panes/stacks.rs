//! The context stack and the offset stack. They grow to the right, and their tops always show.

use quadrille_vm::view::{FrameView, Standing};
use quadrille_vm::{FrameId, Partition};
use ratatui::style::Style;

use super::{Pane, PaneRow, View};
use crate::scroll::{List, Position};
use crate::text::{Text, digits};
use crate::theme;

/// What one row shows.
#[derive(Clone, Copy)]
enum StackRow {
    Contexts,
    /// The numbers of the offset stack's entries, which are what the context stack holds.
    Entries,
    Offsets(Partition),
}

pub struct Stacks<'a> {
    view: View<'a>,
    /// The local partitions that the program uses.
    partitions: Vec<Partition>,
    /// With too few lines for the table, the first partition stands for all.
    short: bool,
}

impl<'a> Stacks<'a> {
    pub fn new(view: View<'a>, height: u16) -> Stacks<'a> {
        Stacks { view, partitions: view.scene().offset_partitions(), short: height < 4 }
    }

    fn line(&self, row: usize) -> (String, StackRow) {
        match (row, self.partitions.first()) {
            (0, _) => ("contexts".into(), StackRow::Contexts),
            (1, Some(&first)) if self.short => ("offsets".into(), StackRow::Offsets(first)),
            (1, _) => ("offsets".into(), StackRow::Entries),
            _ => {
                let partition = self.partitions[row - if self.short { 1 } else { 2 }];
                (format!(" {}", partition.label()), StackRow::Offsets(partition))
            }
        }
    }

    /// Entry number `index` of a line.
    fn entry(&self, line: StackRow, index: usize) -> (u32, Style) {
        let scene = self.view.scene();
        let frame = match line {
            StackRow::Contexts => scene.context(index),
            _ => scene.frame(FrameId(index as u32 + 1)),
        };
        let style = match (frame.standing(), line) {
            (Standing::Running, _) => theme::NEXT,
            (Standing::Opened, _) => theme::ACCENT,
            (_, StackRow::Entries) => theme::FAINT,
            _ => theme::PLAIN,
        };
        match line {
            StackRow::Offsets(partition) => (offset(frame, partition), style),
            _ => (frame.entry(), style),
        }
    }
}

fn offset(frame: FrameView<'_>, partition: Partition) -> u32 {
    frame.partition(partition).offset().unwrap_or_default()
}

impl List for Stacks<'_> {
    fn rows(&self, _: usize) -> usize {
        (self.partitions.len() + if self.short { 1 } else { 2 }).max(2)
    }
}

impl Pane for Stacks<'_> {
    fn subtitle(&self, _: Position) -> String {
        let first = self.partitions.first().filter(|_| self.short);
        first.map_or_else(String::new, |partition| format!("{} offsets", partition.label()))
    }

    fn row(&self, at: Position, width: usize) -> PaneRow {
        let (machine, (label, line)) = (self.view.machine(), self.line(at.row));
        let mut gutter =
            Text::new(format!(" {label}"), if at.row < 2 { theme::PLAIN } else { theme::FAINT });
        gutter.pad_to(if self.short { 9 } else { 12 });

        let frames = machine.frame_count() - 1;
        let count = if let StackRow::Contexts = line { machine.depth() } else { frames };
        let newest = self.view.scene().frame(machine.newest_frame());
        let largest =
            self.partitions.iter().map(|&p| offset(newest, p) as usize).fold(frames, usize::max);
        let column = digits(largest) + if self.short { 1 } else { 2 };
        let first =
            count.saturating_sub((width.saturating_sub(gutter.width() + 1) / column).max(1));

        let mut body = Text::new(if first > 0 { "…" } else { " " }, theme::FAINT);
        for index in first..count {
            let (number, style) = self.entry(line, index);
            let shown = if let StackRow::Entries = line {
                format!("{number}:")
            } else {
                format!("{number} ")
            };
            body.push(format!("{shown:>column$}"), style);
        }
        PaneRow {
            gutter,
            body: if count == 0 && at.row < 2 { body.with("empty", theme::FAINT) } else { body },
            ..PaneRow::default()
        }
    }
}
