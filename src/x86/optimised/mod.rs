//! All that `-O` adds to the textbook's scheme. First [`plan`] makes a function's decisions, such as
//! which value gets which register. Then [`Generator::select`] picks each quad's instructions, and
//! hands back to the textbook's scheme the quads that it cannot improve.
//!
//! | file | technique |
//! | --- | --- |
//! | `plan` | register allocation, and the analyses for the rest |
//! | `operands` | registers and addressing modes as operands |
//! | `arithmetic`, `division` | two-address code and strength reduction |
//! | `branches` | fused compare and branch, conditional moves, one-comparison bounds checks |
//! | `vectors` | four turns of a loop at once |
//! | `calls` | arguments and results in registers |
//! | `frames` | callee-saved registers, smaller prologues, shrink-wrapping |
//! | `snapshot` | where each value is at each quad, for the debugger and for gdb |
//!
//! Invariant: only this folder writes instructions from the plan. `debug_info` and `dwarf` read it.

mod arithmetic;
mod branches;
mod calls;
mod division;
mod frames;
mod operands;
mod plan;
mod snapshot;
mod vectors;

use quadrille_vm::{Addr, Program, Quad, QuadId, Type, excerpt};

pub use self::plan::FunctionPlan;
use self::plan::{Planner, QuadPlan};
pub use self::snapshot::{Holder, Snapshot, Stay, plans};
use super::assembly::{Stage, emit};
use super::comparisons::ConditionCode;
use super::generator::Generator;
use super::registers::Register::{self, Xmm};

/// The state that `-O` adds to the generator. The default, for the textbook's scheme, is empty.
#[derive(Default)]
pub struct Optimiser<'a> {
    planner: Option<Planner<'a>>,
    /// The plans for the function and for the quad being translated.
    function: FunctionPlan,
    quad: QuadPlan,
    /// What the flags say, between a comparison and the branch or `cmov` that uses them.
    flags: Option<ConditionCode>,
}

impl<'a> Optimiser<'a> {
    pub fn new(program: &'a Program) -> Self {
        Optimiser { planner: Some(Planner::new(program)), ..Optimiser::default() }
    }

    /// Whether [`Register::GLOBALS`] points at the globals, which then need a label.
    pub fn has_globals_register(&self) -> bool {
        self.planner.as_ref().is_some_and(|planner| planner.has_globals_register)
    }

    /// The register that points at the receiver's cells of this type, if one does.
    pub fn receiver_register(&self, ty: Type) -> Option<Register> {
        self.function.receiver(ty)
    }

    /// Whether results for `cell` stay in the accumulator, for the caller to take.
    fn is_returned(&self, cell: Addr) -> bool {
        self.planner.as_ref().is_some_and(|planner| planner.is_returned(cell))
    }
}

impl Generator<'_> {
    /// Takes the place of [`Generator::translate_function`].
    pub fn translate_optimised_function(&mut self, body: &[QuadId]) {
        let planner = self.opt.planner.as_ref().expect("`-O` has a planner");
        self.opt.function = planner.plan(self.function, &self.open_calls, &self.frames);
        self.out.directive(".p2align 4");
        let entry = self.begin_function(body);
        let start = self.try_early_exit().unwrap_or(entry);
        if self.planned_prologue(body) {
            self.out.begin(Stage::Between);
            self.take_planned_arguments();
            let plans = &self.opt.function.quads;
            let first = body.iter().find(|id| !plans[id].is_before_prologue);
            self.enter_body(first.copied(), start);
            for &id in body {
                self.translate_planned_quad(id);
            }
        }
        self.end_function(body);
    }

    fn translate_planned_quad(&mut self, id: QuadId) {
        self.opt.quad = self.opt.function.quads.remove(&id).unwrap_or_default();
        if self.opt.quad.heads_loop {
            self.out.begin(Stage::Beside(id));
            self.load_promoted_cells();
            if let Some(vector) = self.opt.function.vector_loops.remove(&id) {
                self.vector_loop(id, vector);
            }
            self.out.directive(".p2align 4");
        }
        if self.opt.quad.is_before_prologue {
            return;
        }
        self.begin_quad(id);
        if self.opt.quad.is_unused {
            return;
        }
        match self.opt.quad.cmov {
            Some(part) => self.conditional_move(part, self.program.quad(id)),
            None => self.select(id),
        }
        if let Some((cell, register)) = self.opt.quad.writes_through.zip(self.opt.quad.writes) {
            let slot = self.slot(cell);
            self.store_at(register, cell.ty(), &slot);
        }
    }

    fn load_promoted_cells(&mut self) {
        for (cell, register) in std::mem::take(&mut self.opt.quad.promoted) {
            let slot = self.slot(cell);
            self.load_from(&slot, cell.ty(), register);
            let name = self.program.name_of(self.function, cell);
            self.out.remark(format_args!("{}, for the loop", excerpt(&name, 60)));
        }
    }

    /// Instruction selection, given the register that the plan has for the quad's result.
    fn select(&mut self, id: QuadId) {
        let owes_result = self.program.function(self.function).result.is_some();
        match (self.program.quad(id), self.opt.quad.writes) {
            (Quad::Copy { from, to }, _) => self.select_copy(from, to),
            (Quad::Binary { a, to, .. }, _) if self.opt.quad.keeps_index => self.select_copy(a, to),
            (Quad::Binary { op, a, b, to }, _) => self.select_binary(op, a, b, to),
            (Quad::Not { a, .. }, Some(result)) => {
                self.load(a, result);
                emit!(self, "xorl $1, {result}");
            }
            (Quad::Trunc { a, .. }, Some(result)) => {
                let a = self.in_register(a, Xmm(0));
                emit!(self, "cvttss2si {a}, {result}");
            }
            (Quad::Ver { index, low, high }, _) => self.select_bounds_check(index, low, high),
            (Quad::Branch { when, condition, target }, _) => {
                emit!(self, "j{} {}", self.condition_for(condition, when), self.label_of(target));
            }
            (Quad::Era { function }, _) => self.open_arguments(self.argument_area(id, function)),
            (Quad::This { bases }, _) if self.is_trusted => self.pass_trusted_receiver(id, bases),
            (Quad::Parameter { value, cell, .. }, _) => self.select_parameter(id, value, cell),
            (Quad::Gosub { function }, _) => self.select_gosub(id, function),
            (Quad::Return { cell, value }, _) => {
                self.give_result(cell, value);
                self.planned_epilogue(id);
            }
            (Quad::EndFunc, _) if !owes_result => self.planned_epilogue(id),
            _ => self.translate_quad(id),
        }
    }
}
