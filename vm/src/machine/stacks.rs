//! The offset stack and the context stack.
//!
//! Invariant: neither is ever empty. Their bottom entries stand for the code outside functions,
//! whose frame is the globals.

use crate::{FunctionId, QuadId};

/// A frame's place on the offset stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FrameId(pub u32);

impl FrameId {
    /// The code outside functions. It has no local cells, so views leave it off the two stacks.
    pub const TOP: FrameId = FrameId(0);

    /// Its number on the offset stack as a student draws it, where the first `ERA` pushes entry 0.
    pub fn entry(self) -> Option<u32> {
        self.0.checked_sub(1)
    }
}

/// An entry of the offset stack: one for each frame, called or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Offset {
    /// The position of the frame's first cell.
    pub start: u32,
    pub function: FunctionId,
}

/// An entry of the context stack: one for each call in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Context {
    pub frame: FrameId,
    pub return_to: QuadId,
    /// Where the caller's frame starts, which saves a return two look-ups.
    pub caller_start: u32,
    /// The step of its `GOSUB`, which tells this call from every other of the run.
    pub entered: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stacks {
    pub offsets: Vec<Offset>,
    pub contexts: Vec<Context>,
}

impl Stacks {
    /// What the memory limit charges for a frame besides its cells, in cells. That is more than its
    /// two entries take, so that endless recursion through a tiny frame stops as soon as any other.
    pub const FRAME_CHARGE: usize = 8;

    pub fn new() -> Stacks {
        Stacks {
            offsets: vec![Offset { start: 0, function: FunctionId::TOP }],
            contexts: vec![Context {
                frame: FrameId::TOP,
                return_to: QuadId(0),
                caller_start: 0,
                entered: 0,
            }],
        }
    }

    pub fn frame(&self, id: FrameId) -> Offset {
        self.offsets[id.0 as usize]
    }

    pub fn current(&self) -> FrameId {
        self.contexts[self.contexts.len() - 1].frame
    }

    #[inline(always)]
    pub fn newest(&self) -> FrameId {
        FrameId(self.offsets.len() as u32 - 1)
    }

    /// The memory in use, in cells, if one more frame were opened and ended at position `end`.
    #[inline(always)]
    pub fn charge(&self, end: usize) -> usize {
        end + self.offsets.len() * Stacks::FRAME_CHARGE
    }

    /// `ERA`
    #[inline(always)]
    pub fn open(&mut self, function: FunctionId, start: usize) {
        self.offsets.push(Offset { start: start as u32, function });
    }

    /// `GOSUB`
    #[inline(always)]
    pub fn enter(&mut self, return_to: QuadId, caller_start: usize, entered: u64) {
        self.contexts.push(Context {
            frame: self.newest(),
            return_to,
            caller_start: caller_start as u32,
            entered,
        });
    }

    /// `TAILCALL`: the current frame becomes that of another call.
    #[inline(always)]
    pub fn replace(&mut self, function: FunctionId, entered: u64) {
        if let (Some(frame), Some(context)) = (self.offsets.last_mut(), self.contexts.last_mut()) {
            (frame.function, context.entered) = (function, entered);
        }
    }

    /// `RETURN` and `ENDFUNC`, which the verifier keeps out of the bottom context.
    #[inline(always)]
    pub fn leave(&mut self) -> Option<Context> {
        let context = self.contexts.pop()?;
        self.offsets.truncate(context.frame.0 as usize);
        Some(context)
    }
}
