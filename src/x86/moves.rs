//! Moving a value from one place to another.
//!
//! Invariant: a char or a bool that is kept in a register fills all of it, as an int would.

use quadrille_vm::Type;

use super::assembly::emit;
use super::generator::Generator;
use super::operands::AsmOperand;
use super::registers::Register::{self, Ax, Xmm};

/// A value that must go to a register.
pub struct Move {
    pub from: AsmOperand,
    pub ty: Type,
    pub to: Register,
}

impl Generator<'_> {
    /// Puts the value of type `ty` at `place` in `register`. An int that goes to an SSE register is
    /// converted; a float that goes to a general register keeps its bits.
    pub fn load_from(&mut self, place: &AsmOperand, ty: Type, register: Register) {
        if *place == AsmOperand::Register(register) {
            return;
        }
        match (register, ty, place) {
            (_, Type::Reference | Type::Dynamic, _) => {
                emit!(self, "movq {}, {}", place.whole(), register.whole())
            }
            (Xmm(_), Type::Float, AsmOperand::Register(Xmm(_))) => {
                emit!(self, "movaps {place}, {register}");
            }
            (Xmm(_), Type::Float, AsmOperand::Register(_))
            | (_, _, AsmOperand::Register(Xmm(_))) => {
                emit!(self, "movd {place}, {register}");
            }
            (Xmm(_), Type::Float, _) => emit!(self, "movss {place}, {register}"),
            (Xmm(_), ..) => self.convert_to_float(place, register),
            (_, Type::Char | Type::Bool, AsmOperand::Memory(_)) => {
                emit!(self, "movzbl {place}, {register}");
            }
            _ => emit!(self, "movl {place}, {register}"),
        }
    }

    fn convert_to_float(&mut self, int: &AsmOperand, register: Register) {
        if self.options.optimise {
            self.select_conversion(int, register);
        } else if let AsmOperand::Immediate(_) = int {
            emit!(self, "movl {int}, %esi");
            emit!(self, "cvtsi2ssl %esi, {register}");
        } else {
            emit!(self, "cvtsi2ssl {int}, {register}");
        }
    }

    /// Puts the value of type `ty` that is in `register` at `place`.
    pub fn store_at(&mut self, register: Register, ty: Type, place: &AsmOperand) {
        match (register, ty, place) {
            // `setcc` and C functions leave the rest of `%eax` as it was.
            (Ax, Type::Char | Type::Bool, AsmOperand::Register(to)) => {
                emit!(self, "movzbl %al, {to}")
            }
            (.., AsmOperand::Register(to)) => {
                self.load_from(&AsmOperand::Register(register), ty, *to)
            }
            (_, Type::Reference | Type::Dynamic, _) => {
                emit!(self, "movq {}, {place}", register.whole())
            }
            (Xmm(_), ..) => emit!(self, "movss {register}, {place}"),
            (_, Type::Char | Type::Bool, _) => emit!(self, "movb {}, {place}", register.byte()),
            _ => emit!(self, "movl {register}, {place}"),
        }
    }

    /// Makes `moves` as if all at once: no register is overwritten before it has been read.
    pub fn parallel_move(&mut self, mut moves: Vec<Move>) {
        moves.retain(|one| one.from != AsmOperand::Register(one.to));
        while !moves.is_empty() {
            let is_read =
                |register| moves.iter().any(|one| one.from == AsmOperand::Register(register));
            let Some(ready) = moves.iter().position(|one| !is_read(one.to)) else {
                // Only cycles are left. One value steps aside, which makes its cycle a chain.
                let from = std::mem::replace(&mut moves[0].from, AsmOperand::Register(Ax));
                self.load_from(&from, moves[0].ty, Ax);
                continue;
            };
            let Move { from, ty, to } = moves.remove(ready);
            self.load_from(&from, ty, to);
        }
    }
}
