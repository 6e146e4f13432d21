//! Opening, entering and leaving frames.

use std::hint::{assert_unchecked, cold_path};
use std::sync::atomic::{Ordering, compiler_fence};

use super::Cpu;
use crate::machine::fast::micro::{Entry, Receiver};
use crate::machine::layout::Window;
use crate::machine::stacks::Stacks;
use crate::{Dynamic, FunctionId, Machine, QuadId};

/// A new frame is zeroed in blocks of this many cells, so a small one takes no loop.
const BLOCK: usize = 8;

/// A high-water mark: one more than the greatest size that a stack has had, and never past its
/// room. A size below the mark needs no more room and is no new peak, so a push makes one
/// comparison in place of two.
#[derive(Clone, Copy)]
pub struct HighWater {
    mark: usize,
    room: usize,
}

impl HighWater {
    pub fn new(peak: usize, room: usize) -> HighWater {
        HighWater { mark: room.min(peak + 1), room }
    }

    pub fn peak(self, before: usize) -> usize {
        before.max(self.mark.saturating_sub(1))
    }

    /// Raises the mark above `level`. Fails if the stack has no room for that level.
    #[inline(always)]
    fn admit(&mut self, level: usize) -> Option<()> {
        if level >= self.mark {
            cold_path();
            if level >= self.room {
                return None;
            }
            self.mark = level + 1;
        }
        Some(())
    }

    /// Makes sure that one more entry fits `stack` as it is.
    #[inline(always)]
    fn admit_one<T>(&mut self, stack: &Vec<T>) -> Option<()> {
        self.admit(stack.len())?;
        // SAFETY: the room is within this stack's capacity, which the loop never changes.
        unsafe { assert_unchecked(stack.len() < stack.capacity()) };
        Some(())
    }
}

/// The marks of the cells, the offset stack and the context stack.
///
/// Half of the memory that is left under the limit goes to cells and half to frames, so a call need
/// not add the two up. One that outgrows either half is left to `step`, as is the call that reaches
/// the debugger's depth barrier.
pub fn high_water(machine: &Machine) -> [HighWater; 3] {
    let (top, Stacks { offsets, contexts }) = (machine.top(), &machine.stacks);
    let left = machine.room_for_frames().checked_sub(machine.stacks.charge(top));
    let (cells, frames) = left
        .map_or((0, 0), |left| (top + left / 2, offsets.len() + left / 2 / Stacks::FRAME_CHARGE));
    [
        HighWater::new(machine.peaks.cells, cells.min(machine.cells.len().saturating_sub(BLOCK))),
        HighWater::new(machine.peaks.frames, frames.min(offsets.capacity())),
        HighWater::new(machine.peaks.calls, machine.depth_barrier.min(contexts.capacity())),
    ]
}

impl<'b> Cpu<'_, 'b> {
    /// Zeroes a frame of `size` cells from position `start` on, if there is room for it.
    #[inline(always)]
    fn clear_frame(&mut self, start: usize, size: u32) -> Option<()> {
        let end = start + size as usize;
        self.shared.most_cells.admit(end)?;
        let mut block = start;
        loop {
            // SAFETY: the block starts at or before `end`, and there is a block's room after that.
            unsafe { self.globals.add(block).cast::<[u64; BLOCK]>().write([0; BLOCK]) };
            block += BLOCK;
            if block >= end {
                return Some(());
            }
            // This keeps the loop from becoming a call of `memset`.
            compiler_fence(Ordering::Release);
        }
    }

    /// `ERA`, unless something has to grow first.
    #[inline(always)]
    pub fn open_frame(&mut self, function: FunctionId, offset: u32, size: u32) -> Option<()> {
        let start = self.position(self.frame) + offset as usize;
        self.clear_frame(start, size)?;
        self.shared.most_frames.admit_one(&self.shared.stacks.offsets)?;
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
        self.shared.most_calls.admit_one(&self.shared.stacks.contexts)?;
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
        self.shared.most_calls.admit_one(&self.shared.stacks.contexts)?;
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
