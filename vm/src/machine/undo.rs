//! An undo log: what each of the last few steps overwrote. Going back through it costs what those
//! steps did, however large the rest of the state is.
//!
//! Invariant: its entries are of consecutive steps, and the last is the one that the machine has
//! just run. Whoever changes the machine in any other way must clear it.

use std::collections::VecDeque;
use std::io::Write;

use super::heap::Levels;
use super::stacks::{Context, Offset};
use super::{Input, Machine, Progress, Stop};
use crate::{ATTRIBUTE_TYPES, Quad};

#[derive(Default)]
pub(crate) struct UndoLog {
    entries: VecDeque<Entry>,
    bytes: usize,
}

/// The part of the state that one quad may change, as it was before that quad.
struct Entry {
    progress: Progress,
    /// The height of the context stack, and its top.
    contexts: (usize, Context),
    /// How many entries of the offset stack the quad leaves alone, and those above them.
    offsets: (usize, Vec<Offset>),
    /// Positions and their bits.
    cells: Vec<(usize, u64)>,
    heap_word: Option<(usize, u64)>,
    heap: Levels,
}

impl UndoLog {
    /// The most bytes that it takes. The oldest steps go first.
    pub const BUDGET: usize = 16 << 20;

    pub fn clear(&mut self) {
        self.entries.clear();
        self.bytes = 0;
    }

    /// As [`Machine::run`], a quad at a time.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        fuel: u64,
        input: &Input,
        output: &mut dyn Write,
    ) -> Stop {
        for _ in 0..fuel {
            let (entry, step) = (Entry::before_next_quad(machine), machine.steps());
            let stop = machine.run(1, input, output);
            // A collection may change any pointer, so there is no way back over one.
            match entry.filter(|entry| entry.heap.collections == machine.collections()) {
                Some(entry) if machine.steps() > step => self.push(entry),
                Some(_) => {}
                None => self.clear(),
            }
            if stop != Stop::OutOfFuel {
                return stop;
            }
        }
        Stop::OutOfFuel
    }

    fn push(&mut self, entry: Entry) {
        self.bytes += entry.size();
        self.entries.push_back(entry);
        while self.bytes > UndoLog::BUDGET
            && let Some(oldest) = self.entries.pop_front()
        {
            self.bytes -= oldest.size();
        }
    }

    /// How much the run had printed at `step`, if the log leads back there.
    pub fn bytes_written_at(&self, step: u64) -> Option<u64> {
        let index = step.checked_sub(self.entries.front()?.progress.steps)?;
        Some(self.entries.get(index.try_into().ok()?)?.progress.bytes_written)
    }

    /// Takes back the steps from `step` on.
    pub fn undo_to(&mut self, step: u64, machine: &mut Machine) {
        while machine.steps() > step
            && let Some(entry) = self.entries.pop_back()
        {
            self.bytes -= entry.size();
            entry.restore(machine);
        }
    }
}

impl Entry {
    /// None if the quad drops a frame that is too large to keep, or is a `read` that has already
    /// printed its prompt.
    fn before_next_quad(machine: &Machine) -> Option<Entry> {
        let (stacks, top) = (&machine.stacks, machine.top());
        let (mut kept_frames, mut run, mut heap_word) = (stacks.offsets.len(), 0..0, None);
        match machine.next_quad() {
            // The next `ERA` will zero the cells of the frame that these give up.
            Some(Quad::Return { .. } | Quad::EndFunc | Quad::Call { tail: true, .. }) => {
                kept_frames = stacks.current().0 as usize;
                run = stacks.frame(stacks.current()).start as usize..top;
            }
            Some(Quad::This { .. }) => {
                let start = stacks.frame(stacks.newest()).start as usize;
                run = start..start + ATTRIBUTE_TYPES.len();
            }
            Some(Quad::Set { cell, slot, .. }) => heap_word = machine.word(cell, slot).ok(),
            _ => {}
        }
        if machine.progress.prompted || run.len() > UndoLog::BUDGET / size_of::<(usize, u64)>() {
            return None;
        }
        let written = machine
            .next_writes()
            .filter_map(|cell| machine.position(cell.frame, cell.addr.into()).ok());
        Some(Entry {
            progress: machine.progress,
            contexts: (stacks.contexts.len(), stacks.contexts[machine.depth()]),
            offsets: (kept_frames, stacks.offsets[kept_frames..].to_vec()),
            cells: run.chain(written).map(|position| (position, machine.cells[position])).collect(),
            heap_word: heap_word.map(|word| (word, machine.heap.words[word])),
            heap: machine.heap.levels,
        })
    }

    fn size(&self) -> usize {
        size_of::<Entry>()
            + self.offsets.1.capacity() * size_of::<Offset>()
            + self.cells.capacity() * size_of::<(usize, u64)>()
    }

    fn restore(self, machine: &mut Machine) {
        let ((calls, context), (kept_frames, frames)) = (self.contexts, self.offsets);
        machine.progress = self.progress;
        machine.stacks.contexts.truncate(calls - 1);
        machine.stacks.contexts.push(context);
        machine.stacks.offsets.truncate(kept_frames);
        machine.stacks.offsets.extend(frames);
        for (position, bits) in self.cells {
            machine.cells[position] = bits;
        }
        if let Some((word, bits)) = self.heap_word {
            machine.heap.words[word] = bits;
        }
        machine.heap.cut_to(self.heap.top);
        machine.heap.levels = self.heap;
    }
}
