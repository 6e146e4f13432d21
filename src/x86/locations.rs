//! `JUMP`, and its table. A row holds a distance, which needs no work when loading, and a function,
//! since a jump must not leave its own.

use quadrille_vm::{Operand, Quad};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::layout::fits;
use super::registers::Register::Ax;

impl Generator<'_> {
    pub fn jump_to_location(&mut self, index: Operand) {
        self.load(index, Ax);
        let count = self.program.locations().len();
        if count == 0 {
            return self.fail(Failure::Location);
        }
        emit!(self, "cmpl ${count}, %eax");
        self.fail_if("jae", Failure::Location);
        emit!(self, "leaq .Llocations(%rip), %rdi");
        emit!(self, "cmpl ${}, 4(%rdi,%rax,8)", self.function.index());
        self.fail_if("jne", Failure::Location);
        emit!(self, "movslq (%rdi,%rax,8), %rax");
        emit!(self, "addq %rdi, %rax");
        emit!(self, "jmp *%rax");
    }

    pub fn table_of_locations(&mut self) {
        if !self.program.quads().iter().any(|quad| matches!(quad, Quad::Jump { .. })) {
            return;
        }
        self.out.label(".Llocations");
        self.out.remark("a place to jump to, and its function");
        for location in self.program.locations() {
            let function = self.program.origin(location.quad).function;
            // A function that can have no frame has no code either.
            let distance = if fits(self.program, function, self.options.max_memory) {
                format!("{}-.Llocations", self.label_of(location.quad))
            } else {
                "0".to_owned()
            };
            self.out.directive(format!(".long {distance}, {}", function.index()));
        }
    }
}
