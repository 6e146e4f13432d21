//! The wording of run-time errors, and of the help that goes with them.

use std::fmt;

use crate::{Bytes, Trap, Type};

impl fmt::Display for Trap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Trap::DivisionByZero { op, dividend } => {
                write!(f, "division by zero: {dividend} {} 0", op.symbol())
            }
            Trap::OutOfBounds { index, low, high } => {
                write!(f, "index {index} is out of bounds: it must be from {low} to {high}")
            }
            Trap::NoResult { function } => {
                write!(f, "`{function}` reached its end without returning a value")
            }
            Trap::EndOfInput { wanted } => {
                let wanted = with_article(*wanted);
                write!(f, "the input has ended, and the program wants to read {wanted}")
            }
            Trap::BadInput { wanted, found } => {
                let wanted = with_article(*wanted);
                write!(f, "the program wants to read {wanted}, and the input has `{found}`")
            }
            Trap::WildPointer { number } => write!(
                f,
                "the pointer holds {number}, which is not the address of a cell that it can reach"
            ),
            Trap::NotAnInteger { op, found } => {
                write!(f, "`{}` needs two integers, and it got {found}", op.symbol())
            }
            Trap::NotANumber { found } => {
                write!(f, "this needs an integer or a character, and it got {found}")
            }
            Trap::NotACell { found } => {
                write!(f, "this needs a pointer to a cell, and it got {found}")
            }
            Trap::NoSlot { slot, slots } => {
                write!(f, "there is no slot {slot} in a cell of size {slots}")
            }
            Trap::NotALocation { found } => {
                write!(f, "this needs the location of a routine, and it got {found}")
            }
            Trap::NoReferent => f.write_str("this reference was given no cell to name"),
            Trap::WildJump { index } => {
                write!(f, "there is no location {index} to go to in this function")
            }
            Trap::NoReceiver => f.write_str("this call has no receiver with such an attribute"),
            Trap::OutOfMemory { limit, depth } => write!(
                f,
                "out of memory: the run has reached its limit of {}, {depth} calls deep",
                Bytes(*limit)
            ),
            Trap::NotAnExpression => {
                f.write_str("an expression must be compiled to a function that stops at `END`")
            }
            Trap::Failed(message) => f.write_str(message),
        }
    }
}

/// `an int`, `a float`
fn with_article(ty: Type) -> String {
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

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
        let (size, unit) =
            units.into_iter().find(|&(size, _)| self.0 >= size).unwrap_or((1, "bytes"));
        write!(f, "{} {unit}", (self.0 as f64 / size as f64 * 100.0).round() / 100.0)
    }
}
