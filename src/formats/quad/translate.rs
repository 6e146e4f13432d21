//! From a line's operator and fields to its quad.

use quadrille_vm::{
    Addr, BinaryOp, Format, FunctionId, Operand, Origin, Quad, QuadId, Span, TextId, Type, Width,
};

use super::operators::Operator;
use super::reader::Reader;
use super::syntax::{Cell, Field, QuadSyntax, Section, SpannedField, Word};
use crate::text::Diagnostic;

impl<'s> Reader<'s> {
    pub fn translate(&mut self, sections: &[Section<'s>], owners: &[FunctionId]) {
        for (section, &owner) in sections.iter().zip(owners) {
            (self.function, self.calls, self.aims) = (owner, Vec::new(), Default::default());
            for line in &section.lines {
                let quad = line.operator.and_then(|operator| self.quad(operator, line));
                let quad = quad.unwrap_or_else(|| self.stand_in(line));
                let id = self.program.push(quad, Origin::new(line.span, owner, true));
                self.follow_pointers(id);
            }
        }
    }

    /// Takes the place of a line with a mistake, so that the others can be checked.
    fn stand_in(&mut self, line: &QuadSyntax<'s>) -> Quad {
        let writes = line.operator.is_some_and(|operator| operator.form().ends_with("result"));
        if let Some((Field::Cell(cell), _)) = line.fields.last().filter(|_| writes) {
            self.poisoned.insert(cell.word.text);
        }
        Quad::Fail { message: self.program.add_text(""), values: [None; 2] }
    }

    /// The parser has seen to it that `line` has as many fields as `operator` takes.
    fn quad(&mut self, operator: Operator, line: &QuadSyntax<'s>) -> Option<Quad> {
        let name = operator.name();
        let width = if name.ends_with('B') { Width::Byte } else { Width::Word };
        let wanted = if operator.is_dynamic() { Type::Dynamic } else { Type::Int };
        let read = |reader: &mut Self, field| reader.operand(field, wanted);
        let write = |reader: &mut Self, field| reader.destination(field, wanted);
        Some(match (name, &line.fields[..]) {
            ("=", [from, to]) => self.copy(from, to)?,
            ("!", [a, to]) => {
                Quad::Not { a: read(self, a)?, to: self.destination(to, Type::Bool)? }
            }
            ("TRUNC", [a, to]) => {
                Quad::Trunc { a: self.operand(a, Type::Float)?, to: write(self, to)? }
            }
            ("GOTO", [label]) => Quad::Goto { target: self.label(label)? },
            ("GotoF" | "GotoT", [condition, label]) => {
                let (condition, target) = (self.operand(condition, Type::Bool), self.label(label));
                Quad::Branch { when: name == "GotoT", condition: condition?, target: target? }
            }
            ("JUMP", [index]) => Quad::Jump { index: read(self, index)? },
            ("END", []) => Quad::End,
            ("VER", [index, low, high]) => Quad::Ver {
                index: read(self, index)?,
                low: read(self, low)?,
                high: read(self, high)?,
            },
            ("CHECK", [value, limit, message]) => Quad::Check {
                value: read(self, value)?,
                limit: read(self, limit)?,
                message: self.text(message)?,
            },
            ("FAIL", [fields @ .., message]) => {
                let mut values = [None; 2];
                for (value, field) in values.iter_mut().zip(fields) {
                    *value = Some(self.any(field)?);
                }
                Quad::Fail { message: self.text(message)?, values }
            }
            ("write" | "put", [text @ (Field::Text(_), _)]) => {
                Quad::WriteText { text: self.text(text)?, line: name == "write" }
            }
            ("write", [x]) => Quad::Write { value: self.any(x)?, format: Format::Line },
            ("put", [x]) => Quad::Write { value: self.any(x)?, format: Format::Bare },
            ("writeb", [x]) => Quad::Write { value: self.any(x)?, format: Format::Truth },
            ("putc", [x]) => Quad::Write { value: self.any(x)?, format: Format::Byte },
            ("read", [to]) => Quad::Read { to: write(self, to)? },
            ("LOADB" | "LOADW", [memory, offset, to]) => {
                let (memory, offset) = (self.bytes(memory)?, read(self, offset)?);
                Quad::Load { width, memory, offset, to: write(self, to)? }
            }
            ("STOREB" | "STOREW", [value, memory, offset]) => {
                let (value, memory) = (read(self, value)?, self.bytes(memory)?);
                Quad::Store { width, value, memory, offset: read(self, offset)? }
            }
            ("ALLOC", [slots, to]) => {
                Quad::Alloc { slots: self.slot(slots)?, to: write(self, to)? }
            }
            ("GET", [cell, slot, to]) => {
                Quad::Get { cell: read(self, cell)?, slot: self.slot(slot)?, to: write(self, to)? }
            }
            ("SET", [value, cell, slot]) => Quad::Set {
                value: read(self, value)?,
                cell: read(self, cell)?,
                slot: self.slot(slot)?,
            },
            ("TAG", [x, to]) => Quad::Tag { value: read(self, x)?, to: write(self, to)? },
            ("UNBOX", [x, to]) => Quad::Unbox { value: read(self, x)?, to: write(self, to)? },
            ("GROW", [cell, x, to]) => {
                Quad::Grow { cell: read(self, cell)?, value: read(self, x)?, to: write(self, to)? }
            }
            ("CALL" | "TAILCALL", [callee]) => {
                Quad::Call { callee: read(self, callee)?, tail: name == "TAILCALL" }
            }
            ("ERA", [function]) => {
                let function = self.callee(function);
                self.calls.push((function, 0));
                Quad::Era { function: function? }
            }
            ("THIS", cells) => self.this(cells)?,
            ("PARAMETER", [value, which @ ..]) => {
                self.parameter(value, which.first(), line.span)?
            }
            ("GOSUB", [function, entry @ ..]) => self.gosub(function, entry.first())?,
            ("RETURN", [cell @ .., value]) => self.result_of(cell.first(), value, line.span)?,
            ("ENDFUNC", []) => Quad::EndFunc,
            (_, [a, b, to]) => self.binary(BinaryOp::from_number(operator.0)?, [a, b], to)?,
            _ => unreachable!("`{name}` has a form and no quad"),
        })
    }

    /// An operand that may be of any type.
    fn any(&mut self, field: &SpannedField<'s>) -> Option<Operand> {
        self.operand(field, self.declared_type(&field.0))
    }

    /// The type of what `field` names, if it is an operand whose type is settled.
    fn settled_type(&mut self, field: &SpannedField<'s>) -> Option<Type> {
        let Field::Cell(Cell { word, .. }) = &field.0 else { return None };
        let is_open = self.is_new_name(word.text) || self.temporary(word.text).is_some();
        if is_open { None } else { self.operand(field, Type::Int).map(Operand::ty) }
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        fields: [&SpannedField<'s>; 2],
        to: &SpannedField<'s>,
    ) -> Option<Quad> {
        // Whole numbers are read last, since they are dynamic beside a dynamic operand.
        let is_open = fields.map(|field| self.is_whole_number(&field.0));
        let early = [0, 1].map(|at| (!is_open[at]).then(|| self.operand(fields[at], Type::Int)));
        let beside = early.iter().flatten().flatten().map(|operand| operand.ty()).max();
        let wanted = beside.or_else(|| self.settled_type(to));
        let declared = fields.map(|field| self.declared_type(&field.0));
        let wanted = wanted.unwrap_or(declared[0].max(declared[1]));
        let [a, b] = [0, 1].map(|at| early[at].unwrap_or_else(|| self.operand(fields[at], wanted)));
        let (a, b) = (a?, b?);
        let guess = if op.is_comparison() { Type::Bool } else { Type::Int };
        let to = self.destination(to, op.result(a.ty(), b.ty()).unwrap_or(guess))?;
        Some(Quad::Binary { op, a, b, to })
    }

    fn copy(&mut self, from: &SpannedField<'s>, to: &SpannedField<'s>) -> Option<Quad> {
        let wanted = if self.is_whole_number(&from.0) { self.settled_type(to) } else { None };
        let from = self.operand(from, wanted.unwrap_or(Type::Int))?;
        // A listing stores a bool in `t0` to make it an int.
        let is_temporary =
            matches!(&to.0, Field::Cell(to) if self.temporary(to.word.text).is_some());
        let given = if is_temporary && from.ty() == Type::Bool { Type::Int } else { from.ty() };
        Some(Quad::Copy { from, to: self.destination(to, given)? })
    }

    pub fn label(&mut self, field: &SpannedField<'s>) -> Option<QuadId> {
        let word = self.word(field, "a label or a quad's number")?;
        self.target(word)
    }

    fn slot(&mut self, field: &SpannedField<'s>) -> Option<u32> {
        let word = self.word(field, "a whole number")?;
        word.text.parse().ok().or_else(|| self.expected("a whole number", word.span))
    }

    pub fn word(&mut self, (field, span): &SpannedField<'s>, wanted: &str) -> Option<Word<'s>> {
        match field {
            Field::Cell(Cell { word, subscripts }) if subscripts.is_empty() => Some(*word),
            _ => self.expected(wanted, *span),
        }
    }

    pub fn one_cell(&mut self, (field, span): &SpannedField<'s>) -> Option<Addr> {
        match field {
            Field::Cell(cell) => self.cell(cell, Type::Int),
            _ => self.expected("a variable or an address", *span),
        }
    }

    fn bytes(&mut self, field: &SpannedField<'s>) -> Option<Addr> {
        match self.operand(field, Type::Int)? {
            Operand::Base(first) => Some(first),
            _ => self.expected("`&` and a char array", field.1),
        }
    }

    fn text(&mut self, (field, span): &SpannedField<'s>) -> Option<TextId> {
        match field {
            Field::Text(text) => Some(self.program.add_text(text)),
            _ => self.expected("a string", *span),
        }
    }

    fn expected<T>(&mut self, wanted: &str, span: Span) -> Option<T> {
        self.fail(Diagnostic::error(span, format!("expected {wanted} here")))
    }
}
