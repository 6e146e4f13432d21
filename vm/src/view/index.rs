//! What a scene needs that is slow to work out, kept from one moment of a run to the next.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

use crate::{Addr, Counts, FrameId, FunctionId, Machine, Operand, Partition, Program, Segment};

const STRIDE: usize = 64;

/// Holds for one program, and for as long as the run's past is not changed.
#[derive(Default)]
pub struct Index {
    /// The offset stack at every `STRIDE`th call. An entry holds as long as its call lasts, since
    /// nothing below a frame comes or goes before the frame does.
    offsets: RefCell<Vec<Entry>>,
    /// The ints that some quad goes through. Only the quads say which ints are pointers.
    pointers: OnceCell<HashMap<(FunctionId, Addr), Operand>>,
    usage: OnceCell<Counts>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    entered: u64,
    frame: FrameId,
    sums: Counts,
}

impl Index {
    pub(super) fn usage(&self, program: &Program) -> &Counts {
        self.usage.get_or_init(|| program.usage())
    }

    /// The operand that goes through `cell`, if `function` uses that as a pointer.
    pub(super) fn pointer(
        &self,
        program: &Program,
        function: FunctionId,
        cell: Addr,
    ) -> Option<Operand> {
        let pointers = self.pointers.get_or_init(|| {
            let mut pointers = HashMap::new();
            for id in program.quad_ids() {
                let quad = program.quad(id);
                for operand in quad.reads().chain(quad.writes()) {
                    if let Operand::Pointer { cell, .. } = operand {
                        pointers.insert((program.origin(id).function, cell), operand);
                    }
                }
            }
            pointers
        });
        pointers.get(&(function, cell)).copied()
    }

    /// The entry of the offset stack for `frame`, a number for each type. The machine keeps one
    /// number for each frame, so these are sums over the frames below.
    pub(crate) fn offsets(&self, machine: &Machine, frame: FrameId) -> Counts {
        let mut index = self.offsets.borrow_mut();
        let depth = |index: &[Entry]| (index.len() + 1) * STRIDE;
        while let Some((last, before)) = index.split_last()
            && (depth(before) > machine.depth()
                || machine.entered_at(depth(before)) != last.entered)
        {
            index.pop();
        }
        while depth(&index) <= machine.depth() {
            let (below, depth) = (index.last().copied().unwrap_or_default(), depth(&index));
            let frame = machine.context(depth);
            index.push(Entry {
                entered: machine.entered_at(depth),
                frame,
                sums: sum(machine, below.sums, below.frame..frame),
            });
        }
        let below = index[..index.partition_point(|entry| entry.frame <= frame)]
            .last()
            .copied()
            .unwrap_or_default();
        sum(machine, below.sums, below.frame..frame)
    }
}

fn sum(machine: &Machine, mut counts: Counts, frames: Range<FrameId>) -> Counts {
    let functions: Vec<_> =
        (frames.start.0..frames.end.0).map(|frame| machine.function_of(FrameId(frame))).collect();
    for run in functions.chunk_by(|a, b| a == b) {
        let cells = &machine.program().function(run[0]).cells;
        Partition::of(Segment::Local).for_each(|p| counts[p] += cells[p] * run.len() as u32);
    }
    counts
}
