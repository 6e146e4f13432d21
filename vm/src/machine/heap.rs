//! The heap, and its collector.
//!
//! A cell is a header word, which holds its size, and then its slots. A new cell goes at the top.
//! When the top reaches the threshold, the collector copies the live cells down and the rest are
//! gone (Cheney's algorithm), at a cost that follows the live cells and not the garbage.
//!
//! Invariants: the words above the top are zero. Cells below the floor stay where they are, and do
//! not point above it.

use std::ops::Range;

use crate::Dynamic;

/// In a header: the cell has moved, to the address in the other bits.
const MOVED: u64 = 1 << 63;
/// In a header: its one slot is a plain integer.
const RAW: u64 = 1 << 62;

/// The words that may be taken between collections. It starts small, so that a short program has a
/// collection to watch, and doubles up to what fits in a processor's cache.
const FIRST_NURSERY: usize = 256;
const NURSERY: usize = 32 << 10;

/// All of the heap but its words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Levels {
    pub floor: usize,
    pub top: usize,
    pub threshold: usize,
    /// The top after the last collection.
    pub kept: usize,
    pub peak: usize,
    /// How many cells have taken a number.
    pub numbered: u64,
    pub collections: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Heap {
    pub words: Vec<u64>,
    pub levels: Levels,
    /// Whether each cell ends in one more word, its allocation number.
    pub numbers_cells: bool,
    /// Where live cells are copied to; kept only to save asking for it again.
    spare: Vec<u64>,
}

impl Heap {
    /// How many words a cell of `slots` slots takes.
    pub fn size_for(&self, slots: usize) -> usize {
        1 + slots + usize::from(self.numbers_cells)
    }

    pub fn has_room(&self, slots: usize) -> bool {
        // The first test keeps the sum from wrapping round, where `usize` has 32 bits.
        slots < self.levels.threshold
            && self.levels.top + self.size_for(slots) <= self.levels.threshold
    }

    /// Makes a cell, for which there is room.
    pub fn allocate(&mut self, slots: usize) -> usize {
        let address = self.take(slots as u64);
        if self.numbers_cells {
            self.words[address + 1 + slots] = self.levels.numbered;
            self.levels.numbered += 1;
        }
        address
    }

    /// Keeps an integer that needs all its bits, for which there is room.
    pub fn allocate_big(&mut self, n: i64) -> Dynamic {
        let address = self.take(RAW | 1);
        self.words[address + 1] = n as u64;
        Dynamic::tagged(address, Dynamic::BIG_INT)
    }

    fn take(&mut self, header: u64) -> usize {
        let address = self.levels.top;
        self.levels.top += self.size_for(header as u32 as usize);
        if self.words.len() < self.levels.top {
            // Ahead of need, so that the tuned loop can go on allocating.
            self.words.resize((self.levels.top + NURSERY).min(self.levels.threshold), 0);
        }
        self.words[address] = header;
        address
    }

    /// Which words are the slots of the cell at `address`. None, if a stale value is being shown.
    pub fn slots(&self, address: usize) -> Range<usize> {
        let size = self.words.get(address).map_or(0, |&header| header as u32 as usize);
        let slots = address + 1..address + 1 + size;
        if slots.end <= self.levels.top { slots } else { 0..0 }
    }

    pub fn slot(&self, address: usize, slot: usize) -> Option<Dynamic> {
        self.words[self.slots(address)].get(slot).map(|&bits| Dynamic(bits))
    }

    /// Whether the word at `address` reads as the header of a cell that ends below the top.
    pub fn has_cell_at(&self, address: usize) -> bool {
        self.slots(address).start > address && self.words[address] & MOVED == 0
    }

    pub fn is_raw(&self, address: usize) -> bool {
        self.words[address] & RAW != 0
    }

    /// The allocation number of the cell at `address`, if cells have them.
    pub fn number(&self, address: usize) -> Option<u64> {
        self.words.get(self.slots(address).end).copied().filter(|_| self.numbers_cells)
    }

    /// The address of every cell, live or not.
    pub fn cells(&self) -> impl Iterator<Item = usize> {
        let next = |&address: &usize| Some(address + self.size_for(self.slots(address).len()));
        std::iter::successors(Some(0), next).take_while(|&address| address < self.levels.top)
    }

    /// Drops the cells above the floor that `roots`, which are runs of `cells`, do not lead to.
    pub fn collect(&mut self, cells: &mut [u64], roots: impl Iterator<Item = Range<usize>>) {
        let live = self.evacuate(cells, roots);
        let floor = self.levels.floor;
        self.words[floor..floor + live.len()].copy_from_slice(&live);
        self.levels.peak = self.levels.peak.max(self.levels.top);
        self.cut_to(floor + live.len());
        self.levels.kept = self.levels.top;
        self.spare = live;
    }

    /// The address of the cell that a collection now would move to `address`.
    pub fn source_of(
        &self,
        address: usize,
        cells: &[u64],
        roots: impl Iterator<Item = Range<usize>>,
    ) -> Option<usize> {
        if address < self.levels.floor {
            return Some(address);
        }
        let mut trial = self.clone();
        trial.evacuate(&mut cells.to_vec(), roots);
        self.cells().find(|&old| trial.words[old] == MOVED | address as u64)
    }

    /// Gives copies of the live cells, and leaves its new address in the header of each.
    fn evacuate(
        &mut self,
        cells: &mut [u64],
        roots: impl Iterator<Item = Range<usize>>,
    ) -> Vec<u64> {
        let mut live = std::mem::take(&mut self.spare);
        live.clear();
        for root in roots.flatten() {
            cells[root] = self.forward(cells[root], &mut live);
        }
        // The cells between `scanned` and the end are copied, but still point at the old places.
        let mut scanned = 0;
        while let Some(&header) = live.get(scanned) {
            let slots = header as u32 as usize;
            for slot in (scanned + 1..scanned + 1 + slots).filter(|_| header & RAW == 0) {
                live[slot] = self.forward(live[slot], &mut live);
            }
            scanned += self.size_for(slots);
        }
        live
    }

    /// What `bits` becomes. The cell that it points at is copied to `live`, unless it has been.
    #[inline(always)]
    fn forward(&mut self, bits: u64, live: &mut Vec<u64>) -> u64 {
        let floor = self.levels.floor;
        let Some(address) = Dynamic(bits).address().filter(|&address| address >= floor) else {
            return bits;
        };
        let mut header = self.words[address];
        if header & MOVED == 0 {
            let size = self.size_for(header as u32 as usize);
            header = MOVED | (floor + live.len()) as u64;
            live.extend(self.words[address..address + size].iter().copied());
            self.words[address] = header;
        }
        Dynamic::tagged((header & !MOVED) as usize, bits & 0b111).0
    }

    /// Sets the next threshold, with room for a cell of `slots` slots, and within `most` words. Room
    /// grows with what a collection has to look at, so that collecting stays a small part of a run.
    pub fn make_room(&mut self, slots: usize, roots: usize, most: usize) -> bool {
        if slots > most {
            return false;
        }
        let Levels { floor, top, collections, .. } = self.levels;
        let nursery = (FIRST_NURSERY << collections.min(16)).min(NURSERY);
        let needed = top + self.size_for(slots);
        let threshold = (needed + nursery.max(2 * (top - floor + roots))).min(most);
        // With less to spare than this, the run would do nothing but collect.
        let fits = needed + top / 8 <= threshold
            && self.words.try_reserve(threshold.saturating_sub(self.words.len())).is_ok();
        if fits {
            self.levels.threshold = threshold;
        }
        fits
    }

    /// Drops every cell from `top` up.
    pub fn cut_to(&mut self, top: usize) {
        self.words[top..self.levels.top].fill(0);
        self.levels.top = top;
    }

    /// Goes back to an earlier state.
    pub fn restore(&mut self, words: &[u64], levels: Levels) {
        self.words.clear();
        self.words.extend_from_slice(words);
        self.levels = levels;
    }
}
