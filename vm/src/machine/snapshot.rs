//! A copy of a run's whole state, to go back to.

use super::heap::Levels;
use super::{Machine, Progress, Stacks};

/// It may only be restored to the machine that it was taken of, with the same program.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Snapshot {
    cells: Vec<u64>,
    stacks: Stacks,
    heap: (Vec<u64>, Levels),
    progress: Progress,
}

impl Snapshot {
    pub fn step(&self) -> u64 {
        self.progress.steps
    }
}

impl Machine {
    /// How many bytes a snapshot would take now.
    pub(crate) fn state_size(&self) -> usize {
        size_of_val(&self.cells[..self.top()])
            + size_of_val(&self.heap.words[..self.heap.levels.top])
            + size_of_val(&self.stacks.offsets[..])
            + size_of_val(&self.stacks.contexts[..])
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            cells: self.cells[..self.top()].to_vec(),
            stacks: self.stacks.clone(),
            heap: (self.heap.words[..self.heap.levels.top].to_vec(), self.heap.levels),
            progress: self.progress,
        }
    }

    pub(crate) fn restore(&mut self, snapshot: &Snapshot) {
        self.cells.clone_from(&snapshot.cells);
        self.stacks.offsets.clone_from(&snapshot.stacks.offsets);
        self.stacks.contexts.clone_from(&snapshot.stacks.contexts);
        self.heap.restore(&snapshot.heap.0, snapshot.heap.1);
        self.progress = snapshot.progress;
    }
}
