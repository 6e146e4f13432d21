//! Run-time errors. `view::traps` has their wording.

use crate::{BinaryOp, Type};

/// Why a quad cannot run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each one's comment names its fields")]
pub enum Trap {
    /// `dividend op 0`, on integers
    DivisionByZero { op: BinaryOp, dividend: i64 },
    /// `VER` found `index` outside `low..=high`
    OutOfBounds { index: i32, low: i32, high: i32 },
    /// `function` owes a result, and reached `ENDFUNC`
    NoResult { function: String },
    /// The input ended before a value of type `wanted`
    EndOfInput { wanted: Type },
    /// The word `found` in the input is not of type `wanted`
    BadInput { wanted: Type, found: String },
    /// A pointer holds `number`, which is outside its partition's cells
    WildPointer { number: i32 },
    /// The dynamic operand `found` of `op` is no integer
    NotAnInteger { op: BinaryOp, found: String },
    /// `UNBOX` of `found`, which is neither an integer nor a character
    NotANumber { found: String },
    /// `found` is used as a pointer to a heap cell
    NotACell { found: String },
    /// `slot` is past the end of a heap cell of size `slots`
    NoSlot { slot: u32, slots: usize },
    /// `CALL` of `found`, which is no location in a function
    NotALocation { found: String },
    /// A reference parameter was not passed
    NoReferent,
    /// `JUMP` to location `index`, which is not in this function
    WildJump { index: i32 },
    /// The method's receiver lacks the attribute, or it has no receiver
    NoReceiver,
    /// The run needs more than `limit` bytes, with `depth` calls in progress
    OutOfMemory { limit: u64, depth: usize },
    /// What an [`crate::Evaluator`] compiled is no function, or one that returns
    NotAnExpression,
    /// `FAIL` or `CHECK`, with the program's own message
    Failed(String),
}

impl std::error::Error for Trap {}

/// A size, shown in the largest unit that it fills: `1 GiB`, `1.5 KiB`, `80 bytes`.
#[derive(Clone, Copy, Debug)]
pub struct Bytes(pub u64);
