//! The tuned loop: threaded code, with one instruction for each quad, at the same index.
//!
//! - `decode` turns a quad into a `Micro`, whose operands are places in the frame or immediates.
//! - `select` picks a handler for it, specialised by operator, type and kind of operand. One of the
//!   `superinstructions` runs the next few quads too. Those keep their own handlers, for jumps.
//! - `ops`, `pairs` and `modes` hold the handlers' parts, and `cpu` the registers that they share.
//!
//! Invariant: a handler does exactly what `Machine::step` would, or stops before its quad and
//! leaves it to `step`. So it needs no error messages, and rare quads need no handler.

mod cpu;
mod decode;
mod micro;
mod modes;
mod ops;
mod pairs;
mod select;
mod superinstructions;

use std::io::Write;

use super::Machine;
use super::layout::Layout;
use crate::{FunctionId, Program, QuadId};
use cpu::{Handler, Instr};
use decode::Decoder;
use micro::{Entry, Tables};

/// Quads are decoded a page at a time, when the run first gets there. Fuel is checked at each jump
/// taken and at the start of each page, so a run overshoots its fuel by less than a page.
const PAGE: usize = 256;

/// How many quads run before the handlers come back. Each calls the next as its last act, which an
/// optimising build makes a jump. In any other build, and in WebAssembly, this bounds the depth of
/// our own stack.
const SLICE: u64 = if cfg!(any(debug_assertions, target_family = "wasm")) { 256 } else { 8192 };

/// The decoded program.
#[derive(Clone, Default)]
pub(super) struct Code {
    instrs: Vec<Instr>,
    /// For each decoded page, the handler of its first quad, whose own slot checks the fuel first.
    pages: Vec<Option<Handler>>,
    decoded: Vec<usize>,
    /// While a profile is taken, the handler of each quad, whose own slot counts it first.
    uncounted: Vec<Handler>,
    tables: Tables,
    /// For each location, unless it is in the main program.
    entries: Vec<Option<Entry>>,
    jump_targets: Vec<bool>,
    barriers: Vec<bool>,
}

impl Code {
    /// Follows a program that has grown or shrunk. If it is `stale`, all is decoded anew. Handlers
    /// can call only its first `locations`.
    pub fn resize(&mut self, program: &Program, layouts: &[Layout], locations: usize, stale: bool) {
        let (old, new) = (self.instrs.len(), program.quads().len());
        // The tables are only emptied here, and a long REPL session must not fill them.
        if stale || self.tables.len() > 4 * new {
            self.forget();
        }
        self.forget_page(old.min(new) / PAGE);
        self.instrs.resize(new, Instr::LEAVE);
        self.pages.resize(new.div_ceil(PAGE), None);
        self.barriers.resize(new, false);
        self.jump_targets.resize(new, false);
        self.entries.truncate(locations);
        for location in &program.locations()[self.entries.len()..locations] {
            let function = program.origin(location.quad).function;
            let size = layouts[function.index()]
                .size
                .try_into()
                .ok()
                .filter(|_| function != FunctionId::TOP);
            self.entries.push(size.map(|size| Entry { function, size, quad: location.quad }));
        }
        let landings = program.locations().iter().rev().map(|location| location.quad);
        let targets = program.quads().iter().skip(old).filter_map(|quad| quad.target());
        for target in targets.chain(landings.take_while(|quad| quad.index() >= old)) {
            self.jump_targets[target.index()] = true;
        }
    }

    pub fn is_jump_target(&self, quad: QuadId) -> bool {
        self.jump_targets[quad.index()]
    }

    pub fn is_barrier(&self, quad: QuadId) -> bool {
        self.barriers[quad.index()]
    }

    pub fn set_barrier(&mut self, quad: QuadId, on: bool) {
        if std::mem::replace(&mut self.barriers[quad.index()], on) != on {
            self.forget_page(quad.index() / PAGE);
        }
    }

    pub fn forget(&mut self) {
        for page in std::mem::take(&mut self.decoded) {
            self.forget_page(page);
        }
        self.tables = Tables::default();
    }

    fn forget_page(&mut self, page: usize) {
        if self.pages.get_mut(page).and_then(Option::take).is_some() {
            self.instrs[page * PAGE..]
                .iter_mut()
                .take(PAGE)
                .for_each(|instr| *instr = Instr::LEAVE);
        }
    }
}

impl Machine {
    /// Runs fewer than `fuel` quads, as far as the handlers go. Says whether it ran any.
    pub(super) fn run_fast(&mut self, fuel: u64, output: &mut dyn Write) -> bool {
        let Some(budget @ 1..) = fuel.checked_sub(PAGE as u64) else { return false };
        let pc = self.progress.pc;
        if self.code.pages[pc.index() / PAGE].is_none() {
            self.decode_page(pc.index() / PAGE);
        }
        if self.code.instrs[pc.index()].leaves() {
            return false;
        }
        let frame = self.stacks.current();
        let last_result = self.last_result(pc).and_then(|addr| self.read(frame, addr.into()).ok());
        let before = self.progress.steps;
        cpu::run(self, last_result.map_or(0, |value| value.bits()), budget.min(SLICE), output);
        self.progress.steps > before
    }

    fn decode_page(&mut self, page: usize) {
        let quads = page * PAGE..self.code.instrs.len().min((page + 1) * PAGE);
        let mut decoder = Decoder { tables: std::mem::take(&mut self.code.tables), machine: self };
        let micros: Vec<_> =
            quads.clone().map(|index| decoder.decode(QuadId(index as u32))).collect();
        self.code.tables = decoder.tables;

        let (count, instrs) = (self.code.instrs.len(), &mut self.code.instrs[quads.clone()]);
        select::instructions(&micros, self.profile.is_none(), instrs);
        if self.profile.is_some() {
            for (index, instr) in quads.zip(&mut *instrs) {
                let handler = instr.count_first();
                self.code.uncounted.resize(count, handler);
                self.code.uncounted[index] = handler;
            }
        }
        self.code.pages[page] = Some(instrs[0].check_fuel_first());
        self.code.decoded.push(page);
    }
}
