//! Division of ints. `idivl` is slow, so `-O` does without it where the divisor is a constant.

use quadrille_vm::{BinaryOp, Operand};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::operands::Place;
use super::registers::Register::{self, Ax, Cx, Dx};

impl Generator<'_> {
    pub fn divide(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        let result = match self.shortcut_constant(b) {
            Some(divisor @ 2..) if divisor.count_ones() == 1 => {
                self.divide_by_shifting(op, a, divisor)
            }
            Some(divisor @ 2..) => self.divide_by_multiplying(op, a, divisor),
            _ => {
                self.load(a, Ax);
                let divisor = self.source(b, Cx);
                self.divide_with_idiv(op, divisor);
                if op == BinaryOp::Rem { Dx } else { Ax }
            }
        };
        self.store(result, to);
    }

    /// `idivl` faults on a zero divisor, and on -2147483648 / -1, which must wrap.
    fn divide_with_idiv(&mut self, op: BinaryOp, divisor: Place) {
        if divisor != Place::Register(Cx) {
            emit!(self, "movl {divisor}, %ecx");
        }
        let is_harmless = matches!(divisor, Place::Immediate(n) if n != 0 && n != -1);
        if !is_harmless && !self.step.signs.has_positive_divisor {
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
    fn divide_by_shifting(&mut self, op: BinaryOp, a: Operand, divisor: i32) -> Register {
        let (bits, work) = (divisor.trailing_zeros(), self.step.writes.unwrap_or(Ax));
        self.load(a, work);
        let signs = self.step.signs;
        let minds_sign = !(signs.is_natural || op == BinaryOp::Rem && signs.is_only_tested);
        if minds_sign {
            emit!(self, "movl {work}, %edx");
            if bits > 1 {
                emit!(self, "sarl $31, %edx");
            }
            emit!(self, "shrl ${}, %edx", 32 - bits);
            emit!(self, "addl %edx, {work}");
        }
        if op == BinaryOp::Rem {
            emit!(self, "andl ${}, {work}", divisor - 1);
            if minds_sign {
                emit!(self, "subl %edx, {work}");
            }
        } else {
            emit!(self, "sarl ${bits}, {work}");
        }
        work
    }

    /// Multiplies by `2^shift / divisor`, rounded up, and shifts back. With 31 bits more than the
    /// divisor has, the error is too small to change any quotient (Granlund and Montgomery, 1994).
    fn divide_by_multiplying(&mut self, op: BinaryOp, a: Operand, divisor: i32) -> Register {
        let shift = 32 + divisor.ilog2();
        let a = self.in_register(a, Dx);
        emit!(self, "movslq {a}, %rcx");
        emit!(self, "movl ${}, %eax", (1u64 << shift) / divisor as u64 + 1);
        self.out.remark(format_args!("2^{shift} / {divisor}"));
        emit!(self, "imulq %rcx, %rax");
        emit!(self, "sarq ${shift}, %rax");
        if !self.step.signs.is_natural {
            emit!(self, "sarl $31, %ecx");
            emit!(self, "subl %ecx, %eax");
            self.out.remark("round towards zero");
        }
        if op == BinaryOp::Rem {
            emit!(self, "imull ${}, %eax, %eax", -divisor);
            emit!(self, "addl {a}, %eax");
        }
        Ax
    }
}
