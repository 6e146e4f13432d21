//! Arithmetic and comparisons. A small integer n is held as 2n, so sums, differences, remainders
//! and comparisons need no shift, and the processor's overflow is that of 63 bits.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::Operand;

use crate::x86::assembly::emit;
use crate::x86::comparisons::ConditionCode;
use crate::x86::generator::{Generator, unsupported};
use crate::x86::registers::Register::{Ax, Di, Si};

impl Generator<'_> {
    pub fn dynamic_binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        let done = self.new_label("done");
        let routine = if op.is_comparison() { "compare" } else { "compute" };
        let symbol = format!("leaq {}(%rip), %rdx", self.data.text(op.symbol()));
        let slow = self.slow_path(routine, Some(symbol), Some(&done));
        self.load(a, Di);
        self.load(b, Si);
        for (operand, register) in [(a, "%dil"), (b, "%sil")] {
            if self.dynamic_constant(operand).is_none_or(|bits| bits & 1 != 0) {
                emit!(self, "testb $1, {register}");
                self.out.remark("a small integer?");
                emit!(self, "jnz {slow}");
            }
        }
        if op.is_comparison() {
            emit!(self, "cmpq %rsi, %rdi");
            emit!(self, "set{} %al", ConditionCode::signed(op).holds);
        } else {
            self.on_small_integers(op, &slow);
        }
        self.out.label(done);
        self.store(Ax, to);
    }

    /// The bits of `operand`, if it is a constant.
    pub(super) fn dynamic_constant(&self, operand: Operand) -> Option<u64> {
        let Operand::Cell(addr) = operand else { return None };
        self.program.constant(addr).map(|value| value.bits())
    }

    fn on_small_integers(&mut self, op: BinaryOp, slow: &str) {
        emit!(self, "movq %rdi, %rax");
        match op {
            Add => emit!(self, "addq %rsi, %rax"),
            Sub => emit!(self, "subq %rsi, %rax"),
            Mul => {
                emit!(self, "sarq $1, %rax");
                emit!(self, "imulq %rsi, %rax");
            }
            Div | Rem => {
                emit!(self, "testq %rsi, %rsi");
                emit!(self, "jle {slow}");
                emit!(self, "cqto");
                emit!(self, "idivq %rsi");
                let result = if op == Div { "addq %rax, %rax" } else { "movq %rdx, %rax" };
                return self.out.instruction(result);
            }
            _ => unsupported(format_args!("`{}` on dynamic values", op.symbol())),
        }
        emit!(self, "jo {slow}");
    }
}
