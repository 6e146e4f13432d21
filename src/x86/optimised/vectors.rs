//! The vector form of a loop, which stands before the loop itself. It does four turns at a time
//! while more than four are left. The loop does the rest, so it leaves each variable its last value.
//!
//! No check fails here. Where one would, nothing of these four turns has been stored yet, so the
//! loop takes over and fails in the right turn.

use std::collections::HashMap;

use quadrille_vm::{Operand, Quad, QuadId, Type};

use super::plan::{LANES, Lanes, VectorLoop};
use crate::x86::arithmetic::mnemonic;
use crate::x86::assembly::emit;
use crate::x86::generator::Generator;
use crate::x86::operands::AsmOperand;
use crate::x86::registers::Register::{self, Ax, Cx, Xmm};

impl Generator<'_> {
    pub(super) fn vector_loop(&mut self, head: QuadId, vector: VectorLoop) {
        let (again, scalar) = (self.new_label("vector"), self.label_of(head));
        let targets = vector.turn.iter().filter_map(|it| self.program.quad(it.0).target());
        let targets: Vec<_> = targets.collect();
        let labels: HashMap<_, _> =
            targets.into_iter().map(|quad| (quad, self.new_label("vector"))).collect();
        let own_plan = std::mem::replace(&mut self.opt.quad, vector.test);

        self.out.directive(".p2align 4");
        self.out.label(&again);
        emit!(self, "movl {}, %eax", vector.counter);
        emit!(self, "addl ${LANES}, %eax");
        emit!(self, "jo {scalar}");
        let limit = self.source(vector.limit, Cx);
        emit!(self, "cmpl {limit}, %eax");
        emit!(self, "jge {scalar}");
        self.out.remark("or else four turns at once");
        for (id, planned, lanes) in vector.turn {
            (self.opt.quad, self.out.quad) = (planned, Some(id));
            if let Some(label) = labels.get(&id) {
                if self.opt.quad.heads_loop {
                    self.out.directive(".p2align 4");
                }
                self.out.label(label);
            }
            self.quote_quad(id);
            if self.opt.quad.is_unused {
                continue;
            }
            match self.program.quad(id) {
                Quad::Ver { index, high, .. } => {
                    let high = self.immediate(high).expect("the plan found a constant");
                    let spread = if lanes[0] == Lanes::Same { 0 } else { LANES - 1 };
                    let index = self.in_register(index, Ax);
                    emit!(self, "cmpl ${}, {index}", high - spread);
                    emit!(self, "ja {scalar}");
                }
                Quad::Branch { when, condition, target } => {
                    emit!(self, "j{} {}", self.condition_for(condition, when), labels[&target]);
                }
                quad => self.compute_in_lanes(id, quad, &lanes),
            }
        }
        emit!(self, "addl ${LANES}, {}", vector.counter);
        emit!(self, "jmp {again}");
        self.opt.quad = own_plan;
    }

    fn compute_in_lanes(&mut self, id: QuadId, quad: Quad, lanes: &[Lanes]) {
        let is_packed = |to: Operand| to.ty() == Type::Float || to.via().is_some();
        match quad {
            Quad::Binary { op, a, b, to } if is_packed(to) => {
                let work = self.opt.quad.writes.filter(|&it| !self.needs(b, it)).unwrap_or(Xmm(0));
                self.load_lanes(a, lanes[0], work);
                let own = self.register_of(b).filter(|_| lanes[1] == Lanes::Packed);
                if own.is_none() {
                    self.load_lanes(b, lanes[1], Xmm(1));
                }
                let packed = mnemonic(op, Type::Float).replace("ss", "ps");
                emit!(self, "{packed} {}, {work}", own.unwrap_or(Xmm(1)));
                self.store_lanes(work, to);
            }
            Quad::Copy { from, to } if to.ty() == Type::Int && is_packed(to) => {
                let from = self.in_register(from, Ax);
                emit!(self, "movd {from}, %xmm0");
                emit!(self, "shufps $0, %xmm0, %xmm0");
                self.store_lanes(Xmm(0), to);
            }
            Quad::Copy { from, to } if is_packed(to) => {
                let own = self.register_of(from).filter(|_| lanes[0] == Lanes::Packed);
                let work = self.opt.quad.writes.or(own).unwrap_or(Xmm(0));
                self.load_lanes(from, lanes[0], work);
                self.store_lanes(work, to);
            }
            _ => self.select(id),
        }
    }

    fn load_lanes(&mut self, operand: Operand, lanes: Lanes, register: Register) {
        if lanes == Lanes::Packed {
            let place = self.locate(operand);
            self.move_lanes(place, AsmOperand::Register(register));
        } else {
            self.load(operand, register);
            emit!(self, "shufps $0, {register}, {register}");
            self.out.remark("the same in each lane");
        }
    }

    fn store_lanes(&mut self, register: Register, to: Operand) {
        let place = self.destination(to);
        self.move_lanes(AsmOperand::Register(register), place);
    }

    fn move_lanes(&mut self, from: AsmOperand, to: AsmOperand) {
        if from != to {
            emit!(self, "movups {from}, {to}");
        }
    }
}
