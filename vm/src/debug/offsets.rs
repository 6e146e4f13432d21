//! The offset stack, a number for each type. The machine keeps one number for each frame, so these
//! are sums over the frames below, which an index keeps short however deep the stack is.

use std::cell::RefCell;
use std::ops::Range;

use crate::{Counts, FrameId, Machine, Partition, Segment};

const STRIDE: usize = 64;

/// The sums at every `STRIDE`th call. An entry holds as long as its call lasts, since nothing below
/// a frame comes or goes before the frame does.
#[derive(Default)]
pub(super) struct OffsetIndex(RefCell<Vec<Entry>>);

#[derive(Clone, Copy, Default)]
struct Entry {
    entered: u64,
    frame: FrameId,
    sums: Counts,
}

impl OffsetIndex {
    pub fn of(&self, machine: &Machine, frame: FrameId) -> Counts {
        let mut index = self.0.borrow_mut();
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
