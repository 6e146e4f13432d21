//! The quads of each instruction.

use quadrille_vm::{BinaryOp, Dynamic, Format, Operand, Quad, Type, Value};

use super::Lowering;
use crate::codegen::mamarracho::{self, Instruction, Item, Label};
use crate::lower;

impl Lowering<'_> {
    /// The item at `index`, or the end of the code.
    pub(super) fn item(&mut self, index: usize) {
        let (code, first) = (self.code, self.out.program.next_quad());
        match code.items.get(index) {
            Some(item) => {
                self.span = item.span;
                if item.starts_statement {
                    self.out.start_statement();
                }
                self.instruction(&item.instruction, &code.items[index + 1..]);
            }
            None => {
                self.span = code.end;
                // In a file of instructions the end has no text of its own to stop at.
                if code.tags.is_some() {
                    self.out.start_statement();
                }
                self.emit(Quad::End);
            }
        }
        self.quads[index] = first..self.out.program.next_quad();
    }

    fn instruction(&mut self, instruction: &Instruction, rest: &[Item]) {
        let is_main = self.out.function == self.main;
        let quad = match *instruction {
            Instruction::Label(label) => {
                if !is_main {
                    self.label_quads.insert(label, self.out.program.next_quad());
                }
                let label = self.target(label);
                return self.out.bind(label);
            }
            Instruction::Move { to, from } => {
                Quad::Copy { from: self.operand(from), to: self.cell(to) }
            }
            // No memory has room for the most that a quad can ask for, so more fails alike.
            Instruction::Alloc { to, slots } => {
                Quad::Alloc { slots: slots.try_into().unwrap_or(u32::MAX), to: self.cell(to) }
            }
            Instruction::Load { slot, .. } | Instruction::Store { slot, .. }
                if slot > u32::MAX.into() =>
            {
                self.fail(&format!("there is no slot {slot} in any cell"), None)
            }
            Instruction::Load { to, cell, slot } => {
                Quad::Get { cell: self.cell(cell), slot: slot as u32, to: self.cell(to) }
            }
            Instruction::Store { cell, slot, value } => {
                Quad::Set { cell: self.cell(cell), slot: slot as u32, value: self.operand(value) }
            }
            Instruction::Print(value) => {
                Quad::Write { value: self.operand(value), format: Format::Bare }
            }
            Instruction::PrintChar(value) => {
                Quad::Write { value: self.operand(value), format: Format::Byte }
            }
            Instruction::Jump(target) => {
                let target = self.target(target);
                return self.out.goto(target, self.span);
            }
            Instruction::JumpIf { op, a, b, target } => {
                let (a, b, to) = (self.operand(a), self.operand(b), self.condition());
                self.emit(Quad::Binary { op, a, b, to });
                let target = self.target(target);
                return self.out.goto_if(to, true, target, self.span);
            }
            Instruction::Arithmetic { op, to, a, b } => {
                Quad::Binary { op, a: self.operand(a), b: self.operand(b), to: self.cell(to) }
            }
            Instruction::Call { callee, tail: true } if is_main => {
                self.instruction(&Instruction::Call { callee, tail: false }, rest);
                return self.instruction(&Instruction::Return, rest);
            }
            Instruction::Call { callee, tail } => {
                let tail = tail || !is_main && starts_with_return(rest);
                Quad::Call { callee: self.operand(callee), tail }
            }
            Instruction::Return if is_main => {
                self.fail("`return` has nowhere to go: the call stack is empty", None)
            }
            Instruction::Return => Quad::EndFunc,
            Instruction::Fail { ref message, value } => {
                let value = value.map(|register| self.cell(register));
                self.fail(message, value)
            }
            Instruction::Tag { to, value } => {
                Quad::Tag { value: self.cell(value), to: self.cell(to) }
            }
            Instruction::Unbox { to, value } => {
                Quad::Unbox { value: self.cell(value), to: self.cell(to) }
            }
            Instruction::Grow { to, cell, value } => {
                Quad::Grow { cell: self.cell(cell), value: self.operand(value), to: self.cell(to) }
            }
        };
        self.emit(quad);
    }

    fn fail(&mut self, message: &str, value: Option<Operand>) -> Quad {
        Quad::Fail { message: self.out.program.add_text(message), values: [value, None] }
    }

    fn operand(&mut self, operand: mamarracho::Operand) -> Operand {
        match operand {
            mamarracho::Operand::Register(register) => self.cell(register),
            mamarracho::Operand::Int(n) => self.int(n),
            mamarracho::Operand::Label(label) => {
                let earlier = || self.links.locations.get(self.code.label_name(label));
                let index = self.locations.get(&label).copied().or_else(earlier);
                self.constant(Dynamic::location(index.expect("every label is declared")))
            }
        }
    }

    /// A constant has 63 bits, so a wider number is worked out as `n / 2 * 2 + n % 2`.
    fn int(&mut self, n: i64) -> Operand {
        if let Some(narrow) = Dynamic::int(n) {
            return self.constant(narrow);
        }
        let [half, two, rest] = [n / 2, 2, n % 2].map(|part| self.int(part));
        let to = self.new_cell(self.out.function).into();
        self.emit(Quad::Binary { op: BinaryOp::Mul, a: half, b: two, to });
        self.emit(Quad::Binary { op: BinaryOp::Add, a: to, b: rest, to });
        to
    }

    fn constant(&mut self, value: Dynamic) -> Operand {
        self.out.constant(Value::Dynamic(value), self.span)
    }

    fn condition(&mut self) -> Operand {
        let Lowering { frame, out, span, .. } = self;
        *frame.condition.get_or_insert_with(|| out.temporary(Type::Bool, *span))
    }

    fn target(&mut self, label: Label) -> lower::Label {
        *self.frame.targets.entry(label).or_insert_with(|| self.out.label())
    }

    fn emit(&mut self, quad: Quad) {
        self.out.emit(quad, self.span);
    }
}

/// Whether the next of `items` to do anything is a `return`.
fn starts_with_return(items: &[Item]) -> bool {
    let mut instructions = items.iter().map(|item| &item.instruction);
    instructions.find(|it| !matches!(it, Instruction::Label(_))) == Some(&Instruction::Return)
}
