//! The semantic actions, and what they put on the operator stack and in the tables.

use crate::{Addr, BinaryOp, FunctionId};

/// What the generator does at one point of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Emits the open `GOTO` that skips the functions.
    Start,
    /// Fills that jump.
    Main,
    /// Emits `END`.
    End,
    /// A name enters its table.
    Declare,
    /// A function gets its row of the directory.
    Function,
    /// Emits `ENDFUNC`, and completes that row.
    EndFunction,
    /// Emits all of the stand-in for a function that the source only declares.
    Extern,
    /// Pushes an operand.
    Operand,
    /// Pushes an operator.
    Operator,
    /// Pops an operator and its operands, and emits their quad.
    Reduce,
    /// Pushes a false bottom.
    Open(Bracket),
    /// Pops it.
    Close(Bracket),
    /// Copies the top operand to a temporary, before a call can change it.
    Save,
    /// Pops a condition, and emits an open `GotoF` or `GotoT`.
    Branch,
    /// Passes `&&` or `||` with a jump open round its right side. Outside a condition, it emits
    /// that jump, and keeps the value so far in a temporary.
    ShortCircuit,
    /// Pops the right side of `&&` or `||` into that temporary, and fills the jump round it.
    EndShortCircuit,
    /// Passes a `!` in a condition, where it only swaps `GotoF` and `GotoT`.
    Invert,
    /// Emits the open `GOTO` that skips an `else`, and fills the jumps to that.
    Else,
    /// Fills the jumps that lead here.
    Fill,
    /// Pushes the quad at which a loop starts.
    Loop,
    /// Sets a loop's counter, tests it, or adds one to it.
    Counter,
    /// Jumps back to a loop's start, and fills the jumps out of it.
    EndLoop,
    /// Emits `ERA`, and `THIS` for a method.
    Era,
    /// Pops an argument, and emits `PARAMETER`.
    Parameter,
    /// Emits `GOSUB`.
    Gosub,
    /// Copies a call's result to a temporary, and pushes that.
    Result,
    /// Emits the `VER` of one index.
    Verify,
    /// Adds an array's base, and pushes the pointer.
    Element,
    /// Emits the quad of a `return`, or of a statement that reads or prints.
    Statement,
    /// Pops a value that nothing uses.
    Discard,
}

impl Action {
    /// Its name in tables and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Action::Start => "start",
            Action::Main => "main",
            Action::End => "end",
            Action::Declare => "declare",
            Action::Function => "function",
            Action::EndFunction => "end-function",
            Action::Extern => "extern",
            Action::Operand => "operand",
            Action::Operator => "operator",
            Action::Reduce => "reduce",
            Action::Open(_) => "open",
            Action::Close(_) => "close",
            Action::Save => "save",
            Action::Branch => "branch",
            Action::ShortCircuit => "short-circuit",
            Action::EndShortCircuit => "end-short-circuit",
            Action::Invert => "invert",
            Action::Else => "else",
            Action::Fill => "fill",
            Action::Loop => "loop",
            Action::Counter => "counter",
            Action::EndLoop => "end-loop",
            Action::Era => "era",
            Action::Parameter => "parameter",
            Action::Gosub => "gosub",
            Action::Result => "result",
            Action::Verify => "verify",
            Action::Element => "element",
            Action::Statement => "statement",
            Action::Discard => "discard",
        }
    }
}

/// What a false bottom stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bracket {
    /// Parentheses round an expression.
    Parenthesis,
    /// An array's indices.
    Index,
    /// A call's arguments.
    Arguments,
}

/// An entry of the operator stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// One with two operands.
    Binary(BinaryOp),
    /// `!`
    Not,
    /// `=`
    Assign,
    /// It hides the operators under it.
    FalseBottom,
}

impl Operator {
    /// As a quad spells it. A false bottom is `(`.
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Binary(op) => op.symbol(),
            Operator::Not => "!",
            Operator::Assign => "=",
            Operator::FalseBottom => "(",
        }
    }
}

/// Something that has entered a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableEntry {
    /// The variable at this place among a function's, or among the globals.
    Variable(FunctionId, usize),
    /// A row of the directory.
    Function(FunctionId),
    /// The counts of that row.
    Counts(FunctionId),
    /// A constant.
    Constant(Addr),
}
