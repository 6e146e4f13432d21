//! The offset stack, a number for each type. The machine keeps one number for each frame, so these
//! are sums over the frames below, which an index keeps short however deep the stack is.

use std::cell::OnceCell;

use crate::{Counts, FrameId, Machine, Partition, Segment};

const STRIDE: usize = 64;

/// The sums at every `STRIDE`th frame, worked out when first asked for after a move.
#[derive(Default)]
pub(super) struct OffsetIndex(OnceCell<Vec<Counts>>);

impl OffsetIndex {
    pub fn of(&self, machine: &Machine, frame: FrameId) -> Counts {
        let index = self.0.get_or_init(|| {
            let mut index = vec![Counts::default()];
            for block in 0..(machine.frame_count() - 1) / STRIDE {
                index.push(sum(machine, index[block], block * STRIDE..(block + 1) * STRIDE));
            }
            index
        });
        let block = frame.0 as usize / STRIDE;
        sum(machine, index[block], block * STRIDE..frame.0 as usize)
    }
}

fn sum(machine: &Machine, mut counts: Counts, frames: std::ops::Range<usize>) -> Counts {
    let functions: Vec<_> =
        frames.map(|frame| machine.function_of(FrameId(frame as u32))).collect();
    for run in functions.chunk_by(|a, b| a == b) {
        let cells = &machine.program().function(run[0]).cells;
        Partition::of(Segment::Local).for_each(|p| counts[p] += cells[p] * run.len() as u32);
    }
    counts
}
