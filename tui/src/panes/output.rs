//! What the program has printed. Each line is a block, whose rows are the pieces it wraps into,
//! and whatever the user typed while that line was the last.

use std::collections::VecDeque;

use quadrille_vm::Debugger;

use super::{Pane, PaneRow, View};
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme;

/// Where the lines of the kept output start, counted in bytes from the first ever printed.
#[derive(Default)]
pub struct OutputLines {
    starts: VecDeque<u64>,
    scanned: u64,
    /// In the order of their steps.
    echoes: Vec<Echo>,
}

/// A line that the user typed for the read at `step`, when `offset` bytes had been printed.
struct Echo {
    step: u64,
    offset: u64,
    text: String,
}

impl OutputLines {
    pub fn echo(&mut self, debugger: &Debugger, typed: &str) {
        let (step, offset) = (debugger.machine().steps(), self.scanned);
        let lines = typed.lines().filter(|line| !line.trim().is_empty());
        self.echoes.extend(lines.map(|line| Echo { step, offset, text: line.to_owned() }));
    }

    /// Whether nothing has been printed or typed by now.
    pub fn is_empty(&self, debugger: &Debugger) -> bool {
        debugger.output().bytes().is_empty()
            && self.echoes.first().is_none_or(|first| first.step >= debugger.machine().steps())
    }

    /// Takes in what is new, and forgets what the debugger has dropped or taken back.
    pub fn update(&mut self, debugger: &Debugger) {
        // A `set` in the past ends the future that they belonged to.
        self.echoes.truncate(self.echoes.partition_point(|e| e.step <= debugger.furthest_step()));
        let (first, bytes) = (debugger.output().dropped(), debugger.output().bytes());
        if self.starts.front().is_some_and(|&start| first < start) {
            self.scanned = first;
        }
        self.scanned = self.scanned.min(first + bytes.len() as u64);
        self.starts.truncate(self.starts.partition_point(|&start| start <= self.scanned));
        let from = self.scanned.max(first);
        let breaks =
            (from..).zip(&bytes[(from - first) as usize..]).filter(|(_, byte)| **byte == b'\n');
        self.starts.extend(breaks.map(|(at, _)| at + 1));
        self.starts.drain(..self.starts.partition_point(|&start| start <= first));
        self.starts.push_front(first);
        self.scanned = first + bytes.len() as u64;
    }
}

pub struct Output<'a> {
    view: View<'a>,
    /// The bytes in a row. No character is wider than it is long, so they fit as many columns.
    width: usize,
}

impl<'a> Output<'a> {
    pub fn new(view: View<'a>, width: u16) -> Output<'a> {
        Output { view, width: usize::from(width).saturating_sub(1).max(4) }
    }

    fn line(&self, index: usize) -> &[u8] {
        let (output, starts) = (self.view.debugger.output(), &self.view.state.output.starts);
        let place = |start: u64| (start - output.dropped()) as usize;
        let end = starts.get(index + 1).map_or(output.bytes().len(), |&next| place(next) - 1);
        &output.bytes()[place(starts[index])..end]
    }

    /// What has been typed by now: before a line was begun, and in the middle of it.
    fn echoes(&self, index: usize) -> (&[Echo], &[Echo]) {
        let OutputLines { starts, echoes, .. } = &self.view.state.output;
        let read = &echoes[..echoes.partition_point(|e| e.step < self.view.machine().steps())];
        let before = |offset: u64| read.partition_point(|echo| echo.offset < offset);
        let (start, end) = (starts[index], starts[index] + self.line(index).len() as u64);
        (&read[before(start)..before(start + 1)], &read[before(start + 1)..before(end + 1)])
    }

    /// How many rows the printed part of a line takes. The last line has none until it is begun.
    fn pieces(&self, index: usize) -> usize {
        let is_ended = index + 1 < self.view.state.output.starts.len();
        self.line(index).len().div_ceil(self.width).max(is_ended.into())
    }
}

impl List for Output<'_> {
    fn blocks(&self) -> usize {
        let lines = self.view.state.output.starts.len();
        lines
            - usize::from(
                lines > 1 && self.line(lines - 1).is_empty() && self.echoes(lines - 1).0.is_empty(),
            )
    }

    fn rows(&self, block: usize) -> usize {
        let (before, within) = self.echoes(block);
        (before.len() + self.pieces(block) + within.len()).max(1)
    }
}

impl Pane for Output<'_> {
    fn subtitle(&self, _: Position) -> String {
        if self.view.debugger.output().dropped() > 0 { "the end of it" } else { "" }.to_owned()
    }

    fn row(&self, at: Position, _: usize) -> PaneRow {
        let (before, within) = self.echoes(at.block);
        let after = at.row.checked_sub(before.len() + self.pieces(at.block));
        if let Some(echo) = before.get(at.row).or_else(|| within.get(after?)) {
            let body = Text::new(format!(" {} {}", theme::ECHO_SIGN, echo.text), theme::ACCENT);
            return PaneRow { body, ..PaneRow::default() };
        }
        if self.view.debugger.output().bytes().is_empty() {
            return PaneRow::note("nothing yet");
        }
        let line = self.line(at.block);
        let is_within_character = |at: usize| line.get(at).is_some_and(|byte| byte & 0xc0 == 0x80);
        let edge = |row: usize| {
            let at = (row * self.width).min(line.len());
            (at..at + 4).find(|&at| !is_within_character(at)).unwrap_or(at)
        };
        let row = at.row - before.len();
        let piece = String::from_utf8_lossy(&line[edge(row)..edge(row + 1)]);
        PaneRow {
            gutter: Text::new(" ", theme::PLAIN),
            body: Text::new(piece, theme::PLAIN),
            ..PaneRow::default()
        }
    }

    fn wanted(&self) -> Vec<Position> {
        vec![self.last()]
    }
}
