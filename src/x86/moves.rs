//! Moving a value from one place to another.
//!
//! Invariant: a char or a bool that is kept in a register fills all of it, as an int would.

use quadrille_vm::Type;

use super::assembly::emit;
use super::generator::Generator;
use super::operands::Place;
use super::registers::Register::{self, Ax, Xmm};

/// A value that must go to a register.
pub struct Move {
    pub from: Place,
    pub ty: Type,
    pub to: Register,
}

impl Generator<'_> {
    /// An int that goes to an SSE register is converted; a float that goes to another keeps its bits.
    pub fn load_from(&mut self, place: &Place, ty: Type, register: Register) {
        match (register, ty, place) {
            _ if *place == Place::Register(register) => {}
            (_, Type::Reference | Type::Dynamic, _) => {
                emit!(self, "movq {}, {}", place.whole(), register.whole())
            }
            (Xmm(_), Type::Float, Place::Register(Xmm(_))) => {
                emit!(self, "movaps {place}, {register}");
            }
            (Xmm(_), Type::Float, Place::Register(_)) | (_, _, Place::Register(Xmm(_))) => {
                emit!(self, "movd {place}, {register}");
            }
            (Xmm(_), Type::Float, _) => emit!(self, "movss {place}, {register}"),
            (Xmm(_), _, &Place::Immediate(n)) if self.options.optimise => {
                emit!(self, "movss {}(%rip), {register}", self.data.converted(n));
            }
            (Xmm(_), _, Place::Immediate(_)) => {
                emit!(self, "movl {place}, %esi");
                self.load_from(&Place::Register(Register::Si), ty, register);
            }
            (Xmm(_), ..) => {
                // The conversion keeps the register's upper part, so it would wait for that.
                if self.options.optimise {
                    emit!(self, "xorps {register}, {register}");
                }
                emit!(self, "cvtsi2ssl {place}, {register}");
            }
            (_, Type::Char | Type::Bool, Place::Memory(_)) => {
                emit!(self, "movzbl {place}, {register}");
            }
            _ => emit!(self, "movl {place}, {register}"),
        }
    }

    pub fn store_at(&mut self, register: Register, ty: Type, place: &Place) {
        match (register, ty, place) {
            // `setcc` and C functions leave the rest of `%eax` as it was.
            (Ax, Type::Char | Type::Bool, Place::Register(to)) => emit!(self, "movzbl %al, {to}"),
            (.., Place::Register(to)) => self.load_from(&Place::Register(register), ty, *to),
            (_, Type::Reference | Type::Dynamic, _) => {
                emit!(self, "movq {}, {place}", register.whole())
            }
            (Xmm(_), ..) => emit!(self, "movss {register}, {place}"),
            (_, Type::Char | Type::Bool, _) => emit!(self, "movb {}, {place}", register.byte()),
            _ => emit!(self, "movl {register}, {place}"),
        }
    }

    /// Stores an int, char or bool that is a constant, the float 0, or the empty reference.
    pub fn store_constant(&mut self, bits: i32, ty: Type, place: &Place) {
        match (ty, place) {
            (_, Place::Register(Xmm(_))) => emit!(self, "xorps {place}, {place}"),
            (Type::Char | Type::Bool, Place::Memory(_)) => emit!(self, "movb ${bits}, {place}"),
            (Type::Reference, _) => emit!(self, "movq ${bits}, {}", place.whole()),
            _ => emit!(self, "movl ${bits}, {place}"),
        }
    }

    /// Makes `moves` as if all at once: in order, but none before its register has been read.
    pub fn move_all(&mut self, mut moves: Vec<Move>) {
        moves.retain(|one| one.from != Place::Register(one.to));
        while !moves.is_empty() {
            let is_read = |register| moves.iter().any(|one| one.from == Place::Register(register));
            let Some(ready) = moves.iter().position(|one| !is_read(one.to)) else {
                // Only cycles are left. One value steps aside, which makes its cycle a chain.
                let from = std::mem::replace(&mut moves[0].from, Place::Register(Ax));
                self.make(Move { from, ty: moves[0].ty, to: Ax });
                continue;
            };
            self.make(moves.remove(ready));
        }
    }

    pub fn make(&mut self, Move { from, ty, to }: Move) {
        self.load_from(&from, ty, to);
    }
}
