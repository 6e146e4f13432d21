//! A quad as a row of any listing.

use crate::{Field, Function, FunctionId, Notation, Program, QuadId, Span};

/// One quad of a program.
#[derive(Clone, Copy)]
pub struct QuadRow<'a> {
    program: &'a Program,
    /// Its number.
    pub id: QuadId,
}

impl<'a> QuadRow<'a> {
    /// Quad `id` of `program`.
    pub fn new(program: &'a Program, id: QuadId) -> QuadRow<'a> {
        QuadRow { program, id }
    }

    /// The name of its operator.
    pub fn operator(self) -> &'static str {
        self.program.quad(self.id).operator().1
    }

    /// Its three fields.
    pub fn fields(self) -> [Field; 3] {
        self.program.fields(self.program.quad(self.id))
    }

    /// One of [`QuadRow::fields`] as text, with `_` for an unused one.
    pub fn field(self, field: Field, notation: Notation) -> String {
        match field {
            Field::Empty => "_".to_owned(),
            // A string can be as long as its file.
            Field::Text(id) if notation == Notation::Names || !self.has_address(field) => {
                format!("{:?}", self.program.text(id).chars().take(400).collect::<String>())
            }
            _ => self.program.show_field(self.program.origin(self.id).function, field, notation),
        }
    }

    /// Whether one of [`QuadRow::fields`] stands for a cell.
    pub fn has_address(self, field: Field) -> bool {
        match field {
            Field::Text(id) => self.program.text_address(id).is_some(),
            _ => matches!(field, Field::Operand(_)),
        }
    }

    /// Its fields by address, unless that says nothing new, since it has no cell among them.
    pub fn addresses(self) -> Option<[String; 3]> {
        let fields = self.fields().map(|it| if self.has_address(it) { it } else { Field::Empty });
        if fields == [Field::Empty; 3] {
            return None;
        }
        Some(fields.map(|field| self.field(field, Notation::Addresses)))
    }

    /// By name: `+ n 1 t0`.
    pub fn code(self) -> String {
        self.program.show_quad(self.id, Notation::Names)
    }

    /// By name, and beside that by address.
    pub fn code_and_addresses(self) -> String {
        let addresses = self.addresses().unwrap_or_default().join(" ");
        format!("{:<28} {addresses}", self.code()).trim_end().to_owned()
    }

    /// The text that it came from.
    pub fn span(self) -> Span {
        self.program.origin(self.id).span
    }

    /// The line on which that starts.
    pub fn line(self) -> u32 {
        self.program.line(self.span())
    }

    /// The function whose first quad it is, if any.
    pub fn enters(self) -> Option<&'a Function> {
        let id = self.program.origin(self.id).function;
        Some(self.program.function(id))
            .filter(|function| id != FunctionId::TOP && function.entry == self.id)
    }
}
