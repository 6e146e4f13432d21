//! Values as the student would write them.

use crate::{Cell, FrameId, Machine, TextId, Value, Variable, excerpt, printable};

/// How a text refers to a frame.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FrameNames {
    /// By its entry on the offset stack, which stays the same while it lasts: `frame 2`.
    #[default]
    Entries,
    /// As a backtrace does, from the innermost call: `#0`.
    Calls,
    /// By its function alone. A text about another step has no use for the backtrace's numbers.
    Functions,
}

impl Machine {
    /// Whether texts go by a backtrace's numbers, and not by the entries of the offset stack.
    pub(crate) fn numbers_calls(&self) -> bool {
        self.frame_names != FrameNames::Entries
    }

    /// `#1` for a frame that has been called, as in a backtrace, or else `the new frame`.
    #[doc(hidden)]
    pub fn call_number(&self, frame: FrameId) -> String {
        match self.frame(frame).depth {
            Some(depth) => format!("#{}", self.depth() - depth),
            None if frame == self.newest_frame() => "the new frame".to_owned(),
            None => "an earlier new frame".to_owned(),
        }
    }
    /// A value, in the program's own spelling.
    pub fn show_value(&self, value: Value) -> String {
        if let Value::Dynamic(value) = value {
            return self.show_dynamic(value);
        }
        match self.named_by(value) {
            Some(cell) => format!("→ {}", self.describe_cell(cell)),
            None if value == Value::Reference(0) => "→ nothing".to_owned(),
            None => self.program().literal(value),
        }
    }

    /// A cell with the frame that holds it: `r`, `n in fact (frame 2)`.
    pub fn describe_cell(&self, cell: Cell) -> String {
        let function = excerpt(&self.program().function(self.function_of(cell.frame)).name, 60);
        let frame = cell.frame.entry().map(|entry| match self.frame_names {
            FrameNames::Entries => format!(" in {function} (frame {entry})"),
            FrameNames::Calls => format!(" in {function} ({})", self.call_number(cell.frame)),
            FrameNames::Functions => format!(" in {function}"),
        });
        excerpt(&self.name(cell), 60) + &frame.unwrap_or_default()
    }

    /// What `cell` holds, in the program's own spelling.
    pub fn show_cell(&self, cell: Cell) -> String {
        self.scene().cell(cell).text()
    }

    /// A value's type, in the program's own spelling.
    pub fn show_type(&self, value: Value) -> &str {
        self.program().dialect.type_name(value.ty())
    }

    /// What a variable holds in the context of `frame`: `5`, `[[1, 2], [3, 4]]`, `Point {x = 1}`.
    pub fn show_variable(&self, frame: FrameId, variable: &Variable) -> String {
        self.scene().frame(frame).variable(variable).text()
    }

    /// The message of a `FAIL`, with its values filled in.
    pub(crate) fn failure(&self, message: TextId, values: &[Value]) -> String {
        let show = |value| match value {
            Value::Dynamic(value) => self.brief(value),
            _ => self.show_value(value),
        };
        let fill = |message: String, &value| message.replacen("{}", &show(value), 1);
        printable(&values.iter().fold(self.program().text(message).to_owned(), fill))
    }
}
