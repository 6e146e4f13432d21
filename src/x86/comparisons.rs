//! Comparisons and branches. A comparison sets the flags, and `setcc` makes a bool of them. A
//! branch loads its bool, tests it and jumps.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::{Operand, QuadId, Type};

use super::assembly::emit;
use super::generator::{Generator, unsupported};
use super::registers::Register::{Ax, Cx, Xmm};

/// A condition code and its opposite, as the ends of mnemonics: `l` makes `setl` and `jl`.
#[derive(Clone, Copy)]
pub struct ConditionCode {
    pub holds: &'static str,
    pub fails: &'static str,
}

impl ConditionCode {
    /// The comparison `op`, after a `cmp` of two signed integers.
    pub fn signed(op: BinaryOp) -> ConditionCode {
        let (holds, fails) = match op {
            Gt => ("g", "le"),
            Lt => ("l", "ge"),
            Ge => ("ge", "l"),
            Le => ("le", "g"),
            Eq => ("e", "ne"),
            Ne => ("ne", "e"),
            _ => unsupported(format_args!("`{}` on integers", op.symbol())),
        };
        ConditionCode { holds, fails }
    }
}

impl Generator<'_> {
    /// `to = a op b`. Chars, bools and strings are loaded as ints, and compare as ints do.
    pub fn compare(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        if a.ty() == Type::Float || b.ty() == Type::Float {
            if let Some(condition) = self.compare_floats(op, a, b) {
                emit!(self, "set{} %al", condition.holds);
            }
        } else {
            self.load(a, Ax);
            let b = self.source(b, Cx);
            emit!(self, "cmpl {b}, %eax");
            emit!(self, "set{} %al", ConditionCode::signed(op).holds);
        }
        self.store(Ax, to);
    }

    /// `GotoT` and `GotoF`
    pub fn branch(&mut self, when: bool, condition: Operand, target: QuadId) {
        self.load(condition, Ax);
        emit!(self, "testl %eax, %eax");
        emit!(self, "{} {}", if when { "jnz" } else { "jz" }, self.label_of(target));
    }

    /// With a NaN, `ucomiss` says "below" and "equal" at once, and sets the parity flag. Only
    /// "above" is then false by itself, so `a < b` is asked as `b > a`. No one condition answers
    /// `==` or `!=`: they give none, and leave their answer in `%al` and in the zero flag.
    pub fn compare_floats(
        &mut self,
        op: BinaryOp,
        a: Operand,
        b: Operand,
    ) -> Option<ConditionCode> {
        let (a, b) = (self.in_register(a, Xmm(0)), self.in_register(b, Xmm(1)));
        let (a, b) = if matches!(op, Lt | Le) { (b, a) } else { (a, b) };
        emit!(self, "ucomiss {b}, {a}");
        let instructions = match op {
            Gt | Lt => return Some(ConditionCode { holds: "a", fails: "be" }),
            Ge | Le => return Some(ConditionCode { holds: "ae", fails: "b" }),
            Eq => ["sete %al", "setnp %cl", "andb %cl, %al"],
            Ne => ["setne %al", "setp %cl", "orb %cl, %al"],
            _ => unsupported(format_args!("`{}` on floats", op.symbol())),
        };
        for text in instructions {
            self.out.instruction(text);
        }
        None
    }
}
