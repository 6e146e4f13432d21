//! Opening, entering and leaving frames.

use std::hint::{assert_unchecked, cold_path};

use super::Cpu;
use crate::machine::fast::micro::{Entry, Receiver};
use crate::machine::layout::Window;
use crate::{Dynamic, FunctionId, QuadId};

/// A new frame is zeroed in blocks of this many cells, so a small one takes no loop.
pub const BLOCK: usize = 8;

/// A high-water mark: one more than the greatest size that a stack has had, and never past its
/// capacity. A size below the mark needs no more room and is no new peak, so a push makes one
/// comparison in place of two.
#[derive(Clone, Copy)]
pub struct HighWater(usize);

impl HighWater {
    pub fn new(peak: usize, room: usize) -> HighWater {
        HighWater(room.min(peak + 1))
    }

    pub fn peak(self, before: usize) -> usize {
        before.max(self.0.saturating_sub(1))
    }

    /// Raises the mark above `level`. Fails if the stack has no `room` for that level.
    #[inline(always)]
    fn admit(&mut self, level: usize, room: impl FnOnce() -> usize) -> Option<()> {
        if level >= self.0 {
            cold_path();
            if level >= room() {
                return None;
            }
            self.0 = level + 1;
        }
        Some(())
    }

    /// Makes sure that one more entry fits `stack` as it is, and leaves it no higher than `most`.
    #[inline(always)]
    fn admit_one<T>(&mut self, stack: &Vec<T>, most: &usize) -> Option<()> {
        self.admit(stack.len(), || stack.capacity().min(*most))?;
        // SAFETY: the mark was set from this stack's capacity, which the loop never changes.
        unsafe { assert_unchecked(stack.len() < stack.capacity()) };
        Some(())
    }
}

impl<'b> Cpu<'_, 'b> {
    /// Zeroes a frame of `size` cells from position `start` on, if there is room for it.
    #[inline(always)]
    fn clear_frame(&mut self, start: usize, size: u32) -> Option<()> {
        let (end, shared) = (start + size as usize, &mut *self.shared);
        if shared.stacks.charge(end) > shared.max_cells {
            return None;
        }
        shared.most_cells.admit(end, || shared.cell_count.saturating_sub(BLOCK))?;
        let mut block = start;
        loop {
            // SAFETY: the block starts at or before `end`, and there is a block's room after that.
            // The write is volatile so that the loop does not become a call of `memset`.
            unsafe { self.globals.add(block).write_volatile(0) };
            unsafe { self.globals.add(block).cast::<[u64; BLOCK]>().write([0; BLOCK]) };
            block += BLOCK;
            if block >= end {
                return Some(());
            }
        }
    }

    /// `ERA`, unless something has to grow first.
    #[inline(always)]
    pub fn open_frame(&mut self, function: FunctionId, offset: u32, size: u32) -> Option<()> {
        let start = self.position(self.frame) + offset as usize;
        self.clear_frame(start, size)?;
        self.shared.most_frames.admit_one(&self.shared.stacks.offsets, &usize::MAX)?;
        self.shared.stacks.open(function, start);
        Some(())
    }

    /// `THIS`, for the frame at `offset`.
    #[inline(always)]
    pub fn set_receiver(&mut self, number: u32, offset: u32) -> Option<()> {
        let receivers = self.shared.code.tables.receivers.get(number as usize)?;
        let window = |which: u32| match receivers[which as usize] {
            Receiver::Global(cells) => Some(cells),
            Receiver::Local(cells) => {
                Some(Window { start: cells.start + self.position(self.frame) as u32, ..cells })
            }
            Receiver::Own(index) => Window::from_bits(self.local(which).get()).skip(index),
        };
        for (window, cell) in [window(0)?, window(1)?, window(2)?].into_iter().zip(offset..) {
            self.local(cell).set(window.bits());
        }
        Some(())
    }

    /// Where a `CALL` of the dynamic value `callee` goes.
    #[inline(always)]
    pub fn entry(&self, callee: u64) -> Option<&'b Entry> {
        // Any other tag is rotated into the top bits, and so fails the test of range.
        let index = callee.wrapping_sub(Dynamic::LOCATION).rotate_right(3);
        self.shared.entries.get(usize::try_from(index).ok()?)?.as_ref()
    }

    /// `CALL`, unless something has to grow first.
    #[inline(always)]
    pub fn call(&mut self, entry: &Entry) -> Option<()> {
        let offset = self.args()[1];
        self.shared
            .most_calls
            .admit_one(&self.shared.stacks.contexts, &self.shared.depth_barrier)?;
        self.open_frame(entry.function, offset, entry.size)?;
        self.enter(offset, QuadId(self.args()[2]))?;
        self.go_to(self.shared.instrs.wrapping_add(entry.quad.index()))
    }

    /// `TAILCALL`, unless the cells have to grow first.
    #[inline(always)]
    pub fn tail_call(&mut self, entry: &Entry) -> Option<()> {
        self.clear_frame(self.position(self.frame), entry.size)?;
        let step = self.shared.steps(self.ip, self.horizon);
        self.shared.stacks.replace(entry.function, step);
        self.go_to(self.shared.instrs.wrapping_add(entry.quad.index()))
    }

    /// Makes the newest frame current, unless the context stack has to grow first.
    #[inline(always)]
    pub fn enter(&mut self, offset: u32, return_to: QuadId) -> Option<()> {
        let (caller_start, step) =
            (self.position(self.frame), self.shared.steps(self.ip, self.horizon));
        self.shared
            .most_calls
            .admit_one(&self.shared.stacks.contexts, &self.shared.depth_barrier)?;
        self.shared.stacks.enter(return_to, caller_start, step);
        self.frame = self.frame.wrapping_add(offset as usize);
        Some(())
    }

    /// The way back of `RETURN` and `ENDFUNC`.
    #[inline(always)]
    pub fn leave(&mut self) -> Option<()> {
        let context = self.shared.stacks.leave()?;
        self.frame = self.globals.wrapping_add(context.caller_start as usize);
        self.go_to(self.shared.instrs.wrapping_add(context.return_to.index()))
    }
}
