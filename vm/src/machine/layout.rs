//! Where a function's cells lie in its frame.

use std::ops::Range;

use crate::{ATTRIBUTE_TYPES, Addr, Counts, Function, Partition, Segment, Type};

/// A frame holds each partition's cells in a run, one run after another. A method's frame starts
/// with a [`Window`] for each type of attribute.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    starts: Counts,
    /// How many cells each run has.
    pub room: Counts,
    pub size: usize,
}

impl Layout {
    pub fn of(function: &Function) -> Layout {
        let windows = if function.is_method { ATTRIBUTE_TYPES.len() } else { 0 };
        Layout::new(Segment::Local, &function.cells, windows)
    }

    pub fn new(segment: Segment, counts: &Counts, reserved: usize) -> Layout {
        let mut layout = Layout { size: reserved, ..Layout::default() };
        for partition in Partition::of(segment) {
            layout.starts[partition] = layout.size as u32;
            layout.room[partition] = counts[partition];
            layout.size += counts[partition] as usize;
        }
        layout
    }

    /// How far into the frame the cell at `addr` lies.
    pub fn offset(&self, addr: Addr) -> usize {
        self.starts[addr.partition] as usize + addr.index as usize
    }

    /// The run of `partition`'s cells.
    pub fn run(&self, partition: Partition) -> Range<usize> {
        self.offset(partition.at(0))..self.offset(partition.at(self.room[partition]))
    }

    /// The address of the cell that lies `offset` into the frame.
    pub fn address(&self, offset: usize) -> Option<Addr> {
        let partition =
            Partition::all().find(|&partition| self.run(partition).contains(&offset))?;
        Some(partition.at((offset - self.run(partition).start) as u32))
    }

    /// How far into a method's frame the window on the attributes of type `ty` lies.
    pub fn window(ty: Type) -> usize {
        ATTRIBUTE_TYPES.iter().position(|&other| other == ty).unwrap_or_default()
    }
}

/// The cells that a method's attributes of one type stand for. It is kept in one cell, so a fresh
/// frame, all zeros, has no receiver.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub start: u32,
    pub len: u32,
}

impl Window {
    pub fn from_bits(bits: u64) -> Window {
        Window { start: bits as u32, len: (bits >> 32) as u32 }
    }

    pub fn bits(self) -> u64 {
        u64::from(self.start) | u64::from(self.len) << 32
    }

    /// The position of its cell number `index`, if it has that many.
    #[inline(always)]
    pub fn position(self, index: u32) -> Option<usize> {
        (index < self.len).then_some(self.start as usize + index as usize)
    }

    /// The part of it from cell number `index` on.
    pub fn skip(self, index: u32) -> Option<Window> {
        Some(Window { start: self.position(index)? as u32, len: self.len - index })
    }
}
