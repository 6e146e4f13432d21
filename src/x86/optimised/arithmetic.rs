//! Assignments and arithmetic that work in the result's own register, with strength reduction: a
//! product by a constant becomes `lea` or a shift.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::{Operand, Type};

use crate::x86::arithmetic::mnemonic;
use crate::x86::assembly::emit;
use crate::x86::generator::Generator;
use crate::x86::operands::AsmOperand;
use crate::x86::registers::Register;

impl Generator<'_> {
    pub(super) fn select_copy(&mut self, from: Operand, to: Operand) {
        if let Some(register) = self.opt.quad.writes {
            self.load(from, register);
        } else if let Some(bits) = self.immediate(from).filter(|_| to.ty() != Type::Float) {
            let place = self.destination(to);
            self.store_constant(bits, to.ty(), &place);
        } else {
            let register = self.in_register(from, Register::accumulator(to.ty()));
            self.store(register, to);
        }
    }

    pub(super) fn select_binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        if op.is_comparison() {
            return self.select_comparison(op, a, b, to);
        }
        if matches!(op, Div | Rem) && to.ty() == Type::Int {
            return self.select_division(op, a, b, to);
        }
        if to.ty() == Type::Int && matches!(op, Add | Sub) && self.is_in_place(a, to) {
            let held = self.register_of(b).filter(|_| b.ty() == Type::Int);
            let immediate = self.immediate(b).map(AsmOperand::Immediate);
            if let Some(b) = immediate.or(held.map(AsmOperand::Register)) {
                let place = self.destination(to);
                return emit!(self, "{} {b}, {place}", mnemonic(op, Type::Int));
            }
        }
        let is_commutative = op.mirrored() == Some(op);
        let (a, b) = if is_commutative && self.prefers_swap(a, b) { (b, a) } else { (a, b) };
        // An instruction overwrites its left operand, so the work cannot be done where the right is.
        let is_twice = a == b && self.register_of(a).is_some();
        let work = self.opt.quad.writes.filter(|&register| is_twice || !self.needs(b, register));
        let work = work.unwrap_or(Register::accumulator(to.ty()));

        // On ints, `lea` and `imul` can leave their result in a third register, which saves a move.
        let elsewhere = self.register_of(a).filter(|&own| own != work).map(Register::whole);
        match (op, to.ty(), elsewhere, self.immediate(b), self.register_of(b)) {
            (Add, Type::Int, Some(a), Some(n), _) => emit!(self, "leal {n}({a}), {work}"),
            (Sub, Type::Int, Some(a), Some(n), _) => {
                emit!(self, "leal {}({a}), {work}", n.wrapping_neg());
            }
            (Add, Type::Int, Some(a), _, Some(b)) => {
                emit!(self, "leal ({a},{}), {work}", b.whole())
            }
            (Mul, Type::Int, _, Some(n), _) => self.multiply(a, n, work),
            _ => {
                self.load(a, work);
                let b = self.direct_source(b, Register::second(to.ty()));
                emit!(self, "{} {b}, {work}", mnemonic(op, to.ty()));
            }
        }
        self.store(work, to);
    }

    /// Whether `to` is `a`, and is in memory both before and after: one instruction can update it.
    fn is_in_place(&self, a: Operand, to: Operand) -> bool {
        a == to && self.opt.quad.writes.is_none() && self.register_of(a).is_none()
    }

    /// A constant is best on the right, and what is in the result's register on the left. Neither
    /// can fail, so a swap does not change which operand fails first.
    fn prefers_swap(&self, a: Operand, b: Operand) -> bool {
        let result = self.opt.quad.writes;
        result.is_some() && self.register_of(b) == result || self.immediate(a).is_some()
    }

    fn multiply(&mut self, a: Operand, factor: i32, work: Register) {
        let a = self.in_register(a, work);
        if matches!(factor, 2 | 3 | 5 | 9) {
            emit!(self, "leal ({0},{0},{1}), {work}", a.whole(), factor - 1);
        } else if factor.count_ones() == 1 {
            self.load_from(&AsmOperand::Register(a), Type::Int, work);
            emit!(self, "shll ${}, {work}", factor.trailing_zeros());
        } else {
            emit!(self, "imull ${factor}, {a}, {work}");
        }
    }
}
