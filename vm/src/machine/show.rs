//! Values as the student would write them.

use super::{Cell, FrameId, Machine};
use crate::{Addr, Shape, TextId, Value, Variable, excerpt, printable};

/// How many cells of an array are shown.
const CELLS: u32 = 100;

/// What stands for the value of a variable that is gone.
pub(crate) const GONE: &str = "<optimised out>";

impl Machine {
    /// A value, in the program's own spelling.
    pub fn show_value(&self, value: Value) -> String {
        if let Value::Dynamic(value) = value {
            return self.show_dynamic(value);
        }
        match self.named_by(value) {
            Some(cell) => format!("→ {}", self.describe_cell(cell)),
            None if value == Value::Reference(0) => "→ nothing".to_owned(),
            None => self.program.literal(value),
        }
    }

    /// A cell with the frame that holds it: `r`, `n in fact (frame 2)`.
    pub fn describe_cell(&self, cell: Cell) -> String {
        let function = excerpt(&self.program.function(self.function_of(cell.frame)).name, 60);
        let frame = cell.frame.entry().map(|entry| format!(" in {function} (frame {entry})"));
        excerpt(&self.name(cell), 60) + &frame.unwrap_or_default()
    }

    /// What `cell` holds, in the program's own spelling.
    pub fn show_cell(&self, cell: Cell) -> String {
        if self.is_gone(cell) { GONE.to_owned() } else { self.show_value(self.value(cell)) }
    }

    /// A value's type, in the program's own spelling.
    pub fn show_type(&self, value: Value) -> &str {
        self.program.dialect.type_name(value.ty())
    }

    /// What a variable holds in the context of `frame`: `5`, `[[1, 2], [3, 4]]`, `Point {x = 1}`.
    pub fn show_variable(&self, frame: FrameId, variable: &Variable) -> String {
        match &variable.shape {
            Shape::Scalar(addr) if self.is_gone(Cell::new(frame, *addr)) => GONE.to_owned(),
            Shape::Scalar(addr) => self.show_cells(frame, *addr, &[], &mut 1),
            Shape::Reference(addr, _) => {
                let reference = Cell::new(frame, *addr);
                let value = self.referent(reference).map(|cell| self.show_cell(cell) + " ");
                value.unwrap_or_default() + &self.show_cell(reference)
            }
            Shape::Array { first, sizes } => self.show_cells(frame, *first, sizes, &mut { CELLS }),
            Shape::Object { class, fields } => {
                let fields = fields
                    .iter()
                    .map(|field| format!("{} = {}", field.name, self.show_variable(frame, field)));
                format!("{class} {{{}}}", fields.collect::<Vec<_>>().join(", "))
            }
        }
    }

    fn show_cells(&self, frame: FrameId, first: Addr, sizes: &[u32], budget: &mut u32) -> String {
        let Some((&size, inner)) = sizes.split_first() else {
            *budget -= 1;
            return self
                .read(frame, first.into())
                .map_or("?".to_owned(), |value| self.show_value(value));
        };
        let mut items = Vec::new();
        for index in 0..size {
            if *budget == 0 {
                items.push(format!("... {} more", size - index));
                break;
            }
            items.push(self.show_cells(
                frame,
                first.plus(index * inner.iter().product::<u32>()),
                inner,
                budget,
            ));
        }
        format!("[{}]", items.join(", "))
    }

    /// The message of a `FAIL`, with its values filled in.
    pub(crate) fn failure(&self, message: TextId, values: &[Value]) -> String {
        let show = |value| match value {
            Value::Dynamic(value) => self.brief(value),
            _ => self.show_value(value),
        };
        let fill = |message: String, &value| message.replacen("{}", &show(value), 1);
        printable(&values.iter().fold(self.program.text(message).to_owned(), fill))
    }
}
