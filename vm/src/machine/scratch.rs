//! Running a debugger's expression in a scratch frame, and leaving no trace of it.

use std::io;

use super::{FrameId, Input, Journal, Machine, Stop, Trap};
use crate::{ATTRIBUTE_TYPES, FunctionId, Partition, Quad, QuadId, Segment};

impl Machine {
    /// Calls `function`, which stops at an `END`, with a frame that starts as a copy of `frame`.
    /// If it gets there within `fuel` quads, `look` sees the machine and that copy. Either way the
    /// machine is then put back as it was. Also says how many quads it ran.
    pub(crate) fn eval_in_scratch_frame<T>(
        &mut self,
        function: FunctionId,
        frame: FrameId,
        fuel: u64,
        look: impl FnOnce(&Machine, FrameId) -> T,
    ) -> (Result<T, Stop>, u64) {
        if !self.never_returns(function) {
            return (Err(Trap::NotAnExpression.into()), 0);
        }
        let (progress, frames, calls) =
            (self.progress, self.frame_count(), self.stacks.contexts.len());
        let mut journal = Journal::begin(self);
        if let Err(trap) = self.open_frame(function) {
            return (Err(trap.into()), 0);
        }
        let locations = self.reachable_locations;
        self.reachable_locations = self.program.locations().len();
        let levels = self.heap.levels;
        self.heap.levels.floor = levels.top;
        let copy = self.newest_frame();
        self.copy_frame(frame, copy);
        self.stacks.enter(
            progress.pc,
            self.stacks.frame(self.current_frame()).start as usize,
            progress.steps,
        );
        (self.progress.pc, self.progress.ended) = (self.program.function(function).entry, false);

        let result = loop {
            let left = fuel - (self.steps() - progress.steps);
            match journal.run(self, left, &Input::whole([]), &mut io::sink()) {
                Stop::Barrier => {}
                Stop::Ended => break Ok(look(self, copy)),
                stop => break Err(stop),
            }
        };
        self.stacks.offsets.truncate(frames);
        self.stacks.contexts.truncate(calls);
        let steps = std::mem::replace(&mut self.progress, progress).steps - progress.steps;
        self.undo(&journal.changes(self));
        self.heap.cut_to(levels.top);
        self.heap.levels = levels;
        self.reachable_locations = locations;
        (result, steps)
    }

    /// Whether `function` can be left only by ending the run. If it returned, the program would go
    /// on from where it is stopped, and could pop frames that nothing would put back.
    fn never_returns(&self, function: FunctionId) -> bool {
        let program = &self.program;
        if function == FunctionId::TOP || function.index() >= program.functions().len() {
            return false;
        }
        let chunk = self.chunks.iter().rfind(|mark| mark.functions <= function.index());
        let quads = (chunk.map_or(0, |mark| mark.next_quad().0)..program.next_quad().0).map(QuadId);
        let is_reachable = |&id: &QuadId| {
            id == program.function(function).entry
                || self.code.is_jump_target(id)
                || program.quad(QuadId(id.0.saturating_sub(1))).falls_through()
        };
        !quads.filter(|&id| program.origin(id).function == function).filter(is_reachable).any(
            |id| {
                matches!(
                    program.quad(id),
                    Quad::Return { .. } | Quad::EndFunc | Quad::Call { tail: true, .. }
                )
            },
        )
    }

    /// Copies a frame's receiver and cells into a newer frame that has at least as many.
    fn copy_frame(&mut self, from: FrameId, to: FrameId) {
        let (from, to) = (self.stacks.frame(from), self.stacks.frame(to));
        let runs = |function: FunctionId| {
            let windows =
                if self.program.function(function).is_method { ATTRIBUTE_TYPES.len() } else { 0 };
            let layout = &self.layouts[function.index()];
            std::iter::once(0..windows)
                .chain(Partition::of(Segment::Local).map(|partition| layout.run(partition)))
        };
        for (source, target) in runs(from.function).zip(runs(to.function)) {
            let start = from.start as usize + source.start;
            self.cells.copy_within(
                start..start + source.len().min(target.len()),
                to.start as usize + target.start,
            );
        }
    }
}
