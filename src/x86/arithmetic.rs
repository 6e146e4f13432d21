//! Assignments, and the operators that compute: load, compute in the accumulator, store.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::{Operand, Type};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::{Generator, unsupported};
use super::registers::Register::{self, Ax, Cx, Dx, Xmm};

/// The instruction that computes `op` with a result of type `ty`. A bool is loaded as an int.
pub fn mnemonic(op: BinaryOp, ty: Type) -> &'static str {
    match (op, ty) {
        (Add, Type::Int) => "addl",
        (Sub, Type::Int) => "subl",
        (Mul, Type::Int) => "imull",
        (And, Type::Bool) => "andl",
        (Or, Type::Bool) => "orl",
        (Add, Type::Float) => "addss",
        (Sub, Type::Float) => "subss",
        (Mul, Type::Float) => "mulss",
        (Div, Type::Float) => "divss",
        _ => unsupported(format_args!("`{}` giving {ty}", op.symbol())),
    }
}

impl Generator<'_> {
    /// `to = from`
    pub fn copy(&mut self, from: Operand, to: Operand) {
        let accumulator = Register::accumulator(to.ty());
        self.load(from, accumulator);
        self.store(accumulator, to);
    }

    /// `to = a op b`
    pub fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        if a.ty() == Type::Dynamic {
            self.dynamic_binary(op, a, b, to);
        } else if op.is_comparison() {
            self.compare(op, a, b, to);
        } else if matches!(op, Div | Rem) && to.ty() == Type::Int {
            self.divide(op, a, b, to);
        } else {
            let accumulator = Register::accumulator(to.ty());
            self.load(a, accumulator);
            let b = self.source(b, Register::second(to.ty()));
            emit!(self, "{} {b}, {accumulator}", mnemonic(op, to.ty()));
            self.store(accumulator, to);
        }
    }

    /// `to = !a`
    pub fn not(&mut self, a: Operand, to: Operand) {
        self.load(a, Ax);
        emit!(self, "xorl $1, %eax");
        self.store(Ax, to);
    }

    /// `TRUNC`
    pub fn truncate(&mut self, a: Operand, to: Operand) {
        let a = self.in_register(a, Xmm(0));
        emit!(self, "cvttss2si {a}, %eax");
        self.store(Ax, to);
    }

    /// `to = a / b` or `to = a % b`, on ints
    fn divide(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        self.load(a, Ax);
        self.load(b, Cx);
        if self.may_fault_as_divisor(b) {
            let safe = self.new_label("divide");
            emit!(self, "testl %ecx, %ecx");
            self.guard_divisor(op, &safe);
        }
        self.idiv(op, to);
    }

    /// `idivl` faults on a zero divisor, and on -2147483648 / -1, which must wrap.
    pub fn may_fault_as_divisor(&self, divisor: Operand) -> bool {
        matches!(self.immediate(divisor), None | Some(0 | -1))
    }

    /// After a test of the divisor in `%ecx`: fails on 0, turns -1 into 1, and defines `safe`.
    pub fn guard_divisor(&mut self, op: BinaryOp, safe: &str) {
        self.fail_if("jz", Failure::ZeroDivisor(op));
        emit!(self, "cmpl $-1, %ecx");
        emit!(self, "jne {safe}");
        emit!(self, "negl %eax");
        self.out.remark("x / -1 may overflow; -x / 1 cannot");
        emit!(self, "negl %ecx");
        self.out.label(safe);
    }

    /// Divides `%eax` by `%ecx`, which leaves the quotient in `%eax` and the remainder in `%edx`.
    pub fn idiv(&mut self, op: BinaryOp, to: Operand) {
        emit!(self, "cltd");
        emit!(self, "idivl %ecx");
        self.store(if op == Rem { Dx } else { Ax }, to);
    }
}
