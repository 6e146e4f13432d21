//! How values are laid out in cells, and when a cell is made.
//!
//! | value | slot 0 | slot 1 | the rest |
//! | --- | --- | --- | --- |
//! | integer | 1 | the number | |
//! | character | 2 | the code | |
//! | closure | 3 | its routine | what it captured |
//! | structure | fields × stride + constructor | field 1 | the other fields |

use quadrille_vm::{Span, excerpt};
use rustc_hash::FxHashMap;

use super::Generator;
use crate::codegen::mamarracho::{Instruction, Label, Operand, Register};
use crate::front::flecha::ConstructorId;

/// The slot of a closure that holds its routine.
pub const ROUTINE_SLOT: u64 = 1;

/// The slot of a closure's first capture.
pub const FIRST_CAPTURE: u64 = 2;

/// Where the value of an expression is. Numbers get a cell only if they turn out to need one.
#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    /// An integer that is in no cell.
    Number(Operand),
    /// A character that is in no cell.
    Char(u8),
    /// Any value, in the register of a local variable.
    Variable(Register),
    /// Any value, in another register.
    Held(Register),
}

/// A value that is the same whenever it is built.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Constant<'a> {
    Char(u8),
    String(&'a [u8]),
    Constructor(ConstructorId),
    /// A closure that captures nothing.
    Closure(Label),
}

/// The constants that optimised routines share, which the main program builds first.
#[derive(Default)]
pub struct Constants<'a> {
    registers: FxHashMap<Constant<'a>, Register>,
    wanted: Vec<(Constant<'a>, Register, Span)>,
}

impl<'a> Generator<'a> {
    /// The tag of the structures of `constructor` that have so many `fields`.
    pub(super) fn tag(&self, constructor: ConstructorId, fields: usize) -> Operand {
        Operand::Int(fields as i64 * i64::from(self.stride) + i64::from(constructor.0))
    }

    /// Makes the name of `constructor` the next item's comment.
    pub(super) fn comment_constructor(&mut self, constructor: ConstructorId) {
        let name = &self.source.names.constructors()[constructor.0 as usize];
        self.code.comment(excerpt(name, super::LONGEST_QUOTE));
    }

    /// Makes a cell with the tag of `kind` and then `contents`, in `hint` if that is not among them.
    pub(super) fn cell(
        &mut self,
        kind: ConstructorId,
        contents: &[Operand],
        hint: Option<Register>,
        span: Span,
    ) -> Register {
        let hint = hint.filter(|&register| !contents.contains(&register.into()));
        let cell = hint.unwrap_or_else(|| self.scratch());
        let tag = self.tag(kind, if kind.is_reserved() { 0 } else { contents.len() });
        self.emit(Instruction::Alloc { to: cell, slots: 1 + contents.len() as u64 }, span);
        self.comment_constructor(kind);
        for (slot, &value) in (0..).zip([tag].iter().chain(contents)) {
            self.emit(Instruction::Store { cell, slot, value }, span);
        }
        cell
    }

    /// The register that holds `constant`: a new cell, or the shared one in an optimised routine.
    pub(super) fn constant(
        &mut self,
        constant: Constant<'a>,
        hint: Option<Register>,
        span: Span,
    ) -> Register {
        if self.optimise && self.frame.is_routine {
            let Constants { registers, wanted } = &mut self.constants;
            return *registers.entry(constant).or_insert_with(|| {
                let register = self.code.fresh_register("@K");
                wanted.push((constant, register, span));
                register
            });
        }
        match constant {
            Constant::Char(code) => {
                self.cell(ConstructorId::CHAR, &[i64::from(code).into()], hint, span)
            }
            Constant::String(text) => self.string(text, span),
            Constant::Constructor(constructor) => self.cell(constructor, &[], hint, span),
            Constant::Closure(label) => {
                self.cell(ConstructorId::CLOSURE, &[label.into()], hint, span)
            }
        }
    }

    pub(super) fn build_constants(&mut self) {
        for (constant, to, span) in std::mem::take(&mut self.constants.wanted) {
            let built = self.constant(constant, Some(to), span);
            self.copy(to, built.into(), span);
            self.frame.scratch = 0;
        }
    }

    /// Builds a list from its end, in two registers that take turns.
    fn string(&mut self, text: &[u8], span: Span) -> Register {
        let (mut list, mut spare, char) = (self.scratch(), self.scratch(), self.scratch());
        self.cell(ConstructorId::NIL, &[], Some(list), span);
        for &code in text.iter().rev() {
            let head = self.constant(Constant::Char(code), Some(char), span);
            self.cell(ConstructorId::CONS, &[head.into(), list.into()], Some(spare), span);
            (list, spare) = (spare, list);
        }
        list
    }

    /// `value` as it is passed and stored, in `hint` if a cell must be made.
    pub(super) fn boxed(&mut self, value: Value, hint: Option<Register>, span: Span) -> Operand {
        match value {
            Value::Number(number) if self.optimise => number,
            Value::Number(number) => self.cell(ConstructorId::INT, &[number], hint, span).into(),
            Value::Char(code) => self.constant(Constant::Char(code), hint, span).into(),
            Value::Variable(register) | Value::Held(register) => register.into(),
        }
    }

    /// Leaves `value` in `to`.
    pub(super) fn put(&mut self, value: Value, to: Register, span: Span) {
        let from = self.boxed(value, Some(to), span);
        self.copy(to, from, span);
    }

    /// Leaves `value` in any register.
    pub(super) fn in_register(&mut self, value: Value, span: Span) -> Register {
        match self.boxed(value, None, span) {
            Operand::Register(register) => register,
            immediate => {
                let to = self.scratch();
                self.copy(to, immediate, span);
                to
            }
        }
    }

    /// The number that `value` stands for. The run fails unless it is an integer or a character.
    pub(super) fn number(&mut self, value: Value, span: Span) -> Operand {
        match value {
            Value::Number(number) => number,
            Value::Char(code) => Operand::Int(code.into()),
            Value::Variable(variable) if self.optimise => {
                self.remembered_number(variable, span).into()
            }
            Value::Variable(value) | Value::Held(value) => {
                let to = self.scratch();
                self.emit(Instruction::Unbox { to, value }, span);
                to.into()
            }
        }
    }

    /// Loads the tag of `value` into a scratch register.
    pub(super) fn tag_of(&mut self, value: Register, span: Span) -> Operand {
        let to = self.scratch();
        self.emit(Instruction::Tag { to, value }, span);
        to.into()
    }

    /// `to = from`, unless they are the same.
    pub(super) fn copy(&mut self, to: Register, from: Operand, span: Span) {
        if from != to.into() {
            self.emit(Instruction::Move { to, from }, span);
        }
    }
}
