//! The registers that the handlers share, and all of the crate's `unsafe`.
//!
//! Nothing here is checked against the end of the cells or of the code. It need not be, because
//! every offset and distance comes from `decode`, which takes it from a verified program:
//!
//! - the verifier keeps each address within its partition, so within its frame or the globals;
//! - it keeps each jump within its function, and lets no function run off its end;
//! - it pairs `ERA` with `GOSUB`, so the frames that `decode` expects at a quad are there.
//!
//! What the verifier cannot know (a pointer's value, a heap cell's size, room for a new one) is checked as it runs.
#![allow(unsafe_code)]

use super::micro::{Element, Entry};
use super::{Code, PAGE};
use crate::machine::layout::Window;
use crate::machine::stacks::Stacks;
use crate::{Dynamic, FunctionId, Machine, QuadId};

/// Runs an instruction, and all those after it. Its arguments are the fields of [`Cpu`], apart, so
/// that they stay in the processor's own registers from one handler to the next.
pub type Handler = fn(*const Instr, *mut u64, u64, usize, *mut u64, &mut Shared);

#[derive(Clone, Copy)]
pub struct Instr {
    handler: Handler,
    args: [u32; 3],
    leaves: bool,
}

/// What a handler does before it goes on to the instruction at `cpu.ip`. On `None` the loop ends.
pub trait Op {
    fn run(cpu: &mut Cpu) -> Option<()>;
}

impl Instr {
    /// Ends the loop before its quad.
    pub const LEAVE: Instr = Instr {
        handler: |ip, _, _, horizon, _, shared| shared.end = (ip, horizon),
        args: [0; 3],
        leaves: true,
    };

    pub fn new(handler: Handler, args: [u32; 3]) -> Instr {
        Instr { handler, args, leaves: false }
    }

    pub fn leaves(&self) -> bool {
        self.leaves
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
    instrs: *const Instr,
    elements: *const Element,
    stacks: Stacks,
    cell_count: usize,
    max_cells: usize,
    heap: *mut u64,
    /// How many of the heap's words are taken, and how many can be without help.
    heap_top: usize,
    heap_room: usize,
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
        let fuel = horizon.wrapping_sub(ip.addr()) as isize / size_of::<Instr>() as isize;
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
pub fn run(machine: &mut Machine, last: u64, budget: u64) {
    let start = machine.stacks.frame(machine.stacks.current()).start as usize;
    let (max_cells, levels) = (machine.room_for_frames(), machine.heap.levels);
    let (code, globals) = (&machine.code, machine.cells.as_mut_ptr());
    let ip = code.instrs.as_ptr().wrapping_add(machine.progress.pc.index());
    let mut shared = Shared {
        code,
        instrs: code.instrs.as_ptr(),
        elements: code.elements.as_ptr(),
        stacks: Stacks {
            offsets: std::mem::take(&mut machine.stacks.offsets),
            contexts: std::mem::take(&mut machine.stacks.contexts),
        },
        cell_count: machine.cells.len(),
        max_cells,
        heap: machine.heap.words.as_mut_ptr(),
        heap_top: levels.top,
        heap_room: levels.threshold.max(levels.top).min(machine.heap.words.len()),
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
        None => cpu.shared.end = (cpu.ip, cpu.horizon),
    }
}

/// A cell that exists.
#[derive(Clone, Copy)]
pub struct Place(*mut u64);

impl Place {
    #[inline(always)]
    pub fn get(self) -> u64 {
        // SAFETY: see the top of the file.
        unsafe { *self.0 }
    }

    #[inline(always)]
    pub fn set(self, bits: u64) {
        // SAFETY: see the top of the file.
        unsafe { *self.0 = bits }
    }
}

/// A new frame is zeroed in blocks of this many cells, so a small one takes no loop.
const BLOCK: usize = 8;

impl Cpu<'_, '_> {
    #[inline(always)]
    fn instr(&self) -> &Instr {
        debug_assert!(self.shared.index_of(self.ip) < self.shared.code.instrs.len());
        // SAFETY: see the top of the file.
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

    /// Goes on to the next quad.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<()> {
        self.ip = self.ip.wrapping_add(1);
        Some(())
    }

    /// Goes `distance` bytes from this instruction, and says whether there is fuel to go on.
    #[inline(always)]
    pub fn jump(&mut self, distance: u32) -> Option<()> {
        self.go_to(self.ip.wrapping_byte_offset(distance as i32 as isize))
    }

    #[inline(always)]
    fn go_to(&mut self, target: *const Instr) -> Option<()> {
        self.horizon =
            self.horizon.wrapping_add(target.addr().wrapping_sub(self.ip.wrapping_add(1).addr()));
        self.ip = target;
        (target.addr() < self.horizon).then_some(())
    }

    #[inline(always)]
    fn place(&self, base: *mut u64, offset: usize) -> Place {
        let cell = base.wrapping_add(offset);
        debug_assert!(self.position(cell) < self.shared.cell_count);
        Place(cell)
    }

    #[inline(always)]
    fn position(&self, cell: *mut u64) -> usize {
        (cell.addr() - self.globals.addr()) / size_of::<u64>()
    }

    #[inline(always)]
    pub fn local(&self, offset: u32) -> Place {
        self.place(self.frame, offset as usize)
    }

    #[inline(always)]
    pub fn global(&self, position: u32) -> Place {
        self.place(self.globals, position as usize)
    }

    #[inline(always)]
    pub fn element(&self, number: u32) -> Option<Place> {
        // SAFETY: `decode` gave out the number when it added the element.
        let element = unsafe { &*self.shared.elements.add(number as usize) };
        let index = (self.local(element.pointer).get() as u32).wrapping_sub(element.first);
        let offset = Window { start: element.start, len: element.len }.position(index)?;
        Some(self.place(if element.global { self.globals } else { self.frame }, offset))
    }

    /// A reference to the cell at `offset` in the frame.
    #[inline(always)]
    pub fn reference(&self, offset: u32) -> u64 {
        self.position(self.frame) as u64 + u64::from(offset) + 1
    }

    /// The cell that the reference at `offset` in the frame names.
    #[inline(always)]
    pub fn referent(&self, offset: u32) -> Option<Place> {
        let position = (self.local(offset).get() as usize).wrapping_sub(1);
        (position < self.position(self.frame)).then(|| self.place(self.globals, position))
    }

    /// `THIS` only makes windows on cells of older frames, which outlive the one that keeps them.
    #[inline(always)]
    pub fn attribute(&self, window: u32, index: u32) -> Option<Place> {
        Some(self.place(self.globals, Window::from_bits(self.local(window).get()).position(index)?))
    }

    /// Slot number `slot` of the heap cell that `pointer` leads to, if it is a pointer.
    #[inline(always)]
    pub fn slot(&self, pointer: u64, slot: u32) -> Option<Place> {
        // Any other tag is rotated into the top bits, and so fails the test of range.
        let address = pointer.wrapping_sub(Dynamic::POINTER).rotate_right(3);
        let word = address
            .checked_add(u64::from(slot) + 1)
            .filter(|&word| word < self.shared.heap_room as u64)?;
        let place = |word: u64| Place(self.shared.heap.wrapping_add(word as usize));
        (slot < place(address).get() as u32).then_some(place(word))
    }

    /// `ALLOC`, unless the heap has to be collected or to grow first.
    #[inline(always)]
    pub fn allocate(&mut self, slots: u32) -> Option<usize> {
        let shared = &mut *self.shared;
        let address = shared.heap_top;
        let end = address + 1 + slots as usize + usize::from(shared.numbered.is_some());
        shared.heap_top = (end <= shared.heap_room).then_some(end)?;
        Place(shared.heap.wrapping_add(address)).set(slots.into());
        if let Some(number) = &mut shared.numbered {
            Place(shared.heap.wrapping_add(end - 1)).set(*number);
            *number += 1;
        }
        Some(address)
    }

    /// Zeroes a frame of `size` cells from position `start` on, if there is room for it.
    #[inline(always)]
    fn clear_frame(&mut self, start: usize, size: u32) -> Option<()> {
        let (end, shared) = (start + size as usize, &*self.shared);
        if end + BLOCK > shared.cell_count || shared.stacks.charge(end) > shared.max_cells {
            return None;
        }
        let mut block = start;
        loop {
            // SAFETY: the block starts at or before `end`, and there is a block's room after that.
            // The write is volatile so that the loop does not become a call of `memset`.
            unsafe { self.globals.add(block).write_volatile(0) };
            unsafe { self.globals.add(block).cast::<[u64; BLOCK]>().write([0; BLOCK]) };
            block += BLOCK;
            if block >= end {
                return Some(());
            }
        }
    }

    /// `ERA`, unless something has to grow first.
    #[inline(always)]
    pub fn open_frame(&mut self, function: FunctionId, offset: u32, size: u32) -> Option<()> {
        let (start, offsets) =
            (self.position(self.frame) + offset as usize, &self.shared.stacks.offsets);
        if offsets.len() == offsets.capacity() {
            return None;
        }
        self.clear_frame(start, size)?;
        self.shared.stacks.open(function, start);
        Some(())
    }

    /// `CALL`, unless something has to grow first.
    #[inline(always)]
    pub fn call(&mut self, entry: Entry, offset: u32, return_to: QuadId) -> Option<()> {
        if self.shared.stacks.contexts.len() == self.shared.stacks.contexts.capacity() {
            return None;
        }
        self.open_frame(entry.function, offset, entry.size)?;
        self.enter(offset, return_to)?;
        self.go_to(self.shared.instrs.wrapping_add(entry.quad.index()))
    }

    /// `TAILCALL`, likewise.
    #[inline(always)]
    pub fn tail_call(&mut self, entry: Entry) -> Option<()> {
        self.clear_frame(self.position(self.frame), entry.size)?;
        let step = self.shared.steps(self.ip, self.horizon);
        self.shared.stacks.replace(entry.function, step);
        self.go_to(self.shared.instrs.wrapping_add(entry.quad.index()))
    }

    /// Makes the newest frame current, unless the context stack has to grow first.
    #[inline(always)]
    pub fn enter(&mut self, offset: u32, return_to: QuadId) -> Option<()> {
        let (caller_start, step) =
            (self.position(self.frame), self.shared.steps(self.ip, self.horizon));
        let stacks = &mut self.shared.stacks;
        if stacks.contexts.len() == stacks.contexts.capacity() {
            return None;
        }
        stacks.enter(return_to, caller_start, step);
        self.frame = self.frame.wrapping_add(offset as usize);
        Some(())
    }

    /// The way back of `RETURN` and `ENDFUNC`.
    #[inline(always)]
    pub fn leave(&mut self) -> Option<()> {
        let context = self.shared.stacks.leave()?;
        self.frame = self.globals.wrapping_add(context.caller_start as usize);
        self.go_to(self.shared.instrs.wrapping_add(context.return_to.index()))
    }
}
