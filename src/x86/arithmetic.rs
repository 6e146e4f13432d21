//! Copies, and the operators that compute.

use quadrille_vm::BinaryOp::{self, *};
use quadrille_vm::{Operand, Type};

use super::assembly::emit;
use super::generator::Generator;
use super::operands::Place;
use super::registers::Register::{self, Ax, Cx, Xmm};

impl Generator<'_> {
    pub fn binary(&mut self, op: BinaryOp, a: Operand, b: Operand, to: Operand) {
        if a.ty() == Type::Dynamic {
            return self.dynamic_binary(op, a, b, to);
        }
        if op.is_comparison() {
            return self.compare(op, a, b, to);
        }
        if matches!(op, Div | Rem) && to.ty() == Type::Int {
            return self.divide(op, a, b, to);
        }
        let swaps =
            self.options.optimise && matches!(op, Add | Mul | And | Or) && self.prefers_swap(a, b);
        let (a, b) = if swaps { (b, a) } else { (a, b) };
        // An instruction overwrites its left operand, so the work cannot be done where the right is.
        let is_twice = a == b && self.register_of(a).is_some();
        let work = self.step.writes.filter(|&register| is_twice || !self.needs(b, register));
        let work = work.unwrap_or(Register::accumulator(to.ty()));
        if work.is_sse() {
            self.on_floats(op, a, b, work);
        } else {
            self.on_ints(op, a, b, work);
        }
        self.store(work, to);
    }

    pub fn not(&mut self, a: Operand, to: Operand) {
        let work = self.step.writes.unwrap_or(Ax);
        self.load(a, work);
        emit!(self, "xorl $1, {work}");
        self.store(work, to);
    }

    pub fn truncate(&mut self, a: Operand, to: Operand) {
        let (a, work) = (self.in_register(a, Xmm(0)), self.step.writes.unwrap_or(Ax));
        emit!(self, "cvttss2si {a}, {work}");
        self.store(work, to);
    }

    pub fn copy(&mut self, from: Operand, to: Operand) {
        if let Some(register) = self.step.writes {
            self.load(from, register);
        } else if let Some(bits) = self.shortcut_constant(from).filter(|_| to.ty() != Type::Float) {
            let place = self.destination(to);
            self.store_constant(bits, to.ty(), &place);
        } else {
            let register = self.in_register(from, Register::accumulator(to.ty()));
            self.store(register, to);
        }
    }

    /// The value of an operand that fits in an instruction, if `-O` may make the most of that.
    pub fn shortcut_constant(&self, operand: Operand) -> Option<i32> {
        let bits = match operand {
            Operand::Base(addr) => self.program.map.number(addr).into(),
            Operand::Cell(addr) if addr.ty() != Type::Float => self.program.constant(addr)?.bits(),
            _ => return None,
        };
        self.options.optimise.then_some(bits as i32)
    }

    /// A constant is best on the right, and what is in the result's register on the left. Neither
    /// can fail, so a swap does not change which operand fails first.
    fn prefers_swap(&self, a: Operand, b: Operand) -> bool {
        let is_in_place = self.step.writes.is_some() && self.register_of(b) == self.step.writes;
        is_in_place || self.shortcut_constant(a).is_some()
    }

    /// Chars and bools are loaded as ints, so this serves them too.
    fn on_ints(&mut self, op: BinaryOp, a: Operand, b: Operand, work: Register) {
        // `lea` and `imul` can leave their result in a third register, which saves a move.
        let elsewhere =
            self.register_of(a).filter(|&register| register != work).map(Register::whole);
        match (op, elsewhere, self.shortcut_constant(b), self.register_of(b)) {
            (Add, Some(a), Some(n), _) => emit!(self, "leal {n}({a}), {work}"),
            (Sub, Some(a), Some(n), _) => emit!(self, "leal {}({a}), {work}", n.wrapping_neg()),
            (Add, Some(a), _, Some(b)) => emit!(self, "leal ({a},{}), {work}", b.whole()),
            (Mul, _, Some(n), _) => self.multiply(a, n, work),
            _ => {
                self.load(a, work);
                let b = self.source(b, Cx);
                let mnemonic = match op {
                    Add => "addl",
                    Sub => "subl",
                    Mul => "imull",
                    And => "andl",
                    _ => "orl",
                };
                emit!(self, "{mnemonic} {b}, {work}");
            }
        }
    }

    fn multiply(&mut self, a: Operand, factor: i32, work: Register) {
        let a = self.in_register(a, work);
        let whole = a.whole();
        match factor {
            2 | 3 | 5 | 9 => emit!(self, "leal ({whole},{whole},{}), {work}", factor - 1),
            _ if factor.count_ones() == 1 => {
                self.load_from(&Place::Register(a), Type::Int, work);
                emit!(self, "shll ${}, {work}", factor.trailing_zeros());
            }
            _ => emit!(self, "imull ${factor}, {a}, {work}"),
        }
    }

    fn on_floats(&mut self, op: BinaryOp, a: Operand, b: Operand, work: Register) {
        self.load(a, work);
        let mnemonic = match op {
            Add => "addss",
            Sub => "subss",
            Mul => "mulss",
            _ => "divss",
        };
        let b = self.source(b, Xmm(1));
        emit!(self, "{mnemonic} {b}, {work}");
    }
}
