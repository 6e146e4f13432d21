//! The callee's side of a call: the prologue and the epilogue.

use std::collections::HashMap;

use quadrille_vm::{Addr, FunctionId, Operand, Quad, QuadId, excerpt};

use super::assembly::{Stage, emit};
use super::failures::Failure;
use super::generator::Generator;
use super::layout::{Argument, ArgumentRoute, fits};
use super::operands::AsmOperand;
use super::registers::Register;
use super::symbols::c_name;

/// Up to this many words are zeroed with no loop.
const UNROLLED_WORDS: u64 = 8;

impl Generator<'_> {
    /// Makes a zeroed frame, if the stack has room for it and for `argument_bytes` more. Gives
    /// whether the function can have a frame at all; if not, its code only fails.
    pub fn prologue(&mut self, argument_bytes: u64) -> bool {
        if !self.link_frame() {
            return false;
        }
        self.check_stack(self.frame().size + argument_bytes);
        self.push_zeros(self.frame().size, "the frame");
        if let Some(roots) = self.frame().roots {
            emit!(self, "movq ${roots}, -8(%rbp)");
            self.out.remark("how many roots are below");
        }
        true
    }

    /// Saves the caller's `%rbp`, and points `%rbp` at it. Gives whether the frame can exist.
    pub fn link_frame(&mut self) -> bool {
        if let Some(name) = c_name(self.program.function(self.function)) {
            self.forward_to_c(name);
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
        let has_frame = fits(self.program, self.function, self.options.max_memory);
        if !has_frame {
            self.out.begin(Stage::Between);
            self.fail(Failure::Memory);
        }
        has_frame
    }

    /// Fails unless the stack has room for `need` bytes.
    pub fn check_stack(&mut self, need: u64) {
        if need <= i32::MAX as u64 {
            emit!(self, "leaq -{need}(%rsp), %rax");
        } else {
            emit!(self, "movabsq $-{need}, %rax");
            emit!(self, "addq %rsp, %rax");
        }
        emit!(self, "cmpq quadrille_stack_limit(%rip), %rax");
        self.fail_if("jl", Failure::Memory);
    }

    /// Copies an argument from where it arrives to its slot in the frame.
    pub fn store_argument(&mut self, route: ArgumentRoute) {
        let (argument, register) = (route.argument, route.register.unwrap_or(Register::Ax));
        let slot = self.frame().argument_slot(argument).expect("it is this frame's");
        self.load_from(&route.incoming(), argument.ty(), register);
        self.store_at(register, argument.ty(), &AsmOperand::in_frame(slot));
        if let Argument::Parameter(cell) = argument {
            self.out.remark(excerpt(&self.program.name_of(self.function, cell), 60));
        } else {
            self.out.remark("the receiver");
        }
    }

    /// `RETURN`. The result goes to its cell, and stays in the register where C expects it.
    pub fn return_value(&mut self, cell: Addr, value: Operand) {
        self.copy(value, cell.into());
        self.epilogue("ret");
    }

    /// `ENDFUNC`
    pub fn return_nothing(&mut self) {
        match self.program.function(self.function).result {
            Some(_) => self.fail(Failure::NoResult),
            None => self.epilogue("ret"),
        }
    }

    /// Takes the frame down, and ends with `exit`: a `ret`, or the `jmp` of a tail call.
    pub fn epilogue(&mut self, exit: &str) {
        self.out.directive(".cfi_remember_state");
        emit!(self, "leave");
        self.exit_with(exit);
    }

    /// The `.cfi` lines tell gdb that the frame is gone at `exit`, and is there again after it.
    pub fn exit_with(&mut self, exit: &str) {
        self.out.directive(".cfi_def_cfa %rsp, 8");
        self.out.instruction(exit);
        self.out.directive(".cfi_restore_state");
    }

    /// Hands the call over to the C function `name`. A weak symbol that nobody defines is 0, and
    /// then the stand-in runs.
    fn forward_to_c(&mut self, name: &str) {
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
    pub fn argument_bytes(&self, body: &[QuadId]) -> u64 {
        self.deepest_arguments(body, |_, callee| self.frame_of(callee).arguments_size)
    }

    /// The largest sum of `area(era, callee)` over calls of `body` that are nested in one another.
    pub fn deepest_arguments(
        &self,
        body: &[QuadId],
        area: impl Fn(QuadId, FunctionId) -> u64,
    ) -> u64 {
        let mut depths = HashMap::new();
        for &id in body {
            if let Quad::Era { function } = self.program.quad(id) {
                let outer = self.open_calls.at(id).map_or(0, |era| depths[&era]);
                depths.insert(id, outer + area(id, function));
            }
        }
        depths.into_values().max().unwrap_or(0)
    }

    /// Grows the stack by `bytes` of zeros, with `purpose` as a remark.
    pub fn push_zeros(&mut self, bytes: u64, purpose: &str) {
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
