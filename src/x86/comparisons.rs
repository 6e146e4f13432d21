//! Comparisons and branches. A comparison leaves its answer in the flags, from where it goes to its
//! cell, or under `-O` straight to the branch that follows.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::{Operand, QuadId, Type};

use super::assembly::emit;
use super::generator::Generator;
use super::operands::Place;
use super::registers::Register::{Ax, Cx, Xmm};

/// What to ask of the flags, as the end of a mnemonic: `l` makes `setl` and `jl`.
#[derive(Clone, Copy)]
pub struct Condition {
    pub holds: &'static str,
    fails: &'static str,
}

impl Condition {
    /// The comparison `op`, after a `cmp` of two signed integers.
    pub fn signed(op: BinaryOp) -> Condition {
        let (holds, fails) = match op {
            Gt => ("g", "le"),
            Lt => ("l", "ge"),
            Ge => ("ge", "l"),
            Le => ("le", "g"),
            Eq => ("e", "ne"),
            _ => ("ne", "e"),
        };
        Condition { holds, fails }
    }

    /// The condition that holds when this one has this `value`.
    pub fn being(self, value: bool) -> Condition {
        if value { self } else { Condition { holds: self.fails, fails: self.holds } }
    }
}

const NOT_ZERO: Condition = Condition { holds: "nz", fails: "z" };

/// The operator that gives the same answer when its operands change sides.
fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        Lt => Gt,
        Gt => Lt,
        Le => Ge,
        Ge => Le,
        _ => op,
    }
}

impl Generator<'_> {
    pub fn compare(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        let condition = if a.ty() == Type::Float || b.ty() == Type::Float {
            self.compare_floats(op, a, b)
        } else {
            Some(self.compare_ints(op, a, b))
        };
        if self.step.feeds_branch {
            self.flags = Some(condition.unwrap_or(NOT_ZERO));
            return;
        }
        if let Some(condition) = condition {
            self.set_on(condition);
        }
        self.store(Ax, to);
    }

    pub fn branch(&mut self, when: bool, condition: Operand, target: QuadId) {
        let condition = self.test(condition);
        self.jump_on(condition, when, &format!(".L{target}"));
    }

    /// Gets a branch's bool into the flags, unless its comparison has left it there.
    pub fn test(&mut self, condition: Operand) -> Condition {
        self.flags.take().unwrap_or_else(|| {
            let register = self.in_register(condition, Ax);
            emit!(self, "testl {register}, {register}");
            NOT_ZERO
        })
    }

    pub fn set_on(&mut self, condition: Condition) {
        emit!(self, "set{} %al", condition.holds);
    }

    pub fn jump_on(&mut self, condition: Condition, when: bool, label: &str) {
        emit!(self, "j{} {label}", condition.being(when).holds);
    }

    /// Chars and bools are loaded as ints, so this serves them too.
    fn compare_ints(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Condition {
        let (a, b) = match [a, b].map(|operand| self.shortcut_constant(operand)) {
            [Some(_), None] => return self.compare_ints(mirrored(op), b, a),
            [None, Some(n)] => (self.source(a, Ax), Place::Immediate(n)),
            _ => (Place::Register(self.in_register(a, Ax)), self.source(b, Cx)),
        };
        emit!(self, "cmpl {b}, {a}");
        Condition::signed(op)
    }

    /// With a NaN, `ucomiss` says "below" and "equal" at once, and sets the parity flag. Only
    /// "above" is then false by itself, so `a < b` is asked as `b > a`. No one condition answers
    /// `==` or `!=`: their answer is in `%al`, and in the zero flag.
    fn compare_floats(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Option<Condition> {
        let (a, b) = (self.in_register(a, Xmm(0)), self.in_register(b, Xmm(1)));
        match op {
            Lt | Le => emit!(self, "ucomiss {a}, {b}"),
            _ => emit!(self, "ucomiss {b}, {a}"),
        }
        let instructions = match op {
            Gt | Lt => return Some(Condition { holds: "a", fails: "be" }),
            Ge | Le => return Some(Condition { holds: "ae", fails: "b" }),
            Eq => ["sete %al", "setnp %cl", "andb %cl, %al"],
            _ => ["setne %al", "setp %cl", "orb %cl, %al"],
        };
        instructions.iter().for_each(|text| self.out.instruction(text));
        None
    }
}
