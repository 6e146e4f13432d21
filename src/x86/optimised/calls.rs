//! The caller's side of a call. An argument waits for its `GOSUB` in a register if the plan found
//! one. If all do, `ERA` sets no stack aside.

use quadrille_vm::{Addr, FunctionId, Operand, QuadId, Segment, Type};

use crate::x86::assembly::emit;
use crate::x86::generator::Generator;
use crate::x86::layout::{Argument, offset_in_partition};
use crate::x86::moves::Move;
use crate::x86::operands::AsmOperand;
use crate::x86::registers::Register;

impl Generator<'_> {
    /// The bytes that the `ERA` at `era` sets aside.
    pub(super) fn argument_area(&self, era: QuadId, function: FunctionId) -> u64 {
        self.opt.function.argument_area(era, self.frame_of(function))
    }

    pub(super) fn select_parameter(&mut self, id: QuadId, value: Operand, cell: Addr) {
        match self.waiting_register(self.era_of(id), Argument::Parameter(cell)) {
            Some(register) => self.load(value, register),
            None => self.parameter(id, value, cell),
        }
    }

    /// `THIS` in trusted code, where a method only needs to know where the object's cells start.
    pub(super) fn pass_trusted_receiver(&mut self, id: QuadId, bases: [Option<Addr>; 3]) {
        for base in bases.into_iter().flatten() {
            let argument = Argument::Receiver(base.ty());
            let Some(outgoing) = self.outgoing_slot(id, argument) else { continue };
            let waiting = self.waiting_register(self.era_of(id), argument);
            let register = waiting.unwrap_or(Register::Ax);
            let first = if base.segment() == Segment::Attribute {
                let own = self.reach_receiver(base.ty(), register).whole();
                AsmOperand::Memory(format!("{}({own})", offset_in_partition(base)))
            } else {
                self.slot(base)
            };
            emit!(self, "leaq {first}, {}", register.whole());
            if waiting.is_none() {
                self.store_at(register, Type::Reference, &outgoing);
            }
        }
    }

    pub(super) fn select_gosub(&mut self, id: QuadId, function: FunctionId) {
        let era = self.era_of(id);
        let moves = self.frame_of(function).in_registers.iter().map(|&(route, to)| {
            let register = self.waiting_register(era, route.argument);
            let from = register.map_or(AsmOperand::on_stack(route.offset), AsmOperand::Register);
            Move { from, ty: route.argument.ty(), to }
        });
        self.parallel_move(moves.collect());
        self.call(function, self.argument_area(era, function));
        let callee = self.program.function(self.program.callee(function));
        if let Some(cell) = callee.result
            && !callee.is_extern
            && self.opt.is_returned(cell)
        {
            self.store(Register::accumulator(cell.ty()), cell.into());
        }
    }

    fn waiting_register(&self, era: QuadId, argument: Argument) -> Option<Register> {
        self.opt.function.arguments.get(&(era, argument)).copied()
    }
}
