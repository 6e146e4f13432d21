//! A short `if` with no jumps: both values are computed, and `cmov` picks one. A jump that the
//! processor guesses wrongly costs far more than the value that is thrown away.
//!
//! Invariant: nothing here changes the flags once the branch has set them.

use quadrille_vm::{BinaryOp, Quad};

use super::assembly::emit;
use super::generator::Generator;
use super::plan::Choice;
use super::registers::Register::{self, Ax};

impl Generator<'_> {
    /// Translates a quad that is this `part` of a choice.
    pub fn choose(&mut self, part: Choice, quad: Quad) {
        if let Quad::Branch { when, condition, .. } = quad {
            self.flags = Some(self.test(condition).being(!when));
            return;
        }
        let to = self.step.writes.expect("an arm writes a register");
        self.compute_arm(quad, if part == Choice::Else { to } else { Ax });
        if part != Choice::Then {
            let condition = self.flags.take().expect("the branch came first");
            emit!(self, "cmov{} %eax, {to}", condition.holds);
        }
    }

    fn compute_arm(&mut self, quad: Quad, to: Register) {
        match quad {
            Quad::Copy { from, .. } => self.load(from, to),
            Quad::Binary { op, a, b, .. } => {
                let a = self.in_register(a, to).whole();
                match (op, self.shortcut_constant(b)) {
                    (BinaryOp::Sub, Some(n)) => emit!(self, "leal {}({a}), {to}", n.wrapping_neg()),
                    (_, Some(n)) => emit!(self, "leal {n}({a}), {to}"),
                    _ => {
                        let b = self.in_register(b, to).whole();
                        emit!(self, "leal ({a},{b}), {to}")
                    }
                }
            }
            _ => unreachable!("an arm is a copy or a sum"),
        }
    }
}
