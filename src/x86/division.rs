//! Division of ints. The quotient ends in `%eax`, and the remainder in `%edx`.

use quadrille_vm::{BinaryOp, Operand};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::operands::Place;
use super::registers::Register::{Ax, Cx, Dx};

impl Generator<'_> {
    pub fn divide(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        self.load(a, Ax);
        match self.shortcut_constant(b) {
            Some(divisor @ 2..) if divisor.count_ones() == 1 => {
                self.divide_by_shifting(op, divisor)
            }
            Some(divisor @ 2..) => self.divide_by_multiplying(op, divisor),
            _ => {
                let divisor = self.source(b, Cx);
                self.divide_with_idiv(op, divisor);
            }
        }
        self.store(if op == BinaryOp::Rem { Dx } else { Ax }, to);
    }

    /// `idivl` faults on a zero divisor, and on -2147483648 / -1, which must wrap.
    fn divide_with_idiv(&mut self, op: BinaryOp, divisor: Place) {
        if divisor != Place::Register(Cx) {
            emit!(self, "movl {divisor}, %ecx");
        }
        if !matches!(divisor, Place::Immediate(n) if n != 0 && n != -1) {
            let safe = self.new_label("divide");
            emit!(self, "testl %ecx, %ecx");
            if self.options.optimise {
                emit!(self, "jg {safe}");
            }
            self.fail_if("jz", Failure::ZeroDivisor(op));
            emit!(self, "cmpl $-1, %ecx");
            emit!(self, "jne {safe}");
            emit!(self, "negl %eax");
            self.out.remark("x / -1 may overflow; -x / 1 cannot");
            emit!(self, "negl %ecx");
            self.out.label(safe);
        }
        emit!(self, "cltd");
        emit!(self, "idivl %ecx");
    }

    /// A shift rounds down, and a division towards zero, so a negative dividend first gets
    /// `divisor - 1` added.
    fn divide_by_shifting(&mut self, op: BinaryOp, divisor: i32) {
        let bits = divisor.trailing_zeros();
        emit!(self, "cltd");
        emit!(self, "shrl ${}, %edx", 32 - bits);
        if op == BinaryOp::Rem {
            emit!(self, "leal (%rax,%rdx), %ecx");
            emit!(self, "andl ${}, %ecx", -divisor);
            emit!(self, "movl %eax, %edx");
            emit!(self, "subl %ecx, %edx");
        } else {
            emit!(self, "addl %edx, %eax");
            emit!(self, "sarl ${bits}, %eax");
        }
    }

    /// Multiplies by `2^shift / divisor`, rounded up, and shifts back. With 31 bits more than the
    /// divisor has, the error is too small to change any quotient (Granlund and Montgomery, 1994).
    fn divide_by_multiplying(&mut self, op: BinaryOp, divisor: i32) {
        let shift = 32 + divisor.ilog2();
        emit!(self, "movslq %eax, %rdx");
        emit!(self, "movl ${}, %eax", (1u64 << shift) / divisor as u64 + 1);
        self.out.remark(format_args!("2^{shift} / {divisor}"));
        emit!(self, "imulq %rdx, %rax");
        emit!(self, "sarq ${shift}, %rax");
        emit!(self, "movl %edx, %ecx");
        emit!(self, "shrl $31, %ecx");
        emit!(self, "addl %ecx, %eax");
        self.out.remark("round towards zero");
        if op == BinaryOp::Rem {
            emit!(self, "imull ${divisor}, %eax, %ecx");
            emit!(self, "subl %ecx, %edx");
        }
    }
}
