//! The quads of a call, with the fields that a listing may leave out of them.

use quadrille_vm::{ATTRIBUTE_TYPES, FunctionId, Quad, Segment, Span};

use super::reader::Reader;
use super::scope::numbered;
use super::syntax::{Field, SpannedField};
use crate::front::quote;
use crate::text::Diagnostic;

impl<'s> Reader<'s> {
    pub fn this(&mut self, cells: &[SpannedField<'s>]) -> Option<Quad> {
        let mut bases = [None; 3];
        for field in cells {
            let cell = self.one_cell(field)?;
            match ATTRIBUTE_TYPES.iter().position(|&ty| ty == cell.ty()) {
                Some(at) if bases[at].is_none() => bases[at] = Some(cell),
                _ => {
                    let message = "`THIS` takes one int, one float and one char cell at most";
                    return self.fail(Diagnostic::error(field.1, message));
                }
            }
        }
        Some(Quad::This { bases })
    }

    /// An argument that names no parameter goes to the next.
    pub fn parameter(
        &mut self,
        value: &SpannedField<'s>,
        which: Option<&SpannedField<'s>>,
        span: Span,
    ) -> Option<Quad> {
        let Some((callee, passed)) = self.calls.last_mut() else {
            let error = Diagnostic::error(span, "`PARAMETER` has no `ERA` before it");
            return self.fail(error.help("a call is `ERA f`, its `PARAMETER`s, and `GOSUB f`"));
        };
        let (callee, next) = ((*callee)?, std::mem::replace(passed, *passed + 1));
        let (number, address) = match which {
            None => (Some(next), None),
            Some((Field::Cell(cell), _)) => (numbered(cell.word.text, "param"), None),
            Some((Field::Parameter(name, address), _)) => {
                let cell = self.address(*address)?;
                let cell = self.program.map.seen_from(Segment::Local, cell);
                (numbered(name.text, "param"), Some(cell))
            }
            Some(_) => (None, None),
        };
        let function = self.program.function(callee);
        let usual = number.and_then(|number| function.parameters.get(number as usize).copied());
        let (Some(number), Some(cell)) = (number, address.or(usual)) else {
            let help = match function.parameters.len() {
                0 => "name its parameters, as in `.function f(int a, int b)`".to_owned(),
                1 => "its only parameter is `param0`".to_owned(),
                count => format!("its parameters are `param0` to `param{}`", count - 1),
            };
            let message = format!("{} has no such parameter", quote(&function.name));
            let error = Diagnostic::error(which.map_or(span, |which| which.1), message);
            let error = error.also(function.span, "declared here").help(help);
            return if self.poisoned.contains(function.name.as_str()) {
                None
            } else {
                self.fail(error)
            };
        };
        Some(Quad::Parameter { value: self.operand(value, cell.ty())?, number, cell })
    }

    pub fn gosub(
        &mut self,
        name: &SpannedField<'s>,
        entry: Option<&SpannedField<'s>>,
    ) -> Option<Quad> {
        self.calls.pop();
        let function = self.callee(name)?;
        if let Some(entry) = entry
            && self.label(entry)? != self.program.function(function).entry
        {
            let function = self.program.function(function);
            let message = format!("{} does not start at this quad", quote(&function.name));
            let error = Diagnostic::error(entry.1, message).also(function.span, "declared here");
            return self.fail(error.help("this field may be left out"));
        }
        Some(Quad::Gosub { function })
    }

    pub fn result_of(
        &mut self,
        cell: Option<&SpannedField<'s>>,
        value: &SpannedField<'s>,
        span: Span,
    ) -> Option<Quad> {
        let function = self.program.function(self.function);
        let cell = match (cell, function.result) {
            (Some(cell), _) => self.one_cell(cell)?,
            (None, Some(cell)) => cell,
            (None, None) if self.poisoned.contains(function.name.as_str()) => return None,
            (None, None) => {
                let message = format!("{} has no result", quote(&function.name));
                let help = "a function declares one as in `.function f(int n) -> int`";
                return self.fail(Diagnostic::error(span, message).help(help));
            }
        };
        Some(Quad::Return { cell, value: self.operand(value, cell.ty())? })
    }

    pub fn callee(&mut self, field: &SpannedField<'s>) -> Option<FunctionId> {
        let name = self.word(field, "a function's name")?;
        self.functions.get(name.text).copied().or_else(|| {
            let known =
                self.program.functions().skip(1).map(|(_, function)| function.name.as_str());
            let advice = || "write `.function` and its name before its first quad".to_owned();
            let error = self.unknown("function", name, known, advice)?;
            self.fail(error)
        })
    }
}
