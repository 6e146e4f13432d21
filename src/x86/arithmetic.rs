//! Operators, copies and branches.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::{Operand, QuadId, Type};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::operands::Place;
use super::operands::Register::{self, Ax, Cx, Dx, Xmm};

impl Generator<'_> {
    pub fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        if a.ty() == Type::Float || b.ty() == Type::Float {
            self.on_floats(op, a, b);
        } else {
            self.on_ints(op, a, b);
        }
        self.store(if op == Rem { Dx } else { Register::accumulator(to.ty()) }, to);
    }

    pub fn not(&mut self, a: Operand, to: Operand) {
        self.load(a, Ax);
        emit!(self, "xorl $1, %eax");
        self.store(Ax, to);
    }

    pub fn copy(&mut self, from: Operand, to: Operand) {
        let register = Register::accumulator(to.ty());
        self.load(from, register);
        self.store(register, to);
    }

    pub fn branch(&mut self, when: bool, condition: Operand, target: QuadId) {
        self.load(condition, Ax);
        emit!(self, "testl %eax, %eax");
        emit!(self, "{} .L{target}", if when { "jnz" } else { "jz" });
    }

    /// Chars and bools are loaded as ints, so this serves them too.
    fn on_ints(&mut self, op: BinaryOp, a: Operand, b: Operand) {
        self.load(a, Ax);
        let b = self.source(b, Cx);
        let mnemonic = match op {
            Div | Rem => return self.divide(b),
            Add => "addl",
            Sub => "subl",
            Mul => "imull",
            And => "andl",
            Or => "orl",
            Gt => "setg",
            Lt => "setl",
            Ge => "setge",
            Le => "setle",
            Eq => "sete",
            Ne => "setne",
        };
        if op.is_comparison() {
            emit!(self, "cmpl {b}, %eax");
            emit!(self, "{mnemonic} %al");
        } else {
            emit!(self, "{mnemonic} {b}, %eax");
        }
    }

    /// Divides `%eax`, leaving the quotient there and the remainder in `%edx`. `idivl` faults on a
    /// zero divisor, and on -2147483648 / -1, which must wrap.
    fn divide(&mut self, divisor: Place) {
        if divisor != Place::Register(Cx) {
            emit!(self, "movl {divisor}, %ecx");
        }
        if !matches!(divisor, Place::Immediate(n) if n != 0 && n != -1) {
            let safe = self.new_label("divide");
            emit!(self, "testl %ecx, %ecx");
            self.fail_if("jz", Failure::ZeroDivisor);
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

    fn on_floats(&mut self, op: BinaryOp, a: Operand, b: Operand) {
        self.load(a, Xmm(0));
        let mnemonic = match op {
            Add => "addss",
            Sub => "subss",
            Mul => "mulss",
            Div => "divss",
            _ => return self.compare_floats(op, b),
        };
        let b = self.source(b, Xmm(1));
        emit!(self, "{mnemonic} {b}, %xmm0");
    }

    /// With a NaN, `ucomiss` says "below" and "equal" at once, and sets the parity flag. Only
    /// "above" is then false by itself, so `a < b` is asked as `b > a`.
    fn compare_floats(&mut self, op: BinaryOp, b: Operand) {
        self.load(b, Xmm(1));
        match op {
            Lt | Le => emit!(self, "ucomiss %xmm0, %xmm1"),
            _ => emit!(self, "ucomiss %xmm1, %xmm0"),
        }
        let instructions: &[&str] = match op {
            Gt | Lt => &["seta %al"],
            Ge | Le => &["setae %al"],
            Eq => &["sete %al", "setnp %cl", "andb %cl, %al"],
            _ => &["setne %al", "setp %cl", "orb %cl, %al"],
        };
        instructions.iter().for_each(|text| self.out.instruction(text));
    }
}
