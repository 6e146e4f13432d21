//! Looking at the heap: its cells, and which of them are garbage.

use super::Machine;
use super::dynamic::roots;
use crate::{Content, Dynamic, Quad, Tags, Value};

/// A cell of the heap, as of one moment. A collection gives cells new addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HeapCell {
    /// Where it starts, in words.
    pub address: usize,
    /// Whether a register still leads to it. If not, it is garbage.
    pub is_live: bool,
}

impl HeapCell {
    /// A pointer to it.
    pub fn pointer(self) -> Dynamic {
        Dynamic::tagged(self.address, Dynamic::POINTER)
    }
}

impl Machine {
    /// Every cell that the program has made and the collector has not dropped, in order of address.
    pub fn heap_cells(&self) -> Vec<HeapCell> {
        let heap = &self.heap;
        let mut is_live = vec![false; heap.levels.top];
        let address = |&bits: &u64| Dynamic(bits).address();
        let roots = roots(&self.stacks, &self.layouts).flat_map(|run| &self.cells[run]);
        let mut pending: Vec<usize> = roots.filter_map(address).collect();
        while let Some(cell) = pending.pop() {
            if !std::mem::replace(&mut is_live[cell], true) && !heap.is_raw(cell) {
                pending.extend(heap.words[heap.slots(cell)].iter().filter_map(address));
            }
        }
        let cells = heap.cells().filter(|&address| !heap.is_raw(address));
        cells.map(|address| HeapCell { address, is_live: is_live[address] }).collect()
    }

    /// How many times the collector has run.
    pub fn collections(&self) -> u64 {
        self.heap.levels.collections
    }

    /// The address of the cell that will be at `address`, if the next quad runs the collector.
    pub(crate) fn address_before_collection(&self, address: usize) -> Option<usize> {
        self.heap.source_of(address, &self.cells, roots(&self.stacks, &self.layouts))
    }

    /// The cell that `value` points at, if it is a pointer. Whoever holds `value` keeps it alive.
    pub fn heap_cell(&self, value: Dynamic) -> Option<HeapCell> {
        let Content::Pointer(address) = value.content() else { return None };
        (address < self.heap.levels.top).then_some(HeapCell { address, is_live: true })
    }

    /// The slots of the cell that `value` points at; none if it is no pointer.
    pub fn slots(&self, value: Dynamic) -> impl ExactSizeIterator<Item = Dynamic> {
        let slots = match value.content() {
            Content::Pointer(address) => self.heap.slots(address),
            _ => 0..0,
        };
        self.heap.words[slots].iter().map(|&bits| Dynamic(bits))
    }

    /// The address of the cell that the next quad looks into or changes, and whether it changes it.
    pub fn next_heap_access(&self) -> Option<(usize, bool)> {
        let (cell, writes) = match self.next_quad()? {
            Quad::Set { cell, .. } => (cell, true),
            Quad::Get { cell, .. } | Quad::Grow { cell, .. } => (cell, false),
            Quad::Tag { value, .. } | Quad::Unbox { value, .. } => (value, false),
            _ => return None,
        };
        Some((self.pointee(cell).ok()?, writes))
    }

    /// How many cells were made before the one at `address`, if the program counts them.
    pub(crate) fn cell_number(&self, address: usize) -> Option<u64> {
        self.heap.number(address)
    }

    /// What `put` prints, and the number whose low byte `putc` does.
    pub(super) fn printable_number(&self, value: Dynamic) -> i64 {
        match value.content() {
            Content::Pointer(address) => self.heap.number(address).unwrap_or(0) as i64,
            Content::Location(index) => {
                self.program.locations().get(index).map_or(0, |l| l.number.into())
            }
            _ => self.integer(value).unwrap_or(0),
        }
    }

    pub(crate) fn printed(&self, value: Dynamic) -> String {
        let number = self.printable_number(value);
        match value.content() {
            Content::Pointer(_) => format!("VPtr({number})"),
            Content::Location(_) => format!("VLoc({number})"),
            _ => number.to_string(),
        }
    }

    /// Whether a condition with this value holds.
    pub(crate) fn is_true(&self, value: Value) -> bool {
        match value {
            Value::Dynamic(value) if self.program.tags.is_some() => {
                self.tag_of(value) == Some(Tags::TRUE.into())
            }
            _ => value.bits() != 0,
        }
    }

    /// Whether `value` may be stored: a cell that was made on the side is gone again.
    pub(crate) fn lasts(&self, value: Value) -> bool {
        let Value::Dynamic(value) = value else { return true };
        value.address().is_none_or(|address| address < self.heap.levels.top)
    }
}
