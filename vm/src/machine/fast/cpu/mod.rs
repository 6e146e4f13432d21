//! The registers that the handlers share, and all of the crate's `unsafe`.
//!
//! Nothing here is checked against the end of the cells or of the code. It need not be, because
//! every offset and distance comes from `decode`, which takes it from a verified program:
//!
//! - the verifier keeps each address within its partition, so within its frame or the globals;
//! - it keeps each jump within its function, and lets no function run off its end;
//! - it pairs `ERA` with `GOSUB`, so the frames that `decode` expects at a quad are there.
//!
//! What the verifier cannot know (a pointer's value, a heap cell's size, room for a new one) is
//! checked as it runs. No safe call may undo any of this: `chunk` keeps verified code from changing,
//! and `Machine::set_value` lets no reference lead to a method's window on its receiver.
#![allow(unsafe_code)]

mod calls;
mod places;

use std::hint::cold_path;
use std::io::{self, Write};

use super::micro::{Element, Entry, Mode, Slot};
use super::ops::Op;
use super::{Code, PAGE};
use crate::machine::stacks::Stacks;
use crate::{FunctionId, Machine, Program, QuadId};
use calls::{HighWater, high_water};
pub use places::Place;

/// Runs an instruction, and all those after it. Its arguments are the fields of [`Cpu`], apart, so
/// that they stay in the processor's own registers from one handler to the next.
pub type Handler = fn(*const Instr, *mut u64, u64, usize, *mut u64, &mut Shared);

/// Its size is a power of two, so that a shift turns a distance into a count of steps.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Instr {
    handler: Handler,
    args: [u32; 3],
    pub modes: [Mode; 3],
    /// A bit for each field that is an int and is wanted as a float, and [`Instr::LEAVES`].
    flags: u8,
}

impl Instr {
    const LEAVES: u8 = 1 << 3;

    /// Ends the loop before its quad.
    pub const LEAVE: Instr = Instr {
        handler: |ip, _, _, horizon, _, shared| shared.end = (ip, horizon),
        args: [0; 3],
        modes: [Mode::Immediate; 3],
        flags: Instr::LEAVES,
    };

    pub fn new(handler: Handler, slots: [Slot; 3]) -> Instr {
        let flags = slots.iter().rfold(0, |flags, slot| flags << 1 | u8::from(slot.to_float));
        Instr {
            handler,
            args: slots.map(|slot| slot.arg),
            modes: slots.map(|slot| slot.mode),
            flags,
        }
    }

    pub fn leaves(&self) -> bool {
        self.flags == Instr::LEAVES
    }

    #[inline(always)]
    pub fn is_rounded(&self, field: usize) -> bool {
        self.flags >> field & 1 == 1
    }

    /// Makes this count its runs, and gives the handler that it had.
    pub fn count_first(&mut self) -> Handler {
        std::mem::replace(&mut self.handler, |ip, frame, last, horizon, globals, shared| {
            let index = shared.index_of(ip);
            shared.counts[index] += 1;
            shared.counted += 1;
            shared.code.uncounted[index](ip, frame, last, horizon, globals, shared)
        })
    }

    /// Makes this the first instruction of a page, and gives the handler that it had.
    pub fn check_fuel_first(&mut self) -> Handler {
        std::mem::replace(&mut self.handler, |ip, frame, last, horizon, globals, shared| {
            match shared.code.pages[shared.index_of(ip) / PAGE] {
                Some(handler) if ip.addr() < horizon => {
                    handler(ip, frame, last, horizon, globals, shared)
                }
                _ => shared.end = (ip, horizon),
            }
        })
    }
}

/// What the handlers need less often.
pub struct Shared<'a> {
    pub code: &'a Code,
    program: &'a Program,
    output: &'a mut dyn Write,
    bytes_written: &'a mut u64,
    instrs: *const Instr,
    elements: *const Element,
    entries: &'a [Option<Entry>],
    stacks: Stacks,
    cell_count: usize,
    most_cells: HighWater,
    most_frames: HighWater,
    most_calls: HighWater,
    /// For a profile: how often each quad was begun, and all of them since the loop started.
    counts: &'a mut [u64],
    counted: u64,
    heap: *mut u64,
    /// How many of the heap's words are taken, and how many can be without help.
    heap_top: usize,
    heap_room: usize,
    /// A cell that starts below this has two more words within that room.
    pair_room: usize,
    /// The next allocation number, if cells have them.
    numbered: Option<u64>,
    /// The machine's count of steps when the fuel runs out.
    last_step: u64,
    /// `ip` and `horizon` when the loop ended.
    end: (*const Instr, usize),
}

impl Shared<'_> {
    #[inline(always)]
    fn steps(&self, ip: *const Instr, horizon: usize) -> u64 {
        let fuel = horizon.wrapping_sub(ip.addr()) as isize >> size_of::<Instr>().ilog2();
        self.last_step.wrapping_sub(fuel as u64)
    }

    fn index_of(&self, ip: *const Instr) -> usize {
        (ip.addr() - self.instrs.addr()) / size_of::<Instr>()
    }
}

pub struct Cpu<'a, 'b> {
    ip: *const Instr,
    frame: *mut u64,
    /// The value that the last quad wrote.
    pub last: u64,
    /// Where `ip` would be when the fuel runs out, if it took no more jumps. A jump moves both by
    /// the same distance, so the quads between jumps are counted for free.
    horizon: usize,
    globals: *mut u64,
    pub shared: &'a mut Shared<'b>,
}

/// Runs from the machine's next quad until a little past `budget` quads, or until a handler gives
/// up.
pub fn run(machine: &mut Machine, last: u64, budget: u64, output: &mut dyn Write) {
    let start = machine.stacks.frame(machine.stacks.current()).start as usize;
    let ([most_cells, most_frames, most_calls], levels) =
        (high_water(machine), machine.heap.levels);
    let (code, globals) = (&machine.code, machine.cells.as_mut_ptr());
    let ip = code.instrs.as_ptr().wrapping_add(machine.progress.pc.index());
    let (peaks, first_step) = (&mut machine.peaks, machine.progress.steps);
    let heap_room = levels.threshold.max(levels.top).min(machine.heap.words.len());
    let mut shared = Shared {
        most_cells,
        most_frames,
        most_calls,
        counts: machine.profile.as_mut().map_or(&mut [], |profile| &mut profile.quads),
        counted: 0,
        program: &machine.program,
        output,
        bytes_written: &mut machine.progress.bytes_written,
        code,
        instrs: code.instrs.as_ptr(),
        elements: code.tables.elements.as_ptr(),
        entries: &code.entries,
        stacks: Stacks {
            offsets: std::mem::take(&mut machine.stacks.offsets),
            contexts: std::mem::take(&mut machine.stacks.contexts),
        },
        cell_count: machine.cells.len(),
        heap: machine.heap.words.as_mut_ptr(),
        heap_top: levels.top,
        heap_room,
        pair_room: heap_room.saturating_sub(2),
        numbered: machine.heap.numbers_cells.then_some(levels.numbered),
        last_step: machine.progress.steps + budget,
        end: (ip, 0),
    };
    let horizon = ip.addr() + budget as usize * size_of::<Instr>();
    Cpu { ip, frame: globals.wrapping_add(start), last, horizon, globals, shared: &mut shared }
        .dispatch();
    let (ip, horizon) = shared.end;
    (machine.progress.pc, machine.progress.steps) =
        (QuadId(shared.index_of(ip) as u32), shared.steps(ip, horizon));
    (machine.heap.levels.top, machine.heap.levels.numbered) =
        (shared.heap_top, shared.numbered.unwrap_or(0));
    if shared.counted > machine.progress.steps - first_step {
        shared.counts[machine.progress.pc.index()] -= 1;
    }
    peaks.cells = shared.most_cells.peak(peaks.cells);
    peaks.frames = shared.most_frames.peak(peaks.frames);
    peaks.calls = shared.most_calls.peak(peaks.calls);
    machine.stacks = shared.stacks;
}

/// The handler that does `O`.
pub fn handler<O: Op>(
    ip: *const Instr,
    frame: *mut u64,
    last: u64,
    horizon: usize,
    globals: *mut u64,
    shared: &mut Shared,
) {
    let mut cpu = Cpu { ip, frame, last, horizon, globals, shared };
    match O::run(&mut cpu) {
        Some(()) => cpu.dispatch(),
        None => {
            // This lays every check out so that passing it takes no jump.
            cold_path();
            cpu.shared.end = (cpu.ip, cpu.horizon);
        }
    }
}

impl<'b> Cpu<'_, 'b> {
    /// For reading the fields of a later quad of the same superinstruction.
    #[inline(always)]
    pub fn ahead(&mut self, quads: usize) -> Cpu<'_, 'b> {
        Cpu { ip: self.ip.wrapping_add(quads), shared: &mut *self.shared, ..*self }
    }

    #[inline(always)]
    pub fn instr(&self) -> &Instr {
        debug_assert!(self.shared.index_of(self.ip) < self.shared.code.instrs.len());
        // SAFETY: see the top of the module.
        unsafe { &*self.ip }
    }

    #[inline(always)]
    fn dispatch(self) {
        (self.instr().handler)(
            self.ip,
            self.frame,
            self.last,
            self.horizon,
            self.globals,
            self.shared,
        );
    }

    #[inline(always)]
    pub fn args(&self) -> [u32; 3] {
        self.instr().args
    }

    /// Lets `print` write, and goes on. If the output refuses, `step` will ask again and say so.
    #[inline(always)]
    pub fn print(
        &mut self,
        print: impl FnOnce(&mut dyn Write, &Program) -> io::Result<u64>,
    ) -> Option<()> {
        *self.shared.bytes_written += print(self.shared.output, self.shared.program).ok()?;
        self.advance()
    }

    /// Goes on to the next quad.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<()> {
        self.ip = self.ip.wrapping_add(1);
        Some(())
    }

    /// Goes on past so many `quads`, of which the latest to write a cell wrote `last`.
    #[inline(always)]
    pub fn skip(&mut self, quads: usize, last: u64) {
        (self.ip, self.last) = (self.ip.wrapping_add(quads), last);
    }

    /// Goes `distance` bytes from this instruction, and says whether there is fuel to go on.
    #[inline(always)]
    pub fn jump(&mut self, distance: u32) -> Option<()> {
        self.go_to(self.ip.wrapping_byte_offset(distance as i32 as isize))
    }

    /// `JUMP`, if the location with this `index` is in `function`.
    #[inline(always)]
    pub fn jump_to_location(&mut self, index: i32, function: FunctionId) -> Option<()> {
        let (program, reachable) = (self.shared.program, self.shared.entries.len());
        let landing = program.locations().get(..reachable)?.get(index as usize)?.quad;
        if program.origin(landing).function != function {
            return None;
        }
        self.go_to(self.shared.instrs.wrapping_add(landing.index()))
    }

    #[inline(always)]
    fn go_to(&mut self, target: *const Instr) -> Option<()> {
        self.horizon =
            self.horizon.wrapping_add(target.addr().wrapping_sub(self.ip.wrapping_add(1).addr()));
        self.ip = target;
        (target.addr() < self.horizon).then_some(())
    }
}
