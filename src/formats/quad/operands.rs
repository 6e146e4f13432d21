//! From a field to the cell that it names.

use quadrille_vm::{
    Addr, Dynamic, FunctionId, Kind, Operand, Partition, Role, Segment, Shape, Type, Value,
    Variable,
};

use super::flow::Mention;
use super::reader::Reader;
use super::scope::{numbered, temporary};
use super::syntax::{Cell, Field, Holds, SpannedField, Word};
use crate::front::quote;
use crate::text::Diagnostic;

/// The constant that `text` spells. A whole number is dynamic if that is `wanted`.
pub fn literal(text: &str, wanted: Type) -> Option<Value> {
    if let Some(index) = numbered(text, "loc") {
        return Some(Value::Dynamic(Dynamic::location(index)));
    }
    if wanted == Type::Dynamic
        && let Ok(n) = text.parse()
    {
        return Dynamic::int(n).map(Value::Dynamic);
    }
    if let &[b'\'', byte, b'\''] = text.as_bytes() {
        return Some(Value::Char(byte));
    }
    text.parse().ok()
}

/// Whether `text` is meant as a constant, sound or not.
pub fn is_literal(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '\'')
        || ["true", "false", "inf", "nan"].contains(&text)
        || numbered(text, "loc").is_some()
}

impl<'s> Reader<'s> {
    pub fn is_address(&self, text: &str) -> bool {
        let digits = text.strip_prefix('@').or(self.bare_addresses.then_some(text));
        digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
    }

    /// Whether `field` is a whole number, which takes its type from the rest of its quad.
    pub fn is_whole_number(&self, field: &Field) -> bool {
        matches!(field, Field::Cell(Cell { word, .. })
            if word.text.parse::<i64>().is_ok() && !self.is_address(word.text))
    }

    /// Where its quad takes either, a whole number is an int, unless `.const` has it only as dynamic.
    pub fn declared_type(&self, field: &Field) -> Type {
        let Field::Cell(cell) = field else { return Type::Int };
        let is_declared = |ty| {
            literal(cell.word.text, ty)
                .and_then(|value| self.program.find_constant(value))
                .is_some()
        };
        if !is_declared(Type::Int) && is_declared(Type::Dynamic) {
            Type::Dynamic
        } else {
            Type::Int
        }
    }

    /// Whether `text` could name a variable, but does not yet.
    pub fn is_new_name(&self, text: &str) -> bool {
        let is_name = !(self.is_address(text) || is_literal(text) || text.contains([':', '.']));
        is_name && self.temporary(text).is_none() && self.lookup(text).is_none()
    }

    /// The temporary that `text` spells. In a function, `::t0` is the main program's.
    pub fn temporary(&self, text: &str) -> Option<Addr> {
        let (name, segment) = match text.strip_prefix("::") {
            Some(name) => (name, Segment::Global),
            None => (text, self.function.segment()),
        };
        let (partition, number) = temporary(name, segment, &self.program.map)?;
        Some(partition.at(number.checked_sub(self.first_temp)?))
    }

    /// Whether `text` names a global here, and nothing of this function's.
    pub fn is_global(&self, text: &str) -> bool {
        self.scopes[self.function.index()].get(text).is_none() && self.lookup(text).is_some()
    }

    fn lookup(&self, text: &str) -> Option<&Variable> {
        let globals = &self.scopes[0];
        match text.strip_prefix("::") {
            Some(global) => globals.get(global),
            None => (self.scopes[self.function.index()].get(text))
                .or_else(|| globals.get(text).filter(|_| !globals.private.contains(text))),
        }
    }

    /// What `field` reads. Where it stands, a value of type `wanted` would fit best.
    pub fn operand(&mut self, (field, span): &SpannedField<'s>, wanted: Type) -> Option<Operand> {
        match field {
            Field::Cell(cell) => self.cell(cell, wanted).map(Operand::Cell),
            Field::Address(cell) if wanted == Type::Reference => {
                self.cell(cell, wanted).map(Operand::Address)
            }
            Field::Address(cell) => self.base(cell).map(Operand::Base),
            Field::Through(cell) => {
                let addr = self.cell(cell, wanted)?;
                match self.lookup(cell.word.text).map(|variable| &variable.shape) {
                    Some(&Shape::Reference(_, ty)) => Some(Operand::Through { cell: addr, ty }),
                    _ => {
                        let error = Diagnostic::error(*span, "`*` goes before a reference");
                        self.fail(error.help("for the cell whose address `t0` holds, write `(t0)`"))
                    }
                }
            }
            Field::Pointer(cell, target) => {
                let cell = self.cell(cell, Type::Int)?;
                let target = target.or_else(|| self.aim(cell, *span))?;
                Some(Operand::Pointer { cell, target })
            }
            Field::Text(text) => Some(self.program.intern_string(text).into()),
            Field::Parameter(..) => {
                self.fail(Diagnostic::error(*span, "expected a cell or a constant here"))
            }
        }
    }

    /// What `field` writes. A new name or a `t0` gets a cell for the type that it is `given`.
    pub fn destination(&mut self, field: &SpannedField<'s>, given: Type) -> Option<Operand> {
        let Field::Cell(cell @ Cell { word: Word { text, .. }, .. }) = &field.0 else {
            return self.operand(field, given);
        };
        if self.is_new_name(text) && cell.subscripts.is_empty() && !self.poisoned.contains(text) {
            self.scope().private.insert(text);
            self.variable(cell, None, Holds::Value(given), Role::Declared)?;
        } else if let Some(named @ Addr { index, .. }) = self.temporary(text) {
            let given = if self.floats.contains(&cell.word.span) { Type::Float } else { given };
            let partition = if named.partition.stem() == "t" && given != Type::Reference {
                self.program.map.partition(named.segment(), Kind::Temporary, given)
            } else {
                named.partition
            };
            let ty = partition.ty();
            let before = self.scope().temporaries.get(text).filter(|addr| addr.ty() == ty).copied();
            let addr = match partition.kind() {
                Kind::Temporary => partition.at(index),
                Kind::Variable => before.unwrap_or(self.next_cell(partition)),
            };
            self.scope().temporaries.insert(text, addr);
            self.mention(cell.word, addr, true);
        }
        let addr = self.cell(cell, given)?;
        if addr.partition.kind() == Kind::Temporary {
            self.scope().written.insert(addr);
        }
        Some(addr.into())
    }

    pub fn cell(&mut self, cell: &Cell<'s>, wanted: Type) -> Option<Addr> {
        let Word { text, span } = cell.word;
        let addr = if self.is_address(text) {
            self.address(cell.word)?
        } else if is_literal(text) && cell.subscripts.is_empty() {
            return self.constant_cell(cell.word, wanted);
        } else if self.lookup(text).is_some() {
            return self.element(cell);
        } else if let Some(addr) = self.temporary(text) {
            self.read_temporary(cell.word, addr)
        } else {
            let known = self.scopes[self.function.index()].names().chain(self.scopes[0].names());
            let advice =
                || "declare it, as in `.var int x`: above the functions if they share it".into();
            let error = self.unknown("variable", cell.word, known, advice)?;
            return self.fail(error);
        };
        if !cell.subscripts.is_empty() {
            let message = format!("{} is not an array", quote(text));
            return self.fail(Diagnostic::error(span, message));
        }
        let message = match addr.segment() {
            Segment::Constant if self.constants.contains(&addr) => return Some(addr),
            Segment::Constant if self.poisoned.contains(text) => return None,
            Segment::Constant => format!("no `.const` declares the constant at {}", quote(text)),
            Segment::Local | Segment::Attribute if self.function == FunctionId::TOP => {
                format!(
                    "{} is a {} cell, and the main program has no frame",
                    quote(text),
                    addr.partition
                )
            }
            _ => {
                self.cover(addr, 1);
                return Some(addr);
            }
        };
        self.fail(Diagnostic::error(span, message))
    }

    /// The cell that the temporary `word` was last written in, or else the one that it is `named` for.
    fn read_temporary(&mut self, word: Word<'s>, named: Addr) -> Addr {
        let last = self.scope().temporaries.get(word.text).copied();
        if last.is_none() && named.segment() == self.function.segment() {
            self.scope().read_early.push((word, named));
        }
        let addr = match self.floats.contains(&word.span) {
            true => Partition::new(named.segment(), Kind::Temporary, Type::Float).at(named.index),
            false => last.unwrap_or(named),
        };
        self.mention(word, addr, false);
        addr
    }

    fn mention(&mut self, word: Word<'s>, addr: Addr, writes: bool) {
        let mentions = self.mentions.entry((self.function, word.text)).or_default();
        // A destination is looked up as a cell too.
        if mentions.last().is_none_or(|last| last.2 != word.span) {
            let quad = self.program.next_quad().index();
            mentions.push((Mention { quad, writes }, addr.ty(), word.span));
        }
    }

    fn constant_cell(&mut self, Word { text, span }: Word, wanted: Type) -> Option<Addr> {
        literal(text, wanted).map(|value| self.program.intern(value)).or_else(|| {
            let help = match text.starts_with('\'') {
                true => r"a char is one byte, like 'a', '\n' or '\xe9'",
                false => {
                    "an int is from -2147483648 to 2147483647, and a float is like 2.5 or 1e-3"
                }
            };
            self.fail(
                Diagnostic::error(span, format!("{} is not a constant", quote(text))).help(help),
            )
        })
    }

    /// The cell of a variable that its subscripts pick.
    fn element(&mut self, Cell { word, subscripts }: &Cell) -> Option<Addr> {
        let variable = self.lookup(word.text)?;
        let fault = match &variable.shape {
            Shape::Scalar(addr) | Shape::Reference(addr, _) if subscripts.is_empty() => {
                return Some(*addr);
            }
            Shape::Array { .. } if subscripts.is_empty() => {
                "is an array: write `&` before it for its base, or pick a cell in brackets"
            }
            array @ Shape::Array { .. } => match array.element(subscripts) {
                Some(addr) => return Some(addr),
                None => "has no such cell; its indices count from 0",
            },
            Shape::Object { .. } => "is an object: name one of its attributes",
            _ => "is not an array",
        };
        let error = Diagnostic::error(word.span, format!("{} {fault}", quote(word.text)));
        self.fail(error.also(variable.span, "declared here"))
    }

    /// After `&`, an array's name stands for its first cell.
    fn base(&mut self, cell: &Cell<'s>) -> Option<Addr> {
        match self.lookup(cell.word.text).map(|variable| &variable.shape) {
            Some(Shape::Array { first, .. }) if cell.subscripts.is_empty() => Some(*first),
            _ => self.cell(cell, Type::Int),
        }
    }
}
