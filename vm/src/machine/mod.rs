//! The machine. It is deterministic, takes its input and output as parameters, and can stop after
//! any number of quads and go on.
//!
//! `step` runs any one quad, plainly. `fast` runs the common ones at speed, and hands back to
//! `step` at whatever is rare: input, a trap, a stack that must grow.

mod scratch;

mod bytes;
mod chunk;
mod dynamic;
mod fast;
mod heap;
mod input;
mod inspect;
mod journal;
mod layout;
mod measure;
mod operands;
mod output;

mod snapshot;
mod stacks;
mod step;
mod survey;
mod trap;
mod undo;

use std::io::{self, Write};

pub use bytes::StackItem;
pub use chunk::LoadError;
pub use input::Input;
pub use inspect::{Accesses, Cell, FrameInfo};
pub use journal::{Change, Journal};
pub use measure::{Profile, Stats};

pub(crate) use snapshot::Snapshot;
pub use stacks::FrameId;
pub use survey::HeapCell;
pub use trap::{Bytes, Trap};
pub(crate) use undo::UndoLog;

use crate::{Dialect, Mark, MemoryMap, OpenCalls, Program, QuadId};
use chunk::ChunkKind;
use heap::Heap;
use layout::Layout;
use measure::Peaks;
use stacks::Stacks;

/// What a run may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes for globals, frames and the heap together.
    pub max_memory: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { max_memory: 1 << 30 }
    }
}

impl Limits {
    /// The limit in cells. A cell's position must fit 32 bits, whatever the user allows.
    fn max_cells(self) -> usize {
        (self.max_memory / size_of::<u64>() as u64).min(i32::MAX as u64) as usize
    }
}

/// Why [`Machine::run`] came back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stop {
    /// It ran as many quads as it was told to.
    OutOfFuel,
    /// It ran `END`.
    Ended,
    /// The next quad reads, and the input has too little. Give it more, or close it.
    NeedsInput,
    /// The next quad cannot run. The machine stays before it.
    Trapped(Trap),
    /// The output refused what the next quad prints.
    OutputFailed(io::ErrorKind),
    /// It arrived at a quad that the debugger wants to look at first.
    Barrier,
}

impl From<Trap> for Stop {
    fn from(trap: Trap) -> Stop {
        Stop::Trapped(trap)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::OutputFailed(error.kind())
    }
}

/// Where a run is, apart from its memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Progress {
    pc: QuadId,
    steps: u64,
    bytes_read: usize,
    bytes_written: u64,
    /// Whether the `read` at `pc` has printed its prompt, and is waiting.
    prompted: bool,
    ended: bool,
}

/// A verified program and the state of its run.
#[derive(Clone)]
pub struct Machine {
    program: Program,
    limits: Limits,
    /// Where each chunk of the program starts.
    chunks: Vec<Mark>,
    calls: OpenCalls,
    /// How many of the program's locations the run can go to. Those of a debugger's expression are
    /// left out, since its chunk may be dropped at any moment.
    reachable_locations: usize,
    /// For each function, where its cells lie in its frame. The globals are the frame of the code
    /// outside functions.
    layouts: Vec<Layout>,
    code: fast::Code,
    /// The globals, then each frame in turn, then room to grow.
    cells: Vec<u64>,
    stacks: Stacks,
    heap: Heap,
    /// The heap's floor and the program's dialect before each chunk that was appended.
    appended: Vec<(usize, Dialect)>,
    progress: Progress,
    peaks: Peaks,
    profile: Option<Profile>,
    /// [`Machine::run`] stops when a call makes the stack this deep.
    depth_barrier: usize,
    /// How the views of this machine refer to a frame.
    pub(crate) frame_names: crate::view::FrameNames,
}

impl Machine {
    /// A machine that is about to run quad 0 of `program`.
    pub fn new(program: Program, limits: Limits) -> Result<Machine, LoadError> {
        let mut machine = Machine::empty(program.map, limits);
        machine.program = program;
        machine.load(Mark::default(), ChunkKind::Program)?;
        machine.start_at(QuadId(0));
        Ok(machine)
    }

    /// A machine with no quads, to [`Machine::append`] to.
    pub fn empty(map: MemoryMap, limits: Limits) -> Machine {
        Machine {
            program: Program::new(map),
            limits,
            chunks: Vec::new(),
            calls: OpenCalls::default(),
            reachable_locations: 0,
            layouts: vec![Layout::default()],
            code: fast::Code::default(),
            cells: Vec::new(),
            stacks: Stacks::new(),
            heap: Heap::default(),
            appended: Vec::new(),
            progress: Progress { ended: true, ..Progress::default() },
            peaks: Peaks::default(),
            profile: None,
            depth_barrier: usize::MAX,
            frame_names: Default::default(),
        }
    }

    /// Runs at most `fuel` quads. The next call goes on from there.
    pub fn run(&mut self, fuel: u64, input: &Input, output: &mut dyn Write) -> Stop {
        let last = self.progress.steps.saturating_add(fuel);
        while !self.progress.ended {
            if self.progress.steps == last {
                return Stop::OutOfFuel;
            }
            if !self.run_fast(last - self.progress.steps, output)
                && let Err(stop) = self.measured_step(input, output)
            {
                return stop;
            }
            let is_too_deep = self.depth() >= self.depth_barrier;
            if (is_too_deep || self.code.is_barrier(self.progress.pc)) && !self.progress.ended {
                return Stop::Barrier;
            }
        }
        Stop::Ended
    }

    /// The program that it runs.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The quad that runs next; after the end, the `END`.
    pub fn pc(&self) -> QuadId {
        self.progress.pc
    }

    /// How many quads have run.
    pub fn steps(&self) -> u64 {
        self.progress.steps
    }

    /// Whether it has run `END`.
    pub fn has_ended(&self) -> bool {
        self.progress.ended
    }

    /// How much of its input the run has taken.
    pub fn bytes_read(&self) -> usize {
        self.progress.bytes_read
    }

    /// How much the run has printed.
    pub fn bytes_written(&self) -> u64 {
        self.progress.bytes_written
    }

    /// Makes [`Machine::run`] stop on arriving at `quad`, or no longer do so.
    pub(crate) fn set_barrier(&mut self, quad: QuadId, on: bool) {
        self.code.set_barrier(quad, on);
    }

    /// Makes [`Machine::run`] stop on getting `depth` calls deep, or at no depth.
    pub(crate) fn set_depth_barrier(&mut self, depth: Option<usize>) {
        self.depth_barrier = depth.unwrap_or(usize::MAX);
    }

    /// Begins a run at `quad`, which is outside all functions and calls. The globals stay.
    fn start_at(&mut self, quad: QuadId) {
        self.stacks = Stacks::new();
        self.progress = Progress { pc: quad, ..Progress::default() };
    }
}
