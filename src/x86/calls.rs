//! The caller's side of a call.
//!
//! An argument may itself make calls, so it cannot go straight to its register. `ERA` opens an area
//! on top of the stack, `PARAMETER` and `THIS` fill it, and `GOSUB` loads the registers from it.

use quadrille_vm::{ATTRIBUTE_TYPES, Addr, FunctionId, Operand, Quad, QuadId, Segment, Type};

use super::assembly::emit;
use super::generator::Generator;
use super::layout::{Argument, Frame};
use super::operands::AsmOperand;
use super::registers::Register;

impl Generator<'_> {
    /// `ERA`
    pub fn open_arguments(&mut self, bytes: u64) {
        self.push_zeros(bytes, "room for the arguments");
    }

    /// `PARAMETER`
    pub fn parameter(&mut self, id: QuadId, value: Operand, cell: Addr) {
        let slot = self.outgoing_slot(id, Argument::Parameter(cell));
        let register = self.in_register(value, Register::accumulator(cell.ty()));
        self.store_at(register, cell.ty(), &slot.expect("the verifier found this parameter"));
    }

    /// `GOSUB`
    pub fn gosub(&mut self, function: FunctionId) {
        for (route, register) in self.frame_of(function).in_registers.clone() {
            self.load_from(&AsmOperand::on_stack(route.offset), route.argument.ty(), register);
        }
        self.call(function, self.frame_of(function).arguments_size);
    }

    /// Calls `function`, whose arguments are in place, and drops their `bytes` from the stack.
    pub fn call(&mut self, function: FunctionId, bytes: u64) {
        let callee = self.program.callee(function);
        emit!(self, "call {}", self.symbols.function(callee));
        self.mark_return_address();
        if bytes > 0 {
            emit!(self, "addq ${bytes}, %rsp");
        }
        // A C function knows nothing of the result cell.
        let callee = self.program.function(callee);
        if callee.is_extern
            && let Some(cell) = callee.result
        {
            if cell.ty() == Type::Bool {
                emit!(self, "testb %al, %al");
                emit!(self, "setnz %al");
            }
            self.store(Register::accumulator(cell.ty()), cell.into());
        }
    }

    /// `THIS`: for each type of attribute, where the object's cells start and how many follow.
    pub fn this(&mut self, id: QuadId, bases: [Option<Addr>; 3]) {
        for (base, ty) in bases.into_iter().zip(ATTRIBUTE_TYPES) {
            let parts = [Argument::Receiver(ty), Argument::CellCount(ty)];
            let [Some(start), Some(count)] = parts.map(|part| self.outgoing_slot(id, part)) else {
                continue;
            };
            let Some(base) = base else {
                emit!(self, "movl $0, {count}");
                continue;
            };
            let first = self.locate(base.into());
            emit!(self, "leaq {first}, %rax");
            emit!(self, "movq %rax, {start}");
            if base.segment() == Segment::Attribute {
                emit!(self, "movl {}, %eax", self.receiver(Argument::CellCount(ty)));
                if base.index > 0 {
                    emit!(self, "subl ${}, %eax", base.index);
                }
                emit!(self, "movl %eax, {count}");
            } else {
                let cells = self.program.cell_count(self.function, base.partition);
                emit!(self, "movl ${}, {count}", cells - base.index);
            }
            self.out.remark(format_args!("{ty} cells from there on"));
        }
    }

    /// The `ERA` that opened the call which the quad `id` is part of.
    pub fn era_of(&self, id: QuadId) -> QuadId {
        self.open_calls.at(id).expect("the verifier paired this quad with an ERA")
    }

    pub fn frame_of(&self, function: FunctionId) -> &Frame {
        &self.frames[self.program.callee(function).index()]
    }

    /// Where the `THIS` or `PARAMETER` at `id` leaves `argument`, if the callee takes it.
    pub fn outgoing_slot(&self, id: QuadId, argument: Argument) -> Option<AsmOperand> {
        let Quad::Era { function } = self.program.quad(self.era_of(id)) else {
            unreachable!("only an ERA opens a call")
        };
        self.frame_of(function).outgoing_offset(argument).map(AsmOperand::on_stack)
    }
}
