//! Undoing a stretch of a run, at a cost that follows the stretch and not the size of the memory.

use std::collections::BTreeMap;
use std::io::Write;

use super::{Cell, Input, Machine, Stop};
use crate::Value;

/// A cell that has changed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The cell.
    pub cell: Cell,
    /// What it held before.
    pub old: Value,
}

/// Remembers what the cells that exist when it begins held at that moment.
///
/// It first steps the run and notes each write. Once that has cost as much as copying the whole
/// memory would, it does copy it, and lets the run go at full speed.
pub struct Journal {
    frames: usize,
    cells: usize,
    first_step: u64,
    noted: BTreeMap<Cell, Value>,
    copy: Option<Vec<u64>>,
}

/// About how many cells can be copied in the time of one noted step.
const CELLS_PER_STEP: u64 = 64;

impl Journal {
    /// Begins at the machine's present state. Its present frames must outlive the journal.
    pub fn begin(machine: &Machine) -> Journal {
        let (frames, cells, first_step) = (machine.frame_count(), machine.top(), machine.steps());
        Journal { frames, cells, first_step, noted: BTreeMap::new(), copy: None }
    }

    /// As [`Machine::run`].
    pub fn run(
        &mut self,
        machine: &mut Machine,
        fuel: u64,
        input: &Input,
        output: &mut dyn Write,
    ) -> Stop {
        for spent in 0..fuel {
            if (machine.steps() - self.first_step) * CELLS_PER_STEP > self.cells as u64 {
                self.copy.get_or_insert_with(|| machine.cells[..self.cells].to_vec());
                return machine.run(fuel - spent, input, output);
            }
            for cell in machine.next_writes().filter(|cell| (cell.frame.0 as usize) < self.frames) {
                self.noted.entry(cell).or_insert_with(|| machine.value(cell));
            }
            match machine.run(1, input, output) {
                Stop::OutOfFuel => {}
                stop => return stop,
            }
        }
        Stop::OutOfFuel
    }

    /// The cells that now differ from when it began, in order of address.
    pub fn changes(mut self, machine: &Machine) -> Vec<Change> {
        for (position, &old) in self.copy.iter().flatten().enumerate() {
            if old != machine.cells[position]
                && let Some(cell) = machine.cell_at(position)
            {
                self.noted.entry(cell).or_insert(Value::from_bits(cell.addr.ty(), old));
            }
        }
        let changes = self.noted.into_iter().map(|(cell, old)| Change { cell, old });
        changes.filter(|change| change.old.bits() != machine.value(change.cell).bits()).collect()
    }
}

impl Machine {
    /// Gives each changed cell its old value back. A change is skipped if its cell is gone, or
    /// cannot hold that value now.
    pub fn undo(&mut self, changes: &[Change]) {
        for change in changes {
            self.set_value(change.cell, change.old);
        }
    }
}
