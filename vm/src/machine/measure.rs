//! What a run has cost: its peaks, and on request how often each quad ran.

use std::io::Write;

use super::{Input, Machine, Stacks, Stop};
use crate::{FunctionId, Quad, QuadId};

/// The most that the run has had at one time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Peaks {
    /// The position after the last cell of a frame.
    pub cells: usize,
    pub frames: usize,
    pub calls: usize,
}

/// What a run has cost so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The most calls that were in progress at one time.
    pub deepest_stack: usize,
    /// The most bytes that the globals and the frames took at one time.
    pub peak_cells: u64,
    /// The most bytes that the heap's cells took at one time, live or not.
    pub peak_heap: u64,
    /// How often the heap was collected.
    pub collections: u64,
}

/// Exact counts of what has run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    pub(super) quads: Vec<u64>,
    calls: Vec<u64>,
}

impl Profile {
    /// How often `quad` has run.
    pub fn runs(&self, quad: QuadId) -> u64 {
        self.quads[quad.index()]
    }

    /// How often `function` has been called.
    pub fn calls(&self, function: FunctionId) -> u64 {
        self.calls[function.index()]
    }
}

impl Machine {
    /// What the run has cost so far.
    pub fn stats(&self) -> Stats {
        let (bytes, heap) = (|cells| (cells * size_of::<u64>()) as u64, self.heap.levels);
        Stats {
            deepest_stack: self.peaks.calls,
            peak_cells: bytes(self.peaks.cells.max(self.top())),
            peak_heap: bytes(heap.peak.max(heap.top)),
            collections: heap.collections,
        }
    }

    /// Whether the frames take a good part of the memory that the globals leave. Each call may keep
    /// much more than its frame on the heap, so a sixteenth is enough.
    pub(crate) fn frames_fill_memory(&self) -> bool {
        let globals = self.layouts[FunctionId::TOP.index()].size;
        let frames = self.top() - globals + self.frame_count() * Stacks::FRAME_CHARGE;
        frames >= self.limits.max_cells().saturating_sub(globals) / 16
    }

    /// Counts every quad from now on, which makes the run a few times slower. Adding to the program
    /// ends that.
    pub fn start_profile(&mut self) {
        let (quads, functions) = (self.program.quads().len(), self.program.functions().len());
        self.profile = Some(Profile { quads: vec![0; quads], calls: vec![0; functions] });
        self.code.forget();
    }

    /// The counts since [`Machine::start_profile`].
    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    /// Runs the next quad, and notes what the tuned loop would.
    pub(super) fn measured_step(&mut self, input: &Input, out: &mut dyn Write) -> Result<(), Stop> {
        let quad = self.progress.pc;
        self.step(input, out)?;
        self.peaks = Peaks {
            cells: self.peaks.cells.max(self.top()),
            frames: self.peaks.frames.max(self.frame_count() - 1),
            calls: self.peaks.calls.max(self.depth()),
        };
        if let Some(profile) = &mut self.profile {
            profile.quads[quad.index()] += 1;
            if let Quad::Gosub { .. } | Quad::Call { .. } = self.program.quad(quad) {
                profile.calls[self.program.origin(self.progress.pc).function.index()] += 1;
            }
        }
        Ok(())
    }
}
