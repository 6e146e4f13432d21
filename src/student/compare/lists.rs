//! Both lists of quads, lined up: all that the later stages work from.

use quadrille_vm::{MemoryMap, Program};

use super::align::Alignment;
use super::rows::{Op, Row};

/// How far from its place a quad is still known as the one that is missing there.
pub const FARTHEST_MOVE: usize = 40;

/// Both lists, side by side.
#[derive(Clone, Copy)]
pub struct Lists<'a> {
    pub program: &'a Program,
    pub theirs: &'a [Row],
    pub ours: &'a [Row],
    pub alignment: &'a Alignment,
    /// The student's map, if they named one and their quads have addresses.
    pub map: Option<&'a MemoryMap>,
}

impl Lists<'_> {
    /// The source line that a `place` of the table belongs to: that of our next quad.
    pub fn line_at(&self, place: usize) -> u32 {
        let quad = self.alignment.our_places.partition_point(|&other| other < place);
        self.program.line(self.ours[quad.min(self.ours.len() - 1)].span)
    }

    /// Their row at which the code of our `quad` starts.
    pub fn start_of(&self, quad: usize) -> usize {
        let place = self.alignment.our_places[quad];
        let before = self.alignment.pairs[..place].iter().rev().take(FARTHEST_MOVE);
        // A row with no partner and no effect works for what follows it.
        let helps = |row: usize| !self.theirs[row].has_effect() || self.theirs[row].op == Op::Era;
        let helpers =
            before.take_while(|pair| pair.ours.is_none() && pair.theirs.is_some_and(helps));
        self.alignment.row_from(place - helpers.count())
    }
}
