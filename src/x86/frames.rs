//! The callee's side of a call: the prologue and the epilogue.

use std::collections::{HashMap, HashSet};

use quadrille_vm::{Addr, FunctionId, Operand, Quad, QuadId, Segment};

use super::assembly::emit;
use super::failures::Failure;
use super::generator::Generator;
use super::layout::{Argument, fits};
use super::moves::Move;
use super::operands::Place;
use super::plan::{BaseCase, Slots, Step};
use super::registers::Register;
use super::symbols::c_name;

/// Up to this many words are zeroed with no loop.
const UNROLLED_WORDS: u64 = 8;

impl Generator<'_> {
    /// Returns at once if it is the base case, before there is a frame to take down.
    pub fn try_base_case(&mut self, case: &BaseCase) {
        let (entry, frame) = (self.out.quad, self.new_label("frame"));
        self.step = Step { reads: case.parameters.clone(), feeds_branch: true, ..Step::default() };
        self.announce(case.comparison);
        self.translate_quad(case.comparison);
        self.announce(case.branch);
        let condition = self.flags.take().expect("the comparison feeds the branch");
        self.jump_on(condition, case.goes_on_when, &frame);
        self.announce(case.exit);
        if let Quad::Return { cell, value } = self.program.quad(case.exit) {
            self.give_result(cell, value);
        }
        emit!(self, "ret");
        self.out.quad = entry;
        self.out.aside("");
        self.mark_source(self.program.origin(case.comparison).span, false);
        self.out.label(frame);
    }

    /// Makes a frame, with room on the stack for `arguments` bytes more. Gives whether the function
    /// can have a frame at all; if not, the code only fails.
    pub fn prologue(&mut self, arguments: u64) -> bool {
        self.link_frame();
        let has_frame = fits(self.program, self.function, self.options.max_memory);
        if has_frame {
            self.open_frame(arguments);
        } else {
            self.fail(Failure::Memory);
        }
        has_frame
    }

    /// The first half of the prologue, after which `8(%rbp)` is the return address.
    fn link_frame(&mut self) {
        if let Some(name) = c_name(self.program.function(self.function)) {
            self.give_way_to(name);
        }
        emit!(self, "pushq %rbp");
        self.out.directive(".cfi_def_cfa_offset 16");
        self.out.directive(".cfi_offset %rbp, -16");
        emit!(self, "movq %rsp, %rbp");
        self.out.directive(".cfi_def_cfa_register %rbp");
        if self.function == FunctionId::TOP {
            emit!(self, "movq %rdi, %rsp");
            self.out.remark("the stack that the run-time made");
            if self.keeps_globals() && fits(self.program, self.function, self.options.max_memory) {
                emit!(self, "leaq .Lglobals(%rip), {}", Register::GLOBALS.whole());
            }
        }
    }

    /// The second half: checks the stack, and zeroes the cells.
    fn open_frame(&mut self, arguments: u64) {
        let (size, saved) = (self.size_of_slots(), 8 * self.plan.saved.len() as u64);
        self.check_stack(size + saved.next_multiple_of(16) + arguments);
        match self.plan.slots {
            Slots::Zeroed => self.push_zeros(size, "the frame"),
            _ if size > 0 => emit!(self, "subq ${size}, %rsp"),
            _ => {}
        }
        for (register, slot) in self.saved_registers() {
            emit!(self, "pushq {}", register.whole());
            self.out.directive(format!(".cfi_offset {}, {}", register.whole(), slot - 16));
        }
        if !saved.is_multiple_of(16) {
            emit!(self, "subq $8, %rsp");
        }
        if let Some(roots) = self.frame().roots {
            emit!(self, "movq ${roots}, -8(%rbp)");
            self.out.remark("how many roots are below");
        }
    }

    /// Fails unless the stack has room for `need` bytes.
    fn check_stack(&mut self, need: u64) {
        if need <= i32::MAX as u64 {
            emit!(self, "leaq -{need}(%rsp), %rax");
        } else {
            emit!(self, "movabsq $-{need}, %rax");
            emit!(self, "addq %rsp, %rax");
        }
        emit!(self, "cmpq quadrille_stack_limit(%rip), %rax");
        self.fail_if("jl", Failure::Memory);
    }

    fn size_of_slots(&self) -> u64 {
        if self.plan.slots == Slots::Unused { 0 } else { self.frame().size }
    }

    /// Each with the slot that keeps its caller's value, from `%rbp`.
    fn saved_registers(&self) -> Vec<(Register, i64)> {
        let slots = (1..).map(|number| -(self.size_of_slots() as i64) - 8 * number);
        self.plan.saved.iter().copied().zip(slots).collect()
    }

    pub fn take_arguments(&mut self) {
        let live: HashMap<_, _> = self.plan.live_at_entry.iter().copied().collect();
        let mut moves = Vec::new();
        for passing in self.frame().arguments.clone() {
            let (argument, ty) = (passing.argument, passing.argument.ty());
            let from =
                passing.register.map_or(Place::in_frame(16 + passing.offset), Place::Register);
            if let Argument::Receiver(attributes) = argument
                && let Some(to) = self.plan.receiver(attributes)
            {
                moves.push(Move { from, ty, to });
                continue;
            }
            if let Argument::Parameter(cell) = argument {
                match live.get(&cell) {
                    Some(&Some(to)) => {
                        // Object code may list a cell twice. The last argument wins.
                        moves.retain(|earlier: &Move| earlier.to != to);
                        moves.push(Move { from, ty, to });
                        continue;
                    }
                    None if self.plan.slots != Slots::Zeroed => continue,
                    _ => {}
                }
            }
            let home = Place::in_frame(self.frame().home(argument).expect("it is this frame's"));
            let register = passing.register.unwrap_or_else(|| {
                self.make(Move { from, ty, to: Register::Ax });
                Register::Ax
            });
            if let Argument::Parameter(cell) = argument {
                self.store_at(register, cell.ty(), &home);
                let name = self.program.name_of(self.function, cell);
                self.out.remark(quadrille_vm::excerpt(&name, 60));
            } else {
                emit!(self, "movq {}, {home}", register.whole());
                self.out.remark("the receiver");
            }
        }
        self.move_all(moves);
        self.zero_live_cells();
    }

    /// Zeroes the cells that can be read before they are written, unless that is done already.
    fn zero_live_cells(&mut self) {
        let parameters = &self.program.function(self.function).parameters;
        let parameters: HashSet<Addr> = parameters.iter().copied().collect();
        for (cell, register) in self.plan.live_at_entry.clone() {
            let place = match register {
                _ if parameters.contains(&cell) => continue,
                Some(register) => Place::Register(register),
                None if self.plan.slots == Slots::Zeroed || cell.segment() == Segment::Global => {
                    continue;
                }
                None => self.slot(cell),
            };
            self.store_constant(0, cell.ty(), &place);
        }
    }

    pub fn return_value(&mut self, cell: Addr, value: Operand) {
        self.give_result(cell, value);
        self.epilogue();
    }

    /// The result goes to its cell, and stays in the register where C expects it.
    fn give_result(&mut self, cell: Addr, value: Operand) {
        let register = Register::accumulator(cell.ty());
        self.load(value, register);
        if !self.is_returned(cell) {
            self.store(register, cell.into());
        }
    }

    pub fn end_function(&mut self) {
        match self.program.function(self.function).result {
            Some(_) => self.fail(Failure::NoResult),
            None => self.epilogue(),
        }
    }

    fn epilogue(&mut self) {
        self.leave_by("ret");
    }

    /// Takes the frame down, and ends with `exit`: a `ret`, or the `jmp` of a tail call.
    pub fn leave_by(&mut self, exit: &str) {
        self.out.directive(".cfi_remember_state");
        let saved = self.saved_registers();
        // Object code may return while a call is open, with its arguments on the stack.
        let is_in_call = self.out.quad.and_then(|id| self.open_calls.at(id)).is_some();
        if let Some((_, slot)) = saved.last().filter(|_| is_in_call) {
            emit!(self, "leaq {slot}(%rbp), %rsp");
        } else if saved.len() % 2 == 1 {
            emit!(self, "addq $8, %rsp");
        }
        for (register, _) in saved.iter().rev() {
            emit!(self, "popq {}", register.whole());
        }
        if self.plan.slots == Slots::Unused && !is_in_call {
            emit!(self, "popq %rbp");
        } else {
            emit!(self, "leave");
        }
        self.out.directive(".cfi_def_cfa %rsp, 8");
        self.out.instruction(exit);
        self.out.directive(".cfi_restore_state");
    }

    /// Hands the call over to the C function `name`. A weak symbol that nobody defines is 0, and
    /// then the stand-in runs.
    fn give_way_to(&mut self, name: &str) {
        let stand_in = self.new_label("stand_in");
        let registers = self.frame().in_registers.iter();
        let floats = registers.filter(|(_, register)| matches!(register, Register::Xmm(_))).count();
        self.out.directive(format!(".weak {name}"));
        emit!(self, "movq {name}@GOTPCREL(%rip), %r11");
        emit!(self, "testq %r11, %r11");
        self.out.remark("is there a C function?");
        emit!(self, "jz {stand_in}");
        emit!(self, "movl ${floats}, %eax");
        self.out.remark("floats passed, should it be variadic");
        emit!(self, "jmp *%r11");
        self.out.label(stand_in);
    }

    /// The most bytes that the open calls of `body` take at one time.
    pub fn deepest_arguments(&self, body: &[QuadId]) -> u64 {
        let mut depths = HashMap::new();
        for &id in body {
            if let Quad::Era { function } = self.program.quad(id) {
                let outer = self.open_calls.at(id).map_or(0, |era| depths[&era]);
                depths.insert(id, outer + self.size_of_area(id, function));
            }
        }
        depths.into_values().max().unwrap_or(0)
    }

    pub fn push_zeros(&mut self, bytes: u64, purpose: &str) {
        let words = bytes / 8;
        if words > UNROLLED_WORDS {
            let again = self.new_label("zero");
            emit!(self, "movl ${}, %eax", words / 2);
            self.out.remark(format_args!("{purpose}: {bytes} bytes"));
            self.out.label(&again);
            emit!(self, "pushq $0");
            emit!(self, "pushq $0");
            emit!(self, "decl %eax");
            emit!(self, "jnz {again}");
            return;
        }
        for word in 0..words {
            emit!(self, "pushq $0");
            if word == 0 {
                self.out.remark(format_args!("{purpose}: {bytes} bytes"));
            }
        }
    }
}
