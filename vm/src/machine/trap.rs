//! Run-time errors.

use std::fmt;

use crate::{BinaryOp, Type};

/// Why a quad cannot run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each one's message documents it")]
pub enum Trap {
    #[error("division by zero: {dividend} {} 0", op.symbol())]
    DivisionByZero { op: BinaryOp, dividend: i64 },
    #[error("index {index} is out of bounds: it must be from {low} to {high}")]
    OutOfBounds { index: i32, low: i32, high: i32 },
    #[error("`{function}` reached its end without returning a value")]
    NoResult { function: String },
    #[error("the input has ended, and the program wants to read {}", a(*wanted))]
    EndOfInput { wanted: Type },
    #[error("the program wants to read {}, and the input has `{found}`", a(*wanted))]
    BadInput { wanted: Type, found: String },
    #[error("the pointer holds {number}, which is not the address of a cell that it can reach")]
    WildPointer { number: i32 },
    #[error("`{}` needs two integers, and it got {found}", op.symbol())]
    NotAnInteger { op: BinaryOp, found: String },
    #[error("this needs an integer or a character, and it got {found}")]
    NotANumber { found: String },
    #[error("this needs a pointer to a cell, and it got {found}")]
    NotACell { found: String },
    #[error("there is no slot {slot} in a cell of size {slots}")]
    NoSlot { slot: u32, slots: usize },
    #[error("this needs the location of a routine, and it got {found}")]
    NotALocation { found: String },
    #[error("this reference was given no cell to name")]
    NoReferent,
    #[error("there is no location {index} to go to in this function")]
    WildJump { index: i32 },
    #[error("this call has no receiver with such an attribute")]
    NoReceiver,
    #[error("out of memory: the run has reached its limit of {}, {depth} calls deep", Bytes(*limit))]
    OutOfMemory { limit: u64, depth: usize },
    #[error("{0}")]
    Failed(String),
}

fn a(ty: Type) -> String {
    format!("{} {ty}", if ty == Type::Int { "an" } else { "a" })
}

impl Trap {
    /// What the student might do about it.
    pub fn help(&self) -> Option<&'static str> {
        Some(match self {
            Trap::DivisionByZero { .. } => "test the divisor before dividing",
            Trap::OutOfBounds { .. } => {
                "indices count from 0, so the last is one less than the size"
            }
            Trap::NoResult { .. } => {
                "every way through a function with a result must end in a return"
            }
            Trap::EndOfInput { .. } => "give the program a value for each read",
            Trap::BadInput { wanted: Type::Int, .. } => {
                "an int is digits with an optional sign, from -2147483648 to 2147483647"
            }
            Trap::BadInput { .. } => "a float looks like 2, -0.5 or 1.5e3, and is at most 3.4e38",
            Trap::OutOfMemory { depth: 1000.., .. } => {
                "does the recursion reach its base case? If it does, raise --max-memory"
            }
            Trap::OutOfMemory { .. } => "--max-memory raises the limit",
            _ => return None,
        })
    }
}

/// A size, shown in the largest unit that it fills: `1 GiB`, `1.5 KiB`, `80 bytes`.
#[derive(Clone, Copy, Debug)]
pub struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
        let (size, unit) =
            units.into_iter().find(|&(size, _)| self.0 >= size).unwrap_or((1, "bytes"));
        write!(f, "{} {unit}", (self.0 as f64 / size as f64 * 100.0).round() / 100.0)
    }
}
