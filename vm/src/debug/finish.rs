//! What `finish` has to say: which call has returned, and with what.

use super::{Debugger, Direction, Motion};
use crate::{Addr, Cell, FrameId, Quad};

/// The call that a `finish` is running out of. It is described beforehand, while it has a frame.
pub(super) struct Finishing {
    call: String,
    depth: usize,
    /// The global cell for its result.
    result: Option<Addr>,
}

impl Debugger {
    /// The call that this motion leaves, if it is one `finish` of a call that has a frame.
    pub(super) fn call_left_by(
        &self,
        motion: Motion,
        direction: Direction,
        count: u64,
    ) -> Option<Finishing> {
        let frame = self.selected_call();
        let depth = self.selected_depth();
        if (motion, direction, count) != (Motion::Out, Direction::Forward, 1)
            || self.origin_at(depth).level > 0
        {
            return None;
        }
        let call = self.machine.describe_call(frame.id);
        // Object code may `RETURN` to other cells than the one that its function declares.
        let program = self.machine.program();
        let is_used = |result: &Addr| {
            let own =
                program.quad_ids().filter(|&id| program.origin(id).function == frame.function_id());
            !own.map(|id| program.quad(id))
                .any(|it| matches!(it, Quad::Return { cell, .. } if cell != *result))
        };
        let result = frame.function().result.filter(is_used).or(frame.function().result_register);
        Some(Finishing { call, depth, result })
    }

    /// `fib(n = 2) returned 1`, if the last motion was a `finish` and nothing stopped it early.
    #[doc(hidden)]
    pub fn returned(&self) -> Option<String> {
        let Finishing { call, depth, result } = self.finishing.as_ref()?;
        if self.machine.depth() >= *depth {
            return None;
        }
        Some(match *result {
            Some(addr) => {
                let value = self.scene().cell(Cell::new(FrameId::TOP, addr)).accessed();
                format!("{call} returned {value}")
            }
            None => format!("{call} returned"),
        })
    }
}
