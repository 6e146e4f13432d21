//! Strength reduction of division. `idivl` is slow, so a constant divisor gets shifts or a product.

use quadrille_vm::{BinaryOp, Operand};

use crate::x86::assembly::emit;
use crate::x86::generator::Generator;
use crate::x86::registers::Register::{self, Ax, Cx, Dx};

impl Generator<'_> {
    pub(super) fn select_division(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        if let Some(divisor @ 2..) = self.immediate(b) {
            let result = if divisor.count_ones() == 1 {
                self.divide_by_shifting(op, a, divisor)
            } else {
                self.divide_by_multiplying(op, a, divisor)
            };
            return self.store(result, to);
        }
        self.load(a, Ax);
        self.load(b, Cx);
        if self.may_fault_as_divisor(b) && !self.opt.quad.signs.has_positive_divisor {
            let safe = self.new_label("divide");
            emit!(self, "testl %ecx, %ecx");
            emit!(self, "jg {safe}");
            self.guard_divisor(op, &safe);
        }
        self.idiv(op, to);
    }

    /// A shift rounds down, and a division towards zero, so a negative dividend first gets
    /// `divisor - 1` added.
    fn divide_by_shifting(&mut self, op: BinaryOp, a: Operand, divisor: i32) -> Register {
        let (bits, work) = (divisor.trailing_zeros(), self.opt.quad.writes.unwrap_or(Ax));
        self.load(a, work);
        let signs = self.opt.quad.signs;
        let needs_rounding =
            !(signs.has_no_negative_dividend || op == BinaryOp::Rem && signs.is_only_tested);
        if needs_rounding {
            emit!(self, "movl {work}, %edx");
            if bits > 1 {
                emit!(self, "sarl $31, %edx");
            }
            emit!(self, "shrl ${}, %edx", 32 - bits);
            emit!(self, "addl %edx, {work}");
        }
        if op == BinaryOp::Rem {
            emit!(self, "andl ${}, {work}", divisor - 1);
            if needs_rounding {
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
        if !self.opt.quad.signs.has_no_negative_dividend {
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
