//! The callee's side of a call. The prologue saves the callee-saved registers that the function
//! uses, moves arguments to the registers that the plan gave them, and zeroes only what it must.

use std::collections::{HashMap, HashSet};

use quadrille_vm::{Addr, FunctionId, Operand, Quad, QuadId, Segment};

use super::plan::{QuadPlan, SlotUse};
use crate::x86::assembly::emit;
use crate::x86::generator::Generator;
use crate::x86::layout::Argument;
use crate::x86::moves::Move;
use crate::x86::operands::AsmOperand;
use crate::x86::registers::Register;

impl Generator<'_> {
    /// Shrink-wrapping: makes the function's first test before there is a frame to take down, if
    /// the plan found that it may return at once. Gives the quad at which the body then starts.
    pub(super) fn try_early_exit(&mut self) -> Option<QuadId> {
        let early = self.opt.function.early_exit.take()?;
        let (entry, frame) = (self.out.quad, self.new_label("frame"));
        self.opt.quad =
            QuadPlan { reads: early.parameters, feeds_branch: true, ..QuadPlan::default() };
        self.announce(early.comparison);
        self.select(early.comparison);
        self.announce(early.branch);
        let code = self.opt.flags.take().expect("the comparison feeds the branch");
        emit!(self, "j{} {frame}", if early.continues_when { code.holds } else { code.fails });
        self.announce(early.exit);
        if let Quad::Return { cell, value } = self.program.quad(early.exit) {
            self.give_result(cell, value);
        }
        emit!(self, "ret");
        self.out.quad = entry;
        self.out.unattributed("");
        self.mark_source(self.program.origin(early.comparison).span, false);
        self.out.label(frame);
        Some(early.rest)
    }

    /// Says that what follows stands for the quad `id`, though it is not in that quad's place.
    fn announce(&mut self, id: QuadId) {
        self.quote_source(id);
        self.quote_quad(id);
    }

    /// Takes the place of [`Generator::prologue`].
    pub(super) fn planned_prologue(&mut self, body: &[QuadId]) -> bool {
        if !self.link_frame() {
            return false;
        }
        if self.function == FunctionId::TOP && self.opt.has_globals_register() {
            emit!(self, "leaq .Lglobals(%rip), {}", Register::GLOBALS.whole());
        }
        let size = self.opt.function.size_of_slots(self.frame());
        let saved = 8 * self.opt.function.saved.len() as u64;
        let arguments = self.deepest_arguments(body, |era, callee| self.argument_area(era, callee));
        self.check_stack(size + saved.next_multiple_of(16) + arguments);
        if self.opt.function.slots == SlotUse::Zeroed {
            self.push_zeros(size, "the frame");
        } else if size > 0 {
            emit!(self, "subq ${size}, %rsp");
        }
        for (register, slot) in self.opt.function.saved_registers(self.frame()) {
            emit!(self, "pushq {}", register.whole());
            self.out.directive(format!(".cfi_offset {}, {}", register.whole(), slot - 16));
        }
        if !saved.is_multiple_of(16) {
            emit!(self, "subq $8, %rsp");
        }
        true
    }

    /// Moves each argument to its register, or else to its slot, unless nothing reads it.
    pub(super) fn take_planned_arguments(&mut self) {
        let live: HashMap<_, _> = self.opt.function.live_at_entry.iter().copied().collect();
        let mut moves: Vec<Move> = Vec::new();
        for route in self.frame().arguments.clone() {
            let register = match route.argument {
                Argument::Parameter(cell) => match live.get(&cell) {
                    None if self.opt.function.slots != SlotUse::Zeroed => continue,
                    register => register.copied().flatten(),
                },
                Argument::Receiver(ty) => self.opt.receiver_register(ty),
                Argument::CellCount(_) => None,
            };
            if let Some(to) = register {
                // Object code may list a cell twice. The last argument wins.
                moves.retain(|earlier| earlier.to != to);
                moves.push(Move { from: route.incoming(), ty: route.argument.ty(), to });
            } else {
                self.store_argument(route);
            }
        }
        self.parallel_move(moves);
        self.zero_live_cells();
    }

    /// Zeroes the cells that can be read before they are written, unless that is done already.
    fn zero_live_cells(&mut self) {
        let parameters = &self.program.function(self.function).parameters;
        let parameters: HashSet<Addr> = parameters.iter().copied().collect();
        let is_frame_zeroed = self.opt.function.slots == SlotUse::Zeroed;
        for (cell, register) in self.opt.function.live_at_entry.clone() {
            let is_zero =
                register.is_none() && (is_frame_zeroed || cell.segment() == Segment::Global);
            if !is_zero && !parameters.contains(&cell) {
                let place = register.map_or_else(|| self.slot(cell), AsmOperand::Register);
                self.store_constant(0, cell.ty(), &place);
            }
        }
    }

    /// The result stays in the accumulator, and goes to its cell only if some quad looks there.
    pub(super) fn give_result(&mut self, cell: Addr, value: Operand) {
        let accumulator = Register::accumulator(cell.ty());
        self.load(value, accumulator);
        if !self.opt.is_returned(cell) {
            self.store(accumulator, cell.into());
        }
    }

    /// Restores the callee-saved registers and returns, for the quad `id`.
    pub(super) fn planned_epilogue(&mut self, id: QuadId) {
        self.out.directive(".cfi_remember_state");
        let saved = self.opt.function.saved_registers(self.frame());
        // Object code may return while a call is open, with its arguments on the stack.
        let is_in_call = self.open_calls.at(id).is_some();
        if is_in_call && let Some((_, slot)) = saved.last() {
            emit!(self, "leaq {slot}(%rbp), %rsp");
        } else if saved.len() % 2 == 1 {
            emit!(self, "addq $8, %rsp");
        }
        for (register, _) in saved.iter().rev() {
            emit!(self, "popq {}", register.whole());
        }
        if self.opt.function.slots == SlotUse::Unused && !is_in_call {
            emit!(self, "popq %rbp");
        } else {
            emit!(self, "leave");
        }
        self.exit_with("ret");
    }
}
