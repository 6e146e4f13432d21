//! From an operand to its cell, in a frame or on the heap.

use std::hint::cold_path;

use super::Cpu;
use crate::machine::fast::micro::Element;
use crate::machine::layout::Window;
use crate::{Dynamic, Width};

/// A cell that exists.
#[derive(Clone, Copy)]
pub struct Place(*mut u64);

impl Place {
    #[inline(always)]
    pub fn get(self) -> u64 {
        // SAFETY: see the top of the module.
        unsafe { *self.0 }
    }

    #[inline(always)]
    pub fn set(self, bits: u64) {
        // SAFETY: see the top of the module.
        unsafe { *self.0 = bits }
    }
}

/// Where `pointer` leads. Any other tag is rotated into the top bits, and so fails a test of range.
#[inline(always)]
fn heap_address(pointer: u64) -> u64 {
    pointer.wrapping_sub(Dynamic::POINTER).rotate_right(3)
}

impl Cpu<'_, '_> {
    #[inline(always)]
    fn place(&self, base: *mut u64, offset: usize) -> Place {
        let cell = base.wrapping_add(offset);
        debug_assert!(self.position(cell) < self.shared.cell_count);
        Place(cell)
    }

    #[inline(always)]
    pub(super) fn position(&self, cell: *mut u64) -> usize {
        (cell.addr() - self.globals.addr()) / size_of::<u64>()
    }

    #[inline(always)]
    pub fn local(&self, offset: u32) -> Place {
        self.place(self.frame, offset as usize)
    }

    #[inline(always)]
    pub fn global(&self, position: u32) -> Place {
        self.place(self.globals, position as usize)
    }

    /// What the pointer of an [`Element`] holds.
    #[inline(always)]
    pub fn pointer(&self, number: u32) -> u64 {
        self.local(self.row(number).pointer).get()
    }

    /// The cell of an array that `pointer` leads to.
    #[inline(always)]
    pub fn element(&self, number: u32, pointer: u64) -> Option<Place> {
        let Element { first, cells, global, .. } = *self.row(number);
        let offset = cells.position((pointer as u32).wrapping_sub(first))?;
        Some(self.place(if global { self.globals } else { self.frame }, offset))
    }

    #[inline(always)]
    pub fn attribute_element(&self, number: u32) -> Option<Place> {
        let Element { first, cells, .. } = *self.row(number);
        self.attribute(cells.start, (self.pointer(number) as u32).wrapping_sub(first))
    }

    #[inline(always)]
    fn row(&self, number: u32) -> &Element {
        // SAFETY: `decode` gave out the number when it added the element.
        unsafe { &*self.shared.elements.add(number as usize) }
    }

    /// The cells of the byte or the word that is `offset` bytes into the memory with this `number`.
    #[inline(always)]
    pub fn bytes(&mut self, number: u32, offset: i32, width: Width) -> Option<&mut [u64]> {
        let memory = self.shared.code.tables.memories.get(number as usize)?;
        let last = memory.position(u32::try_from(offset).ok()? + width.bytes() - 1)?;
        let count = width.bytes() as usize;
        let first = self.place(self.globals, last + 1 - count);
        // SAFETY: they are all globals of one partition, and no place is used while they are lent.
        Some(unsafe { std::slice::from_raw_parts_mut(first.0, count) })
    }

    /// A reference to the cell at `offset` in the frame.
    #[inline(always)]
    pub fn reference(&self, offset: u32) -> u64 {
        self.position(self.frame) as u64 + u64::from(offset) + 1
    }

    /// The cell that the reference at `offset` in the frame names.
    #[inline(always)]
    pub fn referent(&self, offset: u32) -> Option<Place> {
        let position = (self.local(offset).get() as usize).wrapping_sub(1);
        (position < self.position(self.frame)).then(|| self.place(self.globals, position))
    }

    /// `THIS` only makes windows on cells of older frames, which outlive the one that keeps them.
    #[inline(always)]
    pub fn attribute(&self, window: u32, index: u32) -> Option<Place> {
        Some(self.place(self.globals, Window::from_bits(self.local(window).get()).position(index)?))
    }

    /// Slot number `slot` of the heap cell that `pointer` leads to, if it is a pointer.
    #[inline(always)]
    pub fn slot(&self, pointer: u64, slot: u32) -> Option<Place> {
        let address = heap_address(pointer);
        let word = address
            .checked_add(u64::from(slot) + 1)
            .filter(|&word| word < self.shared.heap_room as u64)?;
        let place = |word: u64| Place(self.shared.heap.wrapping_add(word as usize));
        (slot < place(address).get() as u32).then_some(place(word))
    }

    /// Slots 0 and 1 of the heap cell that `pointer` leads to, if it has both.
    #[inline(always)]
    pub fn pair(&self, pointer: u64) -> Option<[Place; 2]> {
        let address = heap_address(pointer);
        if address >= self.shared.pair_room as u64 {
            return None;
        }
        let word = |n: usize| Place(self.shared.heap.wrapping_add(address as usize + n));
        (word(0).get() as u32 >= 2).then_some([word(1), word(2)])
    }

    /// A pointer to a new cell that holds these two slots and no number, if there is room.
    #[inline(always)]
    pub fn allocate_pair(&mut self, first: u64, second: u64) -> Option<u64> {
        let (address, heap) = (self.shared.heap_top, self.shared.heap);
        if address >= self.shared.pair_room {
            return None;
        }
        self.shared.heap_top = address + 3;
        Place(heap.wrapping_add(address)).set(2);
        Place(heap.wrapping_add(address + 1)).set(first);
        Place(heap.wrapping_add(address + 2)).set(second);
        Some(Dynamic::tagged(address, Dynamic::POINTER).0)
    }

    /// `ALLOC`, unless the heap has to be collected or to grow first.
    #[inline(always)]
    pub fn allocate(&mut self, slots: u32) -> Option<usize> {
        let shared = &mut *self.shared;
        let address = shared.heap_top;
        // In 64 bits, since a 32-bit `usize` could wrap round.
        let end = address as u64 + 1 + u64::from(slots) + u64::from(shared.numbered.is_some());
        if end > shared.heap_room as u64 {
            return None;
        }
        let end = end as usize;
        shared.heap_top = end;
        Place(shared.heap.wrapping_add(address)).set(slots.into());
        if let Some(number) = &mut shared.numbered {
            cold_path();
            Place(shared.heap.wrapping_add(end - 1)).set(*number);
            *number += 1;
        }
        Some(address)
    }
}
