//! Byte memory: loads, stores, and the stack that object code keeps there.

use std::ops::Range;

use super::{Cell, FrameId, Machine, Trap};
use crate::{Addr, Operand, Width};

/// A byte's cell has room to spare, so from this bit on it keeps the byte's place in the word that
/// was stored over it, from 1. Only the views look there.
const PLACE: u32 = 32;

/// A word or a byte on a stack in byte memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StackItem {
    /// The address of its first byte.
    pub address: u32,
    /// The cell of that byte.
    pub cell: Cell,
    /// What it was stored as.
    pub width: Width,
    /// What a load would give.
    pub value: i32,
    /// The registers that point at one of its bytes.
    pub pointers: Vec<String>,
    /// Whether the stack pointer has given it up, or has not taken it yet.
    pub is_free: bool,
}

/// The int that the `cells` of a byte or a word hold.
#[inline(always)]
pub(super) fn load(cells: &[u64]) -> i32 {
    Width::join(cells.iter().map(|&byte| byte as u8))
}

/// Stores `int` in the `cells` of a byte or a word.
#[inline(always)]
pub(super) fn store(cells: &mut [u64], width: Width, int: i32) {
    for ((cell, byte), place) in cells.iter_mut().zip(width.split(int)).zip(1u64..) {
        *cell = place << PLACE | u64::from(byte);
    }
}

impl Machine {
    /// Which of `cells` a `LOAD` or a `STORE` means.
    pub(super) fn bytes(
        &self,
        width: Width,
        memory: Addr,
        offset: Operand,
    ) -> Result<Range<usize>, Trap> {
        let (offset, window) = (self.int(offset)?, self.window(FrameId::TOP, memory.partition));
        let position = |byte: u32| {
            window.position(u32::try_from(offset).ok()?.checked_add(memory.index + byte)?)
        };
        let ends = position(0).zip(position(width.bytes() - 1));
        ends.map(|(first, last)| first..last + 1).ok_or(Trap::WildPointer { number: offset })
    }

    pub(super) fn load_bytes(&self, bytes: Range<usize>) -> i32 {
        load(&self.cells[bytes])
    }

    pub(super) fn store_bytes(&mut self, bytes: Range<usize>, width: Width, int: i32) {
        store(&mut self.cells[bytes], width, int);
    }

    /// The program's own stack, from its oldest item down to the lowest byte that a register points
    /// at. It is empty if the program keeps none.
    pub fn byte_stack(&self) -> Vec<StackItem> {
        let Some(stack) = &self.program.byte_stack else { return Vec::new() };
        let global = |addr| Cell::new(FrameId::TOP, addr);
        let pointer =
            |&addr: &Addr| (self.value(global(addr)).bits() as u32, self.name(global(addr)));
        let pointers: Vec<_> = stack.pointers.iter().map(pointer).collect();
        let lowest = pointers.iter().map(|&(at, _)| at).filter(|&at| at < stack.size).min();
        let first = self.window(FrameId::TOP, stack.memory.partition).start + stack.memory.index;
        let run = |address: u32, end: u32| (first + address) as usize..(first + end) as usize;

        let (mut items, mut end) = (Vec::new(), stack.size);
        while end > lowest.unwrap_or(0) {
            let places =
                self.cells[run(end.saturating_sub(4), end)].iter().map(|byte| byte >> PLACE);
            let free_from = pointers.first().map_or(0, |&(at, _)| at.wrapping_add(1));
            let is_word =
                places.eq(1..=4) && !(end - 3..end).contains(&free_from) && end > free_from;
            let width = if is_word { Width::Word } else { Width::Byte };
            let address = end - width.bytes();
            let here = pointers.iter().filter(|(at, _)| (address..end).contains(at));
            items.push(StackItem {
                address,
                cell: global(stack.memory.plus(address)),
                width,
                value: self.load_bytes(run(address, end)),
                pointers: here.map(|(_, name)| name.clone()).collect(),
                is_free: address < free_from,
            });
            end = address;
        }
        items
    }
}
