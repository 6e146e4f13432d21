//! Both sides of a call.
//!
//! An argument may itself make calls, so it cannot go straight to its register. `ERA` opens an area
//! on top of the stack, `PARAMETER` and `THIS` fill it, and `GOSUB` loads the registers from it.

use std::collections::HashMap;

use quadrille_vm::{ATTRIBUTE_TYPES, Addr, FunctionId, Operand, Quad, QuadId, Segment, Type};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::layout::{Argument, Frame};
use super::operands::{Place, Register};
use super::symbols::c_name;

/// Up to this many words are zeroed with no loop.
const UNROLLED_WORDS: u64 = 8;

/// The caller's side.
impl Generator<'_> {
    pub fn era(&mut self, function: FunctionId) {
        self.push_zeros(self.frame_of(function).arguments_size, "room for the arguments");
    }

    pub fn parameter(&mut self, id: QuadId, value: Operand, cell: Addr) {
        let offset = self.newest_frame(id).waiting_place(Argument::Parameter(cell));
        let place = Place::on_stack(offset.expect("the verifier found this parameter"));
        let register = Register::accumulator(cell.ty());
        self.load(value, register);
        self.store_at(register, cell.ty(), &place);
    }

    pub fn this(&mut self, id: QuadId, bases: [Option<Addr>; 3]) {
        for (base, ty) in bases.into_iter().zip(ATTRIBUTE_TYPES) {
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

    pub fn gosub(&mut self, function: FunctionId) {
        for (passing, register) in self.frame_of(function).in_registers.clone() {
            self.load_argument(passing.argument, &Place::on_stack(passing.offset), register);
        }
        let callee = self.program.callee(function);
        emit!(self, "call {}", self.symbols.function(callee));
        let back = self.new_site();
        self.out.aside(format!("{back}:"));
        let size = self.frame_of(function).arguments_size;
        if size > 0 {
            emit!(self, "addq ${size}, %rsp");
        }
        // A C function knows nothing of the result cell.
        let callee = self.program.function(callee);
        if let Some(cell) = callee.result.filter(|_| callee.is_extern) {
            if cell.ty() == Type::Bool {
                emit!(self, "testb %al, %al");
                emit!(self, "setnz %al");
            }
            self.store(Register::accumulator(cell.ty()), cell.into());
        }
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

    fn load_argument(&mut self, argument: Argument, place: &Place, register: Register) {
        match argument {
            Argument::Parameter(cell) => self.load_from(place, cell.ty(), register),
            _ => emit!(self, "movq {place}, {}", register.whole()),
        }
    }

    fn push_zeros(&mut self, bytes: u64, purpose: &str) {
        let words = bytes / 8;
        if words > UNROLLED_WORDS {
            let again = self.new_label("zero");
            emit!(self, "movl ${}, %eax", words / 2);
            self.out.remark(format_args!("{purpose}: {bytes} bytes"));
            self.out.label(&again);
            emit!(self, "pushq $0");
            emit!(self, "pushq $0");
            emit!(self, "decl %eax");
            emit!(self, "jnz {again}");
            return;
        }
        for word in 0..words {
            emit!(self, "pushq $0");
            if word == 0 {
                self.out.remark(format_args!("{purpose}: {bytes} bytes"));
            }
        }
    }
}

/// The callee's side.
impl Generator<'_> {
    /// The first half of the prologue, after which `8(%rbp)` is the return address.
    pub fn link_frame(&mut self) {
        if let Some(name) = c_name(self.program.function(self.function)) {
            self.give_way_to(name);
        }
        emit!(self, "pushq %rbp");
        self.out.directive(".cfi_def_cfa_offset 16");
        self.out.directive(".cfi_offset %rbp, -16");
        emit!(self, "movq %rsp, %rbp");
        self.out.directive(".cfi_def_cfa_register %rbp");
        if self.function == FunctionId::TOP {
            emit!(self, "movq %rdi, %rsp");
            self.out.remark("the stack that the run-time made");
        }
    }

    /// The second half: checks the stack, zeroes the cells, and takes the arguments in.
    pub fn open_frame(&mut self, body: &[QuadId]) {
        let size = self.frame().size;
        match size + self.deepest_arguments(body) {
            need if need <= i32::MAX as u64 => emit!(self, "leaq -{need}(%rsp), %rax"),
            need => {
                emit!(self, "movabsq $-{need}, %rax");
                emit!(self, "addq %rsp, %rax");
            }
        }
        emit!(self, "cmpq quadrille_stack_limit(%rip), %rax");
        self.fail_if("jl", Failure::Memory);
        self.push_zeros(size, "the frame");
        for passing in self.frame().arguments.clone() {
            let argument = passing.argument;
            let home = Place::in_frame(self.frame().home(argument).expect("it is this frame's"));
            let register = passing.register.unwrap_or_else(|| {
                self.load_argument(argument, &Place::in_frame(16 + passing.offset), Register::Ax);
                Register::Ax
            });
            if let Argument::Parameter(cell) = argument {
                self.store_at(register, cell.ty(), &home);
                let name = self.program.name_of(self.function, cell);
                self.out.remark(quadrille_vm::excerpt(&name, 60));
            } else {
                emit!(self, "movq {}, {home}", register.whole());
                self.out.remark("the receiver");
            }
        }
    }

    /// The result goes to its cell, and stays in the register where C expects it.
    pub fn return_value(&mut self, cell: Addr, value: Operand) {
        self.copy(value, cell.into());
        self.epilogue();
    }

    pub fn end_function(&mut self) {
        match self.program.function(self.function).result {
            Some(_) => self.fail(Failure::NoResult),
            None => self.epilogue(),
        }
    }

    fn epilogue(&mut self) {
        self.out.directive(".cfi_remember_state");
        emit!(self, "leave");
        self.out.directive(".cfi_def_cfa %rsp, 8");
        emit!(self, "ret");
        self.out.directive(".cfi_restore_state");
    }

    /// Hands the call over to the C function `name`. A weak symbol that nobody defines is 0, and
    /// then the stand-in runs.
    fn give_way_to(&mut self, name: &str) {
        let stand_in = self.new_label("stand_in");
        let registers = self.frame().in_registers.iter();
        let floats = registers.filter(|(_, register)| matches!(register, Register::Xmm(_))).count();
        self.out.directive(format!(".weak {name}"));
        emit!(self, "movq {name}@GOTPCREL(%rip), %r11");
        emit!(self, "testq %r11, %r11");
        self.out.remark("is there a C function?");
        emit!(self, "jz {stand_in}");
        emit!(self, "movl ${floats}, %eax");
        self.out.remark("floats passed, should it be variadic");
        emit!(self, "jmp *%r11");
        self.out.label(stand_in);
    }

    /// The most bytes that the open calls of `body` take at one time.
    fn deepest_arguments(&self, body: &[QuadId]) -> u64 {
        let mut depths = HashMap::new();
        for &id in body {
            if let Quad::Era { function } = self.program.quad(id) {
                let outer = self.open_calls.at(id).map_or(0, |era| depths[&era]);
                depths.insert(id, outer + self.frame_of(function).arguments_size);
            }
        }
        depths.into_values().max().unwrap_or(0)
    }
}
