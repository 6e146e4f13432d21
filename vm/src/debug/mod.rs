//! The debugger: moves a machine by quads, statements and calls, and remembers what a screen needs.

mod motion;
mod offsets;
mod output;

use std::collections::BTreeSet;

pub use motion::{Motion, Pause};
pub use output::Output;

use crate::{Change, Counts, FrameId, Input, Machine, QuadId};
use motion::Goal;
use offsets::OffsetIndex;

/// A machine under control.
pub struct Debugger {
    machine: Machine,
    input: Input,
    output: Output,
    breakpoints: BTreeSet<QuadId>,
    /// Where the motion in progress is to end.
    goal: Option<Goal>,
    changes: Vec<Change>,
    offsets: OffsetIndex,
}

impl Debugger {
    /// Takes control of `machine`, which will read `input`.
    pub fn new(machine: Machine, input: Input) -> Debugger {
        Debugger {
            machine,
            input,
            output: Output::default(),
            breakpoints: BTreeSet::new(),
            goal: None,
            changes: Vec::new(),
            offsets: OffsetIndex::default(),
        }
    }

    /// The machine, to look at.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// What the program has printed.
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// Adds to the program's input.
    pub fn give_input(&mut self, bytes: &[u8]) {
        self.input.push(bytes);
    }

    /// Tells the program that no more input will come.
    pub fn close_input(&mut self) {
        self.input.close();
    }

    /// Sets a breakpoint before `quad`, or deletes the one that is there.
    pub fn toggle_breakpoint(&mut self, quad: QuadId) {
        let on = self.breakpoints.insert(quad) || !self.breakpoints.remove(&quad);
        self.machine.set_barrier(quad, on);
    }

    /// The quads that have a breakpoint.
    pub fn breakpoints(&self) -> &BTreeSet<QuadId> {
        &self.breakpoints
    }

    /// The cells that the last motion wrote, with their old values. What it ran at full speed, such
    /// as a call that it stepped over, is left out.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The entry of the offset stack for `frame`, as the textbook has it: for each local partition,
    /// how many cells the frames below it take.
    pub fn offsets(&self, frame: FrameId) -> Counts {
        self.offsets.of(&self.machine, frame)
    }
}
