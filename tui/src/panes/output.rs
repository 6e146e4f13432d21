//! What the program has printed. Each line is a block, whose rows are the pieces it wraps into.

use std::collections::VecDeque;

use super::{Pane, Row, View};
use crate::scroll::{List, Position};
use crate::text::Text;
use crate::theme;

/// Where the lines of the kept output start, counted in bytes from the first ever printed.
#[derive(Default)]
pub struct OutputLines {
    starts: VecDeque<u64>,
    scanned: u64,
}

impl OutputLines {
    /// Takes in what is new, and forgets what the debugger has dropped.
    pub fn update(&mut self, output: &quadrille_vm::Output) {
        let (first, bytes) = (output.dropped(), output.bytes());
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
}

impl List for Output<'_> {
    fn blocks(&self) -> usize {
        let lines = self.view.state.output.starts.len();
        lines - usize::from(lines > 1 && self.line(lines - 1).is_empty())
    }

    fn rows(&self, block: usize) -> usize {
        self.line(block).len().div_ceil(self.width).max(1)
    }
}

impl Pane for Output<'_> {
    fn subtitle(&self, _: Position) -> String {
        if self.view.debugger.output().dropped() > 0 { "the end of it" } else { "" }.to_owned()
    }

    fn row(&self, at: Position, _: usize) -> Row {
        if self.view.debugger.output().bytes().is_empty() {
            return Row::note("nothing yet");
        }
        let line = self.line(at.block);
        let is_within_character = |at: usize| line.get(at).is_some_and(|byte| byte & 0xc0 == 0x80);
        let edge = |row: usize| {
            let at = (row * self.width).min(line.len());
            (at..at + 4).find(|&at| !is_within_character(at)).unwrap_or(at)
        };
        let piece = String::from_utf8_lossy(&line[edge(at.row)..edge(at.row + 1)]);
        Row {
            gutter: Text::new(" ", theme::PLAIN),
            body: Text::new(piece, theme::PLAIN),
            ..Row::default()
        }
    }

    fn wanted(&self) -> Vec<Position> {
        vec![self.last()]
    }
}
