//! The caller's side of a call.
//!
//! An argument may itself make calls, so it cannot go straight to its register. `ERA` opens an area
//! on top of the stack, `PARAMETER` and `THIS` fill it, and `GOSUB` loads the registers from it.
//! Under `-O` an argument waits in a register if one is free; if all do, there is no area.

use quadrille_vm::{ATTRIBUTE_TYPES, Addr, FunctionId, Operand, Quad, QuadId, Segment, Type};

use super::assembly::emit;
use super::generator::Generator;
use super::layout::{Argument, Frame, offset_in_partition};
use super::moves::Move;
use super::operands::Place;
use super::registers::Register;

impl Generator<'_> {
    pub fn era(&mut self, id: QuadId, function: FunctionId) {
        self.push_zeros(self.size_of_area(id, function), "room for the arguments");
    }

    pub fn parameter(&mut self, id: QuadId, value: Operand, cell: Addr) {
        if let Some(register) = self.waiting_register(self.era_of(id), Argument::Parameter(cell)) {
            return self.load(value, register);
        }
        let offset = self.newest_frame(id).waiting_place(Argument::Parameter(cell));
        let place = Place::on_stack(offset.expect("the verifier found this parameter"));
        let register = self.in_register(value, Register::accumulator(cell.ty()));
        self.store_at(register, cell.ty(), &place);
    }

    pub fn this(&mut self, id: QuadId, bases: [Option<Addr>; 3]) {
        for (base, ty) in bases.into_iter().zip(ATTRIBUTE_TYPES) {
            if self.is_trusted {
                base.into_iter().for_each(|base| self.pass_receiver(id, base));
                continue;
            }
            let parts = [Argument::Receiver(ty), Argument::Room(ty)];
            let [Some(start), Some(room)] = parts.map(|a| self.newest_frame(id).waiting_place(a))
            else {
                continue;
            };
            let (start, room) = (Place::on_stack(start), Place::on_stack(room));
            let Some(base) = base else {
                emit!(self, "movl $0, {room}");
                continue;
            };
            let first = self.locate(base.into());
            emit!(self, "leaq {first}, %rax");
            emit!(self, "movq %rax, {start}");
            if base.segment() == Segment::Attribute {
                emit!(self, "movl {}, %eax", self.receiver(Argument::Room(ty)));
                if base.index > 0 {
                    emit!(self, "subl ${}, %eax", base.index);
                }
                emit!(self, "movl %eax, {room}");
            } else {
                let cells = self.program.cell_count(self.function, base.partition);
                emit!(self, "movl ${}, {room}", cells - base.index);
            }
            self.out.remark(format_args!("{ty} cells from there on"));
        }
    }

    /// In trusted code, where the object's cells start is all that a method needs to know.
    fn pass_receiver(&mut self, id: QuadId, base: Addr) {
        let argument = Argument::Receiver(base.ty());
        let Some(offset) = self.newest_frame(id).waiting_place(argument) else { return };
        let waiting = self.waiting_register(self.era_of(id), argument);
        let register = waiting.unwrap_or(Register::Ax);
        let first = match base.segment() {
            Segment::Attribute => {
                let own = self.reach_receiver(base.ty(), register).whole();
                Place::Memory(format!("{}({own})", offset_in_partition(base)))
            }
            _ => self.slot(base),
        };
        emit!(self, "leaq {first}, {}", register.whole());
        if waiting.is_none() {
            self.store_at(register, Type::Reference, &Place::on_stack(offset));
        }
    }

    pub fn gosub(&mut self, id: QuadId, function: FunctionId) {
        let era = self.era_of(id);
        let moves = self.frame_of(function).in_registers.iter().map(|&(passing, to)| {
            let register = self.waiting_register(era, passing.argument);
            let from = register.map_or(Place::on_stack(passing.offset), Place::Register);
            Move { from, ty: passing.argument.ty(), to }
        });
        self.move_all(moves.collect());
        let callee = self.program.callee(function);
        emit!(self, "call {}", self.symbols.function(callee));
        let back = self.new_site();
        self.out.aside(format!("{back}:"));
        let size = self.size_of_area(era, function);
        if size > 0 {
            emit!(self, "addq ${size}, %rsp");
        }
        // A C function knows nothing of the result cell.
        let callee = self.program.function(callee);
        if let Some(cell) = callee.result.filter(|&cell| callee.is_extern || self.is_returned(cell))
        {
            if callee.is_extern && cell.ty() == Type::Bool {
                emit!(self, "testb %al, %al");
                emit!(self, "setnz %al");
            }
            self.store(Register::accumulator(cell.ty()), cell.into());
        }
    }

    /// The bytes that the `ERA` at `era` sets aside.
    pub fn size_of_area(&self, era: QuadId, function: FunctionId) -> u64 {
        let frame = self.frame_of(function);
        let mut arguments = frame.arguments.iter();
        let is_needed = arguments.any(|one| self.waiting_register(era, one.argument).is_none());
        if is_needed { frame.arguments_size } else { 0 }
    }

    fn waiting_register(&self, era: QuadId, argument: Argument) -> Option<Register> {
        self.plan.arguments.get(&(era, argument)).copied()
    }

    fn era_of(&self, id: QuadId) -> QuadId {
        self.open_calls.at(id).expect("the verifier paired this quad with an ERA")
    }

    fn frame_of(&self, function: FunctionId) -> &Frame {
        &self.frames[self.program.callee(function).index()]
    }

    /// The frame that the `THIS` or `PARAMETER` at `id` fills.
    fn newest_frame(&self, id: QuadId) -> &Frame {
        match self.open_calls.at(id).map(|era| self.program.quad(era)) {
            Some(Quad::Era { function }) => self.frame_of(function),
            _ => unreachable!("the verifier paired quad {id} with an ERA"),
        }
    }
}
