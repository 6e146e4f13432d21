//! A quad as a student writes it on paper: an operator and three fields. Every listing, pane and
//! object file starts from these.

use super::{FunctionId, Operand, Owner, Program, Quad, QuadId, TextId};
use crate::{Addr, Kind, Segment, Value};

/// One of the three fields after a quad's operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// Unused.
    Empty,
    /// A cell, a pointer or a base.
    Operand(Operand),
    /// A quad's number.
    Quad(QuadId),
    /// A function's name.
    Function(FunctionId),
    /// An argument's number.
    Parameter(u32),
    /// A count of slots, or a slot's number.
    Slot(u32),
    /// A string.
    Text(TextId),
}

/// How operands are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `n`, `1`, `(t3)`, `&v`
    Names,
    /// `15000`, `30001`, `(21003)`, `30004`
    Addresses,
}

impl Program {
    /// The fields a, b and r of a quad, in FerLu's places.
    pub fn fields(&self, quad: Quad) -> [Field; 3] {
        use Field::{Empty, Operand as Op};
        match quad {
            Quad::Binary { a, b, to, .. } => [Op(a), Op(b), Op(to)],
            Quad::Not { a, to } | Quad::Trunc { a, to } | Quad::Copy { from: a, to } => {
                [Op(a), Empty, Op(to)]
            }
            Quad::Ver { index, low, high } => [Op(index), Op(low), Op(high)],
            Quad::Check { value, limit, message } => [Op(value), Op(limit), Field::Text(message)],
            Quad::Load { memory, offset, to, .. } => {
                [Op(Operand::Base(memory)), Op(offset), Op(to)]
            }
            Quad::Store { value, memory, offset, .. } => {
                [Op(value), Op(Operand::Base(memory)), Op(offset)]
            }
            Quad::Alloc { slots, to } => [Field::Slot(slots), Empty, Op(to)],
            Quad::Get { cell, slot, to } => [Op(cell), Field::Slot(slot), Op(to)],
            Quad::Set { cell, slot, value } => [Op(value), Op(cell), Field::Slot(slot)],
            Quad::Tag { value, to } | Quad::Unbox { value, to } => [Op(value), Empty, Op(to)],
            Quad::Grow { cell, value, to } => [Op(cell), Op(value), Op(to)],
            Quad::Jump { index } | Quad::Call { callee: index, .. } => [Empty, Empty, Op(index)],
            Quad::Goto { target } => [Empty, Empty, Field::Quad(target)],
            Quad::Branch { condition, target, .. } => [Op(condition), Empty, Field::Quad(target)],
            Quad::End | Quad::EndFunc => [Empty; 3],
            Quad::Fail { message, values: [a, b] } => {
                [a.map_or(Empty, Op), b.map_or(Empty, Op), Field::Text(message)]
            }
            Quad::Era { function } => [Field::Function(function), Empty, Empty],
            Quad::This { bases } => bases.map(|base| base.map_or(Empty, |addr| Op(addr.into()))),
            Quad::Parameter { value, number, .. } => [Op(value), Empty, Field::Parameter(number)],
            Quad::Gosub { function } => [
                Field::Function(function),
                Empty,
                Field::Quad(self.function(self.callee(function)).entry),
            ],
            Quad::Return { cell, value } => [Op(cell.into()), Empty, Op(value)],
            Quad::Write { value, .. } | Quad::Read { to: value } => [Empty, Empty, Op(value)],
            Quad::WriteText { text, .. } => [Empty, Empty, Field::Text(text)],
        }
    }

    /// A field of a quad of `function`, as text that is safe to show. An unused one is empty.
    pub fn show_field(&self, function: FunctionId, field: Field, notation: Notation) -> String {
        match field {
            Field::Empty => String::new(),
            Field::Operand(operand) => self.show_operand(function, operand, notation),
            Field::Quad(id) => self.quad_number(id).to_string(),
            Field::Function(id) => crate::printable(&self.function(id).name),
            Field::Slot(number) => number.to_string(),
            Field::Parameter(number) => format!("param{number}"),
            Field::Text(id) => match (notation, self.text_address(id)) {
                (Notation::Addresses, Some(addr)) => self.map.number(addr).to_string(),
                _ => format!("{:?}", self.text(id)),
            },
        }
    }

    /// A quad on one line, with `_` for an unused field: `+ n 1 t0`, `GOTO _ _ 7`.
    pub fn show_quad(&self, id: QuadId, notation: Notation) -> String {
        self.spell_quad(self.origin(id).function, self.quad(id), notation)
    }

    /// As [`Program::show_quad`], for a quad of `function` that need not be in the program.
    pub fn spell_quad(&self, function: FunctionId, quad: Quad, notation: Notation) -> String {
        let mut words = vec![quad.operator().1.to_owned()];
        words.extend(self.fields(quad).map(|field| match field {
            Field::Empty => "_".to_owned(),
            _ => crate::excerpt(&self.show_field(function, field, notation), 60),
        }));
        words.join(" ")
    }

    /// An operand of a quad of `function`.
    pub fn show_operand(
        &self,
        function: FunctionId,
        operand: Operand,
        notation: Notation,
    ) -> String {
        let cell = |addr| match notation {
            Notation::Names => self.name_of(function, addr),
            Notation::Addresses => self.map.number(addr).to_string(),
        };
        match (operand, notation) {
            (Operand::Cell(addr), _) => cell(addr),
            (Operand::Pointer { cell: addr, .. }, _) => format!("({})", cell(addr)),
            (Operand::Through { cell: addr, .. }, _) => format!("*{}", cell(addr)),
            (Operand::Address(addr), _) => format!("&{}", cell(addr)),
            (Operand::Base(addr), Notation::Names) => match self.owner(function, addr) {
                Some(owner) if owner.cell == 0 => format!("&{}", owner.stem()),
                _ => format!("&{}", cell(addr)),
            },
            // FerLu keeps a base among its int constants. A map that widened since then has moved it.
            (Operand::Base(addr), Notation::Addresses) => {
                let constant = self.find_constant(Value::Int(self.map.number(addr) as i32));
                constant.map_or_else(|| format!("&{}", cell(addr)), cell)
            }
        }
    }

    /// The variable that holds `addr` as `function` sees it; none for a temporary or a constant.
    pub fn owner(&self, function: FunctionId, addr: Addr) -> Option<Owner<'_>> {
        match addr.segment() {
            Segment::Global => self.globals().owner(addr),
            _ => self.function(function).variables.owner(addr),
        }
    }

    /// What `function` calls the cell at `addr`: a variable's name, a constant's value, `t0`, `tf0`
    /// or `tb0` for an int, float or bool temporary, and `@ADDRESS` for a cell with no name.
    pub fn name_of(&self, function: FunctionId, addr: Addr) -> String {
        if let Some(value) = self.constant(addr) {
            return self.literal(value);
        }
        match (self.owner(function, addr), addr.partition.kind()) {
            (Some(owner), _) => owner.name(),
            (None, Kind::Variable) => format!("@{}", self.map.number(addr)),
            (None, Kind::Temporary) => {
                let number = addr.index.saturating_add(self.map.first_temp);
                format!("{}{number}", addr.partition.stem())
            }
        }
    }
}
