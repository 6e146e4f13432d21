//! Comparisons and what uses them. A comparison that only a branch reads is *fused* with it: its
//! answer stays in the flags. A short `if` needs no jump at all: both values are computed and `cmov`
//! picks one, since a mispredicted jump costs far more than the value that is thrown away.

use quadrille_vm::{BinaryOp, Operand, Quad, Type};

use super::plan::CmovPart;
use crate::x86::assembly::emit;
use crate::x86::comparisons::ConditionCode;
use crate::x86::failures::Failure;
use crate::x86::generator::{Generator, unsupported};
use crate::x86::operands::AsmOperand::{self, Immediate};
use crate::x86::registers::Register::{self, Ax, Cx};

const NOT_ZERO: ConditionCode = ConditionCode { holds: "nz", fails: "z" };

impl Generator<'_> {
    pub(super) fn select_comparison(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        let condition = if a.ty() == Type::Float || b.ty() == Type::Float {
            self.compare_floats(op, a, b)
        } else {
            Some(self.compare_ints(op, a, b))
        };
        if self.opt.quad.feeds_branch {
            self.opt.flags = Some(condition.unwrap_or(NOT_ZERO));
            return;
        }
        if let Some(condition) = condition {
            emit!(self, "set{} %al", condition.holds);
        }
        self.store(Ax, to);
    }

    /// `cmp` takes a constant only on its right, and then its left can stay in memory.
    fn compare_ints(&mut self, op: BinaryOp, a: Operand, b: Operand) -> ConditionCode {
        let (a, b) = match (self.immediate(a), self.immediate(b), op.mirrored()) {
            (Some(_), None, Some(mirrored)) => return self.compare_ints(mirrored, b, a),
            (None, Some(n), _) => (self.direct_source(a, Ax), Immediate(n)),
            _ => (AsmOperand::Register(self.in_register(a, Ax)), self.direct_source(b, Cx)),
        };
        emit!(self, "cmpl {b}, {a}");
        ConditionCode::signed(op)
    }

    /// The condition code for "the bool `condition` is `value`". Tests the bool, unless a fused
    /// comparison has left it in the flags.
    pub(super) fn condition_for(&mut self, condition: Operand, value: bool) -> &'static str {
        let code = self.test(condition);
        if value { code.holds } else { code.fails }
    }

    fn test(&mut self, condition: Operand) -> ConditionCode {
        self.opt.flags.take().unwrap_or_else(|| {
            let register = self.in_register(condition, Ax);
            emit!(self, "testl {register}, {register}");
            NOT_ZERO
        })
    }

    /// `VER`. From 0 to a constant, one unsigned comparison checks both ends.
    pub(super) fn select_bounds_check(&mut self, index: Operand, low: Operand, high: Operand) {
        let (Some(0), Some(last @ 0..)) = (self.immediate(low), self.immediate(high)) else {
            return self.check_bounds(index, low, high);
        };
        let index = AsmOperand::Register(self.in_register(index, Ax));
        emit!(self, "cmpl ${last}, {index}");
        self.fail_if("ja", Failure::Bounds { index, low: Immediate(0), high: Immediate(last) });
        self.out.remark("unsigned, so a negative index is above too");
    }

    /// Translates a quad that is this `part` of an `if` with no jumps.
    pub(super) fn conditional_move(&mut self, part: CmovPart, quad: Quad) {
        if let Quad::Branch { when, condition, .. } = quad {
            // The first arm runs when the branch is not taken.
            let ConditionCode { holds, fails } = self.test(condition);
            let (holds, fails) = if when { (fails, holds) } else { (holds, fails) };
            self.opt.flags = Some(ConditionCode { holds, fails });
            return;
        }
        let to = self.opt.quad.writes.expect("an arm writes a register");
        self.compute_arm(quad, if part == CmovPart::Else { to } else { Ax });
        if part != CmovPart::Then {
            let condition = self.opt.flags.take().expect("the branch came first");
            emit!(self, "cmov{} %eax, {to}", condition.holds);
        }
    }

    /// Uses only `mov` and `lea`, which leave the flags as the branch set them.
    fn compute_arm(&mut self, quad: Quad, to: Register) {
        match quad {
            Quad::Copy { from, .. } => self.load(from, to),
            Quad::Binary { op, a, b, .. } => {
                let a = self.in_register(a, to).whole();
                let address = match (op, self.immediate(b)) {
                    (BinaryOp::Sub, Some(n)) => format!("{}({a})", n.wrapping_neg()),
                    (BinaryOp::Add, Some(n)) => format!("{n}({a})"),
                    (BinaryOp::Add, None) => format!("({a},{})", self.in_register(b, to).whole()),
                    _ => unsupported(format_args!("`{}` under a `cmov`", op.symbol())),
                };
                emit!(self, "leal {address}, {to}");
            }
            _ => unsupported(format_args!("`{}` under a `cmov`", quad.operator().1)),
        }
    }
}
